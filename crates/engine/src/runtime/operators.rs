//! What the operators do to each type.

use std::cmp::Ordering;

use super::error::RuntimeError;
use crate::program::{BinaryOp, BoundedText, Decimals, Key, Pattern, Value, Wildcard};
use crate::source::Code;

/// Compiling a regex from text takes about as long as this many steps.
const STEPS_A_REGEX: u64 = 2_000;
/// Measuring the distance to one point of a route or area takes about this many.
pub const STEPS_A_POINT: u64 = 100;
/// Parsing or printing a date or duration takes about this many.
const STEPS_A_DATE: u64 = 8;

pub fn apply(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, RuntimeError> {
    use BinaryOp::*;
    let joins_text = left.as_str().is_some() || right.as_str().is_some();
    Ok(match op {
        Add | Increase if joins_text => {
            let mut joined = BoundedText(left.to_text()?);
            joined.push(&right.to_text()?)?;
            joined.0.into()
        }
        Increase if left.is_undefined() && matches!(right, Value::Duration(_)) => right.clone(),
        Decrease if left.is_undefined() => negate(right)?,
        Increase if left.is_undefined() => arithmetic(op, &Value::Int(0), right)?,
        Add | Increase | Subtract | Decrease | Multiply | Divide | Remainder => {
            arithmetic(op, left, right)?
        }
        Matches | NotMatches => (matches(left, right)? == (op == Matches)).into(),
        In | NotIn => {
            (covers(right, left).unwrap_or_else(|| contains(right, left)) == (op == In)).into()
        }
        Equal | NotEqual => (equal(left, right) == (op == Equal)).into(),
        And => (left.is_truthy() && right.is_truthy()).into(),
        Or => (left.is_truthy() || right.is_truthy()).into(),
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
    let testing = matching || matches!(op, BinaryOp::In | BinaryOp::NotIn);
    let measuring = match (left, right) {
        (_, Value::Area(area)) if testing => area.point_count() as u64 * STEPS_A_POINT,
        (Value::DateTime(_) | Value::Duration(_), _) => STEPS_A_DATE,
        _ => 0,
    };
    let bytes_a_step = if matching { 8 } else { 64 };
    compiling + measuring + ((left.weight() + right.weight()) / bytes_a_step) as u64
}

pub fn negate(value: &Value) -> Result<Value, RuntimeError> {
    match value {
        Value::Duration(period) => Ok(Value::Duration(period.negated())),
        _ => arithmetic(BinaryOp::Subtract, &Value::Int(0), value),
    }
}

fn arithmetic(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, RuntimeError> {
    use BinaryOp::*;
    let failed = |message: String, hint| Err(RuntimeError::new(Code::Arithmetic, message, hint));
    if left.is_undefined() || right.is_undefined() {
        return Ok(Value::Undefined);
    }
    if matches!(op, Divide | Remainder) && is_zero(right) {
        return failed("division by zero".into(), "Check the divisor first.");
    }
    let (Some(a), Some(b)) = (left.as_f64(), right.as_f64()) else {
        if is_time(left) || is_time(right) {
            return time_arithmetic(op, left, right);
        }
        if let (Value::Area(a), Value::Area(b)) = (left, right) {
            return match op {
                Add | Increase => Ok(a.union(b)?.into()),
                Subtract | Decrease => Ok(a.without(b)?.into()),
                _ => failed("cannot calculate this with areas".into(), "Use `+` or `-`."),
            };
        }
        let other = if left.as_f64().is_none() { left } else { right };
        let message = format!("cannot calculate with {}", other.kind());
        return failed(message, "Both sides must be numbers.");
    };
    let result = match (left.to_number(), right.to_number(), op) {
        (Value::Int(a), Value::Int(b), Add | Increase) => a.checked_add(b).into(),
        (Value::Int(a), Value::Int(b), Subtract | Decrease) => a.checked_sub(b).into(),
        (Value::Int(a), Value::Int(b), Multiply) => a.checked_mul(b).into(),
        (Value::Int(a), Value::Int(b), Divide) if a.wrapping_rem(b) == 0 => a.checked_div(b).into(),
        (Value::Int(a), Value::Int(b), Remainder) => a.wrapping_rem(b).into(),
        (.., Add | Increase) => Value::float(Decimals::new(a, b).sum()),
        (.., Subtract | Decrease) => Value::float(Decimals::new(a, b).difference()),
        (.., Multiply) => Value::float(Decimals::new(a, b).product()),
        (.., Divide) => Value::float(Decimals::new(a, b).quotient()),
        _ => Value::float(Decimals::new(a, b).remainder()),
    };
    if let (Value::Int(count), Add | Increase | Subtract | Decrease) = (&result, op)
        && [left, right].iter().any(|side| matches!(side, Value::Milliseconds(_)))
    {
        return Ok(Value::Milliseconds(*count));
    }
    if result.is_undefined() {
        return failed("the result is too large for a number".into(), "Keep the numbers smaller.");
    }
    Ok(result)
}

fn is_time(value: &Value) -> bool {
    matches!(value, Value::DateTime(_) | Value::Duration(_))
}

fn is_zero(value: &Value) -> bool {
    value.as_f64() == Some(0.0)
        || matches!(value, Value::Duration(period) if period.total_milliseconds() == 0)
}

fn time_arithmetic(op: BinaryOp, left: &Value, right: &Value) -> Result<Value, RuntimeError> {
    use BinaryOp::*;
    use Value::{DateTime, Duration};
    let as_length = |side: &Value| match side {
        Value::Milliseconds(_) if op != Multiply => side.as_period().map(Duration).into(),
        _ => side.clone(),
    };
    let (left, right) = (&as_length(left), &as_length(right));
    let result = match (left, op, right, left.as_f64().or(right.as_f64())) {
        (DateTime(a), Add | Increase, Duration(b), _)
        | (Duration(b), Add | Increase, DateTime(a), _) => a.plus(*b).map(DateTime),
        (DateTime(a), Subtract | Decrease, Duration(b), _) => a.plus(b.negated()).map(DateTime),
        (DateTime(a), Subtract | Decrease, DateTime(b), _) => a.since(*b).map(Duration),
        (Duration(a), Add | Increase, Duration(b), _) => a.plus(*b).map(Duration),
        (Duration(a), Subtract | Decrease, Duration(b), _) => a.plus(b.negated()).map(Duration),
        (Duration(a), Multiply, _, Some(n)) | (_, Multiply, Duration(a), Some(n)) => {
            a.scaled(|amount| amount * n).map(Duration)
        }
        (Duration(a), Divide, _, Some(n)) => a.scaled(|amount| amount / n).map(Duration),
        (Duration(a), Divide, Duration(b), _) => {
            Some(Value::float(a.total_milliseconds() as f64 / b.total_milliseconds() as f64))
        }
        _ => {
            let message =
                format!("cannot calculate this with {} and {}", left.kind(), right.kind());
            let hint = "Add or take away a duration, such as `duration(\"P1D\")` for a day.";
            return Err(RuntimeError::new(Code::Arithmetic, message, hint));
        }
    };
    result.ok_or_else(|| {
        let hint = "Keep within the years -9999 to 9999.";
        RuntimeError::new(Code::Arithmetic, "the result does not fit in the calendar", hint)
    })
}

pub fn equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Str(text), Value::Bool(false)) | (Value::Bool(false), Value::Str(text)) => {
            text.is_empty()
        }
        (Value::DateTime(_), Value::Str(_)) | (Value::Str(_), Value::DateTime(_)) => {
            left.as_moment() == right.as_moment()
        }
        (Value::Duration(_), Value::Milliseconds(_))
        | (Value::Milliseconds(_), Value::Duration(_)) => {
            compare(left, right).is_some_and(Ordering::is_eq)
        }
        _ => left == right,
    }
}

/// As times if either is one; as numbers if both can be; else as text. `undefined`, patterns of
/// dates and places have no order.
pub fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    use Value::{Area, DateTime, Duration, Point, Route, Wildcard};
    let length = |value: &Value| Some(value.as_period()?.total_milliseconds());
    match (left, right) {
        (DateTime(_), _) | (_, DateTime(_)) => {
            Some(left.as_moment()?.local().cmp(&right.as_moment()?.local()))
        }
        (Duration(_), _) | (_, Duration(_)) => Some(length(left)?.cmp(&length(right)?)),
        (Wildcard(_) | Point(_) | Route(_) | Area(_), _)
        | (_, Wildcard(_) | Point(_) | Route(_) | Area(_)) => None,
        _ => compare_plain(left, right),
    }
}

