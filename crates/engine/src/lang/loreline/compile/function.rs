//! Functions, and the statements that only they have.

use ecow::eco_format;

use super::Compiler;
use super::expression::Use;
use crate::lang::loreline::syntax::{Block, Expression, Statement, StatementKind as Kind};
use crate::program::{BinaryOp, Function, LoopKind, LorelineOp, Name, Need, Offset, Op, Value};
use crate::source::{Code, Highlight, Span, Spanned};

/// The jumps out of a loop being compiled, and those to its next round.
#[derive(Default)]
pub struct Loop {
    exits: Vec<Offset>,
    pub repeats: Vec<Offset>,
}

impl Compiler<'_> {
    pub(super) fn function(
        &mut self,
        name: &Spanned<Name>,
        parameters: &[(Spanned<Name>, Option<Expression>)],
        body: &Block,
    ) {
        let (span, first_mark) = (name.span, self.chunk.marks.len());
        self.paint(span, Highlight::Function);
        let names: Vec<Name> = parameters.iter().map(|(name, _)| name.value.clone()).collect();
        self.in_function = true;
        self.locals = names.iter().map(|name| (name.clone(), name.clone())).collect();
        let entry = self.routine(span, |it| {
            for (Spanned { value: name, span }, default) in parameters {
                it.paint(*span, Highlight::Variable);
                let Some(default) = default else { continue };
                it.apply_to(name, BinaryOp::Equal, Value::Undefined, *span);
                let given = it.emit(Op::JumpUnless(0), *span);
                it.expression(default);
                it.store(name, *span);
                it.chunk.land([given]);
            }
            if body.is_empty() {
                names.iter().for_each(|name| it.load(name, span));
                let external = LorelineOp::External(name.value.clone(), names.len() as u32);
                it.emit_loreline(external, span);
                it.emit(Op::Return, span);
            }
            it.returning(body);
        });
        self.in_function = false;
        self.locals = Vec::new();
        let name = name.value.clone();
        for mark in &mut self.chunk.marks[first_mark..] {
            mark.function = Some(name.clone());
        }
        self.chunk.functions.push(Function { name, span, parameters: names, entry });
    }

    /// A block whose last statement's value is the function's result.
    fn returning(&mut self, block: &Block) {
        let Some((last, before)) = block.split_last() else { return };
        let locals = self.locals.len();
        for statement in before {
            self.statement(statement);
        }
        match &last.value {
            Kind::Expression(result) => {
                self.used(result, Use::Value);
                self.emit(Op::Return, last.span);
            }
            Kind::If(branches) => self.conditional(branches, last.span, Self::returning),
            Kind::Switch(subject, cases) => self.switch(subject, cases, Self::returning),
            _ => self.statement(last),
        }
        self.locals.truncate(locals);
    }

    /// A block whose variables end with it.
    pub(super) fn scoped(&mut self, block: &Block) {
        let locals = self.locals.len();
        self.block(block);
        self.locals.truncate(locals);
    }

    pub(super) fn stored_as(&self, name: &Name) -> Name {
        self.locals.iter().rfind(|(own, _)| own == name).map_or(name, |(_, stored)| stored).clone()
    }

    /// Brings a variable into scope. Its stored name is unique, so it can shadow others.
    fn declare(&mut self, name: &Spanned<Name>) -> Name {
        self.paint(name.span, Highlight::Variable);
        let stored = eco_format!("{} {}", name.value, self.locals.len());
        self.locals.push((name.value.clone(), stored.clone()));
        stored
    }

    /// Stores the value on the stack in a variable of this frame.
    pub(super) fn store_local(&mut self, name: &Name, span: Span) {
        self.emit_loreline(LorelineOp::Local(name.clone()), span);
        self.store(name, span);
    }

    pub(super) fn store(&mut self, name: &Name, span: Span) {
        self.emit(Op::Store { name: name.clone(), keys: 0 }, span);
    }

    pub(super) fn load(&mut self, name: &Name, span: Span) {
        self.emit(Op::Load { name: name.clone(), need: Need::Maybe }, span);
    }

    /// Pushes the result of `name op constant`.
    pub(super) fn apply_to(&mut self, name: &Name, op: BinaryOp, constant: Value, span: Span) {
        self.load(name, span);
        self.emit(Op::Push(constant), span);
        self.emit(Op::Binary(op), span);
    }

    pub(super) fn function_statement(&mut self, &Statement { ref value, span }: &Statement) {
        let optional = |it: &mut Self, value: &Option<Expression>| match value {
            Some(value) => it.expression(value),
            None => _ = it.emit(Op::Push(Value::Undefined), span),
        };
        match value {
            Kind::Var(name, value) => {
                optional(self, value);
                let stored = self.declare(name);
                self.store_local(&stored, name.span);
            }
            Kind::Return(value) => {
                optional(self, value);
                self.emit(Op::Return, span);
            }
            Kind::While { condition, body, tests_first } => {
                self.repeat(LoopKind::Endless, None, condition.span, |it| {
                    if !tests_first {
                        it.scoped(body);
                        it.land_repeats();
                    }
                    let exit = it.test(condition);
                    it.add_exit(exit);
                    if *tests_first {
                        it.scoped(body);
                    }
                })
            }
            Kind::For { item, items, end, body } => self.each(item, items, end.as_ref(), body),
            Kind::Switch(subject, cases) => self.switch(subject, cases, Self::scoped),
            _ => {
                let jump = self.emit(Op::Jump(self.chunk.here() + 1), span);
                match (self.loops.last_mut(), value) {
                    (Some(innermost), Kind::Break) => innermost.exits.push(jump),
                    (Some(innermost), _) => innermost.repeats.push(jump),
                    (None, _) => {
                        let hint = "Put it inside a `for` or `while`.";
                        self.chunk.report(Code::Misplaced, span, "this is not inside a loop", hint);
                    }
                }
            }
        }
    }

    pub(super) fn repeat(
        &mut self,
        kind: LoopKind,
        item: Option<Name>,
        span: Span,
        body: impl FnOnce(&mut Self),
    ) {
        let depth = self.loops.len() as u8;
        self.emit(Op::LoopStart { depth, kind }, span);
        let top = self.emit(Op::loop_next(depth, item, None), span);
        self.loops.push(Loop { exits: vec![top], repeats: Vec::new() });
        body(self);
        self.land_repeats();
        self.emit(Op::Jump(top), span);
        let finished = self.loops.pop().unwrap_or_default();
        self.chunk.land(finished.exits);
        self.emit(Op::LoopEnd { depth }, span);
    }

    fn add_exit(&mut self, jump: Offset) {
        if let Some(innermost) = self.loops.last_mut() {
            innermost.exits.push(jump);
        }
    }

    fn land_repeats(&mut self) {
        let repeats = self.loops.last_mut().map(|innermost| std::mem::take(&mut innermost.repeats));
        self.chunk.land(repeats.unwrap_or_default());
    }

    fn each(
        &mut self,
        item: &Spanned<Name>,
        items: &Expression,
        end: Option<&Expression>,
        body: &Block,
    ) {
        let (span, locals) = (item.span, self.locals.len());
        self.expression(items);
        let Some(end) = end else {
            self.emit_loreline(LorelineOp::Items, items.span);
            let stored = self.declare(item);
            self.repeat(LoopKind::Items, Some(stored), span, |it| it.scoped(body));
            return self.locals.truncate(locals);
        };
        self.expression(end);
        let stored = self.declare(item);
        let (next, limit) = (eco_format!("{stored} next"), eco_format!("{stored} limit"));
        self.store_local(&limit, span);
        self.store_local(&next, span);
        self.repeat(LoopKind::Endless, None, span, |it| {
            it.load(&next, span);
            it.load(&limit, span);
            it.emit(Op::Binary(BinaryOp::Less), span);
            let exit = it.emit(Op::JumpUnless(0), span);
            it.add_exit(exit);
            it.load(&next, span);
            it.store_local(&stored, span);
            it.apply_to(&next, BinaryOp::Add, Value::Int(1), span);
            it.store(&next, span);
            it.scoped(body);
        });
        self.locals.truncate(locals);
    }

    fn switch(
        &mut self,
        subject: &Expression,
        cases: &[(Vec<Expression>, Block)],
        body: fn(&mut Self, &Block),
    ) {
        let (span, mut exits) = (subject.span, Vec::new());
        self.expression(subject);
        for (values, block) in cases.iter().filter(|(values, _)| !values.is_empty()) {
            let mut matched = Vec::new();
            for value in values {
                self.emit(Op::Duplicate, span);
                self.expression(value);
                self.emit(Op::Binary(BinaryOp::Equal), value.span);
                matched.push(self.emit(Op::JumpIf(0), value.span));
            }
            let skip = self.emit(Op::Jump(0), span);
            self.chunk.land(matched);
            self.emit(Op::Pop, span);
            body(self, block);
            exits.push(self.emit(Op::Jump(0), span));
            self.chunk.land([skip]);
        }
        self.emit(Op::Pop, span);
        if let Some((_, default)) = cases.iter().find(|(values, _)| values.is_empty()) {
            body(self, default);
        }
        self.chunk.land(exits);
    }
}
