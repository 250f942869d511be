//! The errors that the author is shown while a story runs. The static checks use the same ones.

use std::fmt::Display;

use crate::program::{Builtin, END, Language, LorelineFunction, Program, TooLarge};
use crate::source::{Code, Diagnostic, FileError, Hint, Remedy, Span, Suggester};

/// A diagnostic without a span.
#[derive(Clone, Debug)]
pub struct RuntimeError {
    pub code: Code,
    pub message: String,
    pub hint: Hint,
}

impl RuntimeError {
    pub fn new(code: Code, message: impl Into<String>, hint: impl Into<Hint>) -> Self {
        Self { code, message: message.into(), hint: hint.into() }
    }

    pub fn bad_value(written: impl Display, wanted: &str, example: &str) -> Self {
        let written: String = written.to_string().chars().take(60).collect();
        let message = format!("\"{written}\" is not {wanted}");
        Self::new(Code::BadValue, message, format!("Write it like {example}."))
    }

    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(self.code, span, self.message, self.hint)
    }
}

impl From<TooLarge> for RuntimeError {
    fn from(limit: TooLarge) -> Self {
        let hint = "The value is `undefined` instead. Look for runaway growth.";
        Self::new(Code::Limit, limit.to_string(), hint)
    }
}

pub fn missing_anchor(program: &Program, name: &str, suggester: &mut Suggester) -> RuntimeError {
    let name = name.trim_end_matches(':').rsplit(':').next().unwrap_or_default();
    let anchors = program.anchors.iter().map(|anchor| anchor.name.as_str());
    let names = anchors.filter(|name| !name.is_empty()).chain([END]);
    let (what, otherwise) = match program.language() {
        // As in ink.
        Language::Rea if name == "done" => ("heading or anchor", Hint::did_you_mean(name, END)),
        Language::Rea => (
            "heading or anchor",
            format!("Add a heading of that name, or mark the place with `[#{name}]`.").into(),
        ),
        Language::Loreline => ("beat", format!("Add it: `beat {name}`.").into()),
    };
    let hint = suggester.hint(name, names, otherwise);
    RuntimeError::new(Code::MissingAnchor, format!("there is no {what} `{name}`"), hint)
}

pub fn unknown_function(program: &Program, name: &str, suggester: &mut Suggester) -> RuntimeError {
    let own = if suggester.has_given_up() { Vec::new() } else { program.function_names() };
    let own = own.iter().map(|name| name.as_str());
    // A name with a dot is that of another file's function.
    let defining = |opening: String, rest: &str| {
        let hint = format!("Define it with `{opening}`.");
        let remedy = Remedy::Define { name: name.into(), text: opening + rest };
        if name.contains('.') { hint.into() } else { Hint::new(hint, remedy) }
    };
    let (what, hint) = match program.language() {
        Language::Rea => {
            let names = own.chain(Builtin::FUNCTIONS.iter().map(|builtin| builtin.name()));
            let otherwise = defining(format!("{{function {name}() begin}}"), "\n{end function}");
            ("function", suggester.hint(name, names, otherwise))
        }
        Language::Loreline => {
            let beats = program.anchors.iter().map(|beat| beat.name.as_str());
            let names =
                own.chain(beats).chain(LorelineFunction::ALL.iter().map(|builtin| builtin.name()));
            let otherwise = defining(format!("function {name}()"), "");
            ("function or beat", suggester.hint(name, names, otherwise))
        }
    };
    RuntimeError::new(Code::UnknownFunction, format!("there is no {what} `{name}`"), hint)
}

/// `code` is used unless the cause, a cycle or a limit, has a code of its own.
pub fn unreadable_file(code: Code, written: &str, cause: &FileError) -> RuntimeError {
    let (code, hint) = match cause {
        FileError::Cycle => {
            (Code::IncludeCycle, "Remove this include: that file is being read already.")
        }
        FileError::TooDeep | FileError::TooLarge(_) => {
            (Code::Limit, "Divide the story's files differently.")
        }
        FileError::Outside => {
            (code, "Copy the file into the story's folder, and name it from there.")
        }
        FileError::NotFound => {
            (code, "A path starts from the story's folder, or from this file's.")
        }
        FileError::Other(_) => (code, "Mend or replace the file."),
    };
    RuntimeError::new(code, format!("cannot read `{written}`: {cause}"), hint)
}
