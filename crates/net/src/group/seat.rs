//! One reader's place in a group: their reading, and what their program has yet to be told.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::EcoString;
use rea_engine::program::Name;
use rea_engine::runtime::{Action, GroupEvent, Member, Pace, Prompt, ReaderInput, Reading, Roster};
use rea_engine::session::{LockAnswer, Move};
use rea_engine::source::limits;
use rea_engine::story::{Book, Save};

use super::shared_values::SharedValues;
use super::view::Status;
use super::{Attempt, Attendance};
use crate::protocol::{Beginning, Update};

/// How many messages wait for a reader who is away.
const KEPT_MAIL: usize = 100;
/// How many events may wait for a reading that is held up by a call: enough for every reader to
/// join and leave.
const MOST_MAIL: usize = 4 * limits::READERS;
/// How much text a reading may gain while it waits at one question.
const MOST_BLOCKS: usize = 1_000;
/// How many bytes of a reader's input are kept before the reading's history is dropped.
const MOST_INPUT_BYTES: usize = 16 << 20;
/// What an input counts for beyond its size, since it may add to the page and to the history.
const INPUT_OVERHEAD: usize = 256;

pub struct Seat {
    pub member: Member,
    /// The hash of the secret that holds the seat. Without one, the reader's name is enough.
    pub key: Option<String>,
    pub attendance: Attendance,
    /// Whether they have been gone for so long that others may have their role.
    pub has_lapsed: bool,
    /// When they dropped, or while connected, when they last did something.
    pub since: Instant,
    pub idle_told: u32,
    /// There is one while they are connected and the story has begun.
    pub reading: Option<Reading>,
    /// A cached save of the reading, cleared whenever that changes.
    pub save: Option<Arc<Save>>,
    /// Shared with the group until they try a lock, and then their own copy.
    book: Arc<Book>,
    has_own_book: bool,
    pub opened: Vec<LockAnswer>,
    is_trying_lock: bool,
    /// The hard locks whose parcels have gone out on the present connection.
    parcels_sent: Vec<String>,
    pub shared_seen: u64,
    synchronized_at: Option<Instant>,
    pub mail: VecDeque<GroupEvent>,

    /// Where they are. It is kept while they are away, since meetings depend on it.
    pub place: ReaderPosition,
    /// The scene in which they were last told of a neighbour.
    pub met_in: Option<Name>,

    /// How many blocks the reader's copy has before the first of this reading's.
    forgotten_blocks: usize,
    /// How long the page was when the question was first asked, with the forgotten blocks.
    blocks_when_asked: usize,
    question: Question,
    moves_made: u64,
    /// The size of the reader's input since the reading was started.
    input_bytes: usize,
    /// How many moves had been made when the question was first asked.
    asked_at: u64,
    beginning: Option<Box<Beginning>>,
    moves: Vec<Move>,
    pub answers: Vec<Result<(), String>>,
    status: Option<Status>,
    is_status_new: bool,
}

#[derive(Clone, Default)]
pub struct ReaderPosition {
    pub scene: Name,
    /// The occasion of the meeting that they wait at.
    pub meeting: Option<Name>,
    pub has_ended: bool,
}

/// What the reader is being asked. An answer to an earlier question is refused.
#[derive(Default, PartialEq)]
struct Question {
    turn: u32,
    prompt: Option<Prompt>,
    options: Vec<u32>,
}

impl Seat {
    pub fn new(member: Member, book: Arc<Book>, now: Instant) -> Self {
        Self {
            member,
            key: None,
            attendance: Attendance::LeftOut,
            has_lapsed: false,
            since: now,
            idle_told: 0,
            reading: None,
            save: None,
            book,
            has_own_book: false,
            opened: Vec::new(),
            is_trying_lock: false,
            parcels_sent: Vec::new(),
            shared_seen: 0,
            synchronized_at: None,
            mail: VecDeque::new(),
            place: ReaderPosition::default(),
            met_in: None,
            forgotten_blocks: 0,
            blocks_when_asked: 0,
            question: Question::default(),
            moves_made: 0,
            input_bytes: 0,
            asked_at: 0,
            beginning: None,
            moves: Vec::new(),
            answers: Vec::new(),
            status: None,
            is_status_new: false,
        }
    }

