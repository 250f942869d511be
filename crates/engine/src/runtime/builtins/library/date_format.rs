//! Dates and times as a language writes them.

use icu::datetime::DateTimeFormatter;
use icu::datetime::fieldsets::builder::{DateFields, FieldSetBuilder};
use icu::datetime::input::{Date, DateTime, Time};
use icu::datetime::options::{Length, TimePrecision};
use icu::locale::Locale;
use jiff::civil;

use super::language::unsupported;
use super::{Arguments, Outcome, choose};
use crate::program::{Builtin, Moment};

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Iso,
    Short,
    Medium,
    Long,
    Full,
}

pub const STYLES: [(&str, Style); 5] = [
    ("iso", Style::Iso),
    ("short", Style::Short),
    ("medium", Style::Medium),
    ("long", Style::Long),
    ("full", Style::Full),
];

/// `formatDate`, `formatTime` or `formatDateTime`.
pub fn format(builtin: Builtin, moment: Moment, it: &Arguments, locale: &Locale) -> Outcome {
    let style = it.given("style").or(it.given("length"));
    let style = style.map_or(Ok(Style::Medium), |style| choose(style, "style of date", &STYLES))?;
    let local = moment.local();
    let text = match (style, builtin) {
        (Style::Iso, Builtin::FormatDate) => local.date().to_string(),
        (Style::Iso, Builtin::FormatTime) => local.time().to_string(),
        (Style::Iso, _) => local.to_string(),
        _ => in_words(local, fields(builtin, style), locale).ok_or_else(|| unsupported(locale))?,
    };
    Ok(text.as_str().into())
}

fn fields(builtin: Builtin, style: Style) -> FieldSetBuilder {
    let mut fields = FieldSetBuilder::new();
    fields.length = Some(match style {
        Style::Short => Length::Short,
        Style::Long | Style::Full => Length::Long,
        _ => Length::Medium,
    });
    let date = if style == Style::Full { DateFields::YMDE } else { DateFields::YMD };
    let time = if style == Style::Short { TimePrecision::Minute } else { TimePrecision::Second };
    fields.date_fields = (builtin != Builtin::FormatTime).then_some(date);
    fields.time_precision = (builtin != Builtin::FormatDate).then_some(time);
    fields
}

fn in_words(it: civil::DateTime, fields: FieldSetBuilder, locale: &Locale) -> Option<String> {
    let date = Date::try_new_iso(it.year().into(), it.month() as u8, it.day() as u8).ok()?;
    let time = Time::try_new(it.hour() as u8, it.minute() as u8, it.second() as u8, 0).ok()?;
    let fields = fields.build_composite_datetime().ok()?;
    let formatter = DateTimeFormatter::try_new(locale.into(), fields).ok()?;
    Some(formatter.format(&DateTime { date, time }).to_string())
}
