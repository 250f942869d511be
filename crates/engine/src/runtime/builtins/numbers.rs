use super::Outcome;
use crate::program::Value;
use crate::runtime::operators::{compare, negate};

pub fn to_whole(value: &Value, rounding: fn(f64) -> f64) -> Value {
    match value.to_number() {
        Value::Float(number) => Value::whole(rounding(number)),
        other => other,
    }
}

/// Halves go away from zero.
pub fn round(value: &Value, digits: i64) -> Value {
    let Some(number) = value.as_f64().filter(|_| digits != 0) else {
        return to_whole(value, f64::round);
    };
    let scale = 10_f64.powi(digits.clamp(-18, 15) as i32);
    // Through the printed form, so that 1.005 rounds as written and not as stored.
    let scaled = Value::float(number * scale).to_string().parse().unwrap_or(number * scale);
    Value::float(f64::round(scaled) / scale)
}

pub fn abs(value: &Value) -> Outcome {
    let value = quantity(value);
    let is_negative = compare(&value, &Value::Int(0)).is_some_and(|it| it.is_lt());
    if is_negative { negate(&value) } else { Ok(value) }
}

/// A number, a datetime or a duration, else `undefined`.
fn quantity(value: &Value) -> Value {
    match value {
        Value::DateTime(_) | Value::Duration(_) => value.clone(),
        other => other.to_number(),
    }
}

/// The least or greatest of some numbers or times, or of one array of them.
pub fn extreme(values: &[Value], greatest: bool) -> Value {
    let mut numbers: Box<dyn Iterator<Item = Value>> = match values {
        [Value::Array(array)] => Box::new(array.values().map(quantity)),
        _ => Box::new(values.iter().map(quantity)),
    };
    let first = numbers.next().unwrap_or_default();
    let best = numbers.try_fold(first, |best, next| {
        Some(if compare(&next, &best)?.is_gt() == greatest { next } else { best })
    });
    best.into()
}

pub fn clamp(value: &Value, low: &Value, high: &Value) -> Value {
    extreme(&[extreme(&[value.clone(), low.clone()], true), high.clone()], false)
}
