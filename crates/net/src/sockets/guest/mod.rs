//! A reader's end of a group.

mod mirror;
mod remote;

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use mirror::{GuestEvent, Mirror};
use rea_engine::program::Value;
use rea_engine::runtime::{Action, ReaderInput, Reading};
use rea_engine::session::{Connection, Remote, RemoteUpdate};
use rea_engine::story::Book;
pub(super) use remote::call;
pub use remote::{JoinError, Received};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Wake;
use crate::group::Status;
use crate::protocol::{LARGEST_REQUEST, Request};

/// Dropping it leaves the group.
pub struct Guest {
    book: Arc<Book>,
    requests: UnboundedSender<Request>,
    events: mpsc::Receiver<GuestEvent>,
    seen: u64,
    unanswered: usize,
    status: Status,
    status_at: Instant,
    connection: Connection,
    /// Ends once the host has been told of the reader's leaving.
    thread: Option<std::thread::JoinHandle<()>>,
}

/// The other end of a guest's channels, held by the task that talks to the host.
pub struct GuestChannels {
    pub(super) requests: UnboundedReceiver<Request>,
    pub(super) mirror: Mirror,
}

impl Guest {
    pub(super) fn with_channels(book: Arc<Book>, wake: Wake) -> (Self, GuestChannels) {
        let (requests, to_host) = unbounded_channel();
        let (to_guest, events) = mpsc::channel();
        let mirror = Mirror { book: book.clone(), to_guest, wake };
        let guest = Self {
            book,
            requests,
            events,
            seen: 0,
            unanswered: 0,
            status: Status::default(),
            status_at: Instant::now(),
            connection: Connection::Up,
            thread: None,
        };
        (guest, GuestChannels { requests: to_host, mirror })
    }

    pub fn book(&self) -> &Arc<Book> {
        &self.book
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    /// Until the meeting that the reader waits at is over.
    pub fn time_left(&self) -> Option<Duration> {
        Some(self.status.progress?.time_left?.saturating_sub(self.status_at.elapsed()))
    }

    /// Sends the story's reaction that has this index.
    pub fn react(&self, index: usize) {
        self.request(Request::React(index));
    }

    pub fn propose_checkpoint(&self, id: u64) {
        self.request(Request::Restore(id));
    }

    pub fn consent(&mut self, agrees: bool) {
        if let Some(motion) = &mut self.status.motion {
            motion.asks = false;
        }
        self.request(Request::Consent(agrees));
    }

    fn request(&self, request: Request) {
        _ = self.requests.send(request);
    }

    /// Like dropping it, but waits until the host has been told.
    pub fn leave(mut self) {
        let thread = self.thread.take();
        drop(self);
        if let Some(thread) = thread {
            _ = thread.join();
        }
    }
}

impl Remote for Guest {
    /// It also brings the status and the connection up to date.
    fn next_update(&mut self, mut reading: Option<&mut Reading>) -> Option<RemoteUpdate> {
        // Only the host's copy of the reading has its requests carried out.
        reading.as_deref_mut().map(Reading::take_group_requests);
        loop {
            match self.events.try_recv().ok()? {
                GuestEvent::Begin(reading) => {
                    self.seen = 0;
                    return Some(RemoteUpdate::Begin(reading));
                }
                GuestEvent::Move(next) => {
                    self.seen += 1;
                    return Some(RemoteUpdate::Move(next));
                }
                GuestEvent::Steps(steps)
                    if reading.as_ref().is_some_and(|it| it.steps_taken() == steps) => {}
                GuestEvent::Steps(_) => self.request(Request::BeginAgain),
                GuestEvent::Answered(outcome) => {
                    self.unanswered = self.unanswered.saturating_sub(1);
                    if let Err(reason) = outcome {
                        return Some(RemoteUpdate::Refused(reason));
                    }
                }
                GuestEvent::Status(status, at) => {
                    self.status = *status;
                    self.status_at = at;
                }
                GuestEvent::Connection(connection) => {
                    self.connection = connection;
                    self.unanswered = 0;
                }
            }
        }
    }

    fn connection(&self) -> &Connection {
        &self.connection
    }

    fn awaits_host(&self) -> bool {
        self.unanswered > 0
    }

    fn send(&mut self, input: ReaderInput) {
        let input = match input {
            // A reply that is too large to send becomes `undefined`. Half the limit leaves room for
            // the rest of the request.
            ReaderInput::Act(Action::Reply(reply))
                if serde_json::to_vec(&reply)
                    .is_ok_and(|json| json.len() > LARGEST_REQUEST / 2) =>
            {
                ReaderInput::Act(Action::Reply(Value::Undefined))
            }
            input => input,
        };
        if self.connection == Connection::Up {
            self.unanswered += 1;
            self.request(Request::Do { seen: self.seen, input });
        }
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.request(Request::Leave);
    }
}
