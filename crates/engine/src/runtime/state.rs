//! A reading as one value. Copying it is cheap, and the copy is a complete undo point.
//!
//! The field names are part of the save format, in which the groups are flattened: see
//! `docs/formats.md`. `fields.rs` must be told of each new field, and does not compile otherwise.

use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::agenda::Task;
use super::budget::StepBudget;
use super::commands::checkpoints::Checkpoint;
use super::commands::input::Input;
use super::commands::purse::Purse;
use super::commands::timer::Timer;
use super::commands::waiting::Threads;
use super::fetch::Request;
use super::group::{GroupState, Meeting};
use super::loops::Loop;
use super::loreline::{Heap, LorelineFrame};
use super::module::Activation;
use super::random::Random;
use super::table::Table;
use super::writer::{LineState, Writer};
use crate::program::{Address, MarkId, Media, Name, Offset, Run, Value, is_default, plain_text};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// The variables that last the whole story, by their full names.
    #[serde(skip_serializing_if = "Table::is_empty")]
    pub variables: Table<Name, Value>,
    #[serde(skip_serializing_if = "Heap::is_empty")]
    pub heap: Heap,
    /// The headings that reading is under, outermost first.
    pub scopes: Vec<Scope>,
    /// By anchor key.
    #[serde(skip_serializing_if = "Table::is_empty")]
    pub visits: Table<Name, u32>,
    /// Spent options, varying text and the like. A snapshot saves them apart.
    #[serde(skip)]
    pub counters: Table<MarkId, u32>,
    pub random: Random,
    pub purse: Purse,

    #[serde(flatten)]
    pub choices: Choices,
    #[serde(flatten)]
    pub clock: Clock,
    #[serde(flatten)]
    pub outline: Outline,
    #[serde(flatten)]
    pub display: Display,
    #[serde(flatten)]
    pub milestones: Milestones,
    #[serde(flatten)]
    pub permissions: Permissions,
    /// A snapshot saves them apart.
    #[serde(skip)]
    pub checkpoints: Vec<Checkpoint>,
    /// A snapshot saves it apart too.
    #[serde(skip)]
    pub chapter_start: Option<Arc<ChapterStart>>,

    #[serde(skip_serializing_if = "Option::is_none", rename = "company")]
    pub group: Option<Box<GroupState>>,

    pub frame: Frame,
    pub callers: Vec<Frame>,
    pub stack: Vec<Value>,
    pub writer: Writer,
    #[serde(rename = "effort")]
    pub budget: StepBudget,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    pub turns: u32,
    /// How many options the last menu had.
    pub options_offered: usize,
    pub last_choice: EcoString,
    /// The details of a choice whose after-hooks are still to run.
    pub open_choice: Option<Value>,
    /// The turn at which each storylet was last played.
    pub storylets: Table<Name, u32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Clock {
    pub elapsed_ms: u64,
    pub idle_ms: u64,
    pub timer: Option<Timer>,
    /// In a checkpoint's state: when it was passed.
    #[serde(skip_serializing_if = "Value::is_undefined")]
    pub saved_at: Value,
}

/// The chapter and the part that reading is in.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    /// The text of the last `#` heading, and of the last heading of any level.
    pub chapter: EcoString,
    pub scene: EcoString,
    /// The anchor key of the last `#` heading.
    pub chapter_key: Name,
    /// Whether `chapter_end` is still to come for the present chapter.
    pub in_chapter: bool,
    /// The first section of each part that has been entered, the present one last.
    pub parts_read: Vec<Name>,
}

/// What stays on screen or keeps playing from one passage to the next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Display {
    /// The sounds that go on until they are stopped.
    pub looping: Vec<Arc<Media>>,
    /// The text that each replaced label has now.
    pub labels: Table<Name, EcoString>,
    /// Each verb's id, label and condition.
    pub verbs: Value,
    /// Whether the author sees warnings on the page.
    pub strict: bool,
}

/// The most sounds that loop at once. Starting another stops the oldest.
const LOOPING_SOUNDS: usize = 8;

/// Changes the sounds that are looping, as starting `sound` does.
pub fn start_sound(looping: &mut Vec<Arc<Media>>, sound: &Arc<Media>) {
    if sound.looping {
        looping.retain(|other| {
            other.source != sound.source && (other.name.is_none() || other.name != sound.name)
        });
        looping.drain(..looping.len().saturating_sub(LOOPING_SOUNDS - 1));
        looping.push(sound.clone());
    }
}

/// Stops the loops of this name, or all of them.
pub fn stop_sounds(looping: &mut Vec<Arc<Media>>, name: Option<&Name>) {
    looping.retain(|sound| name.is_some() && sound.name.as_ref() != name);
}

/// What threads and routes wait for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Milestones {
    /// The anchors that threads have passed, as `THREAD ANCHOR`.
    pub reached: Table<Name, u32>,
    /// Whether any thread has got further in this round.
    pub threads_moved: bool,
    /// In the order they were last reached.
    pub waypoints: Vec<Name>,
    /// The completed routes whose text waits for reading to pass their blocks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub routes_due: Vec<Name>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Permissions {
    pub saving_off: bool,
    pub undo_off: bool,
    /// The lock at whose end undo is allowed again.
    pub undo_off_inside: Option<Name>,
    /// The folded answer that opened each lock.
    pub answers: Table<Name, EcoString>,
}

