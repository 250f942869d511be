//! Text that changes or can be acted on, and the blocks that wait for an answer.

use super::Compiler;
use super::attributes::Attributes;
use super::builtin::Operand;
use super::cards::fields;
use crate::lang::rea::syntax::{Command, Node, NodeKind};
use crate::program::{
    Command as BuiltinCommand, Name, Op, SiteArgument, TimerBlock, Value, event_name,
};
use crate::source::{Span, Spanned, normalize};

impl Compiler<'_> {
    /// A paired command whose order lasts over its body.
    pub(super) fn wrapping(
        &mut self,
        builtin_command: BuiltinCommand,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        let content = attributes.named("content");
        let call =
            self.call_of(builtin_command, attributes.rest(), Vec::new(), attributes.tag.span);
        self.wrapped(call, attributes.tag.span, |it| {
            let replaced = (builtin_command == BuiltinCommand::Label)
                .then(|| it.emit(Op::JumpUnless(0), attributes.tag.span));
            it.content(content, command);
            it.land(replaced);
        });
        self.context.line_used = true;
    }

    /// A command that shows its body and then acts.
    pub(super) fn after_body(
        &mut self,
        builtin_command: BuiltinCommand,
        command: &Command,
        attributes: &mut Attributes,
    ) {
        self.body(command, attributes);
        self.order_with(builtin_command, attributes.rest(), Vec::new(), attributes.tag.span);
    }

    pub(super) fn hint(&mut self, text: &[Node], hints: &[(u8, Vec<Node>)], span: Span) {
        let mut by_level: Vec<&[Node]> = vec![&[]; 9];
        hints.iter().for_each(|(level, hint)| by_level[usize::from(*level) - 1] = hint);
        let call = self.call_of(
            BuiltinCommand::Hint,
            Vec::new(),
            vec![("hints", Operand::Texts(by_level))],
            span,
        );
        self.wrapped(call, span, |it| it.nodes(text));
    }

    pub(super) fn cycle(&mut self, command: &Command, attributes: &mut Attributes) {
        let span = attributes.tag.span;
        let Some(variable) = attributes.word() else {
            return self.report_missing(
                attributes.tag,
                "a variable",
                "{cycle coat.colour begin}red|blue{end cycle}",
            );
        };
        let mut count = 1;
        self.emit(Op::Push(variable.value.clone().into()), span);
        self.emit(Op::Capture, span);
        for node in &command.first.body {
            let NodeKind::Text = node.value else {
                self.nodes(std::slice::from_ref(node));
                continue;
            };
            for (index, piece) in self.text[node.span.range()].split('|').enumerate() {
                // An escaped bar is a node that starts after its backslash.
                let escaped = index == 1 && self.text[..=node.span.start as usize].ends_with("\\|");
                if index > 0 && !escaped {
                    self.emit(Op::Captured, span);
                    self.emit(Op::Capture, span);
                    count += 1;
                }
                let piece = if escaped { format!("|{piece}") } else { piece.to_owned() };
                self.emit(Op::Text(normalize(&piece)), node.span);
            }
        }
        self.emit(Op::Captured, span);
        self.emit(Op::Array(vec![None; count].into()), span);
        self.order_pushed(BuiltinCommand::Cycle, Some(variable), 2, span);
    }

    /// Each verb is its id, its label, and the routine that tells whether it is on offer.
    pub(super) fn verbs(&mut self, command: &Command) {
        let span = command.first.tag.span;
        self.children(&command.first.body, &[], "verbs");
        for field in fields(command) {
            let condition = field.condition.as_ref().map(|condition| {
                let event = event_name(["verb", &self.text[condition.span.range()]]);
                self.handler(event.clone(), condition.span, |it| {
                    it.expression(condition);
                    vec![it.emit(Op::JumpUnless(0), condition.span)]
                });
                event
            });
            self.emit(Op::Push(field.name.value.clone().into()), span);
            self.captured(span, |it| it.nodes(field.text.as_deref().unwrap_or_default()));
            self.emit(Op::Push(Value::from(condition)), span);
            self.emit(Op::Array(vec![None; 3].into()), span);
        }
        self.emit(Op::Array(vec![None; fields(command).count()].into()), span);
        self.order_pushed(BuiltinCommand::Verbs, None, 1, span);
    }

    /// An order whose `count` arguments are on the stack, the first being the name `first`.
    fn order_pushed(
        &mut self,
        builtin_command: BuiltinCommand,
        first: Option<Spanned<Name>>,
        count: usize,
        span: Span,
    ) {
        let Op::Call(mut site) = self.call_of(builtin_command, Vec::new(), Vec::new(), span) else {
            return;
        };
        let mut names = first.map(|first| Value::from(first.value));
        let argument = |_| SiteArgument { name: None, span, literal: names.take(), variable: None };
        site.arguments = (0..count).map(argument).collect();
        self.emit_call(Op::Call(site), span);
    }

    pub(super) fn timer(&mut self, command: &Command, attributes: &mut Attributes) {
        let (span, content) = (attributes.tag.span, attributes.named("content"));
        self.order_with(BuiltinCommand::Timer, attributes.rest(), Vec::new(), span);
        let start = self.label();
        self.content(content, command);
        let end = self.label();
        self.builtin_command(BuiltinCommand::EndTimer, Vec::new(), span);
        self.chunk.timers.push(TimerBlock {
            start,
            end,
            loop_depth: self.context.loops.len() as u8,
        });
    }
}
