//! What only a story's author may do to a reading: look back, set a variable, ask a question.

use std::sync::Arc;

use super::{Audience, Reading, Refusal};
use crate::program::{Address, Block, Language, MarkId, Name, Program, Value, plain_text};
use crate::runtime::machine::{Event, Machine, Output};
use crate::runtime::state::State;

/// The most steps that `compute` may take.
const STEPS: usize = 100_000;

impl Reading {
    /// The state before each move, oldest first, and the option that the move took.
    pub fn turns(&self) -> impl DoubleEndedIterator<Item = (&State, Option<MarkId>)> {
        self.history.iter().map(|moment| {
            let (frame, answer) = (&moment.state.frame, self.page.blocks.get(moment.page.blocks));
            let chosen = frame.offers.iter().find(|offer| {
                matches!(answer, Some(Block::Answer(words)) if *words == plain_text(&offer.label))
            });
            (&moment.state, chosen.map(|offer| frame.mark_of(offer)))
        })
    }

    /// A copy that is quick to make, for asking questions on another thread.
    pub fn without_past(&self) -> Self {
        let copy = Self::with_state(self.program.clone(), self.state.clone(), self.audience);
        Self { world: self.world.clone(), replies: self.replies.clone(), ..copy }
    }

    pub(super) fn set_variable(&mut self, name: &Name, value: Value) -> Result<(), Refusal> {
        if self.audience != Audience::Author {
            return Err(Refusal::NotNow);
        }
        let mut machine = self.machine();
        match machine.program.language() {
            Language::Rea => machine.assign(name, &[], value),
            Language::Loreline => {
                let value = machine.intern(value).map_err(|it| Refusal::Other(it.message))?;
                machine.store(name, value);
            }
        }
        self.state.frame.stale = true;
        Ok(())
    }

    /// What the instructions from `start` up to `end` compute, on a copy of the state. `program`
    /// is this reading's own with more sections at its end. The error is a message.
    pub fn compute(
        &self,
        program: &Arc<Program>,
        start: Address,
        end: Address,
    ) -> Result<Value, String> {
        let (mut state, mut output) = (self.state.clone(), Output::default());
        state.budget.new_turn();
        output.consulting = 1;
        let (depth, frame) = (state.callers.len(), &mut state.frame);
        frame.at = start;
        frame.prompt = None;
        frame.stale = false;
        let mut machine = Machine { program, ..self.machine_on(&mut state, &mut output) };
        for _ in 0..STEPS {
            if let Some(fault) = machine.output.events.drain(..).find_map(Event::into_fault) {
                return Err(format!("{}. {}", fault.diagnostic.message, fault.diagnostic.hint));
            }
            if machine.state.frame.prompt.is_some() {
                return Err("this waits for the reader, and so has no value".into());
            }
            if machine.state.frame.at == end && machine.state.callers.len() == depth {
                let value = machine.pop();
                return Ok(machine.state.heap.expand(&value));
            }
            machine.step();
        }
        Err("this takes too long to work out".into())
    }
}
