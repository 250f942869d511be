//! Prints what comes from the host.

use std::io;

use ecow::EcoString;
use rea_engine::runtime::{MeetingKind, Prompt};
use rea_net::{Connection, Due, Guest, Status};

use super::Visitor;
use crate::cli::group_line::GroupLine;
use crate::cli::play::read_on;

#[derive(PartialEq)]
pub struct Asked {
    blocks: usize,
    prompt: Option<Prompt>,
    options: Vec<EcoString>,
    ballot: Option<EcoString>,
}

impl Visitor {
    pub(super) fn follow_host(&mut self, guest: &mut Guest) -> io::Result<()> {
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
}
