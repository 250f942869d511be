//! Whatever holds the story until something is true: waits, threads, waypoints and challenges.

use ecow::eco_format;

use super::Compiler;
use super::attributes::Attributes;
use super::builtin::{Operand, Operands};
use super::cards::field;
use super::together::awaited_readers;
use crate::lang::rea::syntax::{Argument, Command, Expression, Head, Keyword, parse_variable};
use crate::program::{
    Array, BinaryOp, Command as BuiltinCommand, Name, Need, Offset, Op, Value, event_name,
};
use crate::source::{Span, Spanned};

impl Compiler<'_> {
    /// Unless `condition` holds, runs `meanwhile` and waits until it does, running `each_time`
    /// whenever it has to wait on. Gives the jump that is taken if waiting is given up.
    pub(super) fn hold(
        &mut self,
        span: Span,
        condition: impl Fn(&mut Self),
        meanwhile: impl FnOnce(&mut Self),
        each_time: impl FnOnce(&mut Self),
        (written, supplied): (Vec<&Argument>, Operands),
    ) -> Offset {
        condition(self);
        let at_once = self.emit(Op::JumpIf(0), span);
        meanwhile(self);
        let again = self.label();
        each_time(self);
        self.builtin_with(BuiltinCommand::Wait, written, supplied, span);
        let given_up = self.emit(Op::JumpIf(0), span);
        condition(self);
        self.emit(Op::JumpUnless(again), span);
        self.builtin(BuiltinCommand::EndWait, Vec::new(), span);
        self.land([at_once]);
        given_up
    }

    pub(super) fn wait(&mut self, command: &Command, attributes: &mut Attributes) {
        let Head::Expression(condition) = &attributes.tag.head else {
            // A pause, with nothing to wait for.
            self.paragraph_end(attributes.tag.span);
            self.body(command);
            return self.paragraph_end(attributes.tag.span);
        };
        if let Some(count) = awaited_readers(condition) {
            return self.gather(count, command, attributes);
        }
        let written = attributes.rest();
        let meanwhile = |it: &mut Self| it.body(command);
        let test = |it: &mut Self| it.expression(condition);
        let given_up =
            self.hold(attributes.tag.span, test, meanwhile, |_| {}, (written, Vec::new()));
        self.land([given_up]);
    }

    pub(super) fn parallel(&mut self, command: &Command) {
        let (span, mut ids) = (command.first.tag.span, Array::default());
        for thread in self.children(&command.first.body, &[Keyword::Thread], "parallel") {
            let Some(id) = Attributes::new(&thread.first.tag).word() else {
                self.report_missing(&thread.first.tag, "an id", "{thread north begin}");
                continue;
            };
            self.plain_handler(event_name(["thread", &id.value]), id.span, &thread.first.body);
            _ = ids.push(id.value.into());
        }
        let operands = vec![("threads", Operand::Value(ids.into()))];
        self.builtin(BuiltinCommand::StartThreads, operands, span);
        let again = self.label();
        self.builtin(BuiltinCommand::NextThread, Vec::new(), span);
        self.emit(Op::JumpIf(again), span);
    }

    /// `ID.complete` is unset before the first attempt, and then tells how it went.
    pub(super) fn challenge(&mut self, command: &Command, attributes: &mut Attributes) {
        let Some(id) = attributes.word() else {
            return self.report_missing(attributes.tag, "an id", "{challenge vigil begin}");
        };
        let span = attributes.tag.span;
        self.load(&eco_format!("{}.complete", id.value), Need::Maybe, id.span);
        if self.parsed_field(command, "retry", "`true` or `false`") == Some(false) {
            self.emit(Op::Push(Value::Undefined), span);
            self.emit(Op::Binary(BinaryOp::NotEqual), span);
        }
        let over = self.emit(Op::JumpIf(0), span);
        self.store(&id, "complete", false);
        let timeout = field(command, "timeout").map(|it| it.written.clone().map(Value::from));
        let mut ways_out = vec![("skippable", Operand::Value(true.into()))];
        if let Some(timeout) = timeout {
            ways_out.push(("escape", Operand::Written(timeout)));
            ways_out.push(("countdown", Operand::Value(true.into())));
        }
        let meanwhile = |it: &mut Self| it.field_text(command, "hint");
        let given_up = self.hold(
            span,
            |it| it.requirements(command),
            meanwhile,
            |_| {},
            (Vec::new(), ways_out),
        );
        self.store(&id, "complete", true);
        let reward = field(command, "reward").map(|it| &it.written);
        match reward.and_then(|it| Some((parse_variable(&it.value, self.notation)?, it.span))) {
            Some((name, span)) => {
                self.emit(Op::Push(true.into()), span);
                self.emit(Op::Store { name, keys: 0 }, span);
                self.body(command);
            }
            None => {
                self.body(command);
                self.field_text(command, "reward");
            }
        }
        self.land([over, given_up]);
    }

    /// Emits the jump that is taken unless `condition` holds.
    pub(super) fn test(&mut self, condition: &Expression) -> Offset {
        self.expression(condition);
        self.emit(Op::JumpUnless(0), condition.span)
    }

    pub(super) fn store(&mut self, id: &Spanned<Name>, member: &str, value: bool) {
        self.emit(Op::Push(value.into()), id.span);
        self.emit(Op::Store { name: eco_format!("{}.{member}", id.value), keys: 0 }, id.span);
    }

    /// Prints a field as a paragraph.
    pub(super) fn field_text(&mut self, command: &Command, name: &str) {
        let Some(field) = field(command, name) else { return };
        self.paragraph_end(field.name.span);
        self.nodes(field.text.as_deref().unwrap_or_default());
        self.paragraph_end(field.name.span);
    }
}
