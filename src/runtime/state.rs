//! A reading as one value. Copying it is cheap, and the copy is a complete undo point.
//!
//! The field names are part of the save format: see `docs/formats.md`.

use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::effort::Effort;
use super::loops::Loop;
use super::random::Random;
use super::table::Table;
use super::writer::{LineState, Writer};
use crate::program::{Address, MarkId, Media, Name, Offset, Run, Value, is_default};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// The variables that last the whole story, by their full names.
    pub variables: Table<Name, Value>,
    /// The headings that reading is under, outermost first.
    pub scopes: Vec<Scope>,
    /// By anchor key.
    pub visits: Table<Name, u32>,
    /// Spent options, varying text and the like. A snapshot saves them by name.
    #[serde(skip)]
    pub counters: Table<MarkId, u32>,
    pub random: Random,
    pub turns: u32,
    /// How many options the last menu had.
    pub options_offered: usize,
    pub elapsed_ms: u64,
    /// The text of the last `#` heading, and of the last heading of any level.
    pub chapter: EcoString,
    pub scene: EcoString,
    /// The sounds that go on until they are stopped.
    pub looping: Vec<Arc<Media>>,
    pub strict: bool,

    pub frame: Frame,
    pub callers: Vec<Frame>,
    pub stack: Vec<Value>,
    pub writer: Writer,
    pub effort: Effort,
}

impl State {
    /// Outermost first.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.callers.iter().chain([&self.frame])
    }

    pub fn frames_mut(&mut self) -> impl Iterator<Item = &mut Frame> {
        self.callers.iter_mut().chain([&mut self.frame])
    }
}

/// A heading, and the variables first set under it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scope {
    pub heading: Name,
    pub level: u8,
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    pub variables: Table<Name, Value>,
}

/// The story's own flow, or something it has called.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    pub kind: FrameKind,
    /// The next instruction. A snapshot saves it by name.
    #[serde(skip)]
    pub at: Address,
    /// What belongs to the callers.
    pub base: Base,
    /// The callers' headings that this frame has left, innermost first, to be given back.
    pub left_scopes: Vec<Scope>,
    pub locals: Vec<(Name, Value)>,
    pub loops: Vec<Loop>,
    /// The menu being put together, or waited at.
    pub offers: Vec<Offer>,
    pub fallback: Option<Offset>,
    /// Whether that menu is being put together again, so that nothing in it counts twice.
    #[serde(skip_serializing_if = "is_default")]
    pub revisiting: bool,
    pub prompt: Option<Prompt>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FrameKind {
    #[default]
    Story,
    Tunnel,
    Include,
    Function {
        /// Whether the caller wants no result.
        discard: bool,
        /// The caller's line, which the function's text joins.
        line: LineState,
    },
}

/// The lengths of the shared stacks when a frame began, and the step it began at.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Base {
    pub stack: usize,
    pub scopes: usize,
    pub wraps: usize,
    pub captures: usize,
    pub step: u64,
}

/// What a reading is waiting for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Prompt {
    Choice,
    End,
}

/// An option on offer. `mark` and `body` are in the chunk of its menu.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Offer {
    pub label: Vec<Run>,
    /// The start of the narration.
    pub(super) echo: Vec<Run>,
    pub(super) mark: u32,
    pub(super) body: Offset,
    pub(super) counted: bool,
}
