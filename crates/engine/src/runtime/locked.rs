//! What a shut lock keeps from the story.
//!
//! A package lacks all that is inside a lock whose answer has not been given, so a story that is
//! read from source must not see it either. A lock with a condition keeps only its text and its
//! handlers, and only while the condition fails.

use super::machine::Machine;
use super::state::State;
use crate::program::{Address, Card, FileId, Lock, Placed, Position, Program};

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
