//! Moments in words.

use jiff::{Timestamp, ZonedDateTime};

pub fn when(moment: Timestamp, now: &ZonedDateTime) -> String {
    let moment = moment.to_zoned_datetime(now.time_zone().clone());
    let pattern = match moment.date() {
        day if day == now.date() => "Today, %H:%M",
        day if now.date().yesterday().is_ok_and(|it| it == day) => "Yesterday, %H:%M",
        _ => "%-d %B %Y, %H:%M",
    };
    moment.strftime(pattern).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_those_of_the_readers_time_zone() {
        let now: ZonedDateTime = "2026-03-02T00:30[+02:00]".parse().unwrap();
        let at = |moment: &str| when(moment.parse().unwrap(), &now);
        assert_eq!(at("2026-03-01T22:10Z"), "Today, 00:10");
        assert_eq!(at("2026-03-01T21:10Z"), "Yesterday, 23:10");
        assert_eq!(at("2026-02-03T09:00Z"), "3 February 2026, 11:00");
    }
}
