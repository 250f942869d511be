//! A session whose reading is a copy of one that a group's host runs. What the reader does is
//! sent there, and the copy changes only by the moves that come back.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Effect, LockAnswer, Session};
use crate::program::Program;
use crate::runtime::{Action, GroupEvent, Progress, ReaderInput, Reading, Refusal};

/// The way to a group's host.
pub trait Remote {
    /// Call it until it gives nothing, but only while `reading`, if there is one yet, has been
    /// run to its prompt.
    fn next_update(&mut self, reading: Option<&mut Reading>) -> Option<RemoteUpdate>;

    /// The reading changes only when it comes back as a `Move`.
    fn send(&mut self, input: ReaderInput);

    /// Whether something that the reader did has yet to come back from the host.
    fn awaits_host(&self) -> bool;

    fn connection(&self) -> &Connection;

    /// Whether the host has paused the clocks or turned them off, the story's own timers too.
    fn holds_clocks(&self) -> bool;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Connection {
    Up,
    /// It is being tried again.
    Lost,
    /// With a sentence that says why.
    Ended(String),
}

/// What is to be done to the reader's copy of their reading.
pub enum RemoteUpdate {
    /// Put this in its place, and run it.
    Begin(Box<Reading>),
    /// Make it, and run the reading.
    Move(Move),
    /// What the reader last did was not done, for this reason.
    Refused(String),
}

/// One change to a reading, which a host and a guest make alike.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Move {
    Do(ReaderInput),
    Hear(GroupEvent),
    /// Each side finds `program`, the story with the lock open, for itself.
    Unlock {
        opened: LockAnswer,
        #[serde(skip)]
        program: Option<Arc<Program>>,
    },
}

impl Move {
    /// Run the reading afterwards, whatever it seems to be waiting for.
    pub fn make(self, reading: &mut Reading) -> Result<(), Refusal> {
        match self {
            Self::Do(ReaderInput::Act(action)) => reading.act(action),
            Self::Do(ReaderInput::Undo) => reading.undo(),
            Self::Hear(event) => {
                reading.hear(event);
                Ok(())
            }
            Self::Unlock { opened, program } => {
                reading.open_lock(program.ok_or(Refusal::NoSuch("lock"))?, &opened.answer)
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Link {
    pub outbox: Vec<ReaderInput>,
    /// Whether the reading has yet to be run to its prompt, whatever it seems to wait for.
    must_run: bool,
    /// Whether the host has yet to answer something that would move the story on.
    is_answer_due: bool,
    /// The time that the host has been told of, and the copy has not.
    pub time_under_way: Duration,
    /// The answer that is being gone back to, an undo at a time.
    pub going_back_to: Option<usize>,
    pub is_cut_off: bool,
    pub holds_clocks: bool,
    pub has_ended: bool,
}

impl Session {
    /// None until the host has begun the story.
    pub fn join(remote: &mut impl Remote) -> Option<Self> {
        loop {
            if let RemoteUpdate::Begin(reading) = remote.next_update(None)? {
                let link = Some(Link { must_run: true, ..Link::default() });
                return Some(Self { link, ..Self::new(*reading) });
            }
        }
    }

    /// Makes the host's moves for as long as `has_time` allows. It is `Paused` if any may be left.
    pub fn follow(
        &mut self,
        remote: &mut impl Remote,
        mut has_time: impl FnMut() -> bool,
    ) -> Progress {
        let mut ran = None;
        let progress = loop {
            if self.link.as_mut().is_some_and(|link| std::mem::take(&mut link.must_run)) {
                ran = Some(self.run_reading(&mut has_time));
            }
            if ran == Some(Progress::Paused) || !has_time() {
                break Progress::Paused;
            }
            match remote.next_update(Some(&mut self.reading)) {
                Some(update) => self.take_update(update),
                None => break Progress::Waiting,
            }
        };
        if let Some(ran) = ran {
            self.finish_run(ran);
        }
        let Some(link) = &mut self.link else { return progress };
        link.must_run = ran == Some(Progress::Paused);
        link.holds_clocks = remote.holds_clocks();
        link.is_cut_off = *remote.connection() != Connection::Up;
        if !remote.awaits_host() {
            link.is_answer_due = false;
            link.time_under_way = Duration::ZERO;
        }
        if matches!(remote.connection(), Connection::Ended(_)) && !link.has_ended {
            link.has_ended = true;
            self.pause();
            self.forget_view();
        }
        if !remote.awaits_host() && self.attempt.is_some() {
            self.refuse("the host did not answer".into());
        }
        progress
    }

    fn take_update(&mut self, update: RemoteUpdate) {
        let Some(link) = &mut self.link else { return };
        match update {
            RemoteUpdate::Refused(reason) => {
                link.going_back_to = None;
                self.refuse(reason);
            }
            RemoteUpdate::Begin(reading) => {
                link.must_run = true;
                link.going_back_to = None;
                self.begin(*reading);
            }
            RemoteUpdate::Move(next) => {
                link.must_run = true;
                if let Move::Do(ReaderInput::Act(Action::Wait(time))) = next {
                    link.time_under_way = link.time_under_way.saturating_sub(time);
                }
                // If it does not fit, the copy has strayed, which the guest finds out and mends.
                _ = self.make(next);
            }
        }
    }

    fn refuse(&mut self, reason: String) {
        self.effects.push(match self.attempt.take() {
            Some((LockAnswer { answer, .. }, _)) => Effect::LockNotTried { answer, reason },
            None => Effect::Refused(reason),
        });
    }

    /// Sends what the reader has done. A second click, made before the first is answered, is dropped.
    pub fn send(&mut self, remote: &mut impl Remote) {
        let Some(mut link) = self.link.take() else { return };
        // In a race, the next drawing may be too late.
        if self.stopwatch.untold.is_zero() {
            link.outbox.extend(self.requested.drain(..).map(ReaderInput::Act));
        }
        if !remote.awaits_host() && !link.must_run {
            link.going_back_to.take_if(|block| !self.reading.can_go_back_to(*block));
            link.outbox.extend(link.going_back_to.map(|_| ReaderInput::Undo));
        }
        for input in link.outbox.drain(..).filter(|_| !link.is_cut_off) {
            match &input {
                ReaderInput::Act(Action::Wait(time)) => link.time_under_way += *time,
                ReaderInput::Act(Action::ExtendTimer(_) | Action::SetWorld { .. }) => {}
                _ if std::mem::replace(&mut link.is_answer_due, true) => continue,
                ReaderInput::Act(action) => _ = self.begin_attempt(action),
                ReaderInput::Undo => {}
            }
            remote.send(input);
        }
        self.link = Some(link);
    }
}
