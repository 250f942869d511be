//! What a shut lock keeps from the story.
//!
//! A package lacks all that is inside a lock whose answer has not been given, so a story that is
//! read from source must not see it either. A lock with a condition keeps only its text and its
//! handlers, and only while the condition fails.

use super::machine::Machine;
use super::state::State;
use crate::program::{Address, Card, FileId, Lock, Placed, Position, Program, event_name};

impl State {
    /// An answer is checked again whenever it can be, since an edition may have changed it.
    pub(super) fn has_opened(&self, program: &Program, section: u32, lock: &Lock) -> bool {
        let answer = self.permissions.answers.get(&program.lock_name(section, lock));
        answer.is_some_and(|answer| {
            if lock.sealed.is_some() { !lock.is_shut } else { lock.answers.contains(answer) }
        })
    }

    /// Whether `place` is behind a lock that waits for its answer.
    pub(super) fn is_sealed_off(&self, program: &Program, place: Position) -> bool {
        let is_shut =
            |section, lock: &Lock| lock.asks() && !self.has_opened(program, section, lock);
        program.is_behind_lock(place, |file| self.has_come_to(program, file), is_shut)
    }

    /// Whether anything that is not sealed off is waiting for `event`.
    pub(super) fn listens_for(&self, program: &Program, event: &str) -> bool {
        let catalog = &program.catalog;
        if !program.has_locks {
            return catalog.listens_for(event);
        }
        let names = [event.into(), event_name(["before", event]), event_name(["after", event])];
        let handlers =
            names.iter().flat_map(|it| catalog.handlers(it)).map(|at| program.position(*at));
        let machines = catalog.machine_events.iter().filter(|(own, _)| own == event);
        let machines =
            machines.filter_map(|(_, name)| catalog.machines.get(name)).map(Placed::position);
        let storylets =
            catalog.storylets.values().filter(|it| it.it.trigger.as_deref() == Some(event));
        let mut places = handlers.chain(machines).chain(storylets.map(Placed::position));
        catalog.listens_for(event) && places.any(|place| !self.is_sealed_off(program, place))
    }

    fn has_come_to(&self, program: &Program, file: FileId) -> bool {
        self.frames().any(|frame| program.section(frame.at).file == file)
            || self.outline.parts_read.contains(&program.section(program.file(file).entry).name)
    }
}

impl<'a> Machine<'a> {
    /// The definition, unless it is sealed off.
    pub(super) fn known<'d, T>(&self, found: Option<&'d Placed<T>>) -> Option<&'d Placed<T>> {
        found.filter(|it| !self.state.is_sealed_off(self.program, it.position()))
    }

    pub(super) fn card(&self, id: &str) -> Option<&'a Placed<Card>> {
        self.known(self.program.catalog.cards.get(id))
    }

    pub(super) fn can_call(&self, entry: Address) -> bool {
        !self.program.has_locks
            || !self.state.is_sealed_off(self.program, self.program.position(entry))
    }

    /// Whether `place` is behind a lock that waits for its answer, or whose condition fails.
    /// A lock that reading is inside is open.
    pub(super) fn is_locked_away(&mut self, place: Position) -> bool {
        if !self.program.has_locks {
            return false;
        }
        let (program, state) = (self.program, self.state.clone());
        program.is_behind_lock(
            place,
            |file| state.has_come_to(program, file),
            |section, lock| {
                let is_inside = |at: Address| {
                    at.section == section && (lock.start..lock.end).contains(&at.offset)
                };
                if lock.asks() && !state.has_opened(program, section, lock) {
                    return true;
                }
                let Some(test) = lock.condition.clone() else { return false };
                !state.frames().any(|frame| is_inside(frame.last_instruction()))
                    && !self.peek(self.world, section, test).is_truthy()
            },
        )
    }
}
