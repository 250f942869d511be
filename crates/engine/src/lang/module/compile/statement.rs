use super::Compiler;
use super::names::Symbol;
use crate::lang::module::syntax::{
    Expression, ExpressionKind, Loop, Statement, StatementKind as Kind, Variable,
};
use crate::program::module::{Calculation, ModuleOp, Type};
use crate::program::{Offset, Op, Value};
use crate::source::{Code, Span};

/// The `break` and `continue` jumps of a loop or switch. `continues` is `None` for a switch.
pub struct Exits {
    breaks: Vec<Offset>,
    continues: Option<Vec<Offset>>,
}

impl Compiler {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.value {
            Kind::Declare(variables) => variables.iter().for_each(|it| self.local_variable(it)),
            Kind::Evaluate(expression) => self.for_effect(expression),
            Kind::Block(statements) => self.in_block(|it| it.statements(statements)),
            Kind::If(branches) => {
                let mut exits = Vec::new();
                for (index, (condition, body)) in branches.iter().enumerate() {
                    let skip = condition.as_ref().map(|condition| self.unless(condition));
                    self.in_block(|it| it.statement(body));
                    if index + 1 < branches.len() {
                        exits.push(self.chunk.emit(Op::Jump(0), span));
                    }
                    self.land(skip);
                }
                self.land(exits);
            }
            Kind::Loop(repeated) => self.in_block(|it| it.repetition(repeated, span)),
            Kind::Switch(subject, cases) => self.switch(subject, cases),
            Kind::Break => self.leave(true, span),
            Kind::Continue => self.leave(false, span),
            Kind::Return(value) => self.return_value(value.as_ref(), span),
        }
    }

    fn for_effect(&mut self, expression: &Expression) {
        if let ExpressionKind::Assign(assignment) = &expression.value {
            self.assign(assignment, false);
        } else {
            self.expression(expression);
            self.chunk.emit(Op::Pop, expression.span);
        }
    }

    fn local_variable(&mut self, variable: &Variable) {
        let symbol = if variable.is_constant {
            self.declare_constant(variable)
        } else {
            let (kind, slot) = (self.type_of(variable), self.new_slot());
            self.first_value(variable, &kind);
            self.emit_module_op(ModuleOp::SetLocal(slot), variable.name.span);
            Symbol::Local(slot, kind)
        };
        self.declare_local(&variable.name, symbol);
    }

    pub(super) fn first_value(&mut self, variable: &Variable, kind: &Type) {
        let span = variable.name.span;
        match (&variable.value, kind.plain_zero()) {
            (Some(value), _) => _ = self.value_for(value, kind),
            (None, Some(zero)) => self.push(zero, span),
            (None, None) => _ = self.emit_module_op(ModuleOp::Zero(Box::new(kind.clone())), span),
        }
    }

    /// Emits the jump that is taken unless `condition` holds.
    pub(super) fn unless(&mut self, condition: &Expression) -> Offset {
        self.condition(condition);
        self.chunk.emit(Op::JumpUnless(0), condition.span)
    }

    fn repetition(&mut self, Loop { start, condition, step, body, tests_last }: &Loop, span: Span) {
        if let Some(start) = &start {
            self.statement(start);
        }
        let test = |it: &mut Self, now: bool| {
            condition.as_ref().filter(|_| now).map(|condition| it.unless(condition))
        };
        let (top, at_top) = (self.label(), test(self, !tests_last));
        self.body.exits.push(Exits { breaks: Vec::new(), continues: Some(Vec::new()) });
        self.in_block(|it| it.statement(body));
        let Some(Exits { breaks, continues }) = self.body.exits.pop() else { return };
        self.land(continues.into_iter().flatten());
        for step in step {
            self.for_effect(step);
        }
        let at_bottom = test(self, *tests_last);
        self.chunk.emit(Op::Jump(top), span);
        self.land(breaks.into_iter().chain(at_top).chain(at_bottom));
    }

    /// Cases do not fall through.
    fn switch(&mut self, subject: &Expression, cases: &[(Vec<Expression>, Vec<Statement>)]) {
        let kind = self.expression(subject);
        let slot = self.new_slot();
        let span = subject.span;
        self.emit_module_op(ModuleOp::SetLocal(slot), span);
        let test = |label: &Expression, it: &mut Self| {
            it.emit_module_op(ModuleOp::Local(slot), label.span);
            it.calculate(Calculation::Equal, kind.clone(), label, label.span);
            it.chunk.emit(Op::JumpIf(0), label.span)
        };
        let tests =
            cases.iter().map(|(labels, _)| Vec::from_iter(labels.iter().map(|it| test(it, self))));
        let tests = Vec::from_iter(tests);
        let mut otherwise = Some(self.chunk.emit(Op::Jump(0), span));
        self.body.exits.push(Exits { breaks: Vec::new(), continues: None });
        for ((labels, body), matched) in cases.iter().zip(tests) {
            self.land(matched.into_iter().chain(otherwise.take_if(|_| labels.is_empty())));
            self.in_block(|it| it.statements(body));
            self.leave(true, span);
        }
        let breaks = self.body.exits.pop().into_iter().flat_map(|exits| exits.breaks);
        self.land(breaks.chain(otherwise));
    }

    fn leave(&mut self, breaks: bool, span: Span) {
        let mut around = self.body.exits.iter_mut().rev();
        let jumps =
            around.find_map(|it| if breaks { Some(&mut it.breaks) } else { it.continues.as_mut() });
        match jumps {
            Some(jumps) => jumps.push(self.chunk.emit(Op::Jump(0), span)),
            None => {
                _ = self.report(Code::Misplaced, span, "this is not inside a loop", "Remove it.")
            }
        }
    }

    fn return_value(&mut self, value: Option<&Expression>, span: Span) {
        self.body.returns = true;
        match (value, self.body.result.clone().unwrap_or(Type::Void)) {
            (None, Type::Void | Type::Unknown) => self.push(Value::Undefined, span),
            (Some(_), Type::Void) => {
                let hint = "Declare the function with a type.";
                self.type_error(span, "nothing can be returned here", hint);
            }
            (None, kind) => {
                self.type_error(span, format!("this must return `{kind}`"), "Give it a value.");
            }
            (Some(value), kind) => _ = self.value_for(value, &kind),
        }
        self.emit_module_op(ModuleOp::Return, span);
    }
}
