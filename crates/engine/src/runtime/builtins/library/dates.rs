//! Making datetimes and durations, and testing the time of day.

use std::sync::Arc;

use super::{Arguments, Outcome, choose, number};
use crate::program::{Moment, Period, Value, Wildcard};
use crate::runtime::error::RuntimeError;
use crate::runtime::world::World;
use crate::source::Code;

const DAY: u32 = 24 * 3600;

pub fn datetime(value: &Value, world: &World) -> Outcome {
    match value {
        Value::Wildcard(_) => Ok(value.clone()),
        Value::Str(text) if text.contains('*') => {
            let example = "\"*-12-24T*\" or \"*-*-*T22:*:*\"";
            let refused = || RuntimeError::bad_value(text, "a pattern of dates", example);
            Ok(Value::Wildcard(Arc::new(Wildcard::parse(text).ok_or_else(refused)?)))
        }
        _ => world.read_moment(value).map(Value::DateTime),
    }
}

pub fn duration(value: &Value) -> Outcome {
    let example = "\"P1DT2H30M\" or \"30m\"";
    let refused = || RuntimeError::bad_value(value, "a duration", example);
    value.as_period().map(Value::Duration).ok_or_else(refused)
}

/// Each unit in months and milliseconds.
pub const UNITS: [(&str, (i64, i64)); 7] = [
    ("ms", (0, 1)),
    ("s", (0, 1000)),
    ("m", (0, 60_000)),
    ("h", (0, 3_600_000)),
    ("d", (0, 86_400_000)),
    ("M", (1, 0)),
    ("y", (12, 0)),
];

fn unit(it: &Arguments) -> Result<(i64, i64), RuntimeError> {
    it.given("unit").map_or(Ok((0, 1)), |unit| choose(unit, "unit of time", &UNITS))
}

/// The timestamp, or 0 for what is no date.
pub fn parse(text: &Value, world: &World) -> Value {
    let moment = world.read_moment(text).ok();
    Value::Milliseconds(moment.and_then(|it| world.timestamp(it)).unwrap_or(0))
}

/// In whole units, on the reader's calendar.
pub fn difference(it: &Arguments, world: &World) -> Outcome {
    let (later, earlier) =
        (world.read_moment(it.get("date"))?, world.read_moment(it.get("since"))?);
    let milliseconds = later.since(earlier).map(|period| period.milliseconds());
    Ok(match unit(it)? {
        (0, 1) => milliseconds.map(Value::Milliseconds).into(),
        (0, unit) => milliseconds.map(|count| count / unit).into(),
        (unit, _) => {
            let span = later.local().since((jiff::Unit::Month, earlier.local())).ok();
            span.map(|span| i64::from(span.get_months()) / unit).into()
        }
    })
}

pub fn add(it: &Arguments, world: &World) -> Outcome {
    let (start, (months, milliseconds)) = (world.read_moment(it.get("date"))?, unit(it)?);
    let period = match it.get("amount") {
        Value::Duration(period) => Some(*period),
        amount => {
            let amount = number(amount)?;
            Period::new(months, milliseconds).and_then(|unit| unit.scaled(|size| size * amount))
        }
    };
    let refused =
        || RuntimeError::bad_value(it.get("amount"), "an amount that fits in the calendar", "3");
    period.and_then(|period| start.plus(period)).map(Value::DateTime).ok_or_else(refused)
}

pub fn elapsed(since: Option<&Value>, world: &World) -> Outcome {
    let Some(since) = since else { return Ok(Value::Undefined) };
    let passed = world.moment().since(world.read_moment(since)?);
    Ok(passed.map(|period| Value::Milliseconds(period.milliseconds())).into())
}

/// An argument of `between`.
#[derive(Clone, Copy)]
pub enum Bound {
    /// In seconds from midnight.
    TimeOfDay(u32),
    Moment(Moment),
}

impl Bound {
    pub fn read(value: &Value, world: &World) -> Result<Self, RuntimeError> {
        let hours = || value.as_f64().filter(|hours| (0.0..=24.0).contains(hours));
        let seconds = hours().map(|hours| (hours * 3600.0).round() as u32);
        match seconds.or_else(|| clock_time(value.as_str()?)) {
            Some(seconds) => Ok(Self::TimeOfDay(seconds)),
            None => world.read_moment(value).map(Self::Moment).map_err(|_| {
                RuntimeError::bad_value(value, "a time of day or a date", "\"22:00\"")
            }),
        }
    }

    fn time_of_day(self) -> u32 {
        match self {
            Self::TimeOfDay(seconds) => seconds % DAY,
            Self::Moment(moment) => {
                let it = moment.local();
                (it.hour() as u32 * 60 + it.minute() as u32) * 60 + it.second() as u32
            }
        }
    }
}

/// `6:00` or `22:15:30`, up to `24:00`.
fn clock_time(text: &str) -> Option<u32> {
    let (hour, rest) = text.trim().split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    let field = |digits: &str| digits.parse::<u32>().ok().filter(|number| *number < 60);
    Some((field(hour)? * 60 + field(minute)?) * 60 + field(second)?).filter(|total| *total <= DAY)
}

/// A range of times of day excludes its end and may cross midnight.
/// A range of dates includes both ends.
pub fn between(it: &Arguments, world: &World) -> Outcome {
    let read = |parameter| it.given(parameter).map(|it| Bound::read(it, world)).transpose();
    let (Some(subject), Some(earliest), Some(latest)) =
        (read("moment")?, read("earliest")?, read("latest")?)
    else {
        return Ok(false.into());
    };
    Ok(Value::Bool(match (subject, earliest, latest) {
        (_, Bound::TimeOfDay(start), Bound::TimeOfDay(end)) => {
            let time = subject.time_of_day();
            if start <= end { (start..end).contains(&time) } else { !(end..start).contains(&time) }
        }
        (Bound::Moment(moment), Bound::Moment(first), Bound::Moment(last)) => {
            first.local() <= moment.local()
                && (moment.local() <= last.local() || last.covers(moment))
        }
        _ => {
            let hint = "Give two times of day as the ends, or a date for all three.";
            let message = "this mixes dates and times of day";
            return Err(RuntimeError::new(Code::BadValue, message, hint));
        }
    }))
}
