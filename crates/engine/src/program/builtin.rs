//! The functions and commands that the machine carries out itself, and how they are called.

use super::{Command, LorelineFunction, Name, Value, slug};
use crate::source::Span;

macro_rules! builtins {
    (first { $($first:ident $a:literal $b:literal,)* } later { $($later:ident $c:literal $d:literal,)* }) => {
        /// Saves hold hashes of instructions, so new variants go at the end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($first,)* Command(Command), Loreline(LorelineFunction), $($later,)* }

        builtins! { $($first $a $b,)* $($later $c $d,)* }
    };
    ($($function:ident $name:literal $parameters:literal,)*) => {
        impl Builtin {
            pub const FUNCTIONS: &[Builtin] = &[$(Self::$function,)*];

            pub fn function(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$function),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$function => $name,)* Self::Command(it) => it.name(), Self::Loreline(it) => it.name() }
            }

            /// The parameters in order: `?` ends an optional one, `...` takes any number more,
            /// and `*` takes any names.
            fn signature(self) -> &'static str {
                match self {
                    $(Self::$function => $parameters,)*
                    Self::Command(it) => it.signature(),
                    Self::Loreline(it) => it.signature(),
                }
            }
        }
    };
}

builtins! {
    first {
        Number "number" "value",
        String "string" "value",
        Boolean "boolean" "value",
        Integer "integer" "value",
        Abs "abs" "number",
        Min "min" "number ...",
        Max "max" "number ...",
        Round "round" "number digits?",
        Floor "floor" "number",
        Ceil "ceil" "number",
        Clamp "clamp" "number low high",
        Length "length" "value",
        Upper "upper" "text",
        Lower "lower" "text",
        Trim "trim" "text",
        Contains "contains" "whole part",
        Replace "replace" "text old new",
        Split "split" "text separator",
        Join "join" "array separator?",
        Append "append" "array item",
        Remove "remove" "array item",
        Shuffle "shuffle" "array",
        Sort "sort" "array",
        Slice "slice" "array start end?",
        Random "random" "low high",
        Seed "seed" "number",
        Dice "dice" "dice",
        Visited "visited" "anchor",
        VisitCount "visit_count" "anchor",
        Reached "reached" "thread anchor",
        Has "has" "sensor",
        ReadersInRole "group.readers_in_role" "role",
        Turns "turns" "",
        Elapsed "elapsed" "since?",
        ChoiceCount "choice_count" "",
        ReaderCount "reader_count" "",
        Snapshot "snapshot" "",
        Fetch "fetch" "alias *",

        Plural "plural" "count other zero? one? two? few? many?",
        Select "select" "value other? *",
        Format "format" "number style? grouping? min_fraction? max_fraction? currency?",
        FormatNumber "formatNumber" "number locale? style? grouping? min_fraction? max_fraction? currency?",
        Ordinal "ordinal" "number other? zero? one? two? few? many?",
        Calendar "calendar" "date month? weekday? era?",
        DateTime "datetime" "datetime",
        Duration "duration" "duration",
        Now "now" "",
        Today "today" "",
        Between "between" "moment earliest latest",
        FormatDate "formatDate" "date length? style?",
        FormatTime "formatTime" "date length? style?",
        FormatDateTime "formatDateTime" "date length? style?",
        Point "@" "latitude longitude",
        Circle "circle" "centre metres",
        Area "area" "point ...",
        Path "path" "point ...",
        Buffer "buffer" "shape metres",
        Within "within" "point area",
    }
    later {
        CountInRole "readers_in_role" "role",
        ParseDate "parseDate" "text",
        DateDiff "dateDiff" "date since unit?",
        DateAdd "dateAdd" "date amount unit?",
        DayOfWeek "dayOfWeek" "date",
    }
}

impl Builtin {
    pub fn parameters(self) -> impl Iterator<Item = &'static str> {
        let words = self.signature().split_ascii_whitespace();
        words.filter(|word| !matches!(*word, "..." | "*")).map(|word| word.trim_end_matches('?'))
    }

    /// How many of the first parameters must be given.
    pub fn required(self) -> usize {
        let words = self.signature().split_ascii_whitespace();
        words.take_while(|word| !word.ends_with(['?', '.', '*'])).count()
    }

    pub fn takes_any_number(self) -> bool {
        self.signature().contains("...")
    }

    pub fn takes_any_name(self) -> bool {
        self.signature().contains('*')
    }

    pub fn is_random(self) -> bool {
        matches!(self, Self::Random | Self::Dice | Self::Shuffle)
            || matches!(self, Self::Loreline(function) if function.is_random())
    }

    /// Whether it changes the variable that is its first argument.
    pub fn changes_its_subject(self) -> bool {
        matches!(self, Self::Append | Self::Remove)
    }
}

/// A call as it was written. Its arguments are on the stack, in order.
#[derive(Clone, Debug, Hash)]
pub struct CallSite {
    /// The author's function to call if there is one. Commands have no name.
    pub function: Option<Name>,
    pub builtin: Option<Builtin>,
    pub arguments: Vec<SiteArgument>,
    /// Whether it stands alone on its line, where a function's result is not wanted.
    pub alone: bool,
}

#[derive(Clone, Debug)]
pub struct SiteArgument {
    pub name: Option<Name>,
    pub span: Span,
    /// Its value, if that is written out.
    pub literal: Option<Value>,
    /// The variable that it consists of.
    pub variable: Option<Name>,
}

impl SiteArgument {
    /// An argument whose value is known only at run time.
    pub fn new(name: Option<&str>, span: Span) -> Self {
        Self { name: name.map(Name::from), span, literal: None, variable: None }
    }
}

/// Leaves out the span, so that a comment added above a call does not change its chunk.
impl std::hash::Hash for SiteArgument {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl CallSite {
    pub fn of_command(command: Command, arguments: Vec<SiteArgument>) -> Self {
        Self { function: None, builtin: Some(Builtin::Command(command)), arguments, alone: true }
    }

    /// Which argument is given for the built-in's `parameter`, by name or by position.
    pub fn position(&self, parameter: &str) -> Option<usize> {
        let named = |argument: &SiteArgument| argument.name.as_deref() == Some(parameter);
        self.arguments.iter().position(named).or_else(|| {
            let position = self.builtin?.parameters().position(|own| own == parameter)?;
            self.arguments.get(position)?.name.is_none().then_some(position)
        })
    }

    pub fn command(&self) -> Option<Command> {
        if let Some(Builtin::Command(command)) = self.builtin { Some(command) } else { None }
    }

    /// The name written for `parameter`, bare or in quotes.
    pub fn written_name(&self, parameter: &str) -> Option<Name> {
        let argument = self.argument(parameter)?;
        argument.variable.clone().or_else(|| argument.literal.as_ref()?.as_str().map(Name::from))
    }

    /// The anchors that it may lead to, where they are written out.
    pub fn targets(&self) -> impl Iterator<Item = (Name, Span)> {
        let parameters =
            ["anchor", "on_expire", "escape_to"].into_iter().filter(|_| self.command().is_some());
        parameters.filter_map(|it| Some((slug(&self.written_name(it)?), self.argument(it)?.span)))
    }

    pub fn argument(&self, parameter: &str) -> Option<&SiteArgument> {
        self.position(parameter).map(|position| &self.arguments[position])
    }
}
