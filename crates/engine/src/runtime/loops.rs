use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::machine::Machine;
use crate::program::{Address, LoopKind, LoopStep, Value};
use crate::source::Code;

/// A loop that is under way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    /// The array that a `for` goes through. Other loops have a count, or `true` for no end.
    pub(super) items: Value,
    next: usize,
    /// The step it began at.
    pub began: u64,
    #[serde(skip)]
    pub ends: Option<Address>,
}

impl Loop {
    /// An endless loop's round number is left out: only its index variable could reveal it.
    pub(super) fn hash_position(&self, hasher: &mut impl Hasher) {
        (&self.items, (self.items != Value::Bool(true)).then_some(self.next)).hash(hasher);
    }
}

impl Machine<'_> {
    pub(super) fn start_loop(&mut self, depth: u8, kind: LoopKind) {
        let items = match (kind != LoopKind::Endless).then(|| self.pop()) {
            Some(count) if kind == LoopKind::Times => count.as_i64().into(),
            None => Value::Bool(true),
            Some(items @ Value::Array(_)) => items,
            Some(Value::Undefined) if kind == LoopKind::Items => Value::Undefined,
            Some(other) => {
                let (code, wanted) = match kind {
                    LoopKind::List => (Code::BadValue, "`loop` goes through a list"),
                    _ => (Code::Arithmetic, "`for` goes through an array"),
                };
                let message = format!("{wanted}, but this is {}", other.kind());
                self.report(code, message, "List the items, as in `[1, 2, 3]`.");
                Value::Undefined
            }
        };
        let began = self.state.budget.steps;
        let idle = Loop { items: Value::Undefined, next: 0, began, ends: None };
        // A jump into the middle of a loop leaves the outer ones unstarted.
        self.state.frame.loops.resize(depth.into(), idle.clone());
        self.state.frame.loops.push(Loop { items, ..idle });
    }

    pub(super) fn next_in_loop(&mut self, step: &LoopStep) {
        let exit = Address { offset: step.exit, ..self.state.frame.at };
        let turn = self.state.frame.loops.get_mut(usize::from(step.depth)).and_then(|running| {
            let item = match &running.items {
                Value::Array(array) => array.nth(running.next)?.clone(),
                Value::Bool(true) if step.item.is_none() => Value::Undefined,
                Value::Int(count) if step.item.is_none() && (running.next as i64) < *count => {
                    Value::Undefined
                }
                _ => return None,
            };
            let index = running.next;
            running.next = index.saturating_add(1);
            running.ends = Some(exit);
            Some((item, index))
        });
        let Some((item, index)) = turn else {
            self.state.frame.at = exit;
            return;
        };
        for (name, value) in [(&step.item, item), (&step.index, index.into())] {
            if let Some(name) = name {
                self.bind(name, value);
            }
        }
    }
}
