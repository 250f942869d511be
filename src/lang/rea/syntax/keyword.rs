//! The table of commands.

/// Whether a command is paired with `{end …}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    Single,
    Paired,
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
    /// Free text for the author's eyes.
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

    Comment "comment" Remark Single,
    Todo "todo" Remark Single,
    Note "note" Remark Single,
}
