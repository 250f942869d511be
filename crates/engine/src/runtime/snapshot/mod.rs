//! A reading apart from its program: what a save holds. Its addresses and marks are those of the
//! edition that it was made in, which its [`Origin`] describes.

mod change;
mod version_1;

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use self::change::StateChange;
pub use self::version_1::SnapshotV1;
use super::fetch::Replies;
use super::page::{Extent, Page, PageChange};
use super::state::State;
use crate::program::edition::{Alignment, Landing, Matching, NamedPlaces, Sketch};
use crate::program::{Name, Op, Program, is_default};

/// How many undo points are saved. Taps and verbs make some too, and 100 choices are promised.
pub(super) const SAVED_UNDO_POINTS: usize = 250;

/// How much of the page a brief snapshot keeps: of what came before the last choice, and since.
pub(super) const BRIEF_PAST_BLOCKS: usize = 24;
const BRIEF_LIVE_BLOCKS: usize = 2_000;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "Whole")]
pub struct Snapshot {
    pub origin: Origin,
    pub(super) state: State,
    /// The undo points, oldest first.
    pub(super) history: Vec<(State, Extent)>,
    pub(super) page: Page,
    pub(super) replies: Replies,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    Sketch(Arc<Sketch>),
    /// A version 1 save.
    Names(Arc<NamedPlaces>),
    /// Whoever holds the snapshot knows its edition. It is taken for the one that opens it.
    #[default]
    Known,
}

impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Sketch(own), Self::Sketch(other)) => own == other,
            (Self::Names(own), Self::Names(other)) => Arc::ptr_eq(own, other),
            (own, other) => matches!((own, other), (Self::Known, Self::Known)),
        }
    }
}

/// What has happened to a reading since a snapshot of it. `S` is a state, or in a file the change
/// from the state before.
#[derive(Debug, Serialize, Deserialize)]
pub struct Progression<S = State> {
    /// How many of the snapshot's undo points have been undone, and those made since.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) undone: usize,
    pub(super) history: Vec<(S, Extent)>,
    pub(super) state: S,
    pub(super) page: PageChange,
    #[serde(default, skip_serializing_if = "Replies::is_empty")]
    pub(super) replies: Replies,
}

pub type WrittenProgression = Progression<StateChange>;

/// A whole snapshot is written as the progression from an empty one.
#[derive(Serialize, Deserialize)]
struct Whole {
    #[serde(rename = "edition")]
    origin: Origin,
    #[serde(rename = "steps")]
    progression: WrittenProgression,
}

impl From<Whole> for Snapshot {
    fn from(Whole { origin, progression }: Whole) -> Self {
        let mut snapshot = Self { origin, ..Self::default() };
        snapshot.apply_written(progression);
        snapshot
    }
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let progression = Progression {
            undone: 0,
            history: self.history.clone(),
            state: self.state.clone(),
            page: self.page.change_since(Extent::default()),
            replies: self.replies.clone(),
        };
        let progression = progression
            .chained(&State::default(), |state, base| (StateChange::between(base, &state), state));
        Whole { origin: self.origin.clone(), progression }.serialize(serializer)
    }
}

impl<S> Progression<S> {
    /// Converts each state in order, given the one before it. `convert` also gives the state.
    fn chained<T>(self, base: &State, convert: impl Fn(S, &State) -> (T, State)) -> Progression<T> {
        let mut base = base.clone();
        let mut next = |state| {
            let (converted, state) = convert(state, &base);
            base = state;
            converted
        };
        let history =
            self.history.into_iter().map(|(state, extent)| (next(state), extent)).collect();
        let Self { undone, page, replies, .. } = self;
        Progression { undone, history, state: next(self.state), page, replies }
    }
}

impl Snapshot {
    /// Brings it up to date, and returns what `apply_written` needs to do the same to a copy.
    pub fn apply(&mut self, progression: Progression) -> WrittenProgression {
        self.history.truncate(self.history.len().saturating_sub(progression.undone));
        self.history.extend(progression.history.iter().cloned());
        let base = std::mem::replace(&mut self.state, progression.state.clone());
        self.finish(progression.page.clone(), progression.replies.clone());
        progression.chained(&base, |state, base| (StateChange::between(base, &state), state))
    }

    pub fn apply_written(&mut self, written: WrittenProgression) {
        let progression = written.chained(&self.state, |change, base| {
            let state = change.applied_to(base);
            (state.clone(), state)
        });
        self.history.truncate(self.history.len().saturating_sub(progression.undone));
        self.history.extend(progression.history);
        self.state = progression.state;
        self.finish(progression.page, progression.replies);
    }

    fn finish(&mut self, page: PageChange, replies: Replies) {
        self.history.drain(..self.history.len().saturating_sub(SAVED_UNDO_POINTS));
        self.page.apply(page);
        self.replies = replies;
    }

    /// With only the last of the page, and no way back.
    pub(super) fn brief(origin: Origin, state: &State, page: &Page, replies: &Replies) -> Self {
        let Page { blocks, live_from, .. } = page;
        let start = live_from
            .saturating_sub(BRIEF_PAST_BLOCKS)
            .max(blocks.len().saturating_sub(BRIEF_LIVE_BLOCKS));
        let live_from = live_from.saturating_sub(start);
        Self {
            origin,
            state: state.clone(),
            history: Vec::new(),
            page: Page::partial(&blocks[start..], live_from, &state.display.looping),
            replies: replies.since(state.choices.turns),
        }
    }

    pub fn to_brief(&self) -> Self {
        Self::brief(self.origin.clone(), &self.state, &self.page, &self.replies)
    }

    /// Each lock that has been opened, and the folded answer that opened it.
    pub fn answers(&self) -> impl Iterator<Item = (&Name, &Name)> {
        self.state.permissions.answers.iter()
    }

    pub(super) fn seed(&self) -> u64 {
        self.state.random.seed
    }

    pub fn align(&self, program: &Program, matching: Matching) -> Alignment {
        match &self.origin {
            Origin::Sketch(sketch) => Alignment::new(sketch, program, matching),
            Origin::Names(names) => names.align(program),
            Origin::Known => Alignment::identity(program),
        }
    }

    /// Whether the place that this reading was waiting at has been found.
    pub fn has_place(&self, alignment: &Alignment) -> bool {
        matches!(alignment.landing(self.state.frame.at), Some(Landing::Exact(_) | Landing::Mark(_)))
    }

    /// Whether `program` has an anchor, a mark or a variable that this reading knows.
    pub fn resembles(&self, program: &Program, alignment: &Alignment) -> bool {
        let is_there =
            |key| alignment.key(key).is_some_and(|it| program.section_named(&it).is_some());
        let is_known = |name| self.state.variables.get(name).is_some();
        alignment.shares_marks()
            || self.state.visits.iter().any(|(anchor, _)| is_there(anchor))
            || program.ops().any(|(_, op)| matches!(op, Op::Store { name, .. } if is_known(name)))
    }
}
