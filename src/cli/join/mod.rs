//! `rea play --join`: reads with a group in the terminal.

mod lines;
mod show;

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, mpsc};

use rea_engine::program::Name;
use rea_engine::runtime::Reading;
use rea_engine::session::{Connection, Remote, Session};
use rea_net::{Guest, Invitation, JoinError, JoinRefusal, Received, Role, Slide, Status};
use rea_store::data_folder;
use show::Asked;

use super::calls::Caller;
use super::group_line::GroupLine;
use super::transcript::Transcript;
use super::{Failure, typed_lines};

/// What ends the wait for something to happen.
enum Wakeup {
    Host,
    Line(String),
    NoMoreLines,
}

struct GuestPlayer {
    wakeups: mpsc::Receiver<Wakeup>,
    /// Typed, and waiting until the story can take them.
    lines: VecDeque<String>,
    lines_taken: usize,
    has_more_lines: bool,
    at_keyboard: bool,
    transcript: Transcript,
    caller: Caller,
    /// There is none until the story has begun.
    session: Option<Session>,
    status: Status,
    connection: Connection,
    /// What was last printed as the prompt, while that still ends the transcript.
    asked: Option<Asked>,
    /// While the class decides: the number of the last slide that a line was a vote on.
    voted_on: Option<u64>,
}

pub fn run(
    invitation: Invitation,
    name: &str,
    role: Option<Name>,
    json: bool,
    caller: Caller,
) -> Result<(), Failure> {
    let address = invitation.address.clone();
    let cannot = |error: JoinError| Failure::Input(format!("cannot join {address}: {error}"));
    let received =
        Received::from_host(invitation, &data_folder(), &mut |_| ControlFlow::Continue(()));
    let (received, (wakeup, wakeups)) = (received.map_err(cannot)?, mpsc::channel());
    let typed = wakeup.clone();
    std::thread::spawn(move || {
        let mut lines = typed_lines().map(Wakeup::Line).chain([Wakeup::NoMoreLines]);
        lines.try_for_each(|line| typed.send(line))
    });
    let mut player = GuestPlayer {
        wakeups,
        lines: VecDeque::new(),
        lines_taken: 0,
        has_more_lines: true,
        at_keyboard: io::stdin().is_terminal(),
        transcript: Transcript::new(json),
        caller,
        session: None,
        status: Status::default(),
        connection: Connection::Up,
        asked: None,
        voted_on: None,
    };
    let (wake, mut role) = (Arc::new(move || _ = wakeup.send(Wakeup::Host)), role);
    let mut guest = loop {
        match received.join(name, role, wake.clone()) {
            Err(JoinError::Refused(JoinRefusal::NeedsRole(roles))) => match player.pick(&roles)? {
                None => return Err(cannot(JoinRefusal::NeedsRole(roles).into())),
                picked => role = picked,
            },
            joined => break joined.map_err(cannot)?,
        }
    };
    let outcome = player.read(&mut guest);
    guest.leave();
    player.transcript.flush()?;
    outcome
}

impl GuestPlayer {
    fn wait(&mut self) -> io::Result<()> {
        self.transcript.flush()?;
        for wakeup in self.wakeups.recv().into_iter().chain(self.wakeups.try_iter()) {
            match wakeup {
                Wakeup::Host => {}
                Wakeup::Line(line) => self.lines.push_back(line),
                Wakeup::NoMoreLines => self.has_more_lines = false,
            }
        }
        Ok(())
    }

    fn pick(&mut self, roles: &[Role]) -> io::Result<Option<Name>> {
        self.transcript.group(&GroupLine::Roles { roles })?;
        while self.lines.is_empty() && self.has_more_lines {
            self.wait()?;
        }
        Ok(self.lines.pop_front().map(|line| {
            let numbered =
                line.trim().parse::<usize>().ok().and_then(|it| roles.get(it.checked_sub(1)?));
            numbered.map_or(line.trim().into(), |role| role.id.clone())
        }))
    }

    fn read(&mut self, guest: &mut Guest) -> Result<(), Failure> {
        loop {
            self.follow_host(guest)?;
            if let Connection::Ended(reason) = guest.connection() {
                return Ok(self.transcript.notice(reason)?);
            }
            let is_free = !guest.awaits_host() && *guest.connection() == Connection::Up;
            if is_free
                && let Some(session) = &mut self.session
                && let Some(reply) = self.caller.answer(session.reading())
            {
                session.act(reply).map_err(io::Error::other)?;
                session.send(guest);
                continue;
            }
            match self.lines.front() {
                Some(line) if is_free && (self.at_keyboard || self.can_take(line)) => {
                    self.take_line(guest)?
                }
                None if !self.has_more_lines
                    && is_free
                    && (self.at_keyboard || !self.waits_for_others()) =>
                {
                    return Ok(());
                }
                _ => self.wait()?,
            }
        }
    }

    fn reading(&self) -> Option<&Reading> {
        self.session.as_ref().map(Session::reading)
    }

    fn waits_for_others(&self) -> bool {
        let Some(reading) = self.reading() else {
            // A vote that has just been sent is waited for, as is its result.
            let is_asked = |it: &Slide| it.is_open && self.voted_on != Some(it.number);
            return !self.status.slide.as_ref().is_some_and(|it| it.has_ended || is_asked(it));
        };
        self.status.motion.as_ref().is_some_and(|motion| !motion.asks)
            || reading.meeting().is_some_and(|it| !it.is_poll() || it.ballot.is_some())
    }
}
