//! Runs instructions.

use std::sync::Arc;

use ecow::EcoString;
use rustc_hash::FxHashSet;

use super::error::RuntimeError;
use super::fetch::Replies;
use super::operators;
use super::state::{FrameKind, Offer, Prompt, State};
use super::world::World;
use super::writer::Gap;
use crate::program::{
    Address, Area, Array, BinaryOp, Block, Component, Key, Language, Located, MarkId, Media, Name,
    Need, Note, Op, Paragraph, ParagraphKind, Program, Role, Style, Value, plain_text,
};
use crate::source::Code;

/// The extra steps charged for each event, since a block takes memory while it is on the page.
const STEPS_A_BLOCK: u64 = 64;
/// The most faults that are reported in one turn.
const FAULTS_A_TURN: usize = 100;

/// What a running story tells its host.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Block(Block),
    /// Stop the sound of this name, or all of them.
    StopSound(Option<Name>),
    /// The text that has this role on the page is now `text`.
    Rewrite {
        role: Role,
        text: EcoString,
    },
    /// The reader tapped a link to the story with this id.
    OpenStory(Name),
    /// The story would have a device vibrate.
    Pulse,
    /// The output of a class module that runs by itself.
    Printed(EcoString),
    /// A checkpoint was restored, and these are the looping sounds now.
    Rewound(Vec<Arc<Media>>),
    /// A mistake met while reading. It is for the author, never the reader.
    Fault {
        problem: Box<Located>,
        strict: bool,
    },
}

impl Event {
    pub fn into_fault(self) -> Option<Located> {
        if let Self::Fault { problem, .. } = self { Some(*problem) } else { None }
    }
}

/// Why the machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// At a prompt, or at the end.
    Waiting,
    /// Its budget of steps ran out. Run it again.
    Paused,
}

#[derive(Clone, Debug, Default)]
pub struct Output {
    pub events: Vec<Event>,
    /// Where each of the events came from.
    pub sources: Vec<Address>,
    /// Which of the events belong after the paragraph that was still being written.
    pub after_paragraph: Vec<usize>,
    /// The areas that a point was compared with, and where, if that is being watched.
    pub areas: Option<Vec<(Address, Arc<Area>)>>,
    /// Where the paragraph that is being written began.
    paragraph_from: Option<Address>,
    /// The places reported in this turn, so that a loop reports each once.
    pub faulted: FxHashSet<Address>,
    /// Whether a prompt was dropped without an answer, as by a handler that jumps.
    pub left_prompt: bool,
    /// How many `consult`s are under way.
    pub consulting: u8,
    /// The addresses at which text was written, if tracing is on.
    pub trace: Option<Vec<Address>>,
}

pub struct Machine<'a> {
    pub program: &'a Program,
    pub world: &'a World,
    pub replies: &'a Replies,
    pub state: &'a mut State,
    pub output: &'a mut Output,
}

impl<'a> Machine<'a> {
    pub fn run(&mut self, budget: u64) -> Progress {
        let pause = self.state.budget.steps.saturating_add(budget);
        while !self.is_waiting() {
            if self.state.budget.steps >= self.state.budget.deadline() {
                self.cut_short();
            } else if self.state.budget.steps >= pause {
                return Progress::Paused;
            } else {
                self.step();
            }
        }
        if self.is_calling() {
            return Progress::Waiting;
        }
        self.finish_paragraph();
        self.share_at_prompt();
        if self.state.frame.stale {
            return Progress::Paused;
        }
        if self.timer_block().is_none() {
            self.state.clock.timer = None;
        }
        let lock = self.state.permissions.undo_off_inside.as_ref();
        if lock.is_some_and(|lock| self.enclosing_locks().all(|it| it != *lock)) {
            self.state.permissions.undo_off = false;
            self.state.permissions.undo_off_inside = None;
        }
        Progress::Waiting
    }

    fn is_waiting(&mut self) -> bool {
        if self.state.frame.prompt.is_none() {
            return false;
        }
        if !self.is_calling() {
            self.close_choice();
        }
        self.state.frame.agenda.is_empty() && !self.state.frame.stale
    }

