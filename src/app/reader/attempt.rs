//! An answer to a package's lock, tried off the interface thread.

use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::{Name, Program};
use rea_engine::runtime::Action;
use rea_engine::story::Book;
use rea_net::locks::{self, Denial, LockError};
use rea_net::{Code, Invitation};
use rea_store::keep_parcels;

use crate::app::host::Host;
use crate::app::stage::Stage;
use crate::app::widgets;
use crate::app::work::Task;

pub struct Attempt {
    answer: EcoString,
    book: Arc<Book>,
    unlocking: Task<Verdict>,
}

enum Verdict {
    /// With the story as it is with the lock open.
    Right(Arc<Program>),
    Wrong,
    /// With the reason that no host judged the answer.
    Untried(String),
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
        let (needs_host, form) = (book.needs_host(stage.reading()), stage.lock_host());
        let typed = needs_host.then(|| (form.address.clone(), form.code.clone()));
        let (theirs, tried) = (book.clone(), answer.clone());
        let unlocking = Task::spawn(&host.ctx, move || Ok(judge(&theirs, &lock, &tried, typed)));
        Some(Self { answer: answer.clone(), book: book.clone(), unlocking })
    }

    /// Gives the story the outcome once there is one, and returns whether the attempt is over.
    pub fn settle(&self, stage: &mut Stage, host: &mut Host) -> bool {
        let Some(outcome) = self.unlocking.poll() else { return false };
        if let Ok(Verdict::Right(_)) = outcome {
            // Queued before any save that needs it.
            let (book, folder) = (self.book.clone(), host.machine.data_folder.clone());
            host.chore(move || keep_parcels(&book, &folder));
        }
        if !stage.is_trying() {
            return true;
        }
        match outcome {
            Ok(Verdict::Right(program)) => {
                let opened = stage.open_lock(program, &self.answer);
                host.notices
                    .check(opened.map_err(|cause| format!("cannot open the lock: {cause}")));
            }
            Ok(Verdict::Wrong) => _ = stage.act(Action::Answer(self.answer.clone())),
            Ok(Verdict::Untried(reason)) | Err(reason) => {
                stage.give_up_trying(widgets::sentence(&reason));
            }
        }
        true
    }
}

/// `host` is the address and the code as they were typed, if the lock needs them.
fn judge(book: &Book, lock: &Name, answer: &str, host: Option<(String, String)>) -> Verdict {
    if let Some((address, code)) = host {
        if address.trim().is_empty() || code.trim().is_empty() {
            return Verdict::Untried("fill in the host’s address and invitation code first".into());
        }
        let invitation = match code.parse::<Code>() {
            Ok(code) => Invitation { address, code },
            Err(mistake) => return Verdict::Untried(mistake.to_string()),
        };
        match locks::obtain(book, lock, answer, &invitation) {
            Ok(()) => {}
            Err(LockError::Denied(Denial::WrongAnswer)) => return Verdict::Wrong,
            Err(error) => return Verdict::Untried(error.to_string()),
        }
    }
    match book.unlock(lock, answer) {
        Ok(program) => Verdict::Right(program),
        Err(rea_engine::story::UnlockError::WrongAnswer) => Verdict::Wrong,
        Err(error) => Verdict::Untried(error.to_string()),
    }
}
