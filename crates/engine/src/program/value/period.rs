use std::fmt;

use jiff::Span;

use super::Value;

const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
/// A month of the Gregorian calendar, on average.
const MONTH: i64 = 2_629_746 * SECOND;
/// The calendar's whole length, from the year -9999 to 9999.
const MOST_MONTHS: i64 = 20_000 * 12;

/// A duration. Months are kept apart, since their length depends on the date they are added to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    months: i32,
    milliseconds: i64,
}

impl Period {
    /// `None` if it is longer than the calendar.
    pub fn new(months: i64, milliseconds: i64) -> Option<Self> {
        let fits = |amount: i64, most: i64| (-most..=most).contains(&amount);
        (fits(months, MOST_MONTHS) && fits(milliseconds, MOST_MONTHS * MONTH))
            .then_some(Self { months: months as i32, milliseconds })
    }

    pub fn from_seconds(seconds: f64) -> Option<Self> {
        Self::new(0, (seconds * SECOND as f64).round() as i64)
    }

    /// Reads ISO 8601, or units such as `1h 30m`.
    pub fn parse(text: &str) -> Option<Self> {
        let span: Span = text.trim().parse().ok()?;
        let parts = [
            (span.get_weeks().into(), 7 * DAY),
            (span.get_days().into(), DAY),
            (span.get_hours().into(), HOUR),
            (span.get_minutes(), MINUTE),
            (span.get_seconds(), SECOND),
            (span.get_milliseconds(), 1),
            (span.get_microseconds() / 1000 + span.get_nanoseconds() / 1_000_000, 1),
        ];
        let months = i64::from(span.get_years()) * 12 + i64::from(span.get_months());
        Self::new(months, parts.iter().map(|(count, unit)| count * unit).sum())
    }

    pub fn months(self) -> i64 {
        self.months.into()
    }

    /// What it has beyond its months.
    pub fn milliseconds(self) -> i64 {
        self.milliseconds
    }

    /// Its whole length, with months of the average length.
    pub fn total_milliseconds(self) -> i64 {
        self.months() * MONTH + self.milliseconds
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        Self::new(self.months() + other.months(), self.milliseconds + other.milliseconds)
    }

    pub fn negated(self) -> Self {
        Self { months: -self.months, milliseconds: -self.milliseconds }
    }

    /// Multiplies or divides it. A part of a month becomes days.
    pub fn scaled(self, scale: impl Fn(f64) -> f64) -> Option<Self> {
        let months = scale(self.months.into());
        let rest = scale(self.milliseconds as f64) + months.fract() * MONTH as f64;
        Self::new(months as i64, rest.round() as i64).filter(|_| rest.is_finite())
    }

    /// How many whole units it lasts.
    pub fn member(self, name: &str) -> Option<Value> {
        let unit = match name {
            "weeks" => 7 * DAY,
            "days" => DAY,
            "hours" => HOUR,
            "minutes" => MINUTE,
            "seconds" => SECOND,
            _ => return None,
        };
        Some(Value::Int(self.total_milliseconds() / unit))
    }
}

/// As ISO 8601. A month less a day is `P1M-1D`.
impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.months, self.milliseconds) {
            (0, 0) => return f.write_str("PT0S"),
            (..=0, ..=0) => return write!(f, "-{}", self.negated()),
            _ => f.write_str("P")?,
        }
        let (months, time) = (self.months(), self.milliseconds % DAY);
        let part = |f: &mut fmt::Formatter, count: f64, unit: char| {
            if count == 0.0 { Ok(()) } else { write!(f, "{count}{unit}") }
        };
        part(f, (months / 12) as f64, 'Y')?;
        part(f, (months % 12) as f64, 'M')?;
        part(f, (self.milliseconds / DAY) as f64, 'D')?;
        f.write_str(if time == 0 { "" } else { "T" })?;
        part(f, (time / HOUR) as f64, 'H')?;
        part(f, (time % HOUR / MINUTE) as f64, 'M')?;
        part(f, (time % MINUTE) as f64 / SECOND as f64, 'S')
    }
}