    /// Whether it waits for a `fetch`, which ends neither the paragraph nor the choice.
    pub(super) fn is_calling(&self) -> bool {
        matches!(self.state.frame.prompt, Some(Prompt::Fetch(_)))
    }

    pub(super) fn step(&mut self) {
        self.state.budget.charge(1);
        let frame = &mut self.state.frame;
        if !frame.agenda.is_empty() {
            return self.advance_agenda();
        }
        if frame.stale {
            frame.stale = false;
            match frame.prompt {
                Some(Prompt::Wait { .. }) => frame.prompt = None,
                Some(Prompt::Choice) => self.refresh_menu(),
                _ => {}
            }
            return;
        }
        let chunk = &*self.program.section(frame.at).chunk;
        match chunk.ops.get(frame.at.offset as usize) {
            Some(op) => {
                if let Some(trace) = &mut self.output.trace {
                    let runs_out = || frame.offers.is_empty() && frame.fallback.is_none();
                    match op {
                        Op::Text(_) | Op::Print | Op::Call(_) => trace.push(frame.at),
                        Op::Choose { .. } if runs_out() => trace.push(frame.at),
                        _ => {}
                    }
                }
                frame.at.offset += 1;
                let is_overridden = match chunk.language {
                    Language::Rea => false,
                    Language::Loreline => {
                        Component::Loreline.is_built_in() && self.execute_in_loreline(op)
                    }
                };
                if !is_overridden {
                    self.execute(op);
                }
            }
            None => self.leave_section(),
        }
    }

