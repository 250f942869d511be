//! A module's operators, used both at run time and for constant folding.

use ecow::{EcoString, eco_format};

use super::Type;
use crate::program::{BoundedText, TooLarge, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Calculation {
    Add,
    Subtract,
    Multiply,
    /// Always gives a float.
    Divide,
    DivideWhole,
    Remainder,
    Join,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Miscalculation {
    #[error("division by zero")]
    ZeroDivisor,
    #[error("the result is too large for its type, or is not a number")]
    Overflow,
    #[error("this needs `{0}`, but has {1}")]
    Mismatch(Type, &'static str),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

/// The result of an operator on two integers.
#[derive(Clone, Copy)]
pub enum Whole {
    Number(i64),
    Truth(bool),
}

impl From<Whole> for Value {
    fn from(result: Whole) -> Self {
        match result {
            Whole::Number(number) => Self::Int(number),
            Whole::Truth(holds) => Self::Bool(holds),
        }
    }
}

/// How a module prints a value, if it can.
pub fn plain(value: &Value) -> Option<EcoString> {
    match value {
        Value::Float(number) => Some(eco_format!("{number:.6}")),
        Value::Int(_) | Value::Bool(_) | Value::Str(_) => value.to_text().ok(),
        _ => None,
    }
}

impl Calculation {
    /// The fast case, for two integers. `None` means that `apply` must handle it.
    #[inline(always)]
    pub fn on_integers(self, a: i64, b: i64) -> Option<Whole> {
        Some(match self {
            Self::Add => Whole::Number(a.checked_add(b)?),
            Self::Subtract => Whole::Number(a.checked_sub(b)?),
            Self::Multiply => Whole::Number(a.checked_mul(b)?),
            Self::DivideWhole => Whole::Number(a.checked_div(b)?),
            Self::Remainder if b != 0 => Whole::Number(a.wrapping_rem(b)),
            Self::Equal => Whole::Truth(a == b),
            Self::NotEqual => Whole::Truth(a != b),
            Self::Less => Whole::Truth(a < b),
            Self::LessOrEqual => Whole::Truth(a <= b),
            Self::Greater => Whole::Truth(a > b),
            Self::GreaterOrEqual => Whole::Truth(a >= b),
            Self::Remainder | Self::Divide | Self::Join => return None,
        })
    }

    pub fn apply(self, left: &Value, right: &Value) -> Result<Value, Miscalculation> {
        let divides = matches!(self, Self::Divide | Self::DivideWhole | Self::Remainder);
        match (left, right) {
            _ if self == Self::Join => join(left, right),
            (_, Value::Int(0) | Value::Float(0.0)) if divides => Err(Miscalculation::ZeroDivisor),
            (Value::Int(a), Value::Int(b)) if self != Self::Divide => {
                self.on_integers(*a, *b).map(Value::from).ok_or(Miscalculation::Overflow)
            }
            (Value::Str(a), Value::Str(b)) => self.compare(a, b, left),
            (Value::Bool(a), Value::Bool(b)) => self.compare(a, b, left),
            (Value::Ref(_) | Value::Undefined, _)
                if matches!(self, Self::Equal | Self::NotEqual) =>
            {
                Ok(((left == right) == (self == Self::Equal)).into())
            }
            _ => self.on_floats(number(left)?, number(right)?),
        }
    }

    fn on_floats(self, a: f64, b: f64) -> Result<Value, Miscalculation> {
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            _ => return self.compare(&a, &b, &Value::Float(a)),
        };
        finite(result)
    }

    fn compare<T: PartialOrd>(self, a: &T, b: &T, found: &Value) -> Result<Value, Miscalculation> {
        Ok(Value::Bool(match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
            _ => return Err(Miscalculation::Mismatch(Type::INT, found.kind())),
        }))
    }
}

pub(super) fn finite(number: f64) -> Result<Value, Miscalculation> {
    if number.is_finite() { Ok(Value::Float(number)) } else { Err(Miscalculation::Overflow) }
}

fn number(value: &Value) -> Result<f64, Miscalculation> {
    match value {
        Value::Int(whole) => Ok(*whole as f64),
        Value::Float(number) => Ok(*number),
        other => Err(Miscalculation::Mismatch(Type::FLOAT, other.kind())),
    }
}

fn join(left: &Value, right: &Value) -> Result<Value, Miscalculation> {
    let text =
        |value: &Value| plain(value).ok_or(Miscalculation::Mismatch(Type::Str, value.kind()));
    let mut joined = BoundedText(text(left)?);
    joined.push(&text(right)?)?;
    Ok(joined.0.into())
}
