//! `rea play --join`: reads with a group in the terminal.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, mpsc};

use ecow::EcoString;

use super::calls::Caller;
use super::group_line::GroupLine;
use super::play::{misfit, read_on};
use super::transcript::Transcript;
use super::{Failure, tell};
use crate::analysis::RouteLine;
use crate::net::{
    Connection, Due, Guest, Invitation, JoinError, JoinRefusal, Received, Role, Status,
};
use crate::program::Name;
use crate::runtime::{Deed, MeetingKind, Prompt, Reading};
use crate::store::data_folder;

/// What ends the wait for something to happen.
enum Stir {
    Host,
    Line(String),
    NoMoreLines,
}

struct Visitor {
    stirs: mpsc::Receiver<Stir>,
    /// Typed, and waiting until the story can take them.
    lines: VecDeque<String>,
    lines_taken: usize,
    has_more_lines: bool,
    at_keyboard: bool,
    transcript: Transcript,
    caller: Caller,
    reading: Option<Reading>,
    status: Status,
    connection: Connection,
    /// What was last printed as the prompt, while that still ends the transcript.
    asked: Option<Asked>,
}

#[derive(PartialEq)]
struct Asked {
    blocks: usize,
    prompt: Option<Prompt>,
    options: Vec<EcoString>,
    ballot: Option<EcoString>,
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
    let (received, (stir, stirs)) = (received.map_err(cannot)?, mpsc::channel());
    let typed = stir.clone();
    std::thread::spawn(move || {
        let lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
        let lines = lines.map(|line| Stir::Line(String::from_utf8_lossy(&line).into()));
        lines.chain([Stir::NoMoreLines]).try_for_each(|line| typed.send(line))
    });
    let mut visitor = Visitor {
        stirs,
        lines: VecDeque::new(),
        lines_taken: 0,
        has_more_lines: true,
        at_keyboard: io::stdin().is_terminal(),
        transcript: Transcript::new(json),
        caller,
        reading: None,
        status: Status::default(),
        connection: Connection::Up,
        asked: None,
    };
    let (wake, mut role) = (Arc::new(move || _ = stir.send(Stir::Host)), role);
    let mut guest = loop {
        match received.join(name, role, wake.clone()) {
            Err(JoinError::Refused(JoinRefusal::NeedsRole(roles))) => match visitor.pick(&roles)? {
                None => return Err(cannot(JoinRefusal::NeedsRole(roles).into())),
                picked => role = picked,
            },
            joined => break joined.map_err(cannot)?,
        }
    };
    let outcome = visitor.read(&mut guest);
    guest.leave();
    visitor.transcript.flush()?;
    outcome
}

