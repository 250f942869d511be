//! What the author is told when something goes wrong while reading. The checks use the same
//! words for what they can foresee.

use crate::program::{Builtin, END, Language, LorelineFunction, Program, TooLarge};
use crate::source::{Code, Diagnostic, FileError, Span, Suggester};

/// A diagnostic that has no place yet.
#[derive(Clone, Debug)]
pub struct RuntimeError {
    pub code: Code,
    pub message: String,
    pub hint: String,
}

impl RuntimeError {
    pub fn new(code: Code, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { code, message: message.into(), hint: hint.into() }
    }

    pub fn bad_value(written: &str, wanted: &str, example: &str) -> Self {
        let written: String = written.chars().take(60).collect();
        Self::new(
            Code::BadValue,
            format!("\"{written}\" is not {wanted}"),
            format!("Write it like {example}."),
        )
    }

    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::new(self.code, span, self.message, self.hint)
    }
}

impl From<TooLarge> for RuntimeError {
    fn from(limit: TooLarge) -> Self {
        Self::new(
            Code::Limit,
            limit.to_string(),
            "The value is `undefined` instead. Look for runaway growth.",
        )
    }
}

pub fn missing_anchor(program: &Program, name: &str, suggester: &mut Suggester) -> RuntimeError {
    let name = name.trim_end_matches(':').rsplit(':').next().unwrap_or_default();
    let names = program
        .anchors
        .iter()
        .map(|anchor| anchor.name.as_str())
        .filter(|name| !name.is_empty())
        .chain([END]);
    let (what, otherwise) = match program.language() {
        Language::Rea => (
            "heading or anchor",
            format!("Add a heading of that name, or mark the place with `[#{name}]`."),
        ),
        Language::Loreline => ("beat", format!("Add it: `beat {name}`.")),
    };
    RuntimeError::new(
        Code::MissingAnchor,
        format!("there is no {what} `{name}`"),
        suggester.hint(name, names, otherwise),
    )
}

pub fn unknown_function(program: &Program, name: &str, suggester: &mut Suggester) -> RuntimeError {
    let own = if suggester.has_given_up() { Vec::new() } else { program.function_names() };
    let own = own.iter().map(|name| name.as_str());
    let (what, hint) = match program.language() {
        Language::Rea => {
            let names = own.chain(Builtin::FUNCTIONS.iter().map(|builtin| builtin.name()));
            (
                "function",
                suggester.hint(
                    name,
                    names,
                    format!("Define it with `{{function {name}() begin}}`."),
                ),
            )
        }
        Language::Loreline => {
            let beats = program.anchors.iter().map(|beat| beat.name.as_str());
            let names =
                own.chain(beats).chain(LorelineFunction::ALL.iter().map(|builtin| builtin.name()));
            (
                "function or beat",
                suggester.hint(name, names, format!("Define it with `function {name}()`.")),
            )
        }
    };
    RuntimeError::new(Code::UnknownFunction, format!("there is no {what} `{name}`"), hint)
}

/// `code` is the one for a file that is simply not there.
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
