//! Events. Firing one puts it on the current frame's agenda, and its handlers run before that
//! frame goes on, or waits again.

use serde::{Deserialize, Serialize};

use super::machine::Machine;
use super::state::{Frame, FrameKind};
use super::writer::Gap;
use crate::program::{Array, Name, Value, event_name};

/// An event whose handlers are being run, one after another.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Task {
    pub event: Name,
    /// What the handlers see as `event`.
    pub details: Value,
    /// Whether it stops after the first handler that accepts the event.
    pub first_only: bool,
    /// The event to fire instead if no handler accepts this one.
    pub otherwise: Option<Name>,
    pub(super) next: usize,
    pub(super) handled: bool,
}

impl Task {
    pub fn new(event: Name, details: Value) -> Self {
        Self { event, details, ..Self::default() }
    }

    /// A task that stops after the first handler that accepts the event.
    pub fn until_handled(event: Name, details: Value) -> Self {
        Self { first_only: true, ..Self::new(event, details) }
    }
}

/// An array of the given names, for an event's details.
pub fn details<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Array::from_named(entries).ok().into()
}

impl Machine<'_> {
    pub(super) fn schedule(&mut self, task: Task) {
        if task.otherwise.is_some() || !self.program.catalog.handlers(&task.event).is_empty() {
            self.state.frame.agenda.push(task);
        }
    }

    /// Fires `event` with its hooks, and starts any storylet that it triggers.
    pub(super) fn fire(&mut self, event: &str, details: Value) {
        self.fire_event(event, details, true);
    }

    /// Fires an event from the reader's world. Side paths do not nest, so it starts no storylet
    /// while a triggered one is being read, nor if an option `has_answered` it.
    pub(super) fn fire_sensed(&mut self, event: &str, details: Value, has_answered: bool) {
        let is_triggered =
            |it: &Task| it.event.starts_with("storylet/") && !it.details.is_undefined();
        let on_side_path =
            self.state.callers.iter().any(|it| it.agenda.first().is_some_and(is_triggered));
        self.fire_event(event, details, !has_answered && !on_side_path);
    }

    fn fire_event(&mut self, event: &str, details: Value, wakes_storylets: bool) {
        if self.program.catalog.listens_for(event) {
            self.schedule_handlers(event, &details);
            if wakes_storylets {
                self.trigger_storylet(event, &details);
            }
            self.schedule(Task::new(event_name(["after", event]), details));
        }
    }

    /// The hooks before `event`, its handlers, and those of each machine's present state.
    pub(super) fn schedule_handlers(&mut self, event: &str, details: &Value) {
        self.schedule(Task::new(event_name(["before", event]), details.clone()));
        self.schedule_without_hooks(event, details);
    }

    pub(super) fn schedule_without_hooks(&mut self, event: &str, details: &Value) {
        self.schedule(Task::new(event.into(), details.clone()));
        for (_, machine) in self.program.catalog.machine_events.iter().filter(|it| it.0 == event) {
            if let Some(state) = self.state_of(machine) {
                let own = event_name(["state", machine, &state, event]);
                self.schedule(Task::until_handled(own, details.clone()));
            }
        }
    }

    /// Fires an author's event, or with `machine.trigger`, tries a transition.
    pub(super) fn trigger(&mut self, event: &str, details: Value) {
        let machine = event
            .rsplit_once('.')
            .and_then(|(machine, trigger)| Some((machine, self.state_of(machine)?, trigger)));
        match machine {
            Some((machine, state, trigger)) => {
                let event = event_name(["state", machine, &state, trigger]);
                self.schedule(Task::until_handled(event, details));
            }
            None => self.fire(event, details),
        }
    }

    /// Starts the next handler that is due.
    pub(super) fn advance_agenda(&mut self) {
        let frame = &mut self.state.frame;
        let Some(task) = frame.agenda.first_mut() else { return };
        let next = self.program.catalog.handlers(&task.event).get(task.next);
        if let Some(&entry) = next.filter(|_| !(task.first_only && task.handled)) {
            task.next += 1;
            // A card's hooks go with the card, which no condition takes away.
            let (details, is_hook) = (task.details.clone(), task.event.starts_with("card"));
            let is_shut = match is_hook && task.event.contains('/') {
                true => !self.can_call(entry),
                false => self.is_locked_away(self.program.position(entry)),
            };
            if is_shut {
                return;
            }
            self.state.frame.stale |= self.state.frame.prompt.is_some();
            let line = self.state.writer.line.clone();
            if self.enter_frame(FrameKind::Handler { details, line }, entry) {
                self.end_line(Gap::Paragraph);
            }
        } else if let Some(event) = task.otherwise.take().filter(|_| !task.handled) {
            task.event = event;
            task.next = 0;
        } else {
            frame.agenda.remove(0);
            if frame.agenda.is_empty() {
                self.write_echo();
            }
        }
    }

    /// The details of the event being handled, here or by a caller.
    pub(super) fn event_details(&self) -> Option<&Value> {
        self.state.frames().rev().find_map(|Frame { kind, .. }| match kind {
            FrameKind::Handler { details, .. } => Some(details),
            _ => None,
        })
    }

    pub(super) fn event_detail(&self, name: &str) -> Value {
        self.event_details().and_then(|it| it.as_array()?.get_named(name).cloned()).into()
    }

    /// Runs the hooks that come after a choice, now that its text is over.
    pub(super) fn close_choice(&mut self) {
        if let Some(details) = self.state.choices.open_choice.take() {
            self.schedule(Task::new(event_name(["after", "choice"]), details));
        }
    }
}
