use std::fmt;

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span};

use super::{Period, Value};

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A date, or a date and time, as the reader's own calendar and clock show it.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// In whole milliseconds. A date alone stands at its midnight.
    local: DateTime,
    has_time: bool,
}

impl Moment {
    /// Reads ISO 8601. A time with `Z` or an offset becomes the same instant in `zone`, and
    /// cannot be read without one.
    pub fn parse(text: &str, zone: Option<&TimeZone>) -> Option<Self> {
        let pieces = Pieces::parse(text.trim()).ok()?;
        let Some(time) = pieces.time() else { return Some(pieces.date().into()) };
        let written = DateTime::from_parts(pieces.date(), time);
        Some(match pieces.to_numeric_offset() {
            Some(offset) => zone?.to_datetime(offset.to_timestamp(written).ok()?).into(),
            None => written.into(),
        })
    }

    pub fn local(self) -> DateTime {
        self.local
    }

    /// Whether `other` falls on this date, or in this second if it has a time.
    pub fn covers(self, other: Self) -> bool {
        let second = |it: DateTime| (it.hour(), it.minute(), it.second());
        self.local.date() == other.local.date()
            && (!self.has_time || second(self.local) == second(other.local))
    }

    /// Months are added first, and stop at the end of a shorter month.
    pub fn plus(self, period: Period) -> Option<Self> {
        let months = Span::new().try_months(period.months()).ok()?;
        let rest = SignedDuration::from_millis(period.milliseconds());
        let local = self.local.checked_add(months).ok()?.checked_add(rest).ok()?;
        Some(Self { local, has_time: self.has_time || local.time() != Time::midnight() })
    }

    pub fn since(self, earlier: Self) -> Option<Period> {
        Period::new(0, self.local.duration_since(earlier.local).as_millis().try_into().ok()?)
    }

    /// From 0 for Monday.
    pub fn weekday_index(self) -> usize {
        self.local.weekday().to_monday_zero_offset() as usize
    }

    pub fn member(self, name: &str) -> Option<Value> {
        let local = self.local;
        Some(Value::Int(match name {
            "year" => local.year().into(),
            "month" => local.month().into(),
            "day" => local.day().into(),
            "hour" => local.hour().into(),
            "minute" => local.minute().into(),
            "second" => local.second().into(),
            "weekday" => return Some(WEEKDAYS[self.weekday_index()].into()),
            "date" => return Some(Value::DateTime(local.date().into())),
            _ => return None,
        }))
    }
}

impl From<Date> for Moment {
    fn from(date: Date) -> Self {
        Self { local: date.into(), has_time: false }
    }
}

impl From<DateTime> for Moment {
    fn from(local: DateTime) -> Self {
        let excess = SignedDuration::from_nanos((local.subsec_nanosecond() % 1_000_000).into());
        Self { local: local.saturating_sub(excess), has_time: true }
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.has_time { write!(f, "{}", self.local) } else { write!(f, "{}", self.local.date()) }
    }
}
