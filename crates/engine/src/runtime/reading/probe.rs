//! What the explorer needs to see of a reading.

use std::hash::{Hash, Hasher};

use ecow::EcoString;

use super::Reading;
use crate::program::{Address, MarkId, Program, Value, plain_text};
use crate::runtime::commands::checkpoints::Checkpoint;
use crate::runtime::state::{Frame, FrameKind, Prompt, State};

impl Reading {
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The text, pictures and empty menus that have been passed since this was last asked.
    /// Only an explorer's reading keeps them.
    pub fn take_trace(&mut self) -> impl Iterator<Item = Address> {
        self.output.trace.iter_mut().flat_map(|trace| trace.drain(..))
    }

    /// The value of a variable, as the story would see it here.
    pub fn lookup(&mut self, path: &str) -> Value {
        self.machine().lookup(path).into()
    }

    pub fn forget_counters(&mut self, is_spent: impl Fn(&MarkId) -> bool) {
        let spent: Vec<MarkId> =
            self.state.counters.iter().map(|(id, _)| *id).filter(is_spent).collect();
        spent.iter().for_each(|id| self.state.counters.remove(id));
    }

    pub fn at_checkpoint(&self, checkpoint: &Checkpoint) -> Self {
        Self { state: (*checkpoint.state).clone(), ..self.clone() }
    }

    /// Words that would pick each hidden option.
    pub fn hidden_labels(&self) -> impl Iterator<Item = EcoString> {
        let hidden = self.state.frame.offers.iter().filter(|offer| offer.hidden);
        hidden.map(|offer| plain_text(&offer.label).split(';').next().unwrap_or_default().into())
    }
}

impl State {
    /// Hashes where the reading is, and all that the machine itself goes by. That leaves out the
    /// story's variables, visits and counters.
    pub fn hash_position(&self, program: &Program, hasher: &mut impl Hasher) {
        self.frames().for_each(|frame| frame.hash_position(hasher));
        (
            &self.stack,
            self.timer.is_some(),
            self.in_chapter,
            &self.verbs,
            &self.waypoints,
            self.idle_ms == 0,
        )
            .hash(hasher);
        self.hash_heap(hasher);
        self.random.lehmer.map(f64::to_bits).hash(hasher);
        self.answers.iter().for_each(|(lock, _)| lock.hash(hasher));
        self.reached.iter().for_each(|(anchor, _)| anchor.hash(hasher));
        for (id, played) in self.storylets.iter() {
            let Some(storylet) = program.catalog.storylets.get(id).map(|placed| &placed.it) else {
                continue;
            };
            let resting = storylet.cooldown.saturating_sub(self.turns.saturating_sub(*played));
            if !storylet.repeatable || resting > 0 {
                (id, resting * u32::from(storylet.repeatable)).hash(hasher);
            }
        }
    }
}

impl Frame {
    fn hash_position(&self, hasher: &mut impl Hasher) {
        (self.at, &self.locals, &self.typed_action, &self.sensed, self.prompt == Some(Prompt::End))
            .hash(hasher);
        std::mem::discriminant(&self.kind).hash(hasher);
        if let FrameKind::Handler { details, .. } = &self.kind {
            details.hash(hasher);
        }
        self.offers
            .iter()
            .for_each(|offer| (offer.body, offer.barred, &offer.storylet).hash(hasher));
        (&self.script, &self.reactions).hash(hasher);
        self.loops.iter().for_each(|running| running.hash_position(hasher));
        self.agenda.iter().for_each(|task| (&task.event, task.next, &task.details).hash(hasher));
        self.left_scopes.iter().for_each(|scope| scope.variables.sorted().hash(hasher));
        for thread in self.threads.due.iter().chain(&self.threads.held) {
            thread.frames.len().hash(hasher);
            thread.frames.iter().for_each(|frame| frame.hash_position(hasher));
        }
    }
}
