//! The instructions. They work on a stack of values; jumps stay inside their chunk.

use ecow::EcoString;

use super::module::ModuleOp;
use super::{CallSite, END, LorelineOp, Name, ParagraphKind, Style, Value};
use crate::source::Code;

/// The index of an instruction in its chunk.
pub type Offset = u32;

/// `mark` fields index the chunk's marks.
#[derive(Clone, Debug, Hash)]
pub enum Op {
    Text(EcoString),
    /// Pops a value and writes it.
    Print,
    /// Makes the rest of the line a paragraph of this kind.
    Line(Box<ParagraphKind>),
    /// Makes the rest of the line this character's speech.
    Speaker(Name),
    LineEnd,
    ParagraphEnd,
    Rule(u8),
    /// Styles what is written until the matching `Unwrap`.
    Style(Style),
    /// Makes what is written until the matching `Unwrap` a link to this anchor.
    Link(Name),
    /// Ends the capture of a footnote, and gives it to what is written until the matching `Unwrap`.
    Note,
    Unwrap,
    /// Collects what is written, in place of putting it on the page.
    Capture,
    /// Ends a capture and pushes its text.
    Captured,

    Push(Value),
    Pop,
    Duplicate,
    Load {
        name: Name,
        need: Need,
    },
    /// Pops a value, then `keys` keys that lead into the variable, and stores the value there.
    Store {
        name: Name,
        keys: u8,
    },
    /// Pops a key and a value, and pushes that item of the value.
    Index,
    /// Pops one value for each entry, the named ones last.
    Array(Box<[Option<Name>]>),
    Negate,
    Not,
    Binary(BinaryOp),

    Jump(Offset),
    /// Pops a condition.
    JumpIf(Offset),
    /// Pops a condition.
    JumpUnless(Offset),
    /// Starts the loop at this depth.
    LoopStart {
        depth: u8,
        kind: LoopKind,
    },
    LoopNext(Box<LoopStep>),
    LoopEnd {
        depth: u8,
    },
    /// Pops the arguments and, unless it is a command, pushes the result.
    Call(Box<CallSite>),
    /// Calls the routine that prints a footnote, and pushes its result.
    CallNote(Box<NoteName>),
    /// Pops the result and leaves the routine.
    Return,

    /// Passes the chunk's anchor with this index.
    Anchor(u32),
    /// Jumps to an anchor, from inside the routine with this entry.
    Goto {
        anchor: Name,
        routine: Option<Offset>,
    },
    Tunnel(Name),
    LeaveTunnel,
    Include(EcoString),

    /// Pushes how often a mark was counted.
    Count {
        mark: u32,
    },
    /// Like `Count`, and then counts it.
    Tally {
        mark: u32,
    },
    /// Counts a mark and jumps to one of `targets`. The last is the end, not an alternative.
    Vary {
        mark: u32,
        mode: VaryMode,
        targets: Box<[Offset]>,
    },
    /// Offers an option, taking its label from a capture and, if `echoes`, the start of both
    /// the label and the narration from the capture before that.
    Offer {
        mark: u32,
        body: Offset,
        echoes: bool,
        counted: bool,
        hidden: bool,
    },
    /// Names the body to run if nothing is offered.
    Fallback(Offset),
    /// Waits for the reader to pick an option. With none offered, it goes on if `can_run_out`.
    Choose {
        mark: u32,
        can_run_out: bool,
    },

    /// Ends the text of the option that was chosen.
    Gather,

    Loreline(LorelineOp),
    Module(ModuleOp),
    Strict(bool),
    /// A mistake found while compiling, for the author's preview to show in its place.
    Mistake(Box<(Code, String, String)>),
}

/// What it means when a variable that is read has not been set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// A mistake: it is printed or calculated with.
    Value,
    /// Nothing unusual, as for a flag in a condition.
    Maybe,
    /// The word may be the name of something else, such as an anchor.
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LoopKind {
    Endless,
    /// Over a popped array.
    Items,
    /// Like `Items`, but `undefined` is a mistake too.
    List,
    /// A popped number of times.
    Times,
}

#[derive(Clone, Debug, Hash)]
pub struct LoopStep {
    pub depth: u8,
    pub item: Option<Name>,
    pub index: Option<Name>,
    pub exit: Offset,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NoteName {
    Named(Name),
    /// An unnamed note, counted from the start of its chunk.
    Nth(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VaryMode {
    /// Stays on the last alternative.
    Stick,
    Loop,
    /// Gives nothing after the last alternative.
    RunOut,
    /// Deals every alternative once before any comes again.
    Shuffle,
    /// Any one, each time.
    Pick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    /// `Add` for a variable that is being updated, which counts as 0 while unset.
    Increase,
    Decrease,
    Multiply,
    Divide,
    Remainder,
    Matches,
    NotMatches,
    In,
    NotIn,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// `And` and `Or` pop both sides. Short-circuiting is compiled to jumps.
    And,
    Or,
}

impl Op {
    /// A jump that is taken if the popped condition is `truth`. Its target is set later.
    pub fn jump_when(truth: bool) -> Self {
        if truth { Self::JumpIf(0) } else { Self::JumpUnless(0) }
    }

    /// A `LoopNext` whose exit is set later.
    pub fn loop_next(depth: u8, item: Option<Name>, index: Option<Name>) -> Self {
        Self::LoopNext(Box::new(LoopStep { depth, item, index, exit: 0 }))
    }

    pub fn ends_story(&self) -> bool {
        matches!(self, Self::Goto { anchor, .. } | Self::Tunnel(anchor) if anchor == END)
    }

    /// Points the instruction's one forward jump at `to`.
    pub fn retarget(&mut self, to: Offset) {
        match self {
            Self::Jump(target)
            | Self::JumpIf(target)
            | Self::JumpUnless(target)
            | Self::Fallback(target)
            | Self::Offer { body: target, .. } => *target = to,
            Self::LoopNext(step) => step.exit = to,
            _ => {}
        }
    }
}
