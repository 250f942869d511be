//! What the operators do to each type.

use std::cmp::Ordering;

use super::fault::Complaint;
use crate::program::{BinaryOp, BoundedText, Key, Pattern, Value};
use crate::source::Code;

/// Compiling a regex from text takes about as long as this many steps.
const STEPS_A_REGEX: u64 = 2_000;

pub fn apply(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, Complaint> {
    use BinaryOp::*;
    let joins_text = left.as_str().is_some() || right.as_str().is_some();
    Ok(match op {
        Add | Increase if joins_text => {
            let mut joined = BoundedText(left.to_text()?);
            joined.push(&right.to_text()?)?;
            joined.0.into()
        }
        Increase | Decrease if left.is_undefined() => arithmetic(op, &Value::Int(0), right)?,
        Add | Increase | Subtract | Decrease | Multiply | Divide | Remainder => {
            arithmetic(op, left, right)?
        }
        Matches | NotMatches => (matches(left, right)? == (op == Matches)).into(),
        In | NotIn => (contains(right, left) == (op == In)).into(),
        Equal | NotEqual => (equal(left, right) == (op == Equal)).into(),
        Less => compare(left, right).is_some_and(Ordering::is_lt).into(),
        LessOrEqual => compare(left, right).is_some_and(Ordering::is_le).into(),
        Greater => compare(left, right).is_some_and(Ordering::is_gt).into(),
        GreaterOrEqual => compare(left, right).is_some_and(Ordering::is_ge).into(),
    })
}

/// The steps that `apply` takes beyond its own.
pub fn cost(op: BinaryOp, left: &Value, right: &Value) -> u64 {
    let matching = matches!(op, BinaryOp::Matches | BinaryOp::NotMatches);
    let compiling = if matching && right.as_str().is_some() { STEPS_A_REGEX } else { 0 };
    compiling + ((left.weight() + right.weight()) / if matching { 8 } else { 64 }) as u64
}

pub fn negate(value: &Value) -> Result<Value, Complaint> {
    arithmetic(BinaryOp::Subtract, &Value::Int(0), value)
}

fn arithmetic(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, Complaint> {
    use BinaryOp::*;
    let failed = |message: String, hint| Err(Complaint::new(Code::Arithmetic, message, hint));
    if left.is_undefined() || right.is_undefined() {
        return Ok(Value::Undefined);
    }
    let (Some(a), Some(b)) = (left.as_f64(), right.as_f64()) else {
        let other = if left.as_f64().is_none() { left } else { right };
        return failed(
            format!("cannot calculate with {}", other.kind()),
            "Both sides must be numbers.",
        );
    };
    if matches!(op, Divide | Remainder) && b == 0.0 {
        return failed("division by zero".into(), "Check the divisor first.");
    }
    let result = match (left.to_number(), right.to_number(), op) {
        (Value::Int(a), Value::Int(b), Add | Increase) => a.checked_add(b).into(),
        (Value::Int(a), Value::Int(b), Subtract | Decrease) => a.checked_sub(b).into(),
        (Value::Int(a), Value::Int(b), Multiply) => a.checked_mul(b).into(),
        (Value::Int(a), Value::Int(b), Divide) if a.wrapping_rem(b) == 0 => a.checked_div(b).into(),
        (Value::Int(a), Value::Int(b), Remainder) => a.wrapping_rem(b).into(),
        (.., Add | Increase) => Value::float(a + b),
        (.., Subtract | Decrease) => Value::float(a - b),
        (.., Multiply) => Value::float(a * b),
        (.., Divide) => Value::float(a / b),
        _ => Value::float(a % b),
    };
    if result.is_undefined() {
        return failed("the result is too large for a number".into(), "Keep the numbers smaller.");
    }
    Ok(result)
}

pub fn equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Str(text), Value::Bool(false)) | (Value::Bool(false), Value::Str(text)) => {
            text.is_empty()
        }
        _ => left == right,
    }
}

/// As numbers if both can be, else as text. `undefined` has no order.
pub fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (left.to_number(), right.to_number()) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(&b)),
        _ if left.is_undefined() || right.is_undefined() => None,
        (a, b) => match (a.as_f64(), b.as_f64()) {
            (Some(a), Some(b)) => a.partial_cmp(&b),
            _ => Some(left.to_text().ok()?.cmp(&right.to_text().ok()?)),
        },
    }
}

/// An array holds its items and their names; text holds its parts.
pub fn contains(whole: &Value, part: &Value) -> bool {
    match whole {
        Value::Array(array) => {
            let names = |name: &str| array.get(&Key::Name(name.into())).is_some();
            array.values().any(|item| item == part) || part.as_str().is_some_and(names)
        }
        Value::Str(text) => {
            !part.is_undefined() && part.to_text().is_ok_and(|part| text.contains(part.as_str()))
        }
        _ => false,
    }
}

fn matches(subject: &Value, pattern: &Value) -> Result<bool, Complaint> {
    Ok(match pattern {
        _ if subject.is_undefined() => false,
        Value::Regex(pattern) => pattern.regex().is_match(&subject.to_text()?),
        Value::Str(source) => compile_regex(source, "")?.regex().is_match(&subject.to_text()?),
        other => equal(subject, other),
    })
}

pub fn compile_regex(source: &str, flags: &str) -> Result<Pattern, Complaint> {
    let hint = "Put `\\` before a sign that stands for itself.";
    Pattern::new(source, flags).map_err(|cause| Complaint::new(Code::BadValue, cause, hint))
}

pub fn item(whole: &Value, key: &Key) -> Option<Value> {
    whole.as_array()?.get(key).cloned()
}
