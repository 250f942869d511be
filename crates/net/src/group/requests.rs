//! What a reader asks of the group.

use std::sync::Arc;
use std::time::Instant;

use ecow::EcoString;
use rea_engine::program::Program;
use rea_engine::runtime::{Action, ReaderInput};
use rea_engine::session::{LockAnswer, Move};
use rea_engine::story::Book;

use super::seat::Seat;
use super::{Group, view};
use crate::protocol::Request;

const KEPT_REACTIONS: usize = 20;

/// An answer to try on a sealed lock. That is too slow for the group's task, so the caller does it.
pub struct Attempt {
    pub reader: EcoString,
    /// The reader's own copy of the story.
    pub book: Arc<Book>,
    pub opened: LockAnswer,
}

/// The story with the lock open, nothing for a wrong answer, or why it was not tried.
pub type AttemptOutcome = Result<Option<Arc<Program>>, String>;

impl Group {
    pub fn request(&mut self, reader: &str, request: Request, now: Instant) -> Option<Attempt> {
        let seat = self.seats.get_index_of(reader).filter(|it| self.seats[*it].is_connected())?;
        self.now = now;
        self.revision += 1;
        match request {
            Request::Do { seen, input } => return self.act(seat, seen, input),
            Request::React(index) => self.react(seat, index),
            Request::Vote { slide, option } => self.vote_on_slide(&reader.into(), slide, option),
            Request::Restore(id) => self.propose_checkpoint(id, Some(reader.into())),
            Request::Consent(agrees) => self.consent(reader, agrees),
            Request::BeginAgain => self.start(seat),
            // They have no place to come back to, and their role may be wanted.
            Request::Leave if !self.has_begun && self.seats[seat].save.is_none() => {
                self.remove(reader)
            }
            Request::Leave => self.leave_out(seat),
        }
        None
    }

    fn act(&mut self, index: usize, seen: u64, input: ReaderInput) -> Option<Attempt> {
        self.bring_up_to_date(index);
        let seat = &mut self.seats[index];
        let is_passive = matches!(
            input,
            ReaderInput::Act(Action::Wait(_) | Action::ExtendTimer(_) | Action::SetWorld { .. })
        );
        if !is_passive {
            seat.since = self.now;
            seat.idle_told = 0;
            if !seat.is_still_asked(seen) {
                seat.answers.push(Err("the story has moved on".into()));
                return None;
            }
        }
        if let Some(opened) = seat.lock_answered_by(&input) {
            return Some(seat.begin_attempt(opened));
        }
        let made = self.make(index, Move::Do(input));
        self.seats[index].answers.push(made);
        None
    }

    pub fn finish_attempt(&mut self, attempt: Attempt, outcome: AttemptOutcome) {
        let Some(index) = self.seats.get_index_of(&attempt.reader) else { return };
        self.bring_up_to_date(index);
        let is_right = matches!(outcome, Ok(Some(_)));
        let made = match (self.seats[index].end_attempt(&attempt.opened, is_right), outcome) {
            (_, Err(reason)) => Err(reason),
            (false, _) => Err("the story has moved on".into()),
            (true, Ok(None)) => {
                self.make(index, Move::Do(ReaderInput::Act(Action::Answer(attempt.opened.answer))))
            }
            (true, Ok(program)) => {
                self.make(index, Move::Unlock { opened: attempt.opened, program })
            }
        };
        self.seats[index].answers.push(made);
    }

    fn react(&mut self, seat: usize, index: usize) {
        let Seat { member, reading: Some(reading), .. } = &self.seats[seat] else { return };
        let Some(text) = reading.group().and_then(|it| it.reactions.get(index)) else { return };
        // Only a reader's latest reaction is kept, so that nobody can crowd out the rest.
        let reader = member.name.clone();
        self.reactions.retain(|earlier| earlier.reader != reader);
        self.reactions.push_back(view::Reaction { id: self.revision, reader, text: text.clone() });
        self.reactions.drain(..self.reactions.len().saturating_sub(KEPT_REACTIONS));
    }
}
