//! An answer to a package's lock, tried off the interface thread.

use std::sync::Arc;

use rea_engine::program::Program;
use rea_engine::session::LockAnswer;
use rea_engine::story::{Book, UnlockError};
use rea_net::{Code, Invitation, locks};
use rea_store::keep_parcels;

use super::{Phase, Reader};
use crate::app::host::Host;
use crate::app::work::{Task, finished};

pub type Unlocked = Result<Arc<Program>, UnlockError>;

impl Reader {
    /// Starts the attempt that the session asks for, and gives it the outcome once there is one.
    pub(super) fn follow_attempt(&mut self, host: &mut Host) {
        let (Phase::Reading(stage), Some(book)) = (&mut self.phase, self.book.clone()) else {
            return;
        };
        if let Some(attempt) = stage.session.take_attempt() {
            let form = &stage.lock_host;
            let typed = form.is_needed.then(|| (form.address.clone(), form.code.clone()));
            self.attempt = Some(Task::spawn(&host.ctx, move || Ok(unlock(&book, &attempt, typed))));
        } else if let Some(outcome) = finished(&mut self.attempt) {
            let outcome = outcome.unwrap_or_else(|reason| Err(UnlockError::NotTried(reason)));
            if outcome.is_ok() {
                // Queued now, so that the unlocked parts are on disk before a save needs them.
                let folder = host.platform.data_folder.clone();
                host.queue_job(move || keep_parcels(&book, &folder));
            }
            // The error can be ignored: the stage itself shows why an answer was not tried.
            _ = stage.session.finish_attempt(outcome);
            self.world.find_needs(stage.reading().program());
        }
    }
}

/// `host` is the address and the code as they were typed, if the lock needs them.
fn unlock(book: &Book, attempt: &LockAnswer, host: Option<(String, String)>) -> Unlocked {
    let Some((address, code)) = host else { return book.unlock(&attempt.lock, &attempt.answer) };
    let not_tried = |reason: &str| UnlockError::NotTried(reason.into());
    if address.trim().is_empty() || code.trim().is_empty() {
        return Err(not_tried("fill in the host’s address and invitation code first"));
    }
    let code: Code = code.parse().map_err(not_tried)?;
    locks::unlock(book, attempt, &Invitation { address, code })
}
