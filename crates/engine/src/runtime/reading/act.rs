//! What a reader can do to a waiting story.

use std::sync::Arc;
use std::time::Duration;

use ecow::{EcoString, eco_format};
use serde::{Deserialize, Serialize};

use super::{Audience, ReaderInput, Reading, UndoPoint};
use crate::program::edition::{Alignment, Matching};
use crate::program::{Block, END, Name, Program, Role, Value, fold_answer, plain_text, slug};
use crate::runtime::agenda::{Task, details};
use crate::runtime::commands::timer::milliseconds;
use crate::runtime::machine::Event;
use crate::runtime::menu::CARD_SENSORS;
use crate::runtime::relocate::Relocator;
use crate::runtime::state::{Offer, Prompt};
use crate::runtime::world::World;
use crate::source::{StoryPath, limits, normalize_prose};

/// How far a reader in a group can go back.
const GROUP_UNDO_POINTS: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    /// Picks the option with this index.
    Choose(usize),
    /// Types at an input, or at a menu that takes text.
    Answer(EcoString),
    /// Gives up a wait that allows it, or leaves a menu whose options are all barred.
    Skip,
    Tap(Spot),
    Verb {
        verb: Name,
        target: Name,
    },
    /// Lets time pass: for the timer, the clock and `elapsed()`.
    Wait(Duration),
    ExtendTimer(Duration),
    /// Goes back to the checkpoint with this index.
    Restore(usize),
    Event {
        name: Name,
        value: Value,
    },
    /// Changes `world.KEY`.
    SetWorld {
        key: Name,
        value: Value,
    },
    /// Changes one of the story's variables, which only its author may.
    SetVariable {
        name: Name,
        value: Value,
    },
    /// Answers `Prompt::Fetch`. It does not count as a turn, and makes no undo point.
    Reply(Value),
}

/// The first of the runs on the page that make up something to tap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spot {
    pub block: usize,
    pub run: usize,
}

