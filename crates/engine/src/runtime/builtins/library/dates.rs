//! Making datetimes and durations, and testing the time of day.

use std::sync::Arc;

use super::{Arguments, Outcome};
use crate::program::{Moment, Value, Wildcard};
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
