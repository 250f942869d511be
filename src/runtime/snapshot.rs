//! A reading's state with its places given by name, so that it fits any edition.

use serde::{Deserialize, Serialize};

use super::commands::checkpoints::Checkpoint;
use super::random::as_text;
use super::state::{Frame, Prompt, State};
use super::table::Table;
use crate::program::{Address, Block, MarkId, MarkKind, MarkName, Name, Offset, Program, Section};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// Where each frame is, outermost first.
    places: Vec<Place>,
    counters: Vec<(MarkName, u32)>,
    state: State,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    checkpoints: Vec<(Option<Name>, Snapshot)>,
    /// The last of what was read, of which the first `past` blocks came before the last choice.
    #[serde(default)]
    pub(super) page: Vec<Block>,
    #[serde(default)]
    pub(super) past: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Place {
    section: Name,
    /// While the section compiles to the same instructions, `offset` is exact.
    #[serde(with = "as_text")]
    fingerprint: u64,
    offset: Offset,
    /// What the frame is waiting at, which finds the place again once the section has changed.
    mark: Option<MarkName>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the place it was saved at, in `{0}`, is no longer in the story")]
pub struct PlaceGone(pub Name);

impl Snapshot {
    pub(super) fn new(program: &Program, state: &State) -> Self {
        let (mut state, mut places) = (state.clone(), Vec::new());
        state.for_each_frame(&mut |frame| {
            let section = program.section(frame.at);
            places.push(Place {
                section: section.name.clone(),
                fingerprint: section.chunk.fingerprint(),
                offset: frame.at.offset,
                mark: program.mark_resuming_at(frame.at).and_then(|id| program.mark_name(id)),
            });
        });
        let counters = state.counters.sorted().into_iter();
        Self {
            places,
            counters: counters
                .filter_map(|(id, count)| Some((program.mark_name(*id)?, *count)))
                .collect(),
            checkpoints: state
                .checkpoints
                .iter()
                .map(|it| (it.name.clone(), Self::new(program, &it.state)))
                .collect(),
            state,
            page: Vec::new(),
            past: 0,
        }
    }

    pub(super) fn restore(&self, program: &Program) -> Result<State, PlaceGone> {
        let (mut state, mut places, mut gone) = (self.state.clone(), self.places.iter(), None);
        let is_new = |section: &Section| self.state.visits.get(&section.name).is_none();
        state.for_each_frame(&mut |frame| match places.next() {
            Some(place) if relocate(frame, place, program, is_new).is_some() => {}
            lost => {
                gone =
                    Some(PlaceGone(lost.map_or(&self.state.scene, |place| &place.section).clone()))
            }
        });
        gone.map_or(Ok(()), Err)?;
        state.counters = self.counters_in(program, is_new);
        state.checkpoints = self.checkpoints_in(program);
        Ok(state)
    }

    /// Checkpoints whose places are gone are dropped.
    fn checkpoints_in(&self, program: &Program) -> Vec<Checkpoint> {
        let restore = |(name, snapshot): &(Option<Name>, Snapshot)| {
            Some(Checkpoint { name: name.clone(), state: snapshot.restore(program).ok()?.into() })
        };
        self.checkpoints.iter().filter_map(restore).collect()
    }

    /// Counts whose places are gone are dropped.
    fn counters_in(
        &self,
        program: &Program,
        is_new: impl Fn(&Section) -> bool,
    ) -> Table<MarkId, u32> {
        let mut counters = Table::default();
        let mut reworded = Vec::new();
        for (name, count) in &self.counters {
            match program.find_mark(name, &is_new) {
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

fn relocate(
    frame: &mut Frame,
    place: &Place,
    program: &Program,
    is_new: impl Fn(&Section) -> bool,
) -> Option<()> {
    let section = program.section_named(&place.section);
    let exact = section.map(|section| Address { section, offset: place.offset });
    if let Some(at) =
        exact.filter(|at| program.section(*at).chunk.fingerprint() == place.fingerprint)
    {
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
    let id = program.find_mark(name, is_new).or_else(|| program.find_reworded(name, |_| false))?;
    let mark = program.mark(id)?;
    // A menu is put together afresh, so that it has this edition's words and options.
    let afresh = mark.kind != MarkKind::Call;
    frame.at =
        Address { section: id.section, offset: if afresh { mark.start } else { mark.resume } };
    if afresh {
        (frame.prompt, frame.revisiting) = (None, true);
    }
    Some(())
}