fn compare_plain(left: &Value, right: &Value) -> Option<Ordering> {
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
            let names = |name: &str| array.get_named(name).is_some();
            let is_part = |item: &Value| match (item, part) {
                (Value::DateTime(_), _) | (_, Value::DateTime(_)) => equal(item, part),
                _ => item == part,
            };
            array.values().any(is_part) || part.as_str().is_some_and(names)
        }
        Value::DateTime(_) => whole.to_text().is_ok_and(|text| contains(&text.into(), part)),
        Value::Str(text) => {
            !part.is_undefined() && part.to_text().is_ok_and(|part| text.contains(part.as_str()))
        }
        _ => false,
    }
}

/// Whether a point lies in an area, or a datetime in a day or a pattern of dates.
/// `None` if `whole` is none of those.
pub fn covers(whole: &Value, part: &Value) -> Option<bool> {
    Some(match (whole, part) {
        (Value::Area(area), _) => matches!(part, Value::Point(point) if area.covers(*point)),
        (Value::Wildcard(pattern), _) => part.as_moment().is_some_and(|it| pattern.covers(it)),
        (Value::DateTime(day), _) => part.as_moment().is_some_and(|it| day.covers(it)),
        (Value::Str(text), Value::DateTime(it)) => Wildcard::parse(text)?.covers(*it),
        _ => return None,
    })
}

fn matches(subject: &Value, pattern: &Value) -> Result<bool, RuntimeError> {
    if let Some(covered) = covers(pattern, subject) {
        return Ok(covered);
    }
    Ok(match pattern {
        _ if subject.is_undefined() => false,
        Value::Regex(pattern) => pattern.regex().is_match(&subject.to_text()?),
        Value::Str(source) => compile_regex(source, "")?.regex().is_match(&subject.to_text()?),
        other => equal(subject, other),
    })
}

pub fn compile_regex(source: &str, flags: &str) -> Result<Pattern, RuntimeError> {
    let hint = "Put `\\` before a sign that stands for itself.";
    Pattern::new(source, flags).map_err(|cause| RuntimeError::new(Code::BadValue, cause, hint))
}

pub fn item(whole: &Value, key: &Key) -> Option<Value> {
    match (whole, key) {
        (Value::Array(array), _) => array.get(key).cloned(),
        (Value::Route(route), _) => route.member(key),
        (Value::DateTime(moment), Key::Name(name)) => moment.member(name),
        (Value::Duration(period), Key::Name(name)) => period.member(name),
        (Value::Point(point), Key::Name(name)) => point.member(name),
        _ => None,
    }
}