/// Why an action does not fit the moment. Nothing has changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the story is not waiting for that")]
    NotNow,
    #[error("there is no such {0} here")]
    NoSuch(&'static str),
    #[error("there is no heading or anchor `{0}`")]
    NoSuchAnchor(Name),
    #[error("that option cannot be chosen now")]
    Barred,
    #[error("there is nothing to undo")]
    NothingToUndo,
    #[error("the story has turned {0} off here")]
    TurnedOff(&'static str),
    #[error("{0}")]
    Other(String),
}

impl Reading {
    /// Run the reading afterwards to see what comes of it.
    pub fn act(&mut self, action: Action) -> Result<(), Refusal> {
        let prompt = self.prompt().ok_or(Refusal::NotNow)?.clone();
        match action {
            Action::Reply(reply) => return self.reply(reply),
            _ if self.request().is_some() => return Err(Refusal::NotNow),
            _ => {}
        }
        self.state.budget.new_turn();
        self.output.faulted.clear();
        self.output.left_prompt = false;
        self.interrupted_at = self.page.blocks.len();
        let input = self.log.is_some().then(|| ReaderInput::Act(action.clone()));
        let keeps_idling =
            matches!(action, Action::Wait(_) | Action::ExtendTimer(_) | Action::SetWorld { .. });
        match action {
            Action::Choose(index) => {
                match self.offers().get(index).ok_or(Refusal::NoSuch("option"))? {
                    Offer { barred: true, .. } => return Err(Refusal::Barred),
                    offer => self.choose(offer.clone()),
                }
            }
            Action::Answer(text) => self.answer(&prompt, normalize_prose(text.trim()))?,
            Action::Skip if self.can_skip() => {
                self.move_on("Move on".into());
                if prompt == Prompt::Choice {
                    self.machine().leave_loreline_menu();
                } else {
                    self.state.frame.giving_up = true;
                    self.state.frame.stale = true;
                }
            }
            Action::Skip | Action::Reply(_) => return Err(Refusal::NotNow),
            Action::Tap(spot) => self.tap(spot)?,
            Action::Verb { verb, target } => self.use_verb(verb, target)?,
            Action::Wait(time) => self.let_time_pass(time),
            Action::ExtendTimer(time) => {
                if let Some(timer) = &mut self.state.clock.timer {
                    timer.left_ms = timer.left_ms.saturating_add(milliseconds(time));
                    timer.total_ms = timer.total_ms.max(timer.left_ms);
                }
                self.state.for_each_frame(&mut |frame| {
                    if let (Some(since), Some(_)) = (&mut frame.waiting_since, frame.time_limit_ms)
                    {
                        *since = since.saturating_add(milliseconds(time));
                    }
                });
            }
            Action::Restore(_) if !self.can_save() => {
                return Err(Refusal::TurnedOff("saving and loading"));
            }
            Action::Restore(index) => {
                let title =
                    self.state.checkpoints.get(index).ok_or(Refusal::NoSuch("checkpoint"))?.title();
                self.move_on(eco_format!("Back to: {title}"));
                self.machine().restore_checkpoint(index);
            }
            Action::Event { name, value } => self.fire(&name, value),
            Action::SetVariable { name, value } => self.set_variable(&name, value)?,
            Action::SetWorld { key, value } => {
                self.world
                    .set(&key, value)
                    .map_err(|it| Refusal::Other(format!("{}. {}", it.message, it.hint.text)))?;
                if let Some(alias) = World::alias_in(&key) {
                    self.replies.forget(alias);
                }
                self.state.frame.stale = true;
            }
        }
        if !keeps_idling {
            self.state.clock.idle_ms = 0;
        }
        self.note(input);
        Ok(())
    }

    /// Answers a Loreline menu without checks: with a barred option, or with one that is not
    /// there, which skips the menu.
    pub fn force_choice(&mut self, index: usize) {
        self.state.budget.new_turn();
        match self.offers().get(index) {
            Some(offer) => self.choose(offer.clone()),
            None => self.machine().leave_loreline_menu(),
        }
    }

    /// Gives a sealed lock its correct answer. `program` is the story with that lock decrypted.
    pub fn open_lock(&mut self, program: Arc<Program>, answer: &str) -> Result<(), Refusal> {
        let lock = self.sealed_lock().ok_or(Refusal::NotNow)?;
        let alignment = Alignment::new(self.program.sketch(), &program, Matching::BySurroundings);
        let mut relocator = Relocator::new(&program, &alignment, &[]);
        relocator.state(&self.state).ok_or(Refusal::NoSuch("lock"))?;
        self.act(Action::Answer(answer.into()))?;
        self.state.permissions.answers.insert(lock, fold_answer(answer));
        if let Some(state) = relocator.state(&self.state) {
            self.program = program.clone();
            self.state = state;
        }
        Ok(())
    }

    /// Makes an undo point, and counts a turn.
    fn remember(&mut self) {
        // A host holds hundreds of group readings, so history that cannot be used is dropped.
        if self.state.group.is_some() && self.state.permissions.undo_off {
            self.history.clear();
        } else if self.audience != Audience::Explorer {
            self.trim_history();
            if self.state.group.is_some() && self.history.len() >= GROUP_UNDO_POINTS {
                self.history.remove(0);
            }
            self.history.push(Arc::new(UndoPoint {
                program: self.program.clone(),
                state: self.state.clone(),
                page: self.page.extent(),
            }));
        }
        self.state.choices.turns = self.state.choices.turns.saturating_add(1);
    }

    /// Drops the older half of the history once the values that it keeps alive pass the limit.
    fn trim_history(&mut self) {
        let since = |it: &UndoPoint| {
            self.state.budget.made_bytes.saturating_sub(it.state.budget.made_bytes)
        };
        if self.history.first().is_some_and(|first| since(first) > limits::UNDO_BYTES) {
            let forgotten = self.history.partition_point(|it| since(it) > limits::UNDO_BYTES / 2);
            self.history.drain(..forgotten);
        }
    }

    /// Starts a turn. The text on the page so far stops being live.
    pub(super) fn move_on(&mut self, answer: EcoString) {
        self.remember();
        if let Some(group) = &mut self.state.group {
            group.move_on();
        }
        if self.audience == Audience::Explorer {
            self.page = Default::default();
            self.interrupted_at = 0;
            return;
        }
        self.page.push(Block::Answer(answer));
        self.page.move_on();
    }

    fn choose(&mut self, offer: Offer) {
        if self.machine().cast_ballot(&offer) {
            return;
        }
        self.move_on(if offer.hidden { offer.first_phrase() } else { plain_text(&offer.label) });
        self.machine().choose(offer);
    }

    fn answer(&mut self, prompt: &Prompt, text: EcoString) -> Result<(), Refusal> {
        match prompt {
            Prompt::Input(input) => {
                self.move_on(text.clone());
                self.machine().answer(input, text);
            }
            Prompt::Choice if self.takes_text() => {
                let machine = self.machine();
                let sensed =
                    CARD_SENSORS.iter().find_map(|sensor| machine.offer_sensed(sensor, &text));
                let in_words = machine.state.frame.typed_action.is_some()
                    || machine.state.frame.visible_offers().is_empty();
                // Text that matches no option is not refused: the menu just keeps waiting.
                let described = || machine.offer_described(&text).filter(|_| in_words);
                if let Some(offer) = sensed.or_else(described) {
                    self.choose(offer);
                }
            }
            _ => return Err(Refusal::NotNow),
        }
        Ok(())
    }

    fn tap(&mut self, spot: Spot) -> Result<(), Refusal> {
        let live = self.tappable().find(|(_, live)| *live == spot);
        let ((text, _), role) =
            live.zip(self.role_at(spot).cloned()).ok_or(Refusal::NoSuch("thing to tap"))?;
        match &role {
            Role::Link { anchor, from } => self.follow(anchor, from, text)?,
            Role::Story(id) => self.machine().emit(Event::OpenStory(id.clone())),
            Role::Button { anchor, event, from } => {
                match anchor {
                    Some(anchor) => self.follow(anchor, from, text.clone())?,
                    None => self.remember(),
                }
                if let Some(event) = &event {
                    self.machine().trigger(event, details([("value", text.clone().into())]))
                }
            }
            _ => {
                self.machine().turn_cycle(&role, &text);
                self.state.frame.stale = true;
            }
        }
        Ok(())
    }

    fn follow(&mut self, anchor: &Name, from: &StoryPath, text: EcoString) -> Result<(), Refusal> {
        let program = self.program.clone();
        let target = program.destination(anchor, program.file_id(from).unwrap_or_default());
        if target.is_none() && anchor != END {
            return Err(Refusal::NoSuchAnchor(anchor.clone()));
        }
        self.move_on(text);
        match target {
            Some(target) => self.machine().divert_by(anchor, program.anchor(target)),
            None => self.machine().end_story(),
        }
        Ok(())
    }

    /// Goes to an anchor as a jump from the first file would.
    pub fn jump_to(&mut self, name: &str) -> Result<(), Refusal> {
        let program = self.program.clone();
        let find = |name: &str| program.find_anchor(name, Default::default());
        let anchor = find(name).or_else(|| find(&slug(name)));
        let anchor = anchor.ok_or_else(|| Refusal::NoSuchAnchor(name.into()))?;
        // Keep the events that were scheduled to run before the first line.
        let agenda = std::mem::take(&mut self.state.frame.agenda);
        self.machine().divert(program.anchor(anchor));
        self.state.frame.agenda = agenda;
        if let Some(log) = &mut self.log {
            log.start = Some(name.into());
        }
        Ok(())
    }

    fn use_verb(&mut self, verb: Name, target: Name) -> Result<(), Refusal> {
        self.verbs().iter().find(|offered| offered.id == verb).ok_or(Refusal::NoSuch("verb"))?;
        self.targets().find(|(id, _)| *id == target).ok_or(Refusal::NoSuch("target"))?;
        self.remember();
        let details = details([
            ("value", target.clone().into()),
            ("verb", verb.clone().into()),
            ("target", target.into()),
        ]);
        self.machine()
            .schedule(Task { otherwise: Some("default".into()), ..Task::new(verb, details) });
        Ok(())
    }

    fn fire(&mut self, event: &str, value: Value) {
        let sensed = value
            .to_text()
            .ok()
            .filter(|_| self.prompt() == Some(&Prompt::Choice) && CARD_SENSORS.contains(&event));
        let offer = sensed.and_then(|code| self.machine().offer_sensed(event, &code));
        let has_answered = offer.is_some();
        if let Some(offer) = offer {
            self.choose(offer);
        }
        // A world event that is fired without a value gets the world's current one.
        let key =
            super::WATCHED.iter().find(|(_, events)| events.contains(&event)).map(|(key, _)| *key);
        let value = match key {
            Some(key) if value.is_undefined() => self.world.get(key).into(),
            _ => value,
        };
        let details = details([("value", value)]);
        if event.contains('.') {
            self.machine().trigger(event, details);
        } else {
            self.machine().fire_sensed(event, details, has_answered);
        }
    }

    fn let_time_pass(&mut self, time: Duration) {
        let (passed, idle_before) = (milliseconds(time), self.state.clock.idle_ms);
        let ends_challenge = self.state.clock.timer.is_none()
            && self.time_limit().is_some_and(|(left, _)| left <= time);
        if ends_challenge && self.audience != Audience::Explorer {
            self.page.push(Block::Answer("Time ran out".into()));
        }
        self.world.advance(time);
        self.state.clock.elapsed_ms = self.state.clock.elapsed_ms.saturating_add(passed);
        self.state.clock.idle_ms = idle_before.saturating_add(passed);
        self.state.frame.stale |= matches!(self.prompt(), Some(Prompt::Wait { .. }));
        match &mut self.state.clock.timer {
            Some(timer) if timer.left_ms <= passed => {
                // Refill it first, so that undoing to this point gives the whole time again.
                timer.left_ms = timer.total_ms;
                self.move_on("Time ran out".into());
                self.state.clock.idle_ms = 0;
                return self.machine().expire_timer();
            }
            Some(timer) => timer.left_ms -= passed,
            None => {}
        }
        let seconds = |milliseconds: u64| Value::float(milliseconds as f64 / 1000.0);
        let name = self.machine().lookup("reader.name").into();
        let is_alone = self.group().is_none();
        let idle = details([
            ("value", seconds(self.state.clock.idle_ms)),
            ("previous", seconds(idle_before)),
            ("reader_name", name),
        ]);
        // In a group, the others hear of an idle reader from their host.
        for event in ["idle", "reader_idle"].into_iter().take(if is_alone { 2 } else { 1 }) {
            self.machine().schedule_without_hooks(event, &idle);
        }
    }
}
