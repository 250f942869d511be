//! A group of readers and all their readings. It uses no network, and callers pass in the time.

mod attendance;
mod clock;
mod meetings;
mod messages;
mod requests;
mod restore;
pub(crate) mod saved;
mod seat;
mod shared_values;
mod slides;
#[cfg(test)]
mod tests;
mod view;
mod votes;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use attendance::{Attendance, JoinRefusal, Role};
pub use clock::{Clocks, Hold};
use ecow::EcoString;
use indexmap::IndexMap;
use meetings::Meetings;
use messages::Message;
use rea_engine::program::Name;
use rea_engine::runtime::{GroupEvent, GroupRequest, Member};
use rea_engine::session::Move;
use rea_engine::story::Book;
pub use requests::{Attempt, AttemptOutcome};
use restore::Restores;
pub use saved::GroupSave;
use seat::Seat;
use shared_values::SharedValues;
use slides::Leader;
pub use slides::Slide;
pub use view::{Overview, Progress, ReaderView, RestoreVote, Status, Tally};
pub use votes::Votes;

use super::protocol::Update;

/// A story may keep its readers moving for ever, so the rest waits for the next `settle`.
const ROUNDS_AT_ONCE: usize = 32;

/// What the host decides beforehand.
#[derive(Clone, Copy, Debug)]
pub struct GroupOptions {
    pub seed: u64,
    /// The story begins by itself once this many are here.
    pub quorum: Option<usize>,
    /// How long the others wait for a reader who has dropped.
    pub grace: Duration,
    /// Whether a vote's clock waits until its text can have been read.
    pub gives_reading_time: bool,
    /// Whether the class decides: the host has the only reading, and the readers just vote.
    pub is_led: bool,
}

impl Default for GroupOptions {
    fn default() -> Self {
        Self {
            seed: fastrand::u64(..),
            quorum: None,
            grace: Duration::from_secs(30),
            gives_reading_time: false,
            is_led: false,
        }
    }
}

pub struct Group {
    book: Arc<Book>,
    options: GroupOptions,
    /// The time that the caller last passed in.
    now: Instant,
    has_begun: bool,
    admits_newcomers: bool,
    seats: IndexMap<EcoString, Seat>,
    /// Those who are not left out.
    members: Arc<Vec<Member>>,
    shared_values: SharedValues,
    meetings: Meetings,
    clocks: Clocks,
    votes: Votes,
    leader: Leader,
    messages: IndexMap<Name, Message>,
    restores: Restores,
    reactions: VecDeque<view::Reaction>,
    is_settled: bool,
    /// Goes up with every change.
    revision: u64,
}

