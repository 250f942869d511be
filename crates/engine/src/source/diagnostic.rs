use std::ops::Range;

use super::Span;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something written will not happen.
    Error,
    /// Probably a mistake.
    Warning,
    Info,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)*) => {
        /// The kind of a diagnostic. Scripts rely on the names, so they never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant,)* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Code] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    Misplaced "misplaced" Error,
    BadArgument "bad-argument" Error,
    BadValue "bad-value" Error,
    Limit "limit" Error,
    MissingAnchor "missing-anchor" Error,
    MissingFile "missing-file" Error,
    IncludeCycle "include-cycle" Error,
    UnknownFunction "unknown-function" Error,
    ReadOnly "read-only" Error,
    EndlessJump "endless-jump" Error,
    DeadEnd "dead-end" Error,
    Type "type" Error,
    Undeclared "undeclared" Error,
    ModuleFault "module-fault" Error,
    UnclosedBlock "unclosed-block" Warning,
    UnknownCommand "unknown-command" Warning,
    UnknownAttribute "unknown-attribute" Warning,
    UnsetVariable "unset-variable" Warning,
    UnknownName "unknown-name" Warning,
    MissingMedia "missing-media" Warning,
    BrokenMedia "broken-media" Warning,
    Duplicate "duplicate" Warning,
    Unreachable "unreachable" Warning,
    PrintsAndReturns "prints-and-returns" Warning,
    WebLink "web-link" Warning,
    Arithmetic "arithmetic" Warning,
    SaveFallback "save-fallback" Warning,
    Todo "todo" Warning,
    Note "note" Info,
    Markup "markup" Warning,
    ForeignSyntax "foreign-syntax" Warning,
    Suspicious "suspicious" Warning,
    RunsOn "runs-on" Warning,
    MissingAlt "missing-alt" Warning,
}

/// Something wrong with a story: where, what, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub hint: String,
    /// The likeliest first.
    pub repairs: Vec<Repair>,
    pub remedy: Option<Box<Remedy>>,
}

/// A way to mend a mistake that takes the whole story to turn into edits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// A name within the diagnostic's span is misspelt.
    Respell {
        written: String,
        meant: String,
    },
    /// The repairs lead to a scene of this title, which is not there yet.
    AddScene(String),
    /// This variable is to get a value when the story starts.
    SetVariable(String),
    RenameVariable {
        written: String,
        meant: String,
    },
    /// The text defines what has this name, and can stand at the end of the file.
    Define {
        name: String,
        text: String,
    },
}

/// What to do about a mistake: in words, and as data if the studio can do it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub text: String,
    pub remedy: Option<Box<Remedy>>,
}

impl Hint {
    pub fn new(text: impl Into<String>, remedy: Remedy) -> Self {
        Self { text: text.into(), remedy: Some(remedy.into()) }
    }

    pub fn did_you_mean(written: &str, meant: &str) -> Self {
        let remedy = Remedy::Respell { written: written.into(), meant: meant.into() };
        Self::new(format!("Did you mean `{meant}`?"), remedy)
    }
}

impl<T: Into<String>> From<T> for Hint {
    fn from(text: T) -> Self {
        Self { text: text.into(), remedy: None }
    }
}

/// Edits that would mend what a diagnostic is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    /// In order and without overlaps, in the same text as the diagnostic's span.
    pub edits: Vec<(Span, String)>,
}

impl Repair {
    /// The edits as one replacement in `text`.
    pub fn as_one(&self, text: &str) -> Option<(Range<usize>, String)> {
        let start = self.edits.first()?.0.start as usize;
        let (mut done, mut replacement) = (start, String::new());
        for (span, new) in &self.edits {
            replacement.extend([text.get(done..span.start as usize)?, new]);
            done = span.end as usize;
        }
        text.get(start..done).map(|_| (start..done, replacement))
    }
}

impl Diagnostic {
    pub fn new(
        code: Code,
        span: impl Into<Span>,
        message: impl Into<String>,
        hint: impl Into<Hint>,
    ) -> Self {
        let Hint { text: hint, remedy } = hint.into();
        Self { code, span: span.into(), message: message.into(), hint, repairs: Vec::new(), remedy }
    }

    pub fn with_edits(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, String)>,
    ) -> Self {
        let edits = Vec::from_iter(edits);
        self.repairs.extend((!edits.is_empty()).then(|| Repair { title: title.into(), edits }));
        self
    }

    /// Offers to put `text` in place of `span`.
    pub fn with_replacement(self, span: impl Into<Span>, text: impl Into<String>) -> Self {
        let text = text.into();
        let shown: String = text.trim().chars().take(60).collect();
        let more = if shown.len() < text.trim().len() { "…" } else { "" };
        self.with_edits(format!("Change to {shown}{more}"), [(span.into(), text)])
    }

    /// Offers to type `text` at the byte `at`.
    pub fn with_insertion(self, at: usize, text: impl Into<String>) -> Self {
        let text = text.into();
        self.with_edits(format!("Add {}", text.trim()), [(Span::new(at, at), text)])
    }

    /// Offers to take out `span`, which the title calls `what`.
    pub fn with_removal(self, span: impl Into<Span>, what: &str) -> Self {
        self.with_edits(format!("Remove {what}"), [(span.into(), String::new())])
    }

    /// Offers to put a backslash before the signs at `places`.
    pub fn with_escapes(self, places: impl IntoIterator<Item = usize>) -> Self {
        let edits = places.into_iter().map(|at| (Span::new(at, at), "\\".to_owned()));
        self.with_edits("Show it as it is written", edits)
    }

    pub fn shifted(mut self, by: u32) -> Self {
        self.span = self.span.shifted(by);
        for (span, _) in self.repairs.iter_mut().flat_map(|repair| &mut repair.edits) {
            *span = span.shifted(by);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::Code;

    #[test]
    fn the_manual_lists_every_code() {
        let manual = include_str!("../../../../docs/command-line.md");
        for code in Code::ALL {
            let row = format!("| `{}` | {} |", code.name(), code.severity().name());
            assert!(manual.contains(&row), "{row}");
        }
    }
}
