//! A package's lock, whose answer is tried elsewhere because that takes a while.

use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::Program;
use rea_engine::runtime::Refusal;

use super::lock_host::LockHost;
use super::{Stage, views};

impl Stage {
    /// Shows that `answer` is being tried. The story's time stands still meanwhile.
    pub fn begin_trying(&mut self, answer: &str) {
        self.answer.note_trying(answer);
    }

    /// Ends the trying with `reason`, which is not that the answer is wrong.
    pub fn give_up_trying(&mut self, reason: String) {
        self.answer.note_untried(reason);
    }

    pub fn lock_host(&mut self) -> &mut LockHost {
        &mut self.answer.lock_host
    }

    /// False once the reading has left the lock that `begin_trying` was called at.
    pub fn is_trying(&self) -> bool {
        self.answer.is_trying() && self.reading.sealed_lock().is_some()
    }

    /// `program` is the story with the lock open.
    pub fn open_lock(&mut self, program: Arc<Program>, answer: &EcoString) -> Result<(), Refusal> {
        self.answer.note_sent(answer);
        let outcome = self.reading.open_lock(program, answer);
        self.has_hints = views::has_hints(self.reading.program());
        self.note_change();
        outcome
    }
}
