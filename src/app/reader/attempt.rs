//! An answer to a package's lock, tried off the interface thread.

use std::sync::Arc;

use ecow::EcoString;

use crate::app::host::Host;
use crate::app::stage::Stage;
use crate::app::work::Task;
use crate::program::Program;
use crate::runtime::Action;
use crate::store::Book;

pub struct Attempt {
    answer: EcoString,
    /// Gives the story with the lock open, if the answer is right.
    unlocking: Task<Option<Arc<Program>>>,
}

impl Attempt {
    /// `None` if `action` is no answer to a sealed lock, so that the stage can take it as it is.
    pub fn start(
        book: &Arc<Book>,
        stage: &mut Stage,
        action: &Action,
        host: &Host,
    ) -> Option<Self> {
        let Action::Answer(answer) = action else { return None };
        let lock = stage.reading().sealed_lock().filter(|_| !answer.trim().is_empty())?;
        stage.begin_trying(answer);
        let (book, tried) = (book.clone(), answer.clone());
        let unlocking = Task::spawn(&host.ctx, move || Ok(book.unlock(&lock, &tried)));
        Some(Self { answer: answer.clone(), unlocking })
    }

    /// Gives the story the outcome once there is one, and returns whether the attempt is over.
    pub fn settle(&self, stage: &mut Stage, host: &mut Host) -> bool {
        let Some(outcome) = self.unlocking.poll() else { return false };
        if !stage.is_trying() {
            return true;
        }
        match host.notices.check(outcome).flatten() {
            Some(program) => {
                let opened = stage.open_lock(program, &self.answer);
                host.notices
                    .check(opened.map_err(|cause| format!("cannot open the lock: {cause}")));
            }
            None => _ = stage.act(Action::Answer(self.answer.clone())),
        }
        true
    }
}
