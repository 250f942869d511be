//! Whatever holds the story until something is true: waits, threads, waypoints and challenges.

use ecow::eco_format;

use super::Compiler;
use super::attributes::Attributes;
use super::builtin::{Operand, Operands};
use super::cards::{field, fields};
use super::together::awaited_readers;
use crate::lang::rea::syntax::{Argument, Command, Expression, Head, Keyword};
use crate::program::{
    Array, BinaryOp, Command as BuiltinCommand, Name, Need, Offset, Op, Value, event_name,
};
use crate::source::{Span, Spanned};

impl Compiler<'_> {
    /// Unless `condition` holds, prints `meanwhile` and waits until it does. Gives the jump that
    /// is taken if waiting is given up.
    fn hold(
        &mut self,
        span: Span,
        condition: impl Fn(&mut Self),
        meanwhile: impl FnOnce(&mut Self),
        (written, supplied): (Vec<&Argument>, Operands),
    ) -> Offset {
        condition(self);
        let at_once = self.emit(Op::JumpIf(0), span);
        meanwhile(self);
        let again = self.label();
        self.builtin_with(BuiltinCommand::Wait, written, supplied, span);
        let given_up = self.emit(Op::JumpIf(0), span);
        condition(self);
        self.emit(Op::JumpUnless(again), span);
        self.builtin(BuiltinCommand::EndWait, Vec::new(), span);
        self.land([at_once]);
        given_up
    }

    pub(super) fn wait(&mut self, command: &Command, attributes: &mut Attributes) {
        let Head::Expression(condition) = &attributes.tag.head else { return };
        if let Some(count) = awaited_readers(condition) {
            return self.gather(count, command, attributes);
        }
        let (content, written) = (attributes.named("content"), attributes.rest());
        let meanwhile = |it: &mut Self| it.content(content, command);
        let test = |it: &mut Self| it.expression(condition);
        let given_up = self.hold(attributes.tag.span, test, meanwhile, (written, Vec::new()));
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

    pub(super) fn waypoint(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let (Some(id), Some(area)) =
            (attributes.word(), attributes.positional().or_else(|| attributes.named("area")))
        else {
            let example = "{waypoint well, @@48.14;17.10/30 begin}";
            return self.report_missing(attributes.tag, "an id and an area", example);
        };
        let (require, hint) = (attributes.named("require"), attributes.named("hint"));
        let arrived = |it: &mut Self| {
            it.load(&"world.location".into(), Need::Maybe, area.span);
            it.expression(area);
            it.emit(Op::Binary(BinaryOp::Matches), area.span);
            let mut failures = vec![it.emit(Op::JumpUnless(0), span)];
            failures.extend(require.map(|require| it.test(require)));
            it.all_passed(failures, span);
        };
        let meanwhile = |it: &mut Self| {
            if let Some(hint) = hint {
                it.print(hint);
            }
        };
        let ways_out = vec![("skippable", Operand::Value(true.into()))];
        let given_up = self.hold(span, arrived, meanwhile, (Vec::new(), ways_out));
        self.store(&id, "reached", true);
        self.body(command, attributes);
        self.builtin(BuiltinCommand::ReachWaypoint, vec![("id", Operand::from(&id.value))], span);
        self.land([given_up]);
    }

    pub(super) fn route(&mut self, command: &Command, attributes: &mut Attributes) {
        let sequential = attributes.flag("sequential") == Some(true);
        let Some(id) = attributes.word() else {
            return self.report_missing(attributes.tag, "an id", "{route tour begin}");
        };
        self.children(&command.first.body, &[], "route");
        let listed = fields(command).filter(|field| field.name.value == "waypoint");
        let waypoints = Array::from_items(listed.map(|field| field.written.value.clone().into()))
            .unwrap_or_default();
        self.handler("waypoint".into(), id.span, |it| {
            let operands = vec![
                ("id", Operand::from(&id.value)),
                ("waypoints", Operand::Value(waypoints.into())),
                ("sequential", Operand::Value(sequential.into())),
            ];
            it.builtin(BuiltinCommand::FinishRoute, operands, id.span);
            let unfinished = it.emit(Op::JumpUnless(0), id.span);
            it.store(&id, "complete", true);
            it.field_text(command, "complete");
            vec![unfinished]
        });
    }

    /// `ID.complete` is unset before the first attempt, and then tells how it went.
    pub(super) fn challenge(&mut self, command: &Command, attributes: &mut Attributes) {
        let Some(id) = attributes.word() else {
            return self.report_missing(attributes.tag, "an id", "{challenge vigil begin}");
        };
        let span = attributes.tag.span;
        self.load(&eco_format!("{}.complete", id.value), Need::Maybe, id.span);
        if self.parsed_field(command, "retry", "`true` or `false`") != Some(true) {
            self.emit(Op::Push(Value::Undefined), span);
            self.emit(Op::Binary(BinaryOp::NotEqual), span);
        }
        let over = self.emit(Op::JumpIf(0), span);
        self.store(&id, "complete", false);
        self.nodes(&command.first.body);
        let timeout = field(command, "timeout").map(|it| it.written.clone().map(Value::from));
        let mut ways_out = vec![("skippable", Operand::Value(true.into()))];
        if let Some(timeout) = timeout {
            ways_out.push(("escape", Operand::Written(timeout)));
            ways_out.push(("countdown", Operand::Value(true.into())));
        }
        let meanwhile = |it: &mut Self| it.field_text(command, "hint");
        let given_up =
            self.hold(span, |it| it.requirements(command), meanwhile, (Vec::new(), ways_out));
        self.store(&id, "complete", true);
        self.field_text(command, "reward");
        self.land([over, given_up]);
    }

    /// Emits the jump that is taken unless `condition` holds.
    pub(super) fn test(&mut self, condition: &Expression) -> Offset {
        self.expression(condition);
        self.emit(Op::JumpUnless(0), condition.span)
    }

    fn store(&mut self, id: &Spanned<Name>, member: &str, value: bool) {
        self.emit(Op::Push(value.into()), id.span);
        self.emit(Op::Store { name: eco_format!("{}.{member}", id.value), keys: 0 }, id.span);
    }

    /// Prints a field as a paragraph.
    fn field_text(&mut self, command: &Command, name: &str) {
        let Some(field) = field(command, name) else { return };
        self.paragraph_end(field.name.span);
        self.nodes(field.text.as_deref().unwrap_or_default());
        self.paragraph_end(field.name.span);
    }
}
