//! Typed answers: the field that asks, what is said of one that does nothing, and trying one on a
//! sealed lock, which is slow and so is left to the view to do where it can.

use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::{Effect, Move, Position, Session};
use crate::program::{Block, Name, Program, Value};
use crate::runtime::{Action, Input, InputKind, Prompt, ReaderInput, Refusal};
use crate::story::UnlockError;

const NOTHING_HAPPENS: &str = "Nothing comes of that. Try other words.";
const WRONG_ANSWER: &str = "That does not open it. Try another answer.";
const WRONG_CODE: &str = "That is not the right code. Try again, or skip it.";

/// A sealed lock, and an answer to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LockAnswer {
    pub lock: Name,
    pub answer: EcoString,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct AnswerField {
    pub kind: AnswerKind,
    pub label: EcoString,
    /// Whether an empty answer fits.
    pub can_skip: bool,
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum AnswerKind {
    Text,
    Picture,
    Lock,
}

impl AnswerField {
    /// Without an `input`, it is the field of a menu.
    pub(super) fn new(input: Option<&Input>) -> Self {
        let mut hint = None;
        let (kind, usual_label, can_skip) = match input.map(|input| &input.kind) {
            None => (AnswerKind::Text, "What do you do?", false),
            Some(InputKind::Action) => (AnswerKind::Text, "What do you do?", true),
            Some(InputKind::Code { sensor, .. }) if sensor == "listen" => {
                (AnswerKind::Text, "What do you say?", true)
            }
            Some(InputKind::Code { .. }) => (AnswerKind::Text, "Type the code", true),
            Some(InputKind::Text) => (AnswerKind::Text, "Your answer", false),
            Some(InputKind::Number { min, max }) => {
                hint = Some(bounds(min, max));
                (AnswerKind::Text, "Your answer", false)
            }
            Some(InputKind::Picture) => (AnswerKind::Picture, "Choose a picture…", true),
            Some(InputKind::Lock { .. }) => (AnswerKind::Lock, "Your answer", true),
        };
        let own_label = input.map(|it| it.placeholder.clone()).filter(|it| !it.trim().is_empty());
        Self { kind, label: own_label.unwrap_or(usual_label.into()), can_skip, hint }
    }
}

fn bounds(min: &Value, max: &Value) -> String {
    match (min.is_undefined(), max.is_undefined()) {
        (false, false) => format!("A number from {min} to {max}"),
        (false, true) => format!("A number, {min} or more"),
        (true, false) => format!("A number, {max} or less"),
        (true, true) => "A number".into(),
    }
}

impl Session {
    /// The answer that is being tried on a sealed lock. The story's time stands still meanwhile.
    pub fn trying(&self) -> Option<&str> {
        self.attempt.as_ref().map(|(attempt, _)| attempt.answer.as_str())
    }

    /// Returns whether `action` answers a sealed lock.
    pub(super) fn begin_attempt(&mut self, action: &Action) -> bool {
        let Action::Answer(answer) = action else { return false };
        let lock = self.reading.sealed_lock().filter(|_| !answer.trim().is_empty());
        self.attempt = lock.map(|lock| (LockAnswer { lock, answer: answer.clone() }, false));
        self.attempt.is_some()
    }

    /// What is to be tried with `Book::unlock`, for `finish_attempt`. It is given once, and never
    /// in a group, whose host tries it.
    pub fn take_attempt(&mut self) -> Option<LockAnswer> {
        let (attempt, is_taken) = self.attempt.as_mut().filter(|_| self.link.is_none())?;
        (!std::mem::replace(is_taken, true)).then(|| attempt.clone())
    }

    /// Does nothing if the reading has left the lock. Fails if the answer was not judged.
    pub fn finish_attempt(
        &mut self,
        outcome: Result<Arc<Program>, UnlockError>,
    ) -> Result<(), Refusal> {
        let Some((opened, _)) = self.attempt.take() else { return Ok(()) };
        let answer = opened.answer.clone();
        let made = match outcome {
            Ok(program) => self.make(Move::Unlock { opened, program: Some(program) }),
            Err(UnlockError::WrongAnswer) => {
                self.make(Move::Do(ReaderInput::Act(Action::Answer(opened.answer))))
            }
            Err(error) => Err(Refusal::Other(error.to_string())),
        };
        if let Err(refusal) = &made {
            self.sent_answer = None;
            self.effects.push(Effect::LockNotTried { answer, reason: refusal.to_string() });
        }
        self.note_change();
        made
    }

    /// Call it whenever the reading has come to a prompt.
    pub(super) fn judge_answer(&mut self, before: Option<&Position>, now: &Position) {
        if before.is_none_or(|before| !before.is_same_turn(now)) {
            self.attempt = None;
            self.effects.push(Effect::NewQuestion);
        }
        let sent = self.sent_answer.take().filter(|it| !it.is_empty());
        let Some((sent, before)) = sent.zip(before) else { return };
        let only_echoed = now.blocks == before.blocks + 1
            && self.reading.page().last() == Some(&Block::Answer(sent));
        let remark = match (kind(&before.prompt), kind(&now.prompt)) {
            (Some(InputKind::Code { expected, .. }), _)
                if now.prompt == before.prompt && !expected.is_undefined() =>
            {
                WRONG_CODE
            }
            (_, Some(InputKind::Lock { after_wrong_answer: true, .. })) => WRONG_ANSWER,
            (Some(InputKind::Action), _) if now.prompt == Prompt::Choice && only_echoed => {
                NOTHING_HAPPENS
            }
            (None, _) if now.is_same_turn(before) => NOTHING_HAPPENS,
            _ => return,
        };
        self.effects.push(Effect::Remark(remark));
    }
}

fn kind(prompt: &Prompt) -> Option<&InputKind> {
    if let Prompt::Input(input) = prompt { Some(&input.kind) } else { None }
}