    pub fn is_connected(&self) -> bool {
        self.attendance == Attendance::Here
    }

    pub fn is_counted(&self) -> bool {
        self.attendance != Attendance::LeftOut
    }

    pub fn watches_the_clock(&self) -> bool {
        !(self.is_connected() || self.has_lapsed)
            || self.reading.as_ref().is_some_and(|it| matches!(it.pace(), Pace::EveryMs(_)))
    }

    pub fn save(&mut self) -> Option<Arc<Save>> {
        if let (None, Some(reading)) = (&self.save, &self.reading) {
            self.save = Some(
                Save::brief(reading, jiff::Timestamp::now()).made_in(reading.program()).into(),
            );
        }
        self.save.clone()
    }

    /// Puts `save` in place of the reading, until the next `start`.
    pub fn put_back(&mut self, save: Option<Arc<Save>>) {
        self.save = save;
        self.reading = None;
        self.place = ReaderPosition::default();
        self.mail = VecDeque::new();
    }

    pub fn disconnect(&mut self, attendance: Attendance, now: Instant) {
        self.save();
        self.attendance = attendance;
        self.since = now;
        self.reading = None;
        self.beginning = None;
        self.moves = Vec::new();
        self.answers = Vec::new();
        self.status = None;
        self.parcels_sent.clear();
    }

    pub fn start(&mut self, seed: u64, members: &Arc<Vec<Member>>, shared_values: &SharedValues) {
        let (own_name, shared) = (self.member.name.clone(), shared_values.values.clone());
        let mut beginning = Beginning {
            seed,
            save: self.save(),
            opened: self.opened.clone(),
            roster: Roster { own_name, members: members.clone(), shared },
            now: jiff::ZonedDateTime::now().datetime(),
        };
        // A save that does not fit this story leaves them at its start.
        self.reading = beginning.reading(&self.book).ok().or_else(|| {
            beginning.save = None;
            beginning.reading(&self.book).ok()
        });
        self.mail = self.lasting_mail().into();
        self.input_bytes = 0;
        self.beginning = Some(Box::new(beginning));
        self.moves = Vec::new();
        self.moves_made = 0;
        self.shared_seen = shared_values.version();
        self.forgotten_blocks = 0;
        self.question = Question::default();
        self.run();
    }

    pub fn make(&mut self, next: Move) -> Result<(), String> {
        let reading = self.reading.as_mut().ok_or("the story has not begun")?;
        let mut own = next.clone();
        if let Move::Do(ReaderInput::Act(Action::Tap(spot))) = &mut own {
            spot.block = spot.block.checked_sub(self.forgotten_blocks).unwrap_or(usize::MAX);
        }
        own.make(reading).map_err(|refusal| refusal.to_string())?;
        if let Move::Do(input) = &next {
            self.input_bytes +=
                INPUT_OVERHEAD + serde_json::to_vec(input).map_or(0, |json| json.len());
        }
        self.moves.push(next);
        self.moves_made += 1;
        self.run();
        Ok(())
    }

    fn run(&mut self) {
        let Some(reading) = &mut self.reading else { return };
        reading.run_to_prompt();
        // Nobody reads this copy, and a host has hundreds.
        self.forgotten_blocks += reading.forget_past_text();
        self.save = None;
        self.place = ReaderPosition {
            scene: reading.scene().clone(),
            meeting: reading.meeting().map(|meeting| meeting.occasion.clone()),
            has_ended: reading.prompt() == Some(&Prompt::End),
        };
        let question = Question {
            turn: reading.state().choices.turns,
            prompt: reading.prompt().cloned(),
            options: reading.offers().iter().map(|offer| offer.mark).collect(),
        };
        if question != self.question {
            self.question = question;
            self.asked_at = self.moves_made;
            self.blocks_when_asked = self.forgotten_blocks + reading.page().len();
        }
    }

    /// Whether a reader who had `seen` so many moves was looking at the present question.
    pub fn is_still_asked(&self, seen: u64) -> bool {
        (self.asked_at..=self.moves_made).contains(&seen) && !self.is_trying_lock
    }

    pub fn post(&mut self, event: GroupEvent) {
        if self.reading.is_some()
            || (matches!(event, GroupEvent::Told { .. }) && self.mail.len() < KEPT_MAIL)
        {
            self.mail.push_back(event);
        }
    }

