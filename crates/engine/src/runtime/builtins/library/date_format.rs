//! Dates and times as a language writes them.

use super::language::unsupported;
use super::{Arguments, Outcome, choose};
use crate::locale::{self, Length, Locale, MomentForm};
use crate::program::{Builtin, Moment};

/// The ISO style is the same in every language.
pub const STYLES: [(&str, Option<Length>); 5] = [
    ("iso", None),
    ("short", Some(Length::Short)),
    ("medium", Some(Length::Medium)),
    ("long", Some(Length::Long)),
    ("full", Some(Length::Full)),
];

/// `formatDate`, `formatTime` or `formatDateTime`.
pub fn format(builtin: Builtin, moment: Moment, it: &Arguments, locale: &Locale) -> Outcome {
    let length = match it.given("style").or(it.given("length")) {
        Some(style) => choose(style, "style of date", &STYLES)?,
        None => Some(Length::Medium),
    };
    let local = moment.local();
    let text = match (length, builtin) {
        (None, Builtin::FormatDate) => local.date().to_string(),
        (None, Builtin::FormatTime) => local.time().to_string(),
        (None, _) => local.to_string(),
        (Some(length), _) => {
            let has_date = builtin != Builtin::FormatTime;
            let form = MomentForm { has_date, has_time: builtin != Builtin::FormatDate, length };
            locale::data().moment(locale, local, form).ok_or_else(|| unsupported(locale))?
        }
    };
    Ok(text.as_str().into())
}