    fn execute(&mut self, op: &'a Op) {
        match op {
            Op::Text(text) => self.write(text.clone()),
            Op::Print => {
                let text = self.pop().to_text();
                let text = self.or_raise(text);
                self.write(text);
            }
            Op::Line(kind) => self.state.writer.line.kind = (**kind).clone(),
            Op::Speaker(id) => {
                self.state.writer.line.kind =
                    ParagraphKind::Dialogue { speaker: self.card_name(id) }
            }
            Op::LineEnd => self.end_line(Gap::Line),
            Op::ParagraphEnd => self.end_line(Gap::Paragraph),
            Op::Rule(weight) => self.show(Block::Rule { weight: *weight }),
            Op::Style(style) => self.state.writer.wrap(*style, None),
            Op::Link(anchor) => self.link(anchor),
            Op::Note => {
                let note = Note::new(self.state.writer.end_capture());
                self.state.writer.wrap(Style::default(), note.map(Role::Note));
            }
            Op::Unwrap if self.state.writer.wraps.len() <= self.state.frame.base.wraps => {}
            Op::Unwrap => {
                let finished = self.state.writer.unwrap();
                self.show_paragraph(finished);
            }
            Op::Capture => self.state.writer.start_capture(),
            Op::Captured => {
                let text = plain_text(&self.state.writer.end_capture());
                self.push(if text.trim().len() == text.len() { text } else { text.trim().into() });
            }

            Op::Push(value) => self.push(value.clone()),
            Op::Pop => _ = self.pop(),
            Op::Duplicate => self.push(self.state.stack.last().cloned()),
            Op::Load { name, need } => {
                let value = self.variable_or_constant(name);
                if value.is_none() && *need == Need::Value {
                    self.raise(|it| it.unset_variable(name));
                }
                self.push(value);
            }
            Op::Store { name, keys } => {
                let value = self.pop_to_store();
                let keys = self.pop_many(usize::from(*keys));
                if value.is_undefined() && keys.is_empty() {
                    self.clear_below(name);
                }
                self.assign(name, &keys, value);
            }
            Op::Index => {
                let (key, whole) = (Key::from_value(&self.pop()), self.pop());
                self.push(key.and_then(|key| self.item_or_field(&whole, &key)));
            }
            Op::Array(names) => self.build_array(names),
            Op::Negate => {
                let negated = operators::negate(&self.pop());
                self.push_result(negated);
            }
            Op::Not => {
                let value = self.pop();
                self.push(!value.is_truthy());
            }
            Op::Binary(op) => {
                let (mut right, mut left) = (self.pop(), self.pop());
                self.world.match_timestamps(&mut left, &mut right);
                if let (BinaryOp::Matches | BinaryOp::In, Value::Area(area)) = (op, &right) {
                    self.note_area(area);
                }
                self.state.budget.charge(operators::cost(*op, &left, &right));
                self.push_result(operators::apply(*op, &left, &right));
            }

            Op::Jump(to) => self.state.frame.at.offset = *to,
            Op::JumpIf(to) | Op::JumpUnless(to) => {
                if self.pop().is_truthy() == matches!(op, Op::JumpIf(_)) {
                    self.state.frame.at.offset = *to;
                }
            }
            Op::LoopStart { depth, kind } => self.start_loop(*depth, *kind),
            Op::LoopNext(step) => self.next_in_loop(step),
            Op::LoopEnd { depth } => self.state.frame.loops.truncate(usize::from(*depth)),
            Op::Call(site) => self.call(site),
            Op::CallNote(name) => self.call_note(name),
            Op::Return => {
                let value = self.pop();
                self.return_value(value);
            }

            Op::Anchor(index) => self.pass_anchor(*index),
            Op::Goto { anchor, routine } => self.goto(anchor, *routine),
            Op::Tunnel(anchor) => self.enter_tunnel(anchor),
            Op::LeaveTunnel => _ = self.leave_tunnel(),
            Op::Include(written) => self.include(written),

            Op::Count { mark } => {
                self.push(i64::from(self.state.counters.count(&self.mark(*mark))))
            }
            Op::Tally { mark } => {
                let before = self.tally(*mark);
                self.push(i64::from(before));
            }
            Op::Vary { mark, mode, targets } => self.vary(*mark, *mode, targets),
            &Op::Offer { mark, body, echoes, counted, hidden } => {
                self.offer(Offer { mark, body, counted, hidden, ..Offer::default() }, echoes);
            }
            Op::Fallback(body) => _ = self.state.frame.fallback.get_or_insert(*body),
            Op::Choose { .. } => self.present_menu(),
            Op::Gather => {
                self.end_line(Gap::Paragraph);
                self.close_choice();
            }

            Op::Loreline(op) if Component::Loreline.is_built_in() => self.run_loreline_op(op),
            Op::Module(op) if Component::Modules.is_built_in() => self.run_module_op(op),
            Op::Loreline(_) | Op::Module(_) => {}
            Op::Strict(on) => self.state.display.strict = *on,
            Op::Mistake(mistake) => {
                let (code, message, hint) = &**mistake;
                self.report(*code, message, hint);
            }
        }
    }

    pub(super) fn push(&mut self, value: impl Into<Value>) {
        self.state.stack.push(value.into());
    }

    pub(super) fn push_result(&mut self, result: Result<Value, RuntimeError>) {
        let value = self.or_raise(result);
        self.push(value);
    }

    /// A save from another edition may leave the stack short, which must not be fatal.
    pub(super) fn pop(&mut self) -> Value {
        if self.state.stack.len() <= self.state.frame.base.stack {
            return Value::Undefined;
        }
        self.state.stack.pop().unwrap_or_default()
    }

    /// The value for the `Store` being carried out, which a preset may override.
    pub(super) fn pop_to_store(&mut self) -> Value {
        let own = self.pop();
        self.program.presets.get(&self.here()).cloned().unwrap_or(own)
    }

    pub(super) fn pop_many(&mut self, count: usize) -> Vec<Value> {
        let mut values: Vec<Value> = (0..count).map(|_| self.pop()).collect();
        values.reverse();
        values
    }

    fn build_array(&mut self, names: &[Option<Name>]) {
        let mut array = Array::default();
        let built =
            names.iter().zip(self.pop_many(names.len())).try_for_each(|(name, value)| match name {
                Some(name) => array.set(Key::Name(name.clone()), value),
                None => array.push(value),
            });
        self.push_result(built.map(|()| array.into()).map_err(RuntimeError::from));
    }

