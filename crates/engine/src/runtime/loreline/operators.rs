//! Loreline's operators, which never convert their operands.

use super::heap::Shape;
use super::{Outcome, mismatch};
use crate::program::{BinaryOp, BoundedText, Value};
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::source::Code;

impl Machine<'_> {
    /// What to call a value's type in a message.
    pub(super) fn kind_of(&self, value: &Value) -> &'static str {
        match self.state.heap.get(value) {
            Some((Shape::List, _)) => "an array",
            Some(_) => "a map",
            None if value.is_undefined() => "null",
            None => value.kind(),
        }
    }

    pub(super) fn number(&self, value: &Value) -> Result<f64, RuntimeError> {
        match value {
            Value::Int(number) => Ok(*number as f64),
            Value::Float(number) => Ok(*number),
            _ => Err(mismatch("a number", self.kind_of(value))),
        }
    }

    pub(super) fn is_true(&self, value: &Value) -> bool {
        match self.state.heap.get(value) {
            Some((Shape::List, items)) => !items.is_empty(),
            _ => value.is_truthy(),
        }
    }

    /// Whether `value` passes as a condition. Inside a function, only `true` does.
    pub(super) fn passes(&self, value: &Value) -> bool {
        if self.state.in_function() { *value == Value::Bool(true) } else { self.is_true(value) }
    }

    pub(super) fn operate(&mut self, op: BinaryOp, left: &Value, right: &Value) -> Outcome {
        use BinaryOp::*;
        self.state.budget.charge(((left.weight() + right.weight()) / 64) as u64);
        match op {
            Equal | NotEqual => return Ok(((left == right) == (op == Equal)).into()),
            And | Or => {
                let other = [left, right].into_iter().find(|it| !matches!(it, Value::Bool(_)));
                if let Some(other) = other.filter(|_| !self.state.in_function()) {
                    return Err(mismatch("true or false on both sides", self.kind_of(other)));
                }
                let (left, right) = (self.passes(left), self.passes(right));
                return Ok(if op == And { left && right } else { left || right }.into());
            }
            Add | Increase if left.as_str().is_some() || right.as_str().is_some() => {
                let mut joined = BoundedText(self.print(left)?);
                joined.push(&self.print(right)?)?;
                return Ok(joined.0.into());
            }
            _ => {}
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        Ok(match op {
            Less => (a < b).into(),
            LessOrEqual => (a <= b).into(),
            Greater => (a > b).into(),
            GreaterOrEqual => (a >= b).into(),
            Divide | Remainder if b == 0.0 => {
                let hint = "Check the divisor first.";
                return Err(RuntimeError::new(Code::Arithmetic, "division by zero", hint));
            }
            Divide => Value::double(a / b),
            Remainder => Value::double(a % b),
            Multiply => Value::double(a * b),
            Subtract | Decrease => Value::double(a - b),
            _ => Value::double(a + b),
        })
    }
}
