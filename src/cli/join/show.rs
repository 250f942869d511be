//! Prints what comes from the host.

use std::io;

use ecow::EcoString;
use rea_engine::runtime::{MeetingKind, Prompt};
use rea_engine::session::{Connection, Effect, Remote, Session};
use rea_net::{Guest, Status};

use super::GuestPlayer;
use crate::cli::group_line::GroupLine;
use crate::cli::play::print_event;

#[derive(PartialEq)]
pub struct Asked {
    blocks: usize,
    prompt: Option<Prompt>,
    options: Vec<EcoString>,
    ballot: Option<EcoString>,
}

impl GuestPlayer {
    pub(super) fn follow_host(&mut self, guest: &mut Guest) -> io::Result<()> {
        if self.session.is_none() {
            self.session = Session::join(guest);
        }
        if let Some(session) = &mut self.session {
            session.follow(guest, || true);
            for effect in session.take_effects() {
                match effect {
                    Effect::Event(event) => print_event(&event, &mut self.transcript)?,
                    Effect::Restarted => self.asked = None,
                    Effect::Refused(reason) | Effect::LockNotTried { reason, .. } => {
                        self.transcript.notice(&format!("That was not done: {reason}."))?;
                    }
                    _ => {}
                }
            }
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
        let Some(reading) = self.session.as_ref().map(Session::reading) else { return Ok(()) };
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
            reading.group().map(|it| &it.reactions[..]).filter(|it| !it.is_empty())
        {
            self.transcript.group(&GroupLine::Reactions { options })?;
        }
        if let Some(text) = &asked.ballot {
            self.transcript.group(&GroupLine::Ballot { text })?;
        } else {
            if let Some(poll) = meeting.filter(|it| it.is_poll()) {
                let kind = if poll.kind == MeetingKind::Vote { "vote" } else { "race" };
                let seconds = poll.timeout_ms.map(|it| it as f64 / 1000.0);
                self.transcript.group(&GroupLine::Poll { kind, seconds })?;
            }
            self.transcript.prompt(reading)?;
        }
        self.asked = Some(asked);
        Ok(())
    }

    fn show_status(&mut self, now: &Status) -> io::Result<()> {
        let before = std::mem::replace(&mut self.status, now.clone());
        let out = &mut self.transcript;
        if (before.readers, before.has_begun) != (now.readers, now.has_begun) {
            out.group(&GroupLine::Group { readers: now.readers, begun: now.has_begun })?;
        }
        if let Some(slide) = &now.slide {
            let before = before.slide.clone().unwrap_or_default();
            if (before.number, &before.text) != (slide.number, &slide.text) {
                let numbers = &Vec::from_iter(slide.offers.iter().map(|index| index + 1));
                out.group(&GroupLine::Slide {
                    text: &slide.words(),
                    options: &slide.options,
                    numbers,
                })?;
            }
            if let Some(text) = slide.label(slide.picked).filter(|_| slide.picked != before.picked)
            {
                out.group(&GroupLine::Ballot { text })?;
            }
            if let Some(text) = slide.outcome().filter(|_| slide.winner != before.winner) {
                out.notice(&text)?;
            }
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