    /// The instruction being carried out.
    pub(super) fn here(&self) -> Address {
        self.state.frame.last_instruction()
    }

    pub(super) fn mark(&self, index: u32) -> MarkId {
        MarkId { section: self.state.frame.at.section, index }
    }

    pub(super) fn write(&mut self, text: EcoString) {
        // White space before a function's first word is dropped.
        if self.in_silent_function() && text.trim_start().is_empty() {
            return;
        }
        self.state.budget.charge_bytes(text.len() * 8);
        let finished = self.state.writer.write(text);
        self.show_paragraph(finished);
    }

    fn in_silent_function(&self) -> bool {
        matches!(&self.state.frame.kind, FrameKind::Function { line, .. } if line.writes == self.state.writer.line.writes)
    }

    pub(super) fn end_line(&mut self, gap: Gap) {
        if !self.in_silent_function() {
            self.state.writer.line.gap = self.state.writer.line.gap.max(gap);
        }
        self.state.writer.line.kind = match &self.state.frame.kind {
            FrameKind::Function { line, .. } => line.kind.clone(),
            _ => ParagraphKind::Plain,
        };
    }

    pub(super) fn finish_paragraph(&mut self) {
        let finished = self.state.writer.finish();
        self.show_paragraph(finished);
    }

    pub(super) fn show_paragraph(&mut self, paragraph: Option<Paragraph>) {
        let began = self.output.paragraph_from.take();
        if self.state.writer.is_in_paragraph() {
            self.output.paragraph_from =
                began.filter(|_| paragraph.is_none()).or(Some(self.here()));
        }
        let Some(paragraph) = paragraph else { return };
        if let ParagraphKind::Heading { level } = paragraph.kind {
            self.state.outline.scene = plain_text(&paragraph.runs);
            if level == 1 {
                self.state.outline.chapter = self.state.outline.scene.clone();
            }
        }
        self.emit_from(began.unwrap_or(self.here()), Event::Block(Block::Paragraph(paragraph)));
    }

    pub(super) fn show(&mut self, block: Block) {
        self.finish_paragraph();
        self.emit(Event::Block(block));
    }

    pub(super) fn emit(&mut self, event: Event) {
        self.emit_from(self.here(), event);
    }

    /// For an event that happens when the reader comes to its place.
    pub(super) fn emit_cue(&mut self, event: Event) {
        let writer = &self.state.writer;
        if writer.is_in_paragraph() && writer.line.gap == Gap::Paragraph {
            self.output.after_paragraph.push(self.output.events.len());
        }
        self.emit(event);
    }

    pub(super) fn note_area(&mut self, area: &Arc<Area>) {
        let here = self.here();
        if let Some(areas) = &mut self.output.areas {
            areas.push((here, area.clone()));
        }
    }

    fn emit_from(&mut self, source: Address, event: Event) {
        self.state.budget.charge(STEPS_A_BLOCK);
        self.output.sources.resize(self.output.events.len(), source);
        self.output.sources.push(source);
        self.output.events.push(event);
    }

    pub(super) fn report(&mut self, code: Code, message: impl Into<String>, hint: &str) {
        self.raise(|_| RuntimeError::new(code, message, hint));
    }

    pub(super) fn raise(&mut self, error: impl FnOnce(&Self) -> RuntimeError) {
        self.raise_at(self.here(), error);
    }

    pub(super) fn raise_at(&mut self, at: Address, error: impl FnOnce(&Self) -> RuntimeError) {
        if self.output.faulted.len() < FAULTS_A_TURN && self.output.faulted.insert(at) {
            let problem = self.program.locate(at, error(self).at(self.program.span(at)));
            let strict = self.state.display.strict;
            self.output.events.push(Event::Fault { problem: Box::new(problem), strict });
        }
    }

    /// Unwraps `result`, or reports its error and returns the default value.
    pub(super) fn or_raise<T: Default>(&mut self, result: Result<T, impl Into<RuntimeError>>) -> T {
        result.unwrap_or_else(|error| {
            self.raise(|_| error.into());
            T::default()
        })
    }
}
