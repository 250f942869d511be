//! Makes the host's updates ready for the reader's own thread, which must do nothing slow.

use std::sync::{Arc, mpsc};
use std::time::Instant;

use rea_engine::program::Program;
use rea_engine::runtime::Reading;
use rea_engine::session::{Connection, LockAnswer, Move};
use rea_engine::story::Book;

use crate::Wake;
use crate::group::Status;
use crate::protocol::{LARGEST_UPDATE, Update};
use crate::sockets::channel::{LinkError, Receiver};
use crate::sockets::locks::LockError;

pub enum GuestEvent {
    Begin(Box<Reading>),
    Move(Move),
    /// How many steps the host's copy of the reading has taken by now.
    Steps(u64),
    Answered(Result<(), String>),
    Status(Box<Status>, Instant),
    Connection(Connection),
}

pub struct Mirror {
    pub(super) book: Arc<Book>,
    pub(super) to_guest: mpsc::Sender<GuestEvent>,
    pub(super) wake: Wake,
}

impl Mirror {
    pub fn report(&self, connection: Connection) {
        self.pass_on(GuestEvent::Connection(connection));
        (self.wake)();
    }

    fn pass_on(&self, event: GuestEvent) {
        _ = self.to_guest.send(event);
    }

    /// The next list of updates, with the parcels that follow it.
    pub async fn receive(&self, from: &mut Receiver) -> Result<Vec<Update>, LinkError> {
        let mut updates: Vec<Update> = from.receive(LARGEST_UPDATE).await?;
        for update in &mut updates {
            if let Update::Parcel { lock, bytes } = update {
                *bytes = from.receive_bytes(self.book.released().size(lock)).await?.into();
            }
        }
        Ok(updates)
    }

    /// Passes `updates` on to the guest. Returns whether the reader is still in the group.
    pub async fn apply(&self, updates: Vec<Update>) -> bool {
        for update in updates {
            if let Err(reason) = self.apply_one(update).await {
                self.report(Connection::Ended(reason));
                return false;
            }
        }
        (self.wake)();
        true
    }

    async fn apply_one(&self, update: Update) -> Result<(), String> {
        match update {
            Update::Parcel { lock, bytes } => {
                let book = self.book.clone();
                let accept = move || book.released().accept(&lock, bytes);
                if !tokio::task::spawn_blocking(accept).await.unwrap_or_default() {
                    return Err(format!("Cannot open the lock: {}.", LockError::NotGenuine));
                }
            }
            Update::Begin(beginning) => {
                for opened in &beginning.opened {
                    self.unlock(opened).await;
                }
                let reading = beginning.reading(&self.book);
                let reading = reading.map_err(|it| format!("Cannot take up the reading: {it}."))?;
                self.pass_on(GuestEvent::Begin(Box::new(reading)));
            }
            Update::Moves { moves, steps } => {
                for mut next in moves {
                    if let Move::Unlock { opened, program } = &mut next {
                        *program = self.unlock(opened).await;
                    }
                    self.pass_on(GuestEvent::Move(next));
                }
                self.pass_on(GuestEvent::Steps(steps));
            }
            Update::Answered(outcome) => self.pass_on(GuestEvent::Answered(outcome)),
            Update::Status(status) => self.pass_on(GuestEvent::Status(status, Instant::now())),
            Update::Farewell(reason) => return Err(reason),
        }
        Ok(())
    }

    async fn unlock(&self, opened: &LockAnswer) -> Option<Arc<Program>> {
        let (book, LockAnswer { lock, answer }) = (self.book.clone(), opened.clone());
        tokio::task::spawn_blocking(move || book.unlock(&lock, &answer)).await.ok()?.ok()
    }
}
