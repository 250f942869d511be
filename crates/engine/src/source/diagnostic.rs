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
}

/// Something wrong with a story: where, what, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub hint: String,
}

impl Diagnostic {
    pub fn new(
        code: Code,
        span: impl Into<Span>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self { code, span: span.into(), message: message.into(), hint: hint.into() }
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
