//! Expressions, assignments and calls.

use super::Compiler;
use crate::lang::loreline::syntax::{Accessor, Expression, ExpressionKind as Kind, Field};
use crate::program::{BinaryOp, Builtin, CallSite, Command, MarkKind, Name, Op};
use crate::program::{LorelineFunction, LorelineOp, SiteArgument, Value};
use crate::source::{Highlight, Span, Spanned};

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Value,
    /// The expression is a statement, and must leave nothing on the stack.
    Effect,
}

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) {
        self.used(expression, Use::Value);
    }

    pub(super) fn used(&mut self, &Expression { ref value, span }: &Expression, used: Use) {
        match value {
            Kind::Literal(value) => {
                let is_text = value.as_str().is_some();
                self.paint(span, if is_text { Highlight::String } else { Highlight::Constant });
                self.emit(Op::Push(value.clone()), span);
            }
            Kind::Text(pieces) => {
                self.paint(span, Highlight::String);
                self.emit(Op::Capture, span);
                self.pieces(pieces);
                self.emit(Op::Captured, span);
            }
            Kind::Name(name) => {
                self.paint(span, Highlight::Variable);
                self.load(&self.stored_as(name), span);
            }
            Kind::List(items) => {
                items.iter().for_each(|item| self.expression(item));
                self.emit_loreline(LorelineOp::List(items.len() as u32), span);
            }
            Kind::Map(fields) => self.map(fields, span),
            Kind::Call(name, arguments) => self.call(name, arguments, used, span),
            Kind::Access(whole, steps) => self.access(whole, steps),
            Kind::Negate(operand) | Kind::Not(operand) => {
                self.expression(operand);
                self.emit(if matches!(value, Kind::Not(_)) { Op::Not } else { Op::Negate }, span);
            }
            Kind::Chain(first, rest) => {
                self.expression(first);
                for (op, operand) in rest {
                    self.operation(op, operand, first.span.to(operand.span));
                }
            }
            Kind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let to_otherwise = self.test(condition);
                self.expression(then);
                let done = self.emit(Op::Jump(0), span);
                self.chunk.land([to_otherwise]);
                self.expression(otherwise);
                self.chunk.land([done]);
            }
            Kind::Assign { target, operator, value, gives_old } => {
                self.assign(target, *operator, value, used);
                if *gives_old && used == Use::Value {
                    let undo = if *operator == Some(BinaryOp::Increase) { -1 } else { 1 };
                    self.emit(Op::Push(Value::Int(undo)), span);
                    self.emit(Op::Binary(BinaryOp::Add), span);
                }
                return;
            }
        }
        if used == Use::Effect {
            self.emit(Op::Pop, span);
        }
    }

    /// `and` and `or` short-circuit only inside functions.
    fn operation(&mut self, op: &Spanned<BinaryOp>, operand: &Expression, span: Span) {
        self.paint(op.span, Highlight::Keyword);
        let short_circuits = self.in_function && matches!(op.value, BinaryOp::And | BinaryOp::Or);
        let decided = short_circuits.then(|| {
            self.emit(Op::Duplicate, span);
            self.emit(Op::jump_when(op.value == BinaryOp::Or), span)
        });
        self.expression(operand);
        self.emit(Op::Binary(op.value), span);
        if decided.is_some() {
            self.chunk.land(decided);
            self.emit(Op::Not, span);
            self.emit(Op::Not, span);
        }
    }

    pub(super) fn map(&mut self, fields: &[Field], span: Span) {
        for (name, value) in fields {
            self.paint(name.span, Highlight::Variable);
            self.expression(value);
        }
        let names = fields.iter().map(|(name, _)| name.value.clone()).collect();
        self.emit_loreline(LorelineOp::Map(names), span);
    }

    fn access(&mut self, whole: &Expression, steps: &[Spanned<Accessor>]) {
        self.expression(whole);
        for Spanned { value, span } in steps {
            match value {
                Accessor::Item(key) => {
                    self.key(key, *span);
                    self.emit(Op::Index, *span);
                }
                Accessor::Method(name, arguments) => {
                    self.paint(span.prefix(1 + name.len()), Highlight::Function);
                    arguments.iter().for_each(|argument| self.expression(argument));
                    let method = LorelineOp::Method(name.clone(), arguments.len() as u32);
                    self.emit_loreline(method, *span);
                }
            }
        }
    }

    fn key(&mut self, key: &Expression, step: Span) {
        self.expression(key);
        if key.span == step {
            self.paint(step, Highlight::Variable);
        }
    }

    fn assign(
        &mut self,
        target: &Expression,
        operator: Option<BinaryOp>,
        value: &Expression,
        used: Use,
    ) {
        let span = target.span;
        let new_value = |it: &mut Self| {
            it.expression(value);
            if let Some(op) = operator {
                it.emit(Op::Binary(op), span.to(value.span));
            }
        };
        match &target.value {
            Kind::Name(name) => {
                self.paint(span, Highlight::Variable);
                if operator.is_some() {
                    self.expression(target);
                }
                new_value(self);
                if used == Use::Value {
                    self.emit(Op::Duplicate, span);
                }
                self.store(&self.stored_as(name), span);
            }
            Kind::Access(whole, steps) => {
                let Some((Spanned { value: Accessor::Item(key), span: step }, before)) =
                    steps.split_last()
                else {
                    return;
                };
                self.access(whole, before);
                self.key(key, *step);
                if operator.is_some() {
                    self.emit_loreline(LorelineOp::DuplicateTwo, span);
                    self.emit(Op::Index, span);
                }
                new_value(self);
                self.emit_loreline(LorelineOp::SetItem, span);
                if used == Use::Effect {
                    self.emit(Op::Pop, span);
                }
            }
            _ => {}
        }
    }

    fn call(&mut self, name: &Spanned<Name>, arguments: &[Expression], used: Use, span: Span) {
        self.paint(name.span, Highlight::Function);
        let again = self.chunk.here();
        let argument = |it: &Expression| {
            self.expression(it);
            let literal =
                if let Kind::Literal(value) = &it.value { Some(value.clone()) } else { None };
            let variable = if let Kind::Name(name) = &it.value { Some(name.clone()) } else { None };
            SiteArgument { name: None, span: self.translated.unwrap_or(it.span), literal, variable }
        };
        let mut arguments = Vec::from_iter(arguments.iter().map(argument));
        let alone = used == Use::Effect;
        if name.value == "wait" && arguments.len() == 1 {
            self.emit(Op::Push(true.into()), span);
            arguments.push(SiteArgument::new(Some("skippable"), span));
            let site = CallSite { alone, ..CallSite::of_command(Command::Wait, arguments) };
            self.emit_call(MarkKind::Question, Op::Call(Box::new(site)), span);
            self.emit(Op::JumpUnless(again), span);
            self.emit(Op::Push(Value::Undefined), span);
            return;
        }
        let builtin = LorelineFunction::find(&name.value).map(Builtin::Loreline);
        let site =
            CallSite { function: Some(self.full_name(&name.value)), builtin, arguments, alone };
        self.emit_call(MarkKind::Call, Op::Call(Box::new(site)), span);
    }
}
