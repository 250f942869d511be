use std::sync::Arc;

use ecow::EcoString;

use super::{Done, unknown};
use crate::program::{Name, Value};
use crate::runtime::machine::{Event, Machine};
use crate::runtime::state::State;
use crate::runtime::writer::Gap;

/// A whole reading as it was, apart from its own checkpoints.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub name: Option<Name>,
    pub(in crate::runtime) state: Arc<State>,
}

impl Checkpoint {
    /// What to call it in a list for the reader.
    pub fn title(&self) -> EcoString {
        match (&self.name, &self.state.outline.scene) {
            (Some(name), _) => name.replace("_", " "),
            (None, scene) if scene.is_empty() => "Last checkpoint".into(),
            (None, scene) => scene.clone(),
        }
    }
}

impl Machine<'_> {
    pub(super) fn keep_checkpoint(&mut self, name: Option<Name>) {
        let mut checkpoints = std::mem::take(&mut self.state.checkpoints);
        checkpoints.retain(|older| older.name != name);
        let mut state = self.state.clone();
        // The unfinished paragraph is dropped, so that a restore does not show it twice.
        state.writer.finish();
        state.clock.saved_at = self.world.get("time").into();
        self.state.budget.charge(20 * (checkpoints.len() + state.callers.len()) as u64);
        checkpoints.push(Checkpoint { name, state: Arc::new(state) });
        self.state.checkpoints = checkpoints;
    }

    /// Without a name, the unnamed checkpoint, else the last one.
    fn checkpoint_named(&self, name: Option<&Name>) -> Option<usize> {
        let checkpoints = &self.state.checkpoints;
        let found = checkpoints.iter().position(|it| it.name.as_ref() == name);
        found.or(checkpoints.len().checked_sub(1).filter(|_| name.is_none()))
    }

    pub(super) fn saved_at(&self, name: Option<Name>) -> Value {
        let index = self.checkpoint_named(name.as_ref());
        index.map(|index| self.state.checkpoints[index].state.clock.saved_at.clone()).into()
    }

    pub(super) fn restore_named(&mut self, name: Option<Name>) -> Done {
        let found = self.checkpoint_named(name.as_ref());
        let hint = "The reader has to pass a `{checkpoint}` before it can be restored.";
        let index = found
            .ok_or_else(|| unknown("checkpoint", name.as_deref().unwrap_or("here"), hint.into()))?;
        self.state.budget.last_jump = Some(self.here());
        self.restore_checkpoint(index);
        Ok(())
    }

    pub(in crate::runtime) fn restore_checkpoint(&mut self, index: usize) {
        let Some(checkpoint) = self.state.checkpoints.get(index).cloned() else { return };
        self.finish_paragraph();
        let checkpoints = std::mem::take(&mut self.state.checkpoints);
        let mut budget = self.state.budget;
        budget.stored_bytes = checkpoint.state.budget.stored_bytes;
        budget.charge(20 * checkpoint.state.callers.len() as u64);
        *self.state = State { checkpoints, budget, ..(*checkpoint.state).clone() };
        self.end_line(Gap::Paragraph);
        self.output.left_prompt = true;
        self.emit(Event::Rewound(self.state.display.looping.clone()));
    }
}