    /// The events that a restarted reading must still get. Its roster makes the others needless.
    pub fn lasting_mail(&self) -> Vec<GroupEvent> {
        let messages = self.mail.iter().filter(|event| matches!(event, GroupEvent::Told { .. }));
        messages.take(KEPT_MAIL).cloned().collect()
    }

    /// Whether the reading must be started again from its save, which drops its past and its
    /// world, so that no reader can fill the host's memory.
    pub fn is_overgrown(&self) -> bool {
        let is_long = |reading: &Reading| {
            self.forgotten_blocks + reading.page().len() > self.blocks_when_asked + MOST_BLOCKS
        };
        self.reading.as_ref().is_some_and(is_long)
            || self.input_bytes > MOST_INPUT_BYTES
            || self.mail.len() > MOST_MAIL
    }

    pub fn is_due_to_synchronize(&mut self, now: Instant) -> bool {
        let Some(Pace::EveryMs(interval)) = self.reading.as_ref().map(Reading::pace) else {
            self.synchronized_at = None;
            return false;
        };
        let last = self.synchronized_at.get_or_insert(now);
        let is_due = now.duration_since(*last) >= Duration::from_millis(interval);
        if is_due {
            *last = now;
        }
        is_due
    }

    pub fn lock_answered_by(&self, input: &ReaderInput) -> Option<LockAnswer> {
        let ReaderInput::Act(Action::Answer(answer)) = input else { return None };
        let lock = self.reading.as_ref()?.sealed_lock()?;
        (!answer.trim().is_empty()).then(|| LockAnswer { lock, answer: answer.clone() })
    }

    /// Forks the book on first use, since a lock that one reader opens must stay shut for others.
    pub fn own_book(&mut self) -> Arc<Book> {
        if !std::mem::replace(&mut self.has_own_book, true) {
            self.book = Arc::new(self.book.fork());
        }
        self.book.clone()
    }

    pub fn begin_attempt(&mut self, opened: LockAnswer) -> Attempt {
        self.is_trying_lock = true;
        Attempt { reader: self.member.name.clone(), book: self.own_book(), opened }
    }

    /// Whether the reader is still at that lock.
    pub fn end_attempt(&mut self, opened: &LockAnswer, is_right: bool) -> bool {
        self.is_trying_lock = false;
        if is_right && self.opened.iter().all(|earlier| earlier.lock != opened.lock) {
            self.opened.push(opened.clone());
        }
        self.reading.as_ref().and_then(Reading::sealed_lock).as_ref() == Some(&opened.lock)
    }

    pub fn show(&mut self, status: Status) {
        self.is_status_new |= self.status.as_ref() != Some(&status);
        self.status = Some(status);
    }

    pub fn name(&self) -> &EcoString {
        &self.member.name
    }

    /// The parcels that the reader's program needs in order to follow the updates that are due.
    fn take_parcels(&mut self) -> Vec<Update> {
        let unlocks = |next: &Move| matches!(next, Move::Unlock { .. });
        if self.beginning.is_none() && !self.moves.iter().any(unlocks) {
            return Vec::new();
        }
        let all = self.book.released().all();
        let new = Vec::from_iter(all.filter(|(lock, _)| !self.parcels_sent.contains(lock)));
        self.parcels_sent.extend(new.iter().map(|(lock, _)| lock.clone()));
        new.into_iter().map(|(lock, bytes)| Update::Parcel { lock, bytes }).collect()
    }

    pub fn take_updates(&mut self) -> Vec<Update> {
        let mut updates = self.take_parcels();
        updates.extend(self.beginning.take().map(Update::Begin));
        if let Some(reading) = self.reading.as_ref().filter(|_| !self.moves.is_empty()) {
            let moves = std::mem::take(&mut self.moves);
            updates.push(Update::Moves { moves, steps: reading.steps_taken() });
        }
        updates.extend(self.answers.drain(..).map(Update::Answered));
        let status = self.status.as_ref().filter(|_| std::mem::take(&mut self.is_status_new));
        updates.extend(status.map(|status| Update::Status(Box::new(status.clone()))));
        updates
    }
}
