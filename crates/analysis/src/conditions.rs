//! The conditions that stand around an instruction, as the author wrote them.

use ecow::{EcoString, eco_format};
use rea_engine::program::{Address, LorelineOp, Offset, Op, Program};

/// Follows a chunk's instructions in the order they are stored.
#[derive(Default)]
pub struct Conditions {
    /// Each with the offset up to which it is in force.
    open: Vec<(EcoString, Offset)>,
    otherwise: Option<(EcoString, Offset)>,
    /// Loreline lists an option even if its condition fails. This keeps that condition until the
    /// option's `Offer` has been passed.
    bar: Option<EcoString>,
    is_past_offer: bool,
}

impl Conditions {
    pub fn pass(&mut self, program: &Program, at: Address) {
        let (section, offset) = (program.section(at), at.offset);
        let ops = &section.chunk.ops;
        let op = &ops[offset as usize];
        if std::mem::replace(&mut self.is_past_offer, matches!(op, Op::Offer { .. })) {
            self.bar = None;
        }
        if let (Op::Loreline(LorelineOp::Bar), Some((condition, until))) = (op, self.open.last())
            && *until == offset
        {
            self.bar = Some(condition.clone());
        }
        self.open.retain(|(_, until)| *until > offset);
        self.open.extend(self.otherwise.take());
        match *op {
            Op::JumpUnless(until) if matches!(ops[offset as usize - 1], Op::Count { .. }) => {
                self.open.push(("the options before it have been chosen".into(), until));
            }
            Op::JumpUnless(until) => {
                let written = program.file(section.file).text.get(program.span(at).range());
                self.open.push((written.unwrap_or_default().into(), until));
            }
            // The jump over an `else`, which is in force while the condition before it is not.
            Op::Jump(until) => {
                let before = self.open.iter().rfind(|(_, end)| *end == offset + 1);
                self.otherwise =
                    before.map(|(condition, _)| (eco_format!("not ({condition})"), until));
            }
            _ => {}
        }
    }

    /// What must hold at the instruction last passed. Empty if nothing must.
    pub fn wording(&self) -> EcoString {
        let open = self.open.iter().map(|(condition, _)| condition.as_str());
        open.chain(self.bar.as_deref()).collect::<Vec<_>>().join(" and ").into()
    }
}
