//! The large parts of the engine that a web page leaves out unless its story uses them.

use super::{BinaryOp, Field, Language, Op, Program, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    Rea,
    Loreline,
    Modules,
    Regex,
}

impl Component {
    /// Why something that needs one cannot be done. Only a damaged page or a foreign save gets here.
    pub const LEFT_OUT: &str = "this page was made for a story that does not use this";

    /// Code behind a test of this is dropped from a build without the component.
    #[inline(always)]
    pub const fn is_built_in(self) -> bool {
        let (only_rea, only_loreline) =
            (cfg!(feature = "only-rea"), cfg!(feature = "only-loreline"));
        match self {
            Self::Rea => !only_loreline,
            Self::Loreline => !only_rea,
            Self::Modules | Self::Regex => !only_rea && !only_loreline,
        }
    }

    /// Errs on the side of yes.
    pub fn is_used_by(self, program: &Program) -> bool {
        let has_unseen_text = || program.locks().any(|(.., lock)| lock.is_shut);
        match self {
            Self::Rea => program.language() == Language::Rea,
            Self::Loreline => program.language() == Language::Loreline,
            Self::Modules => program.files.iter().any(|it| it.is_module) || has_unseen_text(),
            Self::Regex => uses_regex(program) || has_unseen_text(),
        }
    }
}

fn uses_regex(program: &Program) -> bool {
    let in_op = |op: &Op| match op {
        Op::Push(value) => matches!(value, Value::Regex(_)),
        // Any text on its right is read as a regex.
        Op::Binary(op) => *op == BinaryOp::Matches,
        Op::Call(site) => site.argument("pattern").is_some(),
        _ => false,
    };
    let catalog = &program.catalog;
    let mut fields = catalog.cards.values().flat_map(|card| &card.it.fields);
    program.ops().any(|(_, op)| in_op(op))
        || fields.any(|(_, field)| matches!(field, Field::Pattern(_)))
        || catalog.storylets.values().any(|storylet| storylet.it.pattern.is_some())
}
