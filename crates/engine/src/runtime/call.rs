//! Entering and leaving frames.

use std::mem::take;

use super::builtins::{Arguments, fill_placeholders};
use super::error::unknown_function;
use super::machine::Machine;
use super::state::{Base, Frame, FrameKind};
use super::writer::Gap;
use crate::program::{Address, CallSite, Function, NoteName, Value};
use crate::source::{Code, Suggester, limits};

impl Machine<'_> {
    pub(super) fn call(&mut self, site: &CallSite) {
        let mut values = self.pop_many(site.arguments.len());
        let own = site.function.as_ref().and_then(|name| self.program.function(name, self.file()));
        let own = own.filter(|(_, entry)| self.can_call(*entry));
        if own.is_none() && self.call_on_object(site, &mut values) {
            return;
        }
        match (own, site.builtin, &site.function) {
            (Some((function, entry)), ..) => self.call_function(function, entry, site, values),
            (None, Some(builtin), name) => {
                let result = self.call_builtin(builtin, Arguments { site, values });
                let value = self.or_raise(result);
                if name.is_some() {
                    self.push(value);
                }
            }
            (None, None, name) => {
                let name = name.as_deref().unwrap_or_default();
                self.raise(|it| unknown_function(it.program, name, &mut Suggester::default()));
                self.push(Value::Undefined);
            }
        }
    }

    pub(super) fn call_function(
        &mut self,
        function: &Function,
        entry: Address,
        site: &CallSite,
        mut values: Vec<Value>,
    ) {
        let filled = fill_placeholders(site, &mut values);
        self.or_raise(filled);
        let mut locals: Vec<_> =
            function.parameters.iter().map(|name| (name.clone(), Value::Undefined)).collect();
        for (position, (argument, value)) in site.arguments.iter().zip(values).enumerate() {
            let slot = match &argument.name {
                Some(name) if locals.get(position).is_none_or(|(own, _)| own != name) => {
                    self.state.budget.charge(locals.len() as u64 / 8);
                    locals.iter_mut().find(|(own, _)| own == name)
                }
                _ => locals.get_mut(position),
            };
            if let Some((_, slot)) = slot {
                *slot = value;
            }
        }
        self.state.budget.charge(locals.len() as u64 / 8);
        if self.enter_function(entry, site.alone) {
            self.state.frame.locals = locals;
        }
    }

    pub(super) fn call_note(&mut self, name: &NoteName) {
        match self.program.note(name, self.state.frame.at).filter(|entry| self.can_call(*entry)) {
            Some(entry) => _ = self.enter_function(entry, true),
            None => self.push(Value::Undefined),
        }
    }

    /// If it cannot be entered, its result is `undefined`.
    pub(super) fn enter_function(&mut self, entry: Address, discard: bool) -> bool {
        let line = self.state.writer.line.clone();
        let sealed = self.program.file(self.program.section(entry).file).is_extension();
        let entered = self.enter_frame(FrameKind::Function { discard, line, sealed }, entry);
        if !entered {
            self.push(Value::Undefined);
        }
        entered
    }

    /// Refuses past the limit on depth.
    pub(super) fn enter_frame(&mut self, kind: FrameKind, at: Address) -> bool {
        if self.state.callers.len() >= limits::CALL_DEPTH {
            let message = "this passes the limit of 1,000 calls and tunnels inside one another";
            self.report(Code::Limit, message, "Look for one that keeps entering itself.");
            return false;
        }
        let state = &mut *self.state;
        let base = Base {
            stack: state.stack.len(),
            scopes: state.scopes.len(),
            wraps: state.writer.wraps.len(),
            captures: state.writer.captures.len(),
            step: state.budget.steps,
        };
        let frame = Frame { kind, at, base, ..Frame::default() };
        state.callers.push(std::mem::replace(&mut state.frame, frame));
        true
    }

    /// Goes back to the caller, if there is one, and gives the frame that has ended.
    pub(super) fn leave_frame(&mut self) -> Option<Frame> {
        let caller = self.state.callers.pop()?;
        self.tidy_frame();
        let mut ended = std::mem::replace(&mut self.state.frame, caller);
        if ended.kind != FrameKind::Include {
            self.state.scopes.truncate(ended.base.scopes);
            self.state.scopes.extend(ended.left_scopes.drain(..).rev());
        }
        Some(ended)
    }

    /// Leaves frames until only `depth` callers remain.
    pub(super) fn unwind_to(&mut self, depth: usize) {
        while self.state.callers.len() > depth && self.leave_frame().is_some() {}
    }

    /// Drops the frame's unfinished work: its operands, styles, captures, menu and prompt.
    pub(super) fn tidy_frame(&mut self) {
        let state = &mut *self.state;
        let frame = &mut state.frame;
        state.stack.truncate(frame.base.stack);
        state.writer.wraps.truncate(frame.base.wraps);
        while state.writer.captures.len() > frame.base.captures {
            state.writer.end_capture();
        }
        self.output.left_prompt |= frame.prompt.is_some();
        let kind = take(&mut frame.kind);
        let (at, base) = (frame.at, frame.base);
        let left_scopes = take(&mut frame.left_scopes);
        let locals = take(&mut frame.locals);
        let loops = take(&mut frame.loops);
        let loreline = take(&mut frame.loreline);
        let left_chapter = frame.left_chapter.take();
        *frame = Frame {
            kind,
            at,
            base,
            left_scopes,
            left_chapter,
            locals,
            loops,
            loreline,
            ..Frame::default()
        };
    }

    /// Returns from a function, handler or thread. In any other frame it does nothing: a story
    /// that has jumped into a routine's text reads on past its end.
    pub(super) fn return_value(&mut self, value: Value) {
        use FrameKind::{Include, Story, Tunnel};
        if matches!(self.state.frame.kind, Story | Tunnel | Include) {
            return;
        }
        let Some(ended) = self.leave_frame() else { return };
        let writer = &mut self.state.writer.line;
        match ended.kind {
            // Its text ends with its last word, and the caller's line goes on from there.
            FrameKind::Function { discard, line, .. } => {
                writer.gap = if writer.writes == line.writes { line.gap } else { Gap::None };
                writer.kind = line.kind;
                self.push(if discard { Value::Undefined } else { value });
            }
            FrameKind::Handler { line, .. } => {
                writer.gap = if writer.writes == line.writes { line.gap } else { Gap::Paragraph };
                writer.kind = line.kind;
                if let Some(task) = self.state.frame.agenda.first_mut() {
                    task.handled |= value.is_truthy();
                }
            }
            _ => {
                self.state.milestones.threads_moved = true;
                self.end_line(Gap::Paragraph);
            }
        }
    }
}
