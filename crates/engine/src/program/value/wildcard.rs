use std::fmt;

use jiff::civil::DateTime;

use super::Moment;

/// A datetime with `*` for some of its fields, such as `*-12-24T*`.
#[derive(Clone, Debug, PartialEq)]
pub struct Wildcard {
    /// From the year down to the second.
    fields: [Option<i16>; 6],
}

impl Wildcard {
    /// Fields left off the end of the date or of the time match anything.
    pub fn parse(text: &str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.contains('*'))?;
        let (date, time) = text.split_once(['T', 't', ' ']).unwrap_or((text, "*"));
        let ([year, month, day], [hour, minute, second]) = (fields(date, '-')?, fields(time, ':')?);
        let small = |field: Option<i16>| i8::try_from(field.unwrap_or(1)).ok();
        // Some moment must fit it. 2000 was a leap year, and January has every day.
        let (month_or_any, day_or_any) = (small(month)?, small(day)?);
        let date = jiff::civil::Date::new(year.unwrap_or(2000), month_or_any, day_or_any);
        let time = jiff::civil::Time::new(small(hour)?, small(minute)?, small(second)?, 0);
        (date.is_ok() && time.is_ok())
            .then_some(Self { fields: [year, month, day, hour, minute, second] })
    }

    pub fn covers(&self, moment: Moment) -> bool {
        let mut pairs = self.fields.iter().zip(fields_of(moment.local()));
        pairs.all(|(wanted, found)| wanted.is_none_or(|wanted| wanted == found))
    }
}

fn fields_of(it: DateTime) -> impl Iterator<Item = i16> {
    let small = [it.month(), it.day(), it.hour(), it.minute(), it.second()];
    std::iter::once(it.year()).chain(small.map(i16::from))
}

fn fields(text: &str, separator: char) -> Option<[Option<i16>; 3]> {
    let mut fields = [None; 3];
    for (index, part) in text.split(separator).enumerate() {
        *fields.get_mut(index)? = if part == "*" { None } else { Some(part.parse().ok()?) };
    }
    Some(fields)
}

impl fmt::Display for Wildcard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let layout = [("", 4), ("-", 2), ("-", 2), ("T", 2), (":", 2), (":", 2)];
        let shown = if self.fields[3..] == [None; 3] { 4 } else { 6 };
        self.fields[..shown].iter().zip(layout).try_for_each(|(field, (before, width))| match field
        {
            Some(number) => write!(f, "{before}{number:0width$}"),
            None => write!(f, "{before}*"),
        })
    }
}
