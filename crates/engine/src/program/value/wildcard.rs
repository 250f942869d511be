use std::fmt;

use jiff::civil::{Date, DateTime};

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

    /// Whether the clock came to fit it at any time after `earlier`, up to `now`.
    pub fn begins_between(&self, earlier: DateTime, now: DateTime) -> bool {
        // Any stretch that it fits is one of its finest unit long, so a later one starts with one.
        let Some(finest) = self.fields.iter().rposition(Option::is_some) else { return false };
        let wanted =
            |index: usize, lowest: i16| self.fields[index].or((index > finest).then_some(lowest));
        let range = |index, end: i8| match wanted(index, 0) {
            Some(only) => only as i8..only as i8 + 1,
            None => 0..end,
        };
        let (year, month, day) = (self.fields[0], wanted(1, 1), wanted(2, 1));
        let start = year.and_then(|year| Date::new(year, 1, 1).ok()).unwrap_or(Date::MIN);
        // A leap day comes round within eight years.
        let days = std::iter::successors(Some(earlier.date().max(start)), |it| it.tomorrow().ok());
        let mut days = days.take(9 * 366).take_while(|date| *date <= now.date()).filter(|date| {
            let found = [date.year(), date.month().into(), date.day().into()];
            [year, month, day]
                .into_iter()
                .zip(found)
                .all(|(wanted, it)| wanted.is_none_or(|w| w == it))
        });
        days.any(|date| {
            let minutes =
                range(3, 24).flat_map(|hour| range(4, 60).map(move |minute| (hour, minute)));
            let mut times = minutes.flat_map(|(hour, minute)| {
                range(5, 60).map(move |it| date.at(hour, minute, it, 0))
            });
            times.find(|time| *time > earlier).is_some_and(|time| time <= now)
        })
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

#[cfg(test)]
mod tests {
    use jiff::ToSpan;

    use super::*;

    #[test]
    fn a_beginning_is_found_as_by_looking_at_every_minute() {
        let mut rng = fastrand::Rng::with_seed(1);
        let patterns =
            ["*-*-*T10", "*-03", "2028-*", "*-02-29T23:59", "*-*-01T*:30", "*-*-*T*:07:00"];
        for pattern in patterns.map(|it| Wildcard::parse(it).unwrap()) {
            for _ in 0..40 {
                let day = [jiff::civil::date(2027, 12, 31), jiff::civil::date(2028, 2, 28)]
                    [rng.usize(..2)];
                let earlier = day.at(0, 0, 0, 0) + rng.i64(0..4000).minutes();
                let most = [20, 3000][rng.usize(..2)];
                let minutes = rng.i64(0..most);
                let fits = |minute: i64| pattern.covers((earlier + minute.minutes()).into());
                let begins = |minute| fits(minute) && !fits(minute - 1);
                let found = pattern.begins_between(earlier, earlier + minutes.minutes());
                assert_eq!(found, (1..=minutes).any(begins), "{pattern} {earlier} {minutes}");
            }
        }
    }
}
