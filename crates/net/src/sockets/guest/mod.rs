//! A reader's end of a group.

mod mirror;
mod remote;

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use mirror::{Mirror, Tiding};
use rea_engine::program::Value;
use rea_engine::runtime::{Action, Deed, Reading};
use rea_engine::story::Book;
pub(super) use remote::call;
pub use remote::{JoinError, Received};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Wake;
use crate::group::Status;
use crate::protocol::{LARGEST_REQUEST, Move, Request};

#[derive(Clone, Debug, PartialEq)]
pub enum Connection {
    Up,
    /// It is being tried again.
    Lost,
    /// With a sentence that says why.
    Ended(String),
}

/// What is to be done to the reader's copy of their reading.
pub enum Due {
    /// Put this in its place, and run it.
    Begin(Box<Reading>),
    /// Make it, and run the reading.
    Move(Move),
    /// What the reader last did was not done, for this reason.
    Refused(String),
}

/// Dropping it leaves the group.
pub struct Guest {
    book: Arc<Book>,
    requests: UnboundedSender<Request>,
    tidings: mpsc::Receiver<Tiding>,
    seen: u64,
    unanswered: usize,
    status: Status,
    status_at: Instant,
    connection: Connection,
    /// Ends once the host has been told of the reader's leaving.
    thread: Option<std::thread::JoinHandle<()>>,
}

/// The end of a guest's channels that whoever talks to the host holds.
pub struct Line {
    pub(super) requests: UnboundedReceiver<Request>,
    pub(super) mirror: Mirror,
}

impl Guest {
    pub(super) fn with_line(book: Arc<Book>, wake: Wake) -> (Self, Line) {
        let ((requests, to_host), (to_guest, tidings)) = (unbounded_channel(), mpsc::channel());
        let line = Line { requests: to_host, mirror: Mirror::new(book.clone(), to_guest, wake) };
        let (seen, unanswered, status, thread) = Default::default();
        let (status_at, connection) = (Instant::now(), Connection::Up);
        (
            Self {
                book,
                requests,
                tidings,
                seen,
                unanswered,
                status,
                status_at,
                connection,
                thread,
            },
            line,
        )
    }

    pub fn book(&self) -> &Arc<Book> {
        &self.book
    }

    /// Call it until it gives nothing, but only while `reading`, if there is one yet, has been
    /// run to its prompt. It also brings the status and the connection up to date.
    pub fn next_due(&mut self, mut reading: Option<&mut Reading>) -> Option<Due> {
        // They are the host's to do.
        reading.as_deref_mut().map(Reading::take_errands);
        loop {
            match self.tidings.try_recv().ok()? {
                Tiding::Begin(reading) => {
                    self.seen = 0;
                    return Some(Due::Begin(reading));
                }
                Tiding::Move(next) => {
                    self.seen += 1;
                    return Some(Due::Move(next));
                }
                Tiding::Steps(steps)
                    if reading.as_ref().is_some_and(|it| it.steps_taken() == steps) => {}
                Tiding::Steps(_) => self.send(Request::BeginAgain),
                Tiding::Answered(outcome) => {
                    self.unanswered = self.unanswered.saturating_sub(1);
                    if let Err(reason) = outcome {
                        return Some(Due::Refused(reason));
                    }
                }
                Tiding::Status(status, at) => (self.status, self.status_at) = (*status, at),
                Tiding::Connection(connection) => {
                    (self.connection, self.unanswered) = (connection, 0)
                }
            }
        }
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Until the meeting that the reader waits at is over.
    pub fn time_left(&self) -> Option<Duration> {
        Some(self.status.progress?.time_left?.saturating_sub(self.status_at.elapsed()))
    }

    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Whether something that the reader did has yet to come back from the host.
    pub fn awaits_host(&self) -> bool {
        self.unanswered > 0
    }

    /// The reading changes only when it comes back as a `Due::Move`.
    pub fn act(&mut self, deed: Deed) {
        let deed = match deed {
            // Half leaves room for the rest of the request.
            Deed::Act(Action::Reply(reply))
                if serde_json::to_vec(&reply)
                    .is_ok_and(|json| json.len() > LARGEST_REQUEST / 2) =>
            {
                Deed::Act(Action::Reply(Value::Undefined))
            }
            deed => deed,
        };
        if self.connection == Connection::Up {
            self.unanswered += 1;
            self.send(Request::Do { seen: self.seen, deed });
        }
    }

    /// With the one of the story's reactions that has this index.
    pub fn react(&self, index: usize) {
        self.send(Request::React(index));
    }

    pub fn propose_checkpoint(&self, id: u64) {
        self.send(Request::Restore(id));
    }

    pub fn consent(&mut self, agrees: bool) {
        self.status.motion.iter_mut().for_each(|motion| motion.asks = false);
        self.send(Request::Consent(agrees));
    }

    fn send(&self, request: Request) {
        _ = self.requests.send(request);
    }

    /// Like dropping it, but waits until the host has been told.
    pub fn leave(mut self) {
        let thread = self.thread.take();
        drop(self);
        thread.into_iter().for_each(|thread| _ = thread.join());
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.send(Request::Leave);
    }
}