impl State {
    /// Outermost first.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.callers.iter().chain([&self.frame])
    }

    /// Innermost first, each with its number of callers.
    pub(super) fn frames_outward(&self) -> impl Iterator<Item = (usize, &Frame)> {
        (0..=self.callers.len()).rev().zip(self.frames().rev())
    }

    /// Visits every frame, those of waiting threads included, always in the same order.
    pub fn for_each_frame(&mut self, visit: &mut impl FnMut(&mut Frame)) {
        fn descend(frame: &mut Frame, visit: &mut impl FnMut(&mut Frame)) {
            visit(frame);
            let threads = frame.threads.due.iter_mut().chain(&mut frame.threads.held);
            threads.flat_map(|thread| &mut thread.frames).for_each(|frame| descend(frame, visit));
        }
        self.callers.iter_mut().chain([&mut self.frame]).for_each(|frame| descend(frame, visit));
    }
}

/// What the reader had as their chapter began. A save that falls back to there starts with it.
#[derive(Debug)]
pub struct ChapterStart {
    pub heading: Name,
    pub variables: Table<Name, Value>,
    pub purse: Purse,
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
    /// The next instruction. A snapshot saves it apart.
    #[serde(skip)]
    pub at: Address,
    /// What belongs to the callers.
    pub base: Base,
    /// The callers' headings that this frame has left, innermost first, to be given back.
    pub left_scopes: Vec<Scope>,
    /// In a tunnel: the caller's `chapter`, `scene` and `chapter_key`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_chapter: Option<Box<[EcoString; 3]>>,
    pub locals: Vec<(Name, Value)>,
    pub loops: Vec<Loop>,
    /// The menu being put together, or waited at.
    pub offers: Vec<Offer>,
    pub fallback: Option<Offset>,
    /// Whether that menu is being put together again, so that nothing in it counts twice.
    #[serde(skip_serializing_if = "is_default")]
    pub revisiting: bool,
    pub prompt: Option<Prompt>,
    /// Whether something has happened that its prompt may depend on.
    pub stale: bool,
    /// The events to handle before it goes on.
    pub agenda: Vec<Task>,
    /// The start of the chosen option's narration, while the hooks before it run.
    pub echo: Vec<Run>,
    /// Set by an action input until an option is picked. The text is taken when it is tried.
    pub typed_action: Option<EcoString>,
    /// The sensor and code of an answer that may pick an option of the next menu.
    pub sensed: Option<(Name, EcoString)>,
    /// What was just typed at a lock.
    pub lock_answer: Option<EcoString>,
    /// What it waits at with its group. A vote or race is its menu too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meeting: Option<Box<Meeting>>,
    #[serde(skip_serializing_if = "is_default")]
    pub lost_race: bool,
    /// The events that a rules block has queued so far, with their details.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reactions: Vec<(Name, Value)>,
    /// The routines of class modules that it is inside, outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub activations: Vec<Activation>,
    pub threads: Threads,
    /// When its wait began, by the story's own clock, and whether the reader has given it up.
    pub waiting_since: Option<u64>,
    pub giving_up: bool,
    /// When it began and when it was last looked at, by the reader's clock, which goes on between
    /// sittings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wait_times: Option<[jiff::civil::DateTime; 2]>,
    /// How long that wait may last, if the reader is to see the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit_ms: Option<u64>,
    #[serde(skip_serializing_if = "is_default", rename = "script")]
    pub loreline: LorelineFrame,
}

impl Frame {
    /// The instruction that it is carrying out, or waiting at.
    pub(super) fn last_instruction(&self) -> Address {
        Address { offset: self.at.offset.saturating_sub(1), ..self.at }
    }

    /// Hidden options come last in a finished menu.
    pub fn visible_offers(&self) -> &[Offer] {
        &self.offers[..self.offers.partition_point(|offer| !offer.hidden)]
    }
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
        /// Whether it is an extension's, and so sees no dotless variable but its own.
        sealed: bool,
    },
    Handler {
        details: Value,
        /// The line that it interrupts, which is unbroken if it prints nothing.
        line: LineState,
    },
    Thread(Name),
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
    Input(Box<Input>),
    /// For time to pass, or the world to change.
    Wait {
        skippable: bool,
    },
    /// For the host to make an external call, perhaps in the middle of a sentence.
    Fetch(Arc<Request>),
    /// For the other readers.
    Group,
    End,
}

/// An option on offer. `mark` and `body` are in the chunk of its menu.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Offer {
    pub label: Vec<Run>,
    /// The start of the narration.
    pub(super) echo: Vec<Run>,
    pub mark: u32,
    pub(super) body: Offset,
    pub(super) counted: bool,
    pub(super) hidden: bool,
    /// The storylet that it plays, in place of a body.
    pub storylet: Option<Name>,
    /// Whether it is listed, but cannot be chosen.
    #[serde(skip_serializing_if = "is_default")]
    pub barred: bool,
    /// The held thread whose option it stands for, and which of that thread's options.
    #[serde(skip_serializing_if = "is_default")]
    pub(super) inserted: Option<(usize, usize)>,
}

impl Offer {
    /// The label up to its first `;`. A hidden option lists the phrases that pick it that way.
    pub(super) fn first_phrase(&self) -> EcoString {
        plain_text(&self.label).split(';').next().unwrap_or_default().into()
    }
}
