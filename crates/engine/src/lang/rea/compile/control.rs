//! Branches and loops.

use super::Compiler;
use super::attributes::Attributes;
use super::expression::ValueUse;
use super::repetition::Repetition;
use crate::lang::rea::syntax::{Clause, Command, Expression, Head, Keyword, Tag};
use crate::program::{BinaryOp, LoopKind, Name, Offset, Op, Value};
use crate::source::{Code, Slice, Span, Spanned};

/// A loop being compiled.
pub struct Loop {
    pub head: Offset,
    pub exits: Vec<Offset>,
    /// The styles that were open when it started.
    pub wraps: usize,
}

impl Compiler<'_> {
    /// Compiles the clauses as alternatives: `test` emits the jump that skips one, if any does.
    pub(super) fn branches<'t>(
        &mut self,
        clauses: impl Iterator<Item = &'t Clause>,
        mut test: impl FnMut(&mut Self, usize, &'t Clause) -> Option<Offset>,
        mut body: impl FnMut(&mut Self, usize, &'t Clause),
    ) {
        let (mut used_in_tests, mut used_after) = (self.context.line_used, self.context.line_used);
        let (mut exits, mut clauses) = (Vec::new(), clauses.enumerate().peekable());
        while let Some((index, clause)) = clauses.next() {
            self.context.line_used = used_in_tests;
            let skip = test(self, index, clause);
            used_in_tests = self.context.line_used;
            body(self, index, clause);
            used_after |= self.context.line_used;
            if clauses.peek().is_some() {
                exits.push(self.emit(Op::Jump(0), clause.tag.span));
            }
            self.land(skip);
        }
        self.land(exits);
        self.context.line_used = used_after || used_in_tests;
    }

    /// Emits the jump that is taken unless the clause's condition holds.
    pub(super) fn clause_test(&mut self, index: usize, clause: &Clause) -> Option<Offset> {
        let tag = &clause.tag;
        if index > 0 {
            self.report_unused(Attributes::new(tag));
        }
        match &tag.head {
            Head::None => None,
            Head::Expression(condition) => Some(self.test(condition)),
            _ => Some(self.test(&Expression::of_value(Value::Undefined, tag.span))),
        }
    }

    pub(super) fn conditional(&mut self, command: &Command, mut name: Option<Spanned<Name>>) {
        self.branches(command.clauses(), Self::clause_test, |it, _, clause| {
            it.count_execution(name.take());
            it.nodes(&clause.body);
        });
    }

    pub(super) fn once(&mut self, command: &Command) {
        let first = &command.first;
        let test = |it: &mut Self, index, _: &Clause| match index {
            0 => it.skip_repeats(Repetition::Never, extent(first), first.tag.span),
            _ => None,
        };
        self.branches(command.clauses(), test, |it, _, clause| it.nodes(&clause.body));
    }

    pub(super) fn switch(&mut self, command: &Command) {
        let Clause { tag: Tag { head, span, .. }, body } = &*command.first;
        let Head::Expression(subject) = head else { return };
        if let Some(stray) = body.iter().find(|node| self.is_content(node)) {
            let message = "this comes before the first `case`, so it is never read";
            let hint = "Move it above the `switch`, or into a case.";
            self.report(Code::Unreachable, stray.span, message, hint);
        }
        self.expression(subject);
        let is_case = |clause: &&Clause| clause.tag.keyword.value == Keyword::Case;
        let nothing = Clause { tag: Tag::bare(Keyword::Default, *span), body: Vec::new() };
        let default = command.rest.iter().find(|clause| !is_case(clause)).unwrap_or(&nothing);
        let test =
            |it: &mut Self, _, clause: &Clause| is_case(&clause).then(|| it.case_test(&clause.tag));
        let clauses = command.rest.iter().filter(is_case).chain([default]);
        self.branches(clauses, test, |it, _, clause| {
            it.emit(Op::Pop, clause.tag.span);
            it.nodes(&clause.body);
        });
    }

    /// Compares the subject, which stays on the stack, with each of a case's values.
    fn case_test(&mut self, tag: &Tag) -> Offset {
        let mut matched = Vec::new();
        for value in &tag.arguments {
            self.emit(Op::Duplicate, tag.span);
            self.expression(&value.value);
            self.emit(Op::Binary(BinaryOp::Equal), tag.span);
            matched.push(self.emit(Op::JumpIf(0), tag.span));
        }
        let skip = self.emit(Op::Jump(0), tag.span);
        self.land(matched);
        skip
    }

    pub(super) fn repetition(&mut self, command: &Command, attributes: &mut Attributes) {
        let Tag { head, span, .. } = attributes.tag;
        let depth = self.context.loops.len() as u8;
        let index = attributes.word().map(|name| name.value);
        let item = match head {
            Head::Each { item, items } => {
                self.expression_at(items, ValueUse::List);
                Some(item.value.clone())
            }
            _ => None,
        };
        let kind = if item.is_some() { LoopKind::Items } else { LoopKind::Endless };
        self.emit(Op::LoopStart { depth, kind }, *span);
        let top = self.label();
        let mut exits = vec![self.emit(Op::loop_next(depth, item, index), *span)];
        if let Head::Expression(condition) = head {
            self.expression(condition);
            exits.push(self.emit(Op::JumpUnless(0), *span));
        }
        self.context.loops.push(Loop { head: top, exits, wraps: self.context.wraps });
        self.body(command);
        self.emit(Op::Jump(top), *span);
        let exits = self.context.loops.pop().map(|finished| finished.exits);
        self.land(exits.unwrap_or_default());
        self.emit(Op::LoopEnd { depth }, *span);
        self.context.line_used = true;
    }

    pub(super) fn leave_loop(&mut self, tag: &Tag) {
        let keyword = tag.keyword.value;
        let Some(&Loop { head, wraps, .. }) = self.context.loops.last() else {
            let message = format!("`{}` is not inside a loop", keyword.name());
            let hint = "Put it inside a `for` or `while`.";
            return self.report(Code::Misplaced, tag.span, message, hint);
        };
        for _ in wraps..self.context.wraps {
            self.emit(Op::Unwrap, tag.span);
        }
        if self.context.line_used && self.text.slice(tag.span.end as usize..).starts_with('\n') {
            self.emit(Op::LineEnd, tag.span);
        }
        let jump = self.emit(Op::Jump(head), tag.span);
        if let (Keyword::Break, Some(innermost)) = (keyword, self.context.loops.last_mut()) {
            innermost.exits.push(jump);
        }
    }
}

/// From a clause's tag to the end of its body.
fn extent(clause: &Clause) -> Span {
    clause.tag.span.to(clause.body.last().map_or(clause.tag.span, |last| last.span))
}
