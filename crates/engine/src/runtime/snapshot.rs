//! A reading's state with its places given by name, so that it fits any edition.

use serde::{Deserialize, Serialize};

use super::commands::checkpoints::Checkpoint;
use super::fetch::Replies;
use super::random::as_text;
use super::state::{Frame, Prompt, State};
use super::table::Table;
use crate::program::{
    Address, Block, MarkId, MarkKind, MarkName, Name, Offset, Op, Program, REWORDED, Section,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// Tells whether the story has changed since.
    #[serde(default, with = "as_text")]
    pub(super) edition: u64,
    /// Where each frame is, outermost first.
    places: Vec<SavedPosition>,
    counters: Vec<(MarkName, u32)>,
    state: State,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    checkpoints: Vec<(Option<Name>, Snapshot)>,
    /// The last of what was read, of which the first `past` blocks came before the last choice.
    #[serde(default)]
    pub(super) page: Vec<Block>,
    #[serde(default)]
    pub(super) past: usize,
    #[serde(default, skip_serializing_if = "Replies::is_empty")]
    pub(super) replies: Replies,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedPosition {
    section: Name,
    /// While the section compiles to the same instructions, `offset` is exact.
    #[serde(with = "as_text")]
    fingerprint: u64,
    offset: Offset,
    /// What the frame is waiting at, which finds the place again once the section has changed.
    mark: Option<MarkName>,
}

impl Snapshot {
    pub(super) fn new(program: &Program, state: &State) -> Self {
        let (mut state, mut places) = (state.clone(), Vec::new());
        state.for_each_frame(&mut |frame| {
            let section = program.section(frame.at);
            places.push(SavedPosition {
                section: section.name.clone(),
                fingerprint: section.chunk.fingerprint(),
                offset: frame.at.offset,
                mark: program.mark_resuming_at(frame.at).and_then(|id| program.mark_name(id)),
            });
        });
        let counters = state.counters.sorted().into_iter();
        let counters = counters.filter_map(|(id, count)| Some((program.mark_name(*id)?, *count)));
        let save = |it: &Checkpoint| (it.name.clone(), Self::new(program, &it.state));
        Self {
            edition: program.edition(),
            places,
            counters: counters.collect(),
            checkpoints: state.checkpoints.iter().map(save).collect(),
            state,
            page: Vec::new(),
            past: 0,
            replies: Replies::default(),
        }
    }

    pub(super) fn state(&self) -> &State {
        &self.state
    }

    /// The folded answer that opened a lock.
    pub fn answer_to(&self, lock: &Name) -> Option<Name> {
        self.state.permissions.answers.get(lock).cloned()
    }

    pub fn forget_answer(&mut self, lock: &Name) {
        self.state.permissions.answers.remove(lock);
        self.checkpoints.iter_mut().for_each(|(_, checkpoint)| checkpoint.forget_answer(lock));
    }

    fn is_unvisited(&self, section: &Section) -> bool {
        self.state.visits.get(&section.name).is_none()
    }

    /// Whether `program` still has the exact text that this reading was waiting at.
    pub fn has_exact_place_in(&self, program: &Program) -> bool {
        let Some(place) = self.places.last() else { return false };
        let is_there = |mark: &MarkName| program.find_mark(mark, |_| true).is_some();
        exact(place, program).is_some() || place.mark.as_ref().is_some_and(is_there)
    }

    /// Whether `program` has anything that this reading knows: an anchor, a variable, or words
    /// like those it was waiting at.
    pub fn resembles(&self, program: &Program) -> bool {
        let is_alike = |old: &MarkName| {
            let found = program.find_place(old, |_| true).and_then(|id| program.mark_name(id));
            found.is_some_and(|found| found.likeness(old) >= REWORDED)
        };
        self.state.visits.iter().any(|(anchor, _)| program.section_named(anchor).is_some())
            || self.places.iter().flat_map(|place| &place.mark).any(is_alike)
            || program.ops().any(|(_, op)| matches!(op, Op::Store { name, .. } if self.state.variables.get(name).is_some()))
    }

    /// `None` if one of its places is gone.
    pub(super) fn restore(&self, program: &Program) -> Option<State> {
        let mut state = self.state.clone();
        let mut places = self.places.iter();
        let mut all_found = true;
        state.for_each_frame(&mut |frame| {
            let is_new = |it: &Section| self.is_unvisited(it);
            all_found &= places
                .next()
                .is_some_and(|place| relocate(frame, place, program, is_new).is_some());
        });
        all_found.then(|| State {
            counters: self.counters_in(program),
            checkpoints: self.checkpoints_in(program),
            ..state
        })
    }

    /// Checkpoints whose places are gone are dropped.
    pub(super) fn checkpoints_in(&self, program: &Program) -> Vec<Checkpoint> {
        let restore = |(name, snapshot): &(Option<Name>, Snapshot)| {
            Some(Checkpoint { name: name.clone(), state: snapshot.restore(program)?.into() })
        };
        self.checkpoints.iter().filter_map(restore).collect()
    }

    /// Counts whose places are gone are dropped.
    pub(super) fn counters_in(&self, program: &Program) -> Table<MarkId, u32> {
        let mut counters = Table::default();
        let mut reworded = Vec::new();
        for (name, count) in &self.counters {
            match program.find_mark(name, |it| self.is_unvisited(it)) {
                Some(id) => counters.insert(id, *count),
                None => reworded.push((name, *count)),
            }
        }
        for (name, count) in reworded {
            if let Some(id) = program.find_reworded(name, |id| counters.get(&id).is_some()) {
                counters.insert(id, count);
            }
        }
        counters
    }
}

fn exact(place: &SavedPosition, program: &Program) -> Option<Address> {
    let at = Address { section: program.section_named(&place.section)?, offset: place.offset };
    (program.section(at).chunk.fingerprint() == place.fingerprint).then_some(at)
}

fn relocate(
    frame: &mut Frame,
    place: &SavedPosition,
    program: &Program,
    is_new: impl Fn(&Section) -> bool,
) -> Option<()> {
    let section = program.section_named(&place.section);
    if let Some(at) = exact(place, program) {
        frame.at = at;
        return Some(());
    }
    frame.offers.retain(|offer| offer.storylet.is_some());
    frame.fallback = None;
    if frame.prompt == Some(Prompt::End) || (place.offset == 0 && section.is_some()) {
        frame.at = Address { section: section.unwrap_or(0), offset: 0 };
        return Some(());
    }
    let name = place.mark.as_ref()?;
    let id = program.find_place(name, is_new)?;
    let mark = program.mark(id)?;
    // A menu is put together afresh, so that it has this edition's words and options.
    let afresh = mark.kind == MarkKind::Menu;
    frame.at =
        Address { section: id.section, offset: if afresh { mark.start } else { mark.resume } };
    if afresh {
        frame.prompt = None;
        frame.revisiting = true;
    }
    Some(())
}
