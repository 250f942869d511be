//! The table of commands.

/// Whether a command is paired with `{end …}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    Single,
    Paired,
    /// Paired, but complete without a body too.
    Optional,
    /// It divides the body of this other command.
    Divides(Keyword),
}

/// How the text after a command's name is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// Arguments, and the command is complete without any.
    Bare,
    /// At least one argument. Without one, the word is a variable to print.
    Arguments,
    /// An expression, in which `=` compares, and then arguments.
    Expression,
    Assignment,
    Each,
    Signature,
    /// Arguments, and then perhaps `when` and a condition.
    Event,
    /// `in`, `out` or both, and then arguments. Elsewhere `in` is an operator.
    Directions,
    /// Free text that only the author sees.
    Remark,
}

macro_rules! keywords {
    ($($variant:ident $name:literal $grammar:ident $pairing:ident $(($owner:ident))?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($variant,)*
            /// Any other word that opens a block.
            Unknown,
        }

        impl Keyword {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn find(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* Self::Unknown => "" }
            }

            pub fn grammar(self) -> Grammar {
                match self { $(Self::$variant => Grammar::$grammar,)* Self::Unknown => Grammar::Remark }
            }

            pub fn pairing(self) -> Pairing {
                match self {
                    $(Self::$variant => Pairing::$pairing $((Self::$owner))?,)*
                    Self::Unknown => Pairing::Paired,
                }
            }
        }
    };
}

keywords! {
    Set "set" Assignment Single,
    If "if" Expression Paired,
    Else "else" Bare Divides(If),
    Switch "switch" Expression Paired,
    Case "case" Arguments Divides(Switch),
    Default "default" Bare Divides(Switch),
    For "for" Each Paired,
    While "while" Expression Paired,
    Break "break" Bare Single,
    Continue "continue" Bare Single,
    Function "function" Signature Paired,
    Return "return" Expression Single,
    Once "once" Bare Paired,
    Then "then" Bare Divides(Once),
    Include "include" Arguments Single,
    Strict "strict" Arguments Single,

    Underline "underline" Arguments Paired,
    Strike "strike" Arguments Paired,
    Mono "mono" Arguments Paired,
    Format "format" Arguments Paired,
    Caption "caption" Arguments Single,
    Raw "raw" Arguments Paired,
    Image "image" Arguments Single,
    Audio "audio" Arguments Single,
    Video "video" Arguments Single,
    Stop "stop" Bare Single,

    Lock "lock" Arguments Paired,
    Use "use" Arguments Single,

    On "on" Event Paired,
    Hook "hook" Event Paired,
    Trigger "trigger" Arguments Single,
    StateMachine "state_machine" Arguments Paired,
    State "state" Arguments Paired,
    Checkpoint "checkpoint" Bare Single,
    Restore "restore" Bare Single,
    Save "save" Arguments Single,
    Undo "undo" Arguments Single,

    Define "define" Arguments Paired,
    OnAcquire "on_acquire" Arguments Paired,
    OnGive "on_give" Arguments Paired,
    OnLose "on_lose" Arguments Paired,
    OnTake "on_take" Arguments Paired,
    OnUse "on_use" Arguments Paired,
    Give "give" Arguments Single,
    Take "take" Arguments Single,
    Play "play" Arguments Single,
    Earn "earn" Arguments Single,
    Spend "spend" Arguments Single,
    Coins "coins" Arguments Single,
    Storylet "storylet" Arguments Paired,
    Deck "deck" Bare Optional,

    Menu "menu" Arguments Paired,
    Label "label" Arguments Paired,
    Replace "replace" Assignment Single,
    Cycle "cycle" Arguments Paired,
    Input "input" Arguments Single,
    Button "button" Arguments Single,
    Timer "timer" Arguments Paired,
    Verbs "verbs" Arguments Paired,
    Target "target" Arguments Paired,
    Voice "voice" Arguments Paired,
    Parallel "parallel" Arguments Paired,
    Thread "thread" Arguments Paired,
    Wait "wait" Expression Optional,

    Require "require" Arguments Single,
    Scan "scan" Arguments Optional,
    Nfc "nfc" Arguments Optional,
    Listen "listen" Arguments Optional,
    Capture "capture" Arguments Optional,
    Vibrate "vibrate" Bare Single,
    Waypoint "waypoint" Arguments Paired,
    Zone "zone" Arguments Paired,
    Route "route" Arguments Paired,
    Challenge "challenge" Arguments Paired,

    Rules "rules" Arguments Paired,

    Vote "vote" Arguments Paired,
    Race "race" Arguments Paired,
    Exclusive "exclusive" Arguments Paired,
    Whisper "whisper" Arguments Paired,
    Broadcast "broadcast" Arguments Paired,
    Synchronize "synchronize" Directions Single,
    Presence "presence" Bare Optional,
    React "react" Arguments Optional,

    Comment "comment" Remark Single,
    Todo "todo" Remark Single,
    Note "note" Remark Single,
}

impl Keyword {
    /// Whether the clauses that divide `owner` divide this too.
    pub fn divides_like(self, owner: Self) -> bool {
        self == owner || (owner == Self::If && matches!(self, Self::Race | Self::Exclusive))
    }

    /// Whether its tag by itself puts nothing on the page.
    pub fn is_silent(self) -> bool {
        use Keyword::*;
        matches!(self, Set | If | Else | Switch | Case | Default | For | While | Once | Then)
            || matches!(self, Give | Take | Earn | Spend | Coins | Replace | Checkpoint | Strict)
            || matches!(self, Save | Undo | Stop | Vibrate | Comment | Todo | Note)
    }

    /// How many of its first words are ids, which may have hyphens in them.
    pub fn leading_ids(self) -> usize {
        match self {
            Self::Define => 2,
            Self::Give | Self::Take | Self::Play | Self::Storylet => 1,
            _ => 0,
        }
    }

    /// The `name: value` lines that its body may hold. An empty list allows any name.
    pub fn fields(self) -> Option<&'static [&'static str]> {
        Some(match self {
            Self::Define | Self::Verbs => &[],
            Self::Storylet => &[
                "require",
                "priority",
                "repeatable",
                "cooldown",
                "weight",
                "tags",
                "trigger",
                "match",
                "title",
            ],
            Self::Route => &["waypoint", "complete"],
            Self::Challenge => &["require", "timeout", "hint", "retry", "reward"],
            _ => return None,
        })
    }
}
