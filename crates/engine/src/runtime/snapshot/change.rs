//! A state as it is written: the tables that grow with a reading as their changes from another
//! state's, and the rest whole.

use std::mem::take;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::program::{Address, MarkId, Name, Value};
use crate::runtime::commands::checkpoints::Checkpoint;
use crate::runtime::commands::purse::Purse;
use crate::runtime::loreline::Object;
use crate::runtime::state::{ChapterStart, State};
use crate::runtime::table::TableChange;

#[derive(Debug, Serialize, Deserialize)]
pub struct StateChange {
    /// The section and the offset of each frame, outermost first.
    places: Vec<[u32; 2]>,
    #[serde(default, skip_serializing_if = "TableChange::is_empty")]
    variables: TableChange<Name, Value>,
    #[serde(default, skip_serializing_if = "TableChange::is_empty")]
    objects: TableChange<u64, Object>,
    #[serde(default, skip_serializing_if = "TableChange::is_empty")]
    visits: TableChange<Name, u32>,
    #[serde(default, skip_serializing_if = "TableChange::is_empty")]
    counters: TableChange<MarkId, u32>,
    /// `None` if they are the other state's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    checkpoints: Option<Vec<SavedCheckpoint>>,
    /// `None` if it is the other state's, or there is none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    chapter_start: Option<SavedChapterStart>,
    rest: Box<State>,
}

#[derive(Debug, Serialize, Deserialize)]
struct SavedChapterStart {
    heading: Name,
    /// As a change from those of the state that holds it.
    variables: TableChange<Name, Value>,
    purse: Purse,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedCheckpoint {
    /// The other state's checkpoint with this index.
    Kept(usize),
    /// As a change from the state that holds it.
    New(Option<Name>, Box<StateChange>),
}

impl StateChange {
    pub fn between(base: &State, state: &State) -> Self {
        let mut rest = Box::new(state.clone());
        let checkpoints = take(&mut rest.checkpoints);
        let is_same = |a: &Checkpoint, b: &Checkpoint| Arc::ptr_eq(&a.state, &b.state);
        let are_same = checkpoints.len() == base.checkpoints.len()
            && checkpoints.iter().zip(&base.checkpoints).all(|(a, b)| is_same(a, b));
        let owner = rest.clone();
        let save = |it: &Checkpoint| match base.checkpoints.iter().position(|old| is_same(it, old))
        {
            Some(index) => SavedCheckpoint::Kept(index),
            None => SavedCheckpoint::New(it.name.clone(), Self::between(&owner, &it.state).into()),
        };
        let mut places = Vec::new();
        rest.for_each_frame(&mut |frame| places.push([frame.at.section, frame.at.offset]));
        let is_new = |own: &&Arc<ChapterStart>| {
            base.chapter_start.as_ref().is_none_or(|other| !Arc::ptr_eq(own, other))
        };
        let chapter_start =
            state.chapter_start.as_ref().filter(is_new).map(|it| SavedChapterStart {
                heading: it.heading.clone(),
                variables: it.variables.change_from(&state.variables),
                purse: it.purse.clone(),
            });
        Self {
            places,
            chapter_start,
            variables: take(&mut rest.variables).change_from(&base.variables),
            objects: take(&mut rest.heap.objects).change_from(&base.heap.objects),
            visits: take(&mut rest.visits).change_from(&base.visits),
            counters: take(&mut rest.counters).change_from(&base.counters),
            checkpoints: (!are_same).then(|| checkpoints.iter().map(save).collect()),
            rest,
        }
    }

    pub fn applied_to(self, base: &State) -> State {
        let mut state = *self.rest;
        state.variables = base.variables.changed(self.variables);
        state.heap.objects = base.heap.objects.changed(self.objects);
        state.visits = base.visits.changed(self.visits);
        state.counters = base.counters.changed(self.counters);
        state.chapter_start = match self.chapter_start {
            Some(SavedChapterStart { heading, variables, purse }) => {
                let variables = state.variables.changed(variables);
                Some(Arc::new(ChapterStart { heading, variables, purse }))
            }
            None => base.chapter_start.clone(),
        };
        let mut places = self.places.into_iter();
        state.for_each_frame(&mut |frame| {
            let [section, offset] = places.next().unwrap_or([u32::MAX; 2]);
            frame.at = Address { section, offset };
        });
        let load = |saved| match saved {
            SavedCheckpoint::Kept(index) => base.checkpoints.get(index).cloned(),
            SavedCheckpoint::New(name, change) => {
                Some(Checkpoint { name, state: Arc::new(change.applied_to(&state)) })
            }
        };
        let checkpoints = match self.checkpoints {
            Some(saved) => saved.into_iter().filter_map(load).collect(),
            None => base.checkpoints.clone(),
        };
        State { checkpoints, ..state }
    }
}
