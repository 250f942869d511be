//! Making points, routes and areas from values.

use super::{Arguments, Outcome, number};
use crate::program::{Area, BadPlace, BinaryOp, Point, Route, Value};
use crate::runtime::budget::StepBudget;
use crate::runtime::error::RuntimeError;
use crate::runtime::operators::{self, STEPS_A_POINT};
use crate::runtime::world::read_point;
use crate::source::Code;

impl From<BadPlace> for RuntimeError {
    fn from(cause: BadPlace) -> Self {
        let code = if cause == BadPlace::TooManyPoints { Code::Limit } else { Code::BadValue };
        Self::new(code, cause.to_string(), cause.hint())
    }
}

pub fn point(it: &Arguments) -> Outcome {
    Ok(Value::Point(Point::new(number(it.get("latitude"))?, number(it.get("longitude"))?)?))
}

pub fn circle(it: &Arguments) -> Outcome {
    Ok(Area::around(&[read_point(it.get("centre"))?], number(it.get("metres"))?)?.into())
}

pub fn area(corners: &[Value]) -> Outcome {
    Ok(Area::polygon(&points(corners)?)?.into())
}

pub fn path(stops: &[Value], budget: &mut StepBudget) -> Outcome {
    let route = Route::new(points(stops)?)?;
    budget.charge(route.points().len() as u64 * STEPS_A_POINT);
    Ok(route.into())
}

pub fn buffer(it: &Arguments) -> Outcome {
    let metres = number(it.get("metres"))?;
    Ok(Value::from(match it.get("shape") {
        Value::Area(area) => area.widened(metres)?,
        Value::Route(route) => Area::around(route.points(), metres)?,
        other => Area::around(&[read_point(other)?], metres)?,
    }))
}

/// Whether a point is in an area, or a datetime in a pattern. False if either is `undefined`.
pub fn within(subject: &Value, whole: &Value, budget: &mut StepBudget) -> Outcome {
    budget.charge(operators::cost(BinaryOp::In, subject, whole));
    Ok(Value::Bool(match whole {
        _ if subject.is_undefined() || whole.is_undefined() => false,
        Value::Area(area) => area.covers(read_point(subject)?),
        _ => operators::covers(whole, subject)
            .ok_or_else(|| RuntimeError::bad_value(whole, "an area", "@@48.14;17.10/500"))?,
    }))
}

/// Each value is a point, a route, or an array of points.
fn points(values: &[Value]) -> Result<Vec<Point>, RuntimeError> {
    let mut points = Vec::new();
    for value in values {
        match value {
            Value::Route(route) => points.extend(route.points()),
            Value::Array(array) => {
                for item in array.values() {
                    points.push(read_point(item)?);
                }
            }
            other => points.push(read_point(other)?),
        }
        if points.len() > Point::MOST_IN_A_SHAPE {
            return Err(BadPlace::TooManyPoints.into());
        }
    }
    Ok(points)
}
