//! Text that changes or can be acted on, and the blocks that wait for an answer.

use super::Compiler;
use super::attributes::Attributes;
use super::builtin::Operand;
use super::cards::fields;
use crate::lang::cursor::continues_name;
use crate::lang::rea::syntax::{Command, Keyword, Node, NodeKind};
use crate::program::{
    CallSite, Command as BuiltinCommand, Op, SiteArgument, TimerBlock, Value, event_name,
};
use crate::source::{Slice, Span, normalize_prose};

impl Compiler<'_> {
    /// A paired command whose effect lasts over its body.
    pub(super) fn wrapping(
        &mut self,
        builtin: BuiltinCommand,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        let span = attributes.tag.span;
        let call = self.call_of(builtin, attributes.rest(), Vec::new(), span);
        self.wrapped(call, span, |it| {
            let replaced =
                (builtin == BuiltinCommand::Label).then(|| it.emit(Op::JumpUnless(0), span));
            it.body(command);
            it.land(replaced);
        });
        self.context.line_used = true;
    }

    /// A command that shows its body and then acts.
    pub(super) fn after_body(
        &mut self,
        builtin: BuiltinCommand,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        self.body(command);
        self.builtin_with(builtin, attributes.rest(), Vec::new(), attributes.tag.span);
    }

    /// A command that asks for an answer. Its body asks the question, unless it acts on the answer.
    pub(super) fn asking(
        &mut self,
        builtin: BuiltinCommand,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        let span = attributes.tag.span;
        let purpose = (builtin != BuiltinCommand::Input).then(|| attributes.named("hint"));
        if let Some(purpose) = purpose.flatten() {
            self.print(purpose);
            self.paragraph_end(span);
        }
        let mut own = Attributes::new(attributes.tag);
        let variable = own.named("name").map(|name| self.text.slice(name.span.range()));
        if !self.acts_on_answer(&command.first.body, variable.map(|it| it.trim_matches('"'))) {
            return self.after_body(builtin, command, attributes);
        }
        self.builtin_with(builtin, attributes.rest(), Vec::new(), span);
        self.builtin(BuiltinCommand::WasSensed, Vec::new(), span);
        let skipped = self.emit(Op::JumpUnless(0), span);
        self.body(command);
        self.land([skipped]);
    }

    fn acts_on_answer(&self, body: &[Node], variable: Option<&str>) -> bool {
        let is_named = |span: Span| {
            let mut words = self.text.slice(span.range()).split(|c| !continues_name(c) && c != '.');
            words.any(|word| Some(word) == variable)
        };
        body.iter().any(|node| match &node.value {
            NodeKind::Jump(_) | NodeKind::Tunnel(_) | NodeKind::Option(_) => true,
            NodeKind::Print { value, .. } => is_named(value.span),
            NodeKind::Command(inner) => {
                use Keyword::{Earn, Give, Play, Set, Spend, Take, Trigger};
                matches!(inner.keyword(), Set | Give | Take | Play | Earn | Spend | Trigger)
                    || inner
                        .clauses()
                        .any(|it| is_named(it.tag.span) || self.acts_on_answer(&it.body, variable))
            }
            _ => false,
        })
    }

    pub(super) fn hint(&mut self, text: &[Node], hints: &[(u8, Vec<Node>)], span: Span) {
        let mut by_level: Vec<&[Node]> = vec![&[]; 9];
        hints.iter().for_each(|(level, hint)| by_level[usize::from(*level) - 1] = hint);
        let operands = vec![("hints", Operand::Texts(by_level))];
        let call = self.call_of(BuiltinCommand::Hint, Vec::new(), operands, span);
        self.wrapped(call, span, |it| it.nodes(text));
    }

    pub(super) fn cycle(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let Some(variable) = attributes.word() else {
            let example = "{cycle coat.colour begin}red|blue{end cycle}";
            return self.report_missing(attributes.tag, "a variable", example);
        };
        let mut count = 1;
        self.emit(Op::Push(variable.value.clone().into()), span);
        self.emit(Op::Capture, span);
        for node in &command.first.body {
            let NodeKind::Text = node.value else {
                self.nodes(std::slice::from_ref(node));
                continue;
            };
            // An escaped bar is a node that starts after its backslash.
            let written = self.text.slice(node.span.range());
            let starts_escaped = written.starts_with('|')
                && self.text.slice(..node.span.start as usize).ends_with('\\');
            for (index, piece) in written.split('|').enumerate() {
                let escaped = index == 1 && starts_escaped;
                if index > 0 && !escaped {
                    self.emit(Op::Captured, span);
                    self.emit(Op::Capture, span);
                    count += 1;
                }
                let piece = if escaped { format!("|{piece}") } else { piece.to_owned() };
                self.emit(Op::Text(normalize_prose(&piece)), node.span);
            }
        }
        self.emit(Op::Captured, span);
        self.emit(Op::Array(vec![None; count].into()), span);
        let words = SiteArgument::new(None, span);
        let variable = SiteArgument { literal: Some(variable.value.into()), ..words.clone() };
        self.call_with_pushed(BuiltinCommand::Cycle, vec![variable, words], span);
    }

    /// Each verb is its id, its label, and the routine that tells whether it is on offer.
    pub(super) fn verbs(&mut self, command: &Command) {
        let span = command.first.tag.span;
        self.children(&command.first.body, &[], "verbs");
        for field in fields(command) {
            let condition = field.condition.as_ref().map(|condition| {
                let event = event_name(["verb", self.text.slice(condition.span.range())]);
                self.handler(event.clone(), condition.span, |it| vec![it.test(condition)]);
                event
            });
            self.emit(Op::Push(field.name.value.clone().into()), span);
            self.captured(span, |it| it.nodes(field.text.as_deref().unwrap_or_default()));
            self.emit(Op::Push(Value::from(condition)), span);
            self.emit(Op::Array(vec![None; 3].into()), span);
        }
        self.emit(Op::Array(vec![None; fields(command).count()].into()), span);
        self.call_with_pushed(BuiltinCommand::Verbs, vec![SiteArgument::new(None, span)], span);
    }

    /// Calls a command whose arguments are on the stack already.
    fn call_with_pushed(&mut self, command: BuiltinCommand, pushed: Vec<SiteArgument>, span: Span) {
        self.emit_call(Op::Call(Box::new(CallSite::of_command(command, pushed))), span);
    }

    pub(super) fn timer(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        self.builtin_with(BuiltinCommand::Timer, attributes.rest(), Vec::new(), span);
        let start = self.label();
        self.body(command);
        let end = self.label();
        self.builtin(BuiltinCommand::EndTimer, Vec::new(), span);
        let loop_depth = self.context.loops.len() as u8;
        self.chunk.timers.push(TimerBlock { start, end, loop_depth });
    }
}
