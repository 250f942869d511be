//! What is special about comparisons: sensors without a value, and slips of wording.

use super::Compiler;
use super::expression::Operation;
use crate::lang::rea::syntax::{Expression, Operator};
use crate::program::BinaryOp::{self, *};
use crate::program::{Need, Offset, Op, Value};
use crate::source::{Code, Diagnostic, Slice, Span};

fn orders(operator: Operator) -> bool {
    matches!(operator, Operator::Binary(Less | LessOrEqual | Greater | GreaterOrEqual))
}

fn is_negative(operator: Operator) -> bool {
    matches!(operator, Operator::Binary(NotEqual | NotIn | NotMatches))
}

fn compares(operator: Operator) -> bool {
    orders(operator)
        || is_negative(operator)
        || matches!(operator, Operator::Binary(Equal | In | Matches))
}

impl Compiler<'_> {
    /// Under `context.`, a comparison with a sensor that has no value neither holds nor fails.
    /// Gives the jumps that are taken then, where `undefined` would give the wrong answer.
    pub(super) fn jumps_if_unknown(
        &mut self,
        first: &Expression,
        rest: &[Operation],
    ) -> Vec<Offset> {
        let sides = || std::iter::once(first).chain(rest.iter().map(|(_, side)| side));
        let would_hold = |(it, _): &Operation| {
            compares(it.value) && is_negative(it.value) != self.context.is_negated
        };
        if !rest.last().is_some_and(would_hold)
            || sides().any(|side| side.literal().is_some_and(Value::is_undefined))
        {
            return Vec::new();
        }
        let mut jumps = Vec::new();
        for side in sides() {
            let sensor = side.variable().filter(|name| name.starts_with("world."));
            if let Some(name) =
                sensor.filter(|_| !self.text.slice(side.span.range()).contains("world."))
            {
                self.load(name, Need::Maybe, side.span);
                self.emit(Op::Push(Value::Undefined), side.span);
                self.emit(Op::Binary(BinaryOp::Equal), side.span);
                jumps.push(self.emit(Op::JumpIf(0), side.span));
            }
        }
        jumps
    }

    /// Warns of conditions that are written as they would be said.
    pub(super) fn check_chain(&mut self, first: &Expression, rest: &[Operation]) {
        let text = |span: Span| self.text.slice(span.range());
        let comparison = rest.iter().find(|(operator, _)| compares(operator.value));
        for (index, (operator, operand)) in rest.iter().enumerate() {
            let always_holds = |it: &Value| !matches!(it, Value::Bool(_)) && it.is_truthy();
            let is_bare = operand.literal().is_some_and(always_holds)
                && matches!(operator.value, Operator::And | Operator::Or);
            let written = text(operand.span);
            let before = index.checked_sub(1).map(|before| &rest[before]);
            let (message, span, meant) = match (comparison, before) {
                (Some((sign, _)), _) if is_bare => {
                    let subject = text(first.span.to(sign.span));
                    let message = format!("`{written}` by itself always holds");
                    (message, operand.span, format!("{subject} {written}"))
                }
                (None, None)
                    if is_bare && operator.value == Operator::Or && first.variable().is_some() =>
                {
                    let subject = text(first.span);
                    let message = format!("`or` gives `true` or `false`, and never `{written}`");
                    let meant = format!("{subject} ? {subject} : {written}");
                    (message, first.span.to(operand.span), meant)
                }
                (_, Some((earlier, middle))) if orders(earlier.value) && orders(operator.value) => {
                    let span = operator.span.to(operand.span);
                    let message = format!("this compares `true` or `false` with `{written}`");
                    (message, span, format!("and {} {}", text(middle.span), text(span)))
                }
                _ => continue,
            };
            let warning =
                Diagnostic::new(Code::Suspicious, span, message, format!("Write `{meant}`."));
            return self.chunk.diagnostics.push(warning.with_replacement(span, meant));
        }
    }
}
