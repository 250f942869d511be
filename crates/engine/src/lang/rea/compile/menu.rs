//! A group of options: first each is tested and offered, then come the bodies.

use super::attributes::{Attributes, written_name};
use super::control::Loop;
use super::repetition::Repetition;
use super::{Compiler, MenuRule};
use crate::lang::rea::syntax::{Clause, Command, Expression, Keyword, Node, NodeKind, OptionNode};
use crate::program::{Command as BuiltinCommand, LoopKind, MarkKind, Offset, Op};
use crate::source::{Slice, Span};

#[derive(Default)]
struct Group<'t> {
    /// Each option with the instruction that needs to know where its body is.
    bodies: Vec<(Offset, &'t OptionNode)>,
    marks: Vec<u32>,
    /// Whether something is always on offer.
    inexhaustible: bool,
}

/// What the blocks around an option do to it.
#[derive(Clone, Copy, Default)]
struct Wrapping<'t> {
    conditional: bool,
    repetition: Repetition<'t>,
}

impl Compiler<'_> {
    pub(super) fn menu(&mut self, nodes: &[Node]) {
        let span = first_line(self.text, nodes[0].span);
        // The rules are for this group, and not for those inside its options.
        let rules = std::mem::take(&mut self.context.menu_rules);
        let repeat = rules.iter().rev().find_map(|rule| match rule {
            MenuRule::Repeat(count) => Some(count),
            MenuRule::Poll(_) => None,
        });
        let top = repeat.map(|count| self.start_repeating(count.as_ref(), span));
        let mark = self.mark(MarkKind::Menu, span);
        let poll = rules.iter().rev().find_map(|rule| match rule {
            MenuRule::Poll(poll) => Some(poll),
            MenuRule::Repeat(_) => None,
        });
        if let Some(poll) = poll {
            self.open_poll(poll);
        }
        let mut group = Group::default();
        self.offers(nodes, Wrapping::default(), &mut group);
        self.emit_pause(mark, Op::Choose { mark, can_run_out: !group.inexhaustible }, span);
        if let Some(poll) = poll {
            self.close_poll(poll);
        }
        let mut exits = vec![self.emit(Op::Jump(0), span)];
        for (offer, option) in group.bodies {
            self.land([offer]);
            if let Some(poll) = poll.filter(|_| !option.fallback) {
                let is_vote = poll.builtin == BuiltinCommand::Vote;
                let picked = if is_vote { BuiltinCommand::Voted } else { BuiltinCommand::Raced };
                self.builtin(picked, Vec::new(), span);
            }
            self.context.line_used = true;
            match poll.filter(|_| option.fallback) {
                // A poll's fallback runs only in a group, when nobody picks.
                Some(_) => self.for_groups(|it| it.nodes(&option.body)),
                None => self.nodes(&option.body),
            }
            match top.filter(|_| !option.fallback) {
                Some(top) => {
                    self.emit(Op::Gather, span);
                    self.emit(Op::Jump(top), span);
                }
                None => exits.push(self.emit(Op::Jump(0), span)),
            }
        }
        self.land(exits);
        if let Some(repeated) = top.and_then(|_| self.context.loops.pop()) {
            self.land(repeated.exits);
            self.emit(Op::LoopEnd { depth: self.context.loops.len() as u8 }, span);
        }
        self.emit(Op::Gather, span);
        self.context.menu_rules = rules;
        self.context.line_used = false;
    }

    /// Gives the offset at which each round starts.
    fn start_repeating(&mut self, count: Option<&Expression>, span: Span) -> Offset {
        let depth = self.context.loops.len() as u8;
        if let Some(count) = count {
            self.expression(count);
        }
        let kind = if count.is_some() { LoopKind::Times } else { LoopKind::Endless };
        self.emit(Op::LoopStart { depth, kind }, span);
        let head = self.label();
        let next = self.emit(Op::loop_next(depth, None, None), span);
        self.context.loops.push(Loop { head, exits: vec![next], wraps: self.context.wraps });
        head
    }

    fn offers<'t>(&mut self, nodes: &'t [Node], wrapping: Wrapping<'t>, group: &mut Group<'t>) {
        for node in nodes {
            match &node.value {
                NodeKind::Option(option) => self.offer(option, node.span, wrapping, group),
                NodeKind::Command(command) => self.wrapped_offers(command, wrapping, group),
                _ => {}
            }
        }
    }

    fn wrapped_offers<'t>(
        &mut self,
        command: &'t Command,
        outer: Wrapping<'t>,
        group: &mut Group<'t>,
    ) {
        let mut attributes = Attributes::new(&command.first.tag);
        let repetition = Repetition::of(&mut attributes).or(outer.repetition);
        let inner = Wrapping { conditional: true, repetition };
        let mut name = attributes.named("name").and_then(written_name);
        self.report_unused(attributes);
        if command.keyword() == Keyword::If {
            return self.branches(command.clauses(), Self::clause_test, |it, _, clause| {
                it.count_execution(name.take());
                it.offers(&clause.body, inner, group);
            });
        }
        let first_mark = group.marks.len();
        self.count_execution(name);
        self.offers(
            &command.first.body,
            Wrapping { repetition: Repetition::Never, ..inner },
            group,
        );
        // What follows `{then}` is offered once all that came before it has been chosen.
        for Clause { tag, body } in &command.rest {
            let mut waiting = Vec::new();
            for &mark in &group.marks[first_mark..] {
                self.emit(Op::Count { mark }, tag.span);
                waiting.push(self.emit(Op::JumpUnless(0), tag.span));
            }
            self.offers(body, inner, group);
            self.land(waiting);
        }
    }

    fn offer<'t>(
        &mut self,
        option: &'t OptionNode,
        whole: Span,
        wrapping: Wrapping<'t>,
        group: &mut Group<'t>,
    ) {
        let span = option.marker.to(option.button);
        let mark = self.mark(MarkKind::Option, option.button);
        self.chunk.marks[mark as usize].detail = Span { start: option.button.end, end: whole.end };
        let repetition = if option.repeatable { wrapping.repetition } else { Repetition::Never };
        let counted = !option.fallback && !matches!(repetition, Repetition::Always);
        let mut skips = Vec::new();
        if counted {
            self.emit(Op::Count { mark }, span);
            skips.push(self.skip_if_counted(repetition, span));
            group.marks.push(mark);
        }
        skips.extend(option.conditions.iter().map(|condition| self.test(condition)));
        group.inexhaustible |= skips.is_empty() && !wrapping.conditional;
        let offer = if option.fallback {
            Op::Fallback(0)
        } else {
            let echoes = !option.before.is_empty();
            if echoes {
                self.capture(span, |it| it.nodes(&option.before));
            }
            self.capture(span, |it| it.nodes(&option.label));
            Op::Offer { mark, body: 0, echoes, counted, hidden: option.hidden }
        };
        group.bodies.push((self.emit(offer, span), option));
        self.land(skips);
    }
}

fn first_line(text: &str, span: Span) -> Span {
    span.prefix(text.slice(span.range()).lines().next().map_or(0, str::len))
}