impl Visitor {
    fn wait(&mut self) -> io::Result<()> {
        self.transcript.flush()?;
        for stir in self.stirs.recv().into_iter().chain(self.stirs.try_iter()) {
            match stir {
                Stir::Host => {}
                Stir::Line(line) => self.lines.push_back(line),
                Stir::NoMoreLines => self.has_more_lines = false,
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
            let free_reading = self.reading.as_ref().filter(|_| is_free);
            if let Some(reply) = free_reading.and_then(|it| self.caller.answer(it)) {
                guest.act(Deed::Act(reply));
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

    fn follow_host(&mut self, guest: &mut Guest) -> io::Result<()> {
        while let Some(due) = guest.next_due(self.reading.as_mut()) {
            match (due, &mut self.reading) {
                (Due::Begin(reading), _) => (self.reading, self.asked) = (Some(*reading), None),
                (Due::Move(next), Some(reading)) => _ = next.make(reading),
                (Due::Move(_), None) => continue,
                (Due::Refused(reason), _) => {
                    self.transcript.notice(&format!("That was not done: {reason}."))?;
                    continue;
                }
            }
            self.reading
                .iter_mut()
                .try_for_each(|reading| read_on(reading, &mut self.transcript))?;
        }
        if std::mem::replace(&mut self.connection, guest.connection().clone()) != self.connection
            && self.connection == Connection::Lost
        {
            self.transcript.notice("The connection was lost. Trying again…")?;
        }
        if !guest.awaits_host() {
            self.show_prompt()?;
        }
        self.show_status(guest.status())
    }

    fn show_prompt(&mut self) -> io::Result<()> {
        let Some(reading) = &self.reading else { return Ok(()) };
        let meeting = reading.meeting();
        let asked = Asked {
            blocks: reading.page().len(),
            prompt: reading.prompt().cloned(),
            options: reading.ballots().map(|ballot| ballot.label).collect(),
            ballot: meeting.and_then(|it| Some(it.ballot.as_ref()?.label.clone())),
        };
        if self.asked.as_ref() == Some(&asked) {
            return Ok(());
        }
        if let Some(options) =
            reading.company().map(|it| &it.reactions[..]).filter(|it| !it.is_empty())
        {
            self.transcript.group(&GroupLine::Reactions { options })?;
        }
        match (&asked.ballot, meeting.filter(|it| it.is_poll())) {
            (Some(text), _) => self.transcript.group(&GroupLine::Ballot { text })?,
            (None, poll) => {
                if let Some(poll) = poll {
                    let kind = if poll.kind == MeetingKind::Vote { "vote" } else { "race" };
                    let seconds = poll.timeout_ms.map(|it| it as f64 / 1000.0);
                    self.transcript.group(&GroupLine::Poll { kind, seconds })?;
                }
                self.transcript.prompt(reading)?;
            }
        }
        self.asked = Some(asked);
        Ok(())
    }

    fn show_status(&mut self, now: &Status) -> io::Result<()> {
        let (before, out) =
            (std::mem::replace(&mut self.status, now.clone()), &mut self.transcript);
        if (before.readers, before.has_begun) != (now.readers, now.has_begun) {
            out.group(&GroupLine::Group { readers: now.readers, begun: now.has_begun })?;
        }
        if before.places != now.places && !now.places.is_empty() {
            out.group(&GroupLine::Presence { places: &now.places })?;
        }
        let newest = before.reactions.last().map_or(0, |it| it.id);
        for reaction in now.reactions.iter().filter(|it| it.id > newest) {
            out.group(&GroupLine::Reaction { reader: &reaction.reader, text: &reaction.text })?;
        }
        if let Some((_, outcome)) = now.outcome.as_ref().filter(|_| now.outcome != before.outcome) {
            out.notice(outcome)?;
        }
        match now.motion.as_ref().filter(|it| it.asks && !before.motion.is_some_and(|it| it.asks)) {
            Some(motion) => {
                out.group(&GroupLine::Consent { to: &motion.title, by: motion.by.as_deref() })
            }
            None => Ok(()),
        }
    }

    fn waits_for_others(&self) -> bool {
        self.status.motion.as_ref().is_some_and(|motion| !motion.asks)
            || self.reading.as_ref().is_none_or(|reading| {
                reading
                    .meeting()
                    .is_some_and(|meeting| !meeting.is_poll() || meeting.ballot.is_some())
            })
    }

    /// A line from a file waits for the moment that it was written for.
    fn can_take(&self, line: &str) -> bool {
        let is_held = |it: &Reading| matches!(it.prompt(), Some(Prompt::Wait { .. }));
        match line.split_whitespace().next().unwrap_or_default() {
            ":agree" | ":refuse" => self.status.motion.as_ref().is_some_and(|motion| motion.asks),
            ":restore" => !self.status.checkpoints.is_empty(),
            "" => !self.waits_for_others(),
            word if word.starts_with(':') => self.reading.is_some(),
            _ => !self.waits_for_others() && !self.reading.as_ref().is_some_and(is_held),
        }
    }

    fn take_line(&mut self, guest: &mut Guest) -> Result<(), Failure> {
        let line = self.lines.pop_front().unwrap_or_default();
        self.lines_taken += 1;
        match self.follow(line.trim(), guest) {
            Err(reason) if self.at_keyboard => tell(&reason),
            Err(reason) => return Err(misfit(self.lines_taken, &line, &reason)),
            Ok(()) => {}
        }
        Ok(())
    }

    fn follow(&mut self, line: &str, guest: &mut Guest) -> Result<(), String> {
        let reading = self.reading.as_ref().ok_or("the story has not begun")?;
        let (word, rest) =
            line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match word {
            ":agree" | ":refuse" => guest.consent(word == ":agree"),
            ":react" => {
                let mut offered = reading.company().into_iter().flat_map(|it| &it.reactions);
                guest.react(
                    offered.position(|it| it == rest).ok_or("there is no such reaction here")?,
                );
            }
            ":restore" => {
                let is_meant = |(_, title): &&(u64, EcoString)| {
                    rest.is_empty() || *title == rest.replace('_', " ")
                };
                let (id, _) = self
                    .status
                    .checkpoints
                    .iter()
                    .rfind(is_meant)
                    .ok_or("there is no such checkpoint")?;
                guest.propose_checkpoint(*id);
            }
            _ => {
                guest.act(match RouteLine::parse(line, reading)? {
                    RouteLine::Act(action) => Deed::Act(action),
                    RouteLine::Undo => Deed::Undo,
                    RouteLine::Nothing => return Ok(()),
                    RouteLine::Save(_) | RouteLine::Load(_) => {
                        return Err("a group is saved by its host".into());
                    }
                });
                self.asked = None;
            }
        }
        Ok(())
    }
}
