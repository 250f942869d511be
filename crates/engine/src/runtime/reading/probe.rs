//! What the explorer needs to see of a reading.

use ecow::EcoString;

use super::Reading;
use crate::program::{Address, MarkId, Name, Value};
use crate::runtime::commands::checkpoints::Checkpoint;
use crate::runtime::state::{Offer, State};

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

    pub fn forget_variables(&mut self, names: &[Name]) {
        names.iter().for_each(|name| self.state.variables.remove(name));
    }

    pub fn at_checkpoint(&self, checkpoint: &Checkpoint) -> Self {
        Self { state: (*checkpoint.state).clone(), ..self.clone() }
    }

    /// Words that would pick each hidden option.
    pub fn hidden_labels(&self) -> impl Iterator<Item = EcoString> {
        self.state.frame.offers.iter().filter(|offer| offer.hidden).map(Offer::first_phrase)
    }
}
