//! A reader's end of a group, apart from how it reaches the host: on a desktop and in a web page.

use std::collections::VecDeque;

use rea_engine::program::Value;
use rea_engine::runtime::{Action, ReaderInput, Reading};
use rea_engine::session::{Connection, LockAnswer, Move, Remote, RemoteUpdate};
use rea_engine::story::{Book, from_deep_json};

use crate::group::{Clocks, Status};
use crate::link::LinkError;
use crate::protocol::{LARGEST_REQUEST, LARGEST_UPDATE, Request, Update};

/// Puts a list of updates together with the parcels that follow it, each a message of its own.
#[derive(Default)]
pub struct Inbox(Vec<Update>);

impl Inbox {
    fn missing_parcel(&mut self) -> Option<(&str, &mut std::sync::Arc<[u8]>)> {
        self.0.iter_mut().find_map(|update| match update {
            Update::Parcel { lock, bytes } if bytes.is_empty() => Some((lock.as_str(), bytes)),
            _ => None,
        })
    }

    /// How large the host's next message may be.
    pub fn largest(&mut self, book: &Book) -> usize {
        self.missing_parcel().map_or(LARGEST_UPDATE, |(lock, _)| book.released().size(lock))
    }

    /// The updates that `message` completes, which may be none.
    pub fn take(&mut self, message: Vec<u8>) -> Result<Vec<Update>, LinkError> {
        match self.missing_parcel() {
            Some((_, bytes)) => *bytes = message.into(),
            None => self.0 = from_deep_json(&message).map_err(|_| LinkError::Garbled)?,
        }
        Ok(if self.missing_parcel().is_some() { Vec::new() } else { std::mem::take(&mut self.0) })
    }
}

/// What is left of an update once all that is slow has been done.
pub enum Event {
    Begin(Box<Reading>),
    Move(Move),
    /// How many steps the host's copy of the reading has taken by now.
    Steps(u64),
    Answered(Result<(), String>),
    Status(Box<Status>),
    Connection(Connection),
}

impl Update {
    /// Whether `prepare` would open a lock.
    pub fn is_slow(&self) -> bool {
        match self {
            Self::Parcel { .. } => true,
            Self::Begin(beginning) => !beginning.opened.is_empty(),
            Self::Moves { moves, .. } => moves.iter().any(|it| matches!(it, Move::Unlock { .. })),
            Self::Answered(_) | Self::Status(_) | Self::Farewell(_) => false,
        }
    }

    /// The error is a sentence that says why the reader is no longer in the group.
    pub fn prepare(self, book: &Book) -> Result<Vec<Event>, String> {
        let unlock = |LockAnswer { lock, answer }: &LockAnswer| book.unlock(lock, answer).ok();
        Ok(match self {
            Self::Parcel { lock, bytes } => match book.released().accept(&lock, bytes) {
                true => Vec::new(),
                false => {
                    return Err("Cannot open the lock: what the host sent is not what this \
                        story was packed with."
                        .into());
                }
            },
            Self::Begin(beginning) => {
                beginning.opened.iter().for_each(|opened| _ = unlock(opened));
                let reading = beginning.reading(book);
                let reading = reading.map_err(|it| format!("Cannot take up the reading: {it}."))?;
                vec![Event::Begin(Box::new(reading))]
            }
            Self::Moves { mut moves, steps } => {
                for next in &mut moves {
                    if let Move::Unlock { opened, program } = next {
                        *program = unlock(opened);
                    }
                }
                moves.into_iter().map(Event::Move).chain([Event::Steps(steps)]).collect()
            }
            Self::Answered(outcome) => vec![Event::Answered(outcome)],
            Self::Status(status) => vec![Event::Status(status)],
            Self::Farewell(reason) => return Err(reason),
        })
    }
}

pub struct Follower {
    /// From the host, in order.
    pub events: VecDeque<Event>,
    /// For the host, in order.
    pub requests: Vec<Request>,
    /// How many moves the reader's copy has made.
    seen: u64,
    unanswered: usize,
    status: Status,
    connection: Connection,
}

impl Default for Follower {
    fn default() -> Self {
        Self {
            events: VecDeque::new(),
            requests: Vec::new(),
            seen: 0,
            unanswered: 0,
            status: Status::default(),
            connection: Connection::Up,
        }
    }
}

impl Follower {
    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn consent(&mut self, agrees: bool) {
        if let Some(motion) = &mut self.status.motion {
            motion.asks = false;
        }
        self.requests.push(Request::Consent(agrees));
    }

    /// While the class decides: picks an option of the slide that is on show.
    pub fn vote(&mut self, option: usize) {
        let slide = self.status.slide.as_ref().map(|slide| slide.number);
        self.requests.extend(slide.map(|slide| Request::Vote { slide, option }));
    }
}

impl Remote for Follower {
    /// It also brings the status and the connection up to date.
    fn next_update(&mut self, mut reading: Option<&mut Reading>) -> Option<RemoteUpdate> {
        // Only the host's copy of the reading has its requests carried out.
        reading.as_deref_mut().map(Reading::take_group_requests);
        loop {
            match self.events.pop_front()? {
                Event::Begin(reading) => {
                    self.seen = 0;
                    return Some(RemoteUpdate::Begin(reading));
                }
                Event::Move(next) => {
                    self.seen += 1;
                    return Some(RemoteUpdate::Move(next));
                }
                Event::Steps(steps)
                    if reading.as_ref().is_some_and(|it| it.steps_taken() == steps) => {}
                Event::Steps(_) => self.requests.push(Request::BeginAgain),
                Event::Answered(outcome) => {
                    self.unanswered = self.unanswered.saturating_sub(1);
                    if let Err(reason) = outcome {
                        return Some(RemoteUpdate::Refused(reason));
                    }
                }
                Event::Status(status) => self.status = *status,
                Event::Connection(_) if matches!(self.connection, Connection::Ended(_)) => {}
                Event::Connection(connection) => {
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

    fn holds_clocks(&self) -> bool {
        self.status.clocks != Clocks::Running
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
            self.requests.push(Request::Do { seen: self.seen, input });
        }
    }
}
