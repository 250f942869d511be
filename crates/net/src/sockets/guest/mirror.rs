//! Makes the host's updates ready for the reader's own thread, which must do nothing slow.

use std::sync::{Arc, mpsc};
use std::time::Instant;

use rea_engine::session::Connection;
use rea_engine::story::Book;
use tokio::task::spawn_blocking;

use crate::Wake;
use crate::follower::Event;
use crate::protocol::Update;

pub struct Mirror {
    pub book: Arc<Book>,
    /// Each with the time of its arrival.
    pub(super) to_guest: mpsc::Sender<(Event, Instant)>,
    pub(super) wake: Wake,
}

impl Mirror {
    pub fn report(&self, connection: Connection) {
        self.pass_on(Event::Connection(connection));
        (self.wake)();
    }

    fn pass_on(&self, event: Event) {
        _ = self.to_guest.send((event, Instant::now()));
    }

    /// Passes `updates` on to the guest. Returns whether the reader is still in the group.
    pub async fn apply(&self, updates: Vec<Update>) -> bool {
        for update in updates {
            let book = self.book.clone();
            let prepared = match update.is_slow() {
                true => spawn_blocking(move || update.prepare(&book)).await,
                false => Ok(update.prepare(&book)),
            };
            match prepared.unwrap_or_else(|error| Err(error.to_string())) {
                Ok(events) => events.into_iter().for_each(|event| self.pass_on(event)),
                Err(reason) => {
                    self.report(Connection::Ended(reason));
                    return false;
                }
            }
        }
        (self.wake)();
        true
    }
}
