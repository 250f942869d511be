//! A reader's end of a group on a desktop, where another thread talks to the host.

mod mirror;
mod remote;

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use mirror::Mirror;
use rea_engine::runtime::{ReaderInput, Reading};
use rea_engine::session::{Connection, Remote, RemoteUpdate};
use rea_engine::story::Book;
pub(super) use remote::call;
pub use remote::{JoinError, Received};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Wake;
use crate::follower::{Event, Follower};
use crate::group::Status;
use crate::protocol::Request;

/// Dropping it leaves the group.
pub struct Guest {
    book: Arc<Book>,
    follower: Follower,
    requests: UnboundedSender<Request>,
    events: mpsc::Receiver<(Event, Instant)>,
    status_at: Instant,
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
        let follower = Follower::default();
        let guest =
            Self { book, follower, requests, events, status_at: Instant::now(), thread: None };
        (guest, GuestChannels { requests: to_host, mirror })
    }

    pub fn book(&self) -> &Arc<Book> {
        &self.book
    }

    pub fn status(&self) -> &Status {
        self.follower.status()
    }

    /// Until the meeting that the reader waits at is over.
    pub fn time_left(&self) -> Option<Duration> {
        self.status().progress?.time_left_after(self.status_at.elapsed())
    }

    /// Sends the story's reaction that has this index.
    pub fn react(&self, index: usize) {
        self.request(Request::React(index));
    }

    pub fn propose_checkpoint(&self, id: u64) {
        self.request(Request::Restore(id));
    }

    pub fn consent(&mut self, agrees: bool) {
        self.follower.consent(agrees);
        self.flush();
    }

    /// While the class decides: picks an option of the slide that is on show.
    pub fn vote(&mut self, option: usize) {
        self.follower.vote(option);
        self.flush();
    }

    fn request(&self, request: Request) {
        _ = self.requests.send(request);
    }

    fn flush(&mut self) {
        std::mem::take(&mut self.follower.requests).into_iter().for_each(|it| self.request(it));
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
    fn next_update(&mut self, reading: Option<&mut Reading>) -> Option<RemoteUpdate> {
        for (event, at) in self.events.try_iter() {
            if matches!(event, Event::Status(_)) {
                self.status_at = at;
            }
            self.follower.events.push_back(event);
        }
        let update = self.follower.next_update(reading);
        self.flush();
        update
    }

    fn connection(&self) -> &Connection {
        self.follower.connection()
    }

    fn awaits_host(&self) -> bool {
        self.follower.awaits_host()
    }

    fn holds_clocks(&self) -> bool {
        self.follower.holds_clocks()
    }

    fn send(&mut self, input: ReaderInput) {
        self.follower.send(input);
        self.flush();
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.request(Request::Leave);
    }
}
