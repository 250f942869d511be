//! Asks a routine for its result without letting it change the reading: a card's live field,
//! a storylet's condition, an extension's constant.

use std::ops::Range;

use ecow::EcoString;

use super::World;
use super::machine::{Event, Machine, Output};
use super::state::{Frame, FrameKind, State};
use crate::program::{Address, Field, Offset, Run, Value, plain_text};

/// The most steps that one question may take.
const STEPS: u64 = 100_000;
/// Copying a reading takes about as long as this many steps.
const STEPS_A_COPY: u64 = 20;
/// How deeply questions may nest, as when a card's name shows another card's.
const DEPTH: u8 = 8;

impl Machine<'_> {
    /// Runs `questions` on a copy of the reading, with `event` set to `details`. Only the dice
    /// they roll and the steps they take are kept.
    pub(super) fn consult<T: Default>(
        &mut self,
        details: Value,
        questions: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        if self.output.consulting >= DEPTH {
            return T::default();
        }
        let kind = FrameKind::Handler { details, line: Default::default() };
        let frame = Frame { kind, at: self.state.frame.at, ..Frame::default() };
        let (callers, stack, writer) = Default::default();
        let mut copy = State { frame, callers, stack, writer, ..self.state.clone() };
        let (events, left_prompt) = (self.output.events.len(), self.output.left_prompt);
        self.output.consulting += 1;
        let answer = questions(&mut Machine { state: &mut copy, output: self.output, ..*self });
        self.output.consulting -= 1;
        self.output.left_prompt = left_prompt;
        self.output.after_paragraph.retain(|event| *event < events);
        let is_dropped = |event: &mut Event| !matches!(event, Event::Fault { .. });
        self.output.events.extract_if(events.., is_dropped).for_each(drop);
        self.state.random = copy.random;
        self.state.budget.steps = copy.budget.steps;
        answer
    }

    /// Runs a routine, and returns its result and what it printed. Call it only inside `consult`.
    pub(super) fn ask(&mut self, entry: Address) -> (Value, Vec<Run>) {
        let (home, deadline) = (self.state.frame.at, self.state.budget.steps.saturating_add(STEPS));
        let deadline = deadline.min(self.state.budget.deadline());
        self.state.writer.start_capture();
        self.enter_function(entry, false);
        while !self.state.callers.is_empty()
            && self.state.frame.prompt.is_none()
            && self.state.budget.steps < deadline
        {
            self.step();
        }
        self.unwind_to(0);
        let answer = (self.pop(), self.state.writer.end_capture());
        self.tidy_frame();
        self.state.frame.at = home;
        answer
    }

    /// Runs from `start`, and returns the value for the `Store` at `store`. Call it only inside
    /// `consult`.
    pub(super) fn evaluate(&mut self, start: Address, store: Address) -> Value {
        let deadline = self.state.budget.steps.saturating_add(STEPS);
        self.state.frame.at = start;
        while self.state.frame.at != store || !self.state.callers.is_empty() {
            if self.state.frame.prompt.is_some() || self.state.budget.steps >= deadline {
                return Value::Undefined;
            }
            self.step();
        }
        self.state.frame.at.offset += 1;
        self.pop_to_store()
    }

    /// The value that these instructions would push in `world`, where the reading stands now.
    pub(super) fn peek(&mut self, world: &World, section: u32, code: Range<Offset>) -> Value {
        if self.output.consulting >= DEPTH {
            return Value::Undefined;
        }
        let mut state = self.state.clone();
        let mut output = Output::default();
        output.consulting = self.output.consulting + 1;
        let mut copy = Machine { world, state: &mut state, output: &mut output, ..*self };
        copy.tidy_frame();
        let (depth, end) = (copy.state.callers.len(), Address { section, offset: code.end });
        let deadline =
            copy.state.budget.steps.saturating_add(STEPS).min(copy.state.budget.deadline());
        copy.state.frame.at = Address { section, offset: code.start };
        let is_done = |it: &Machine| it.state.frame.at == end && it.state.callers.len() == depth;
        while !is_done(&copy)
            && copy.state.frame.prompt.is_none()
            && copy.state.budget.steps < deadline
        {
            copy.step();
        }
        let value = is_done(&copy).then(|| copy.pop()).into();
        self.state.budget.steps = state.budget.steps.saturating_add(STEPS_A_COPY + depth as u64);
        value
    }

    /// What a field in `section` says now.
    pub(super) fn field_text(&mut self, section: u32, field: &Field) -> EcoString {
        plain_text(&self.field_runs(section, field))
    }

    pub(super) fn field_runs(&mut self, section: u32, field: &Field) -> Vec<Run> {
        match field {
            Field::Fixed(text) => vec![Run::plain(text.clone())],
            Field::Live(offset) => {
                self.consult(Value::Undefined, |it| it.ask(Address { section, offset: *offset }).1)
            }
            Field::Pattern(_) => Vec::new(),
        }
    }
}
