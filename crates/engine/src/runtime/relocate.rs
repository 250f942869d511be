//! Moves the states of a reading from one edition of its story into another.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::commands::checkpoints::Checkpoint;
use super::state::{Frame, Prompt, Scope, State};
use super::table::Table;
use crate::program::edition::{Alignment, Landing, Sequel};
use crate::program::{Address, MarkId, MarkKind, Name, Op, Program, Value};

/// The states that it gives share their structure as far as those that it is given do.
pub struct Relocator<'a> {
    pub program: &'a Program,
    pub alignment: &'a Alignment,
    /// The locks whose answers no longer count.
    shut_locks: &'a [Name],
    visits: Rekeyed<Name, u32>,
    counters: Rekeyed<MarkId, u32>,
    variables: Rekeyed<Name, Value>,
    /// Each old checkpoint is kept with its result, so that its address is not used again.
    checkpoints: FxHashMap<*const State, (Arc<State>, Option<Arc<State>>)>,
}

impl<'a> Relocator<'a> {
    pub fn new(program: &'a Program, alignment: &'a Alignment, shut_locks: &'a [Name]) -> Self {
        let (visits, counters, variables, checkpoints) = Default::default();
        Self { program, alignment, shut_locks, visits, counters, variables, checkpoints }
    }

    /// `None` if one of its places is gone.
    pub fn state(&mut self, old: &State) -> Option<State> {
        let mut state = self.all_but_places(old);
        let mut all_found = true;
        state.for_each_frame(&mut |frame| all_found &= self.move_frame(frame).is_some());
        all_found.then_some(state)
    }

    /// Counts and checkpoints whose places are gone are dropped.
    pub fn all_but_places(&mut self, old: &State) -> State {
        let (mut state, alignment) = (old.clone(), self.alignment);
        if !alignment.is_identity() {
            state.counters = self.counters.of(&old.counters, |id| alignment.mark(*id));
        }
        if alignment.renames_anchors() {
            self.rename_anchors(&mut state);
        }
        if !alignment.is_identity() {
            self.rename_locks(&mut state);
        }
        self.shut_locks.iter().for_each(|lock| state.permissions.answers.remove(lock));
        state.checkpoints = old.checkpoints.iter().filter_map(|it| self.checkpoint(it)).collect();
        state
    }

    fn checkpoint(&mut self, old: &Checkpoint) -> Option<Checkpoint> {
        let key = Arc::as_ptr(&old.state);
        if !self.checkpoints.contains_key(&key) {
            let state = self.state(&old.state).map(Arc::new);
            self.checkpoints.insert(key, (old.state.clone(), state));
        }
        Some(Checkpoint { name: old.name.clone(), state: self.checkpoints[&key].1.clone()? })
    }

    fn move_frame(&self, frame: &mut Frame) -> Option<()> {
        if frame.prompt == Some(Prompt::End)
            && let Some(sequel) = self.sequel(frame.at)
        {
            let Sequel::After(section) = sequel else { return None };
            let offset = self.program.sections[section as usize].chunk.ops.len() as u32;
            *frame = Frame { at: Address { section, offset }, ..Frame::default() };
            return Some(());
        }
        let landing = self.alignment.landing(frame.at);
        if let Some(Landing::Exact(at)) = landing {
            frame.at = at;
            return Some(());
        }
        frame.offers.retain(|offer| offer.storylet.is_some());
        frame.fallback = None;
        if frame.prompt == Some(Prompt::End) {
            let section = self.alignment.section(frame.at.section).unwrap_or(0);
            frame.at = Address { section, offset: 0 };
            return Some(());
        }
        frame.at = match landing? {
            Landing::Exact(at) | Landing::Start(at) => at,
            Landing::Mark(id) => {
                let mark = self.program.mark(id)?;
                // A menu is put together afresh, so that it has this edition's words and options.
                let afresh = mark.kind == MarkKind::Menu;
                if afresh {
                    frame.prompt = None;
                    frame.revisiting = true;
                }
                Address {
                    section: id.section,
                    offset: if afresh { mark.start } else { mark.resume },
                }
            }
        };
        Some(())
    }

    fn sequel(&self, ended_at: Address) -> Option<Sequel> {
        let Some(Landing::Exact(at)) = self.alignment.landing(ended_at) else {
            return self.alignment.sequel(ended_at.section);
        };
        let ops = &self.program.section(at).chunk.ops;
        let ran_off = at.offset as usize >= ops.len() && !ops.last().is_some_and(Op::ends_story);
        let was_last = self.alignment.could_end_in(ended_at.section);
        (ran_off && was_last && !self.program.leads_nowhere(at.section))
            .then_some(Sequel::After(at.section))
    }

    fn rename_locks(&self, state: &mut State) {
        let (alignment, permissions) = (self.alignment, &mut state.permissions);
        let answers = permissions.answers.iter();
        let answers =
            answers.filter_map(|(lock, answer)| Some((alignment.lock(lock)?, answer.clone())));
        permissions.answers = answers.collect();
        permissions.undo_off_inside =
            permissions.undo_off_inside.as_ref().and_then(|lock| alignment.lock(lock));
        state.for_each_frame(&mut |frame| {
            if let Some(Prompt::Input(input)) = &mut frame.prompt
                && let super::InputKind::Lock { name, .. } = &mut input.kind
            {
                *name = alignment.lock(name).unwrap_or_default();
            }
        });
    }

    fn rename_anchors(&mut self, state: &mut State) {
        let (program, alignment) = (self.program, self.alignment);
        let rename = |key: &mut Name| *key = alignment.key(key).unwrap_or_default();
        // What was a heading may now be an anchor under one.
        let rename_heading = |key: &mut Name| {
            rename(key);
            if let Some(heading) = program.section_named(key).and_then(|it| program.heading_at(it))
            {
                *key = heading.key.clone();
            }
        };
        let rename_scope = |scope: &mut Scope| rename_heading(&mut scope.heading);
        state.visits = self.visits.of(&state.visits, |key| alignment.visited_keys(key));
        if !program.traits().has_headings {
            let of_a_beat = |key: &Name| if key.contains('/') { alignment.key(key) } else { None };
            let new_key = |key: &Name| of_a_beat(key).or_else(|| Some(key.clone()));
            state.variables = self.variables.of(&state.variables, new_key);
        }
        state.scopes.iter_mut().for_each(rename_scope);
        rename_heading(&mut state.outline.chapter_key);
        state.outline.parts_read.iter_mut().for_each(rename);
        state.for_each_frame(&mut |frame| {
            frame.left_scopes.iter_mut().for_each(rename_scope);
            frame.loreline.rename(rename);
        });
    }
}

/// Gives tables new keys, working each out from the one before it.
struct Rekeyed<K: Eq + Hash, V> {
    old: Table<K, V>,
    new: Table<K, V>,
}

impl<K: Eq + Hash, V> Default for Rekeyed<K, V> {
    fn default() -> Self {
        Self { old: Table::default(), new: Table::default() }
    }
}

impl<K: Ord + Hash + Clone, V: Clone> Rekeyed<K, V> {
    fn of<I: IntoIterator<Item = K>>(
        &mut self,
        old: &Table<K, V>,
        keys: impl Fn(&K) -> I,
    ) -> Table<K, V> {
        let change = old.change_from(&self.old);
        change.removed.iter().flat_map(&keys).for_each(|key| self.new.remove(&key));
        for (key, value) in change.set {
            keys(&key).into_iter().for_each(|key| self.new.insert(key, value.clone()));
        }
        self.old = old.clone();
        self.new.clone()
    }
}
