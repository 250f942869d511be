//! Shared variables. A reading works on its own copies, and exchanges them with the group's.

use serde::{Deserialize, Serialize};

use super::GroupRequest;
use crate::program::{BinaryOp, Name, Op, Value};
use crate::runtime::builtins::Arguments;
use crate::runtime::commands::timer::duration;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::operators::apply;

/// The shortest interval, which keeps a story from flooding its group.
const SHORTEST_INTERVAL_MS: u64 = 250;

/// When the copies are exchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pace {
    #[default]
    AtOnce,
    OnRequest,
    EveryMs(u64),
}

/// A change that the group has not been told of.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Unsent {
    /// The value that it started from, if it has only been added to and subtracted from since.
    added_to: Option<Value>,
}

impl Machine<'_> {
    fn is_shared(&self, name: &str) -> bool {
        let machine = || self.program.catalog.machines.get(name.strip_suffix(".state")?);
        name.starts_with("shared.") || machine().is_some_and(|machine| machine.it.is_shared)
    }

    /// The instruction that gave the value which is being stored.
    fn last_computed(&self) -> Option<&Op> {
        let at = self.here();
        let ops = &self.program.section(at).chunk.ops;
        matches!(ops.get(at.offset as usize)?, Op::Store { keys: 0, .. })
            .then(|| ops.get((at.offset as usize).checked_sub(1)?))?
    }

    /// Whether setting `name` here would reset a shared variable to its opening value. A reader
    /// who joins late would otherwise do that by reading the story's first lines.
    pub(in crate::runtime) fn would_reset_shared(&self, name: &Name) -> bool {
        self.group().is_some_and(|group| {
            self.state.choices.turns == 0
                && group.roster.shared.get(name).is_some()
                && matches!(self.last_computed(), Some(Op::Push(_) | Op::Array(_)))
        })
    }

    /// Call it before the story's variable `name` changes.
    pub(in crate::runtime) fn note_change(&mut self, name: &str) {
        if self.group().is_none() || !self.is_shared(name) {
            return;
        }
        use BinaryOp::{Decrease, Increase};
        let adds = matches!(self.last_computed(), Some(Op::Binary(Increase | Decrease)));
        let before = self.state.variables.get(name).cloned().unwrap_or(Value::Int(0));
        let Some(group) = &mut self.state.group else { return };
        let first = group.unsent.get(name).map_or(Some(before), |it| it.added_to.clone());
        group.unsent.insert(name.into(), Unsent { added_to: first.filter(|_| adds) });
    }

    pub(in crate::runtime) fn synchronize(&mut self, it: &Arguments) -> Result<(), RuntimeError> {
        let is_on = |value: &Value| value.is_truthy() && value.as_str() != Some("off");
        let interval = it.given("interval").map(duration).transpose()?;
        let pace = match (it.given("auto").map(is_on), interval) {
            (Some(false), _) => Some(Pace::OnRequest),
            (_, Some(interval)) => Some(Pace::EveryMs(interval.max(SHORTEST_INTERVAL_MS))),
            (Some(true), None) => Some(Pace::AtOnce),
            (None, None) => None,
        };
        let (sends, takes) = (it.get("out").is_truthy(), it.get("in").is_truthy());
        let Some(group) = &mut self.state.group else { return Ok(()) };
        let before = std::mem::replace(&mut group.pace, Pace::AtOnce);
        group.pace = pace.unwrap_or(before);
        let both =
            [before, group.pace].contains(&Pace::AtOnce) || !(sends || takes || pace.is_some());
        self.exchange(sends || both, takes || both);
        Ok(())
    }

    /// Call it whenever the story comes to wait. It may leave the prompt stale.
    pub(in crate::runtime) fn share_at_prompt(&mut self) {
        if let Some(group) = self.state.group.as_mut().filter(|it| it.pace == Pace::AtOnce) {
            let is_behind = std::mem::take(&mut group.is_behind);
            self.exchange(true, is_behind);
        }
    }

    pub(super) fn exchange(&mut self, sends: bool, takes: bool) {
        if sends {
            self.send();
        }
        if takes {
            self.state.frame.stale |= self.state.frame.prompt.is_some();
            self.take_shared();
        }
    }

    fn send(&mut self) {
        let Some(group) = &mut self.state.group else { return };
        let unsent = std::mem::take(&mut group.unsent);
        for (name, Unsent { added_to }) in unsent.sorted() {
            // An object means nothing to another reading, so its fields go in its place.
            let own = self.state.variables.get(name).map(|it| self.state.heap.expand(it));
            let own = own.unwrap_or_default();
            let theirs = group.roster.shared.get(name);
            // What others have added meanwhile is kept.
            let merged = added_to.as_ref().zip(theirs).filter(|(base, theirs)| base != theirs);
            let merged = merged.and_then(|(base, theirs)| {
                apply(BinaryOp::Increase, theirs, &apply(BinaryOp::Subtract, &own, base).ok()?).ok()
            });
            let value = merged.filter(|sum| !sum.is_undefined()).unwrap_or(own);
            self.state.variables.insert(name.clone(), value.clone());
            if theirs != Some(&value) {
                group.roster.shared.insert(name.clone(), value.clone());
                group.requests.push(GroupRequest::Share(name.clone(), value));
            }
        }
        self.state.budget.charge(8 * unsent.len() as u64);
    }

    /// Takes the group's values, except over changes that have yet to be sent.
    fn take_shared(&mut self) {
        let Some(group) = &self.state.group else { return };
        for (name, value) in group.roster.shared.iter() {
            if group.unsent.get(name).is_none() {
                self.state.variables.insert(name.clone(), value.clone());
            }
        }
        self.state.budget.charge(group.roster.shared.len() as u64);
    }

    pub(super) fn receive(&mut self, values: Vec<(Name, Value)>) {
        let is_calling = self.is_calling();
        let Some(group) = &mut self.state.group else { return };
        group.is_behind |= is_calling;
        for (name, value) in values {
            if group.pace == Pace::AtOnce && !is_calling {
                self.state.variables.insert(name.clone(), value.clone());
                self.state.frame.stale = true;
            }
            group.roster.shared.insert(name, value);
        }
    }
}