impl Group {
    pub fn new(book: Arc<Book>, options: GroupOptions, now: Instant) -> Self {
        Self {
            book,
            options,
            now,
            has_begun: false,
            admits_newcomers: true,
            seats: IndexMap::new(),
            members: Arc::default(),
            shared_values: SharedValues::default(),
            meetings: Meetings::default(),
            clocks: Clocks::Running,
            votes: Votes::default(),
            leader: Leader::default(),
            messages: IndexMap::new(),
            restores: Restores::default(),
            reactions: VecDeque::new(),
            is_settled: true,
            revision: 1,
        }
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn votes(&self) -> &Votes {
        &self.votes
    }

    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// Starts the story for all who are here, and the clock for those who are not.
    pub fn begin(&mut self) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.seats.values_mut().for_each(|seat| seat.since = self.now);
            self.meetings.restart_clocks(self.now);
            (0..self.seats.len()).for_each(|seat| self.start(seat));
        }
    }

    /// Gives a connected reader a reading, from where they were if they have read before.
    fn start(&mut self, seat: usize) {
        self.revision += 1;
        if self.has_begun && self.seats[seat].is_connected() && !self.options.is_led {
            self.seats[seat].start(self.options.seed, &self.members, &self.shared_values);
            self.handle_requests(seat);
        }
    }

    /// Gives a reading the newest shared values. Doing so before each move makes the move atomic.
    fn bring_up_to_date(&mut self, seat: usize) {
        let Seat { reading: Some(_), shared_seen, .. } = &mut self.seats[seat] else { return };
        let seen = std::mem::replace(shared_seen, self.shared_values.version());
        let changes = self.shared_values.changes_since(seen);
        if !changes.is_empty() {
            _ = self.make(seat, Move::Hear(GroupEvent::Shared(changes)));
        }
    }

    fn tell(&mut self, seat: usize, event: GroupEvent) {
        self.bring_up_to_date(seat);
        _ = self.make(seat, Move::Hear(event));
    }

    fn make(&mut self, seat: usize, next: Move) -> Result<(), String> {
        self.seats[seat].make(next)?;
        self.handle_requests(seat);
        Ok(())
    }

    /// Does what a reading that has just run asks for.
    fn handle_requests(&mut self, index: usize) {
        self.is_settled = false;
        self.revision += 1;
        let seat = &mut self.seats[index];
        let Some(reading) = &mut seat.reading else { return };
        let reader = &seat.member.name;
        for request in reading.take_group_requests() {
            match request {
                GroupRequest::Share(name, value) => self.shared_values.write(name, value),
                GroupRequest::Finish { claim } => self.meetings.finish_claim(&claim),
                GroupRequest::Abstain { occasion } => self.meetings.abstain(occasion, reader),
                GroupRequest::Checkpoint { occasion, title } => {
                    if self.meetings.is_first_time(&occasion) {
                        self.restores.due = Some(title);
                    }
                }
                GroupRequest::Tell { occasion, to, blocks } => {
                    let message = Message::new(reader, to, blocks);
                    message.hold(&occasion, &mut self.messages, &mut self.meetings);
                }
            }
        }
        seat.shared_seen = self.shared_values.version();
        self.meetings.attend(reader, reading, self.options.gives_reading_time, self.now);
    }

    /// Lets time pass, and carries out all that follows from it and from the requests so far.
    pub fn settle(&mut self, now: Instant) {
        self.now = now;
        if self.options.quorum.is_some_and(|quorum| self.connected().count() >= quorum) {
            self.begin();
        }
        if !self.has_begun {
            return;
        }
        self.take_attendance();
        self.advance_clocks();
        for _ in 0..ROUNDS_AT_ONCE {
            self.is_settled = true;
            self.decide_meetings();
            self.decide_restore();
            for seat in 0..self.seats.len() {
                self.serve(seat);
            }
            if self.is_settled {
                self.post_messages();
                self.note_neighbours();
            }
            if self.is_settled {
                return self.keep_due_checkpoint();
            }
        }
    }

    fn serve(&mut self, seat: usize) {
        self.bring_up_to_date(seat);
        let is_free = |seat: &Seat| seat.reading.as_ref().is_some_and(|it| it.awaits_reader());
        if self.seats[seat].is_due_to_synchronize(self.now) {
            self.seats[seat].post(GroupEvent::Synchronize);
        }
        // A reading that waits for a call may be in the middle of a sentence.
        while is_free(&self.seats[seat])
            && let Some(event) = self.seats[seat].mail.pop_front()
        {
            self.tell(seat, event);
        }
        if let Some(verdict) = self.verdict_for(seat) {
            self.tell(seat, GroupEvent::Verdict(verdict));
        }
        if self.seats[seat].is_overgrown() {
            self.start(seat);
        }
    }

    /// Whether the passing of time could change anything, so that `settle` must keep being called.
    pub fn watches_the_clock(&self) -> bool {
        self.has_begun
            && (!self.is_settled
                || (self.meetings.has_clock() && self.clocks == Clocks::Running)
                || self.restores.proposal.is_some()
                || self.book.program().catalog.listens_for("reader_idle")
                || self.seats.values().any(Seat::watches_the_clock))
    }

    fn connected(&self) -> impl Iterator<Item = &Seat> {
        self.seats.values().filter(|seat| seat.is_connected())
    }

    /// What is to be sent to each reader.
    pub fn take_updates(&mut self) -> impl Iterator<Item = (&EcoString, Vec<Update>)> {
        let updates = self.seats.iter_mut().map(|(name, seat)| (name, seat.take_updates()));
        updates.filter(|(_, updates)| !updates.is_empty())
    }
}
