//! The built-ins for languages, dates and places.

mod calendar;
mod date_format;
mod dates;
mod language;
mod number_format;
mod ordinal;
mod places;
mod wording;

use icu::locale::Locale;

use super::{Arguments, Outcome};
use crate::program::{Area, Builtin, Point, Value};
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::world::{World, read_point};
use crate::source::{Code, Suggester};

/// Checks a literal given for `parameter`, so that its mistakes are found before the story runs.
pub fn check_literal(parameter: &str, value: &Value) -> Result<(), RuntimeError> {
    let world = World::default();
    match parameter {
        _ if value.is_undefined() => Ok(()),
        "datetime" => dates::datetime(value, &world).map(drop),
        "duration" => dates::duration(value).map(drop),
        "unit" => choose(value, "unit of time", &dates::UNITS).map(drop),
        "date" | "since" => world.read_moment(value).map(drop),
        "moment" | "earliest" | "latest" => dates::Bound::read(value, &world).map(drop),
        "length" => choose(value, "style of date", &date_format::STYLES).map(drop),
        // Numbers and dates share this parameter, so a mix-up is found only at run time.
        "style" => {
            let names = number_format::STYLES.map(|(name, _)| (name, ()));
            let all = [&names[..], &date_format::STYLES.map(|(name, _)| (name, ()))].concat();
            choose(value, "style", &all)
        }
        "currency" => number_format::currency(value).map(drop),
        "min_fraction" | "max_fraction" => number_format::fraction_digits(value).map(drop),
        "locale" => language::named(value).map(drop),
        "month" => calendar::names(value, calendar::MONTHS).map(drop),
        "weekday" => calendar::names(value, calendar::WEEKDAYS).map(drop),
        "latitude" => Ok(Point::new(number(value)?, 0.0).map(drop)?),
        "longitude" => Ok(Point::new(0.0, number(value)?).map(drop)?),
        "metres" => Ok(Area::radius(number(value)?).map(drop)?),
        "centre" => read_point(value).map(drop),
        _ => Ok(()),
    }
}

impl Machine<'_> {
    pub(super) fn call_library(&mut self, builtin: Builtin, it: &Arguments) -> Outcome {
        use Builtin::*;
        // As in arithmetic, what is made from `undefined` is `undefined`.
        let mut required = builtin.parameters().take(builtin.required());
        if !matches!(builtin, Select | Plural | Within | Between | Upper | Lower | ParseDate)
            && required.any(|parameter| it.given(parameter).is_none())
        {
            return Ok(Value::Undefined);
        }
        self.state.budget.charge(steps(builtin));
        let named =
            it.get("area").as_str().filter(|_| builtin == Within).and_then(|id| self.region(id));
        let whole = named.as_ref().unwrap_or(it.get("area"));
        if let (Within, Value::Area(area)) = (builtin, whole) {
            self.note_area(area);
        }
        let (world, budget) = (self.world, &mut self.state.budget);
        match builtin {
            DateTime => dates::datetime(it.get("datetime"), world),
            Duration => dates::duration(it.get("duration")),
            Now => Ok(Value::DateTime(world.moment())),
            Today => Ok(Value::DateTime(world.now.date().into())),
            Between => dates::between(it, world),
            ParseDate => Ok(dates::parse(it.get("text"), world)),
            DateDiff => dates::difference(it, world),
            DateAdd => dates::add(it, world),
            DayOfWeek => Ok(((world.read_moment(it.get("date"))?.weekday_index() + 1) % 7).into()),
            Elapsed => dates::elapsed(it.given("since"), world),
            Calendar => calendar::calendar(it, world.read_moment(it.get("date"))?),
            FormatDate | FormatTime | FormatDateTime => {
                let moment = world.read_moment(it.get("date"))?;
                date_format::format(builtin, moment, it, &self.locale())
            }

            Point => places::point(it),
            Circle => places::circle(it),
            Area => places::area(&it.values),
            Path => places::path(&it.values, budget),
            Buffer => places::buffer(it),
            Within => places::within(it.get("point"), whole, budget),

            Select => Ok(wording::select(it)),
            Plural => wording::plural(it, &self.locale()),
            Upper => wording::upper(&it.text("text")?, &self.locale()),
            Lower => wording::lower(&it.text("text")?, &self.locale()),
            Ordinal => ordinal::ordinal(it, &self.locale()),
            Format => number_format::format(it, &self.locale(), false),
            FormatNumber => match it.given("locale").map(language::named).transpose() {
                Ok(locale) => {
                    number_format::format(it, &locale.unwrap_or_else(|| self.locale()), true)
                }
                Err(error) => {
                    self.raise(|_| error);
                    Ok(it.text("number")?.into())
                }
            },
            _ => Ok(Value::Undefined),
        }
    }

    /// The reader's language, else the story's, else English.
    pub(super) fn locale(&self) -> Locale {
        let tags = self.world.language.iter().chain([&self.program.details.language]);
        language::first_known(tags.map(|tag| tag.as_str()))
    }
}

/// About how many instructions take as long as one call, which builds its formatters anew.
fn steps(builtin: Builtin) -> u64 {
    use Builtin::*;
    match builtin {
        FormatDate | FormatTime | FormatDateTime => 600,
        Format | FormatNumber => 300,
        Plural | Ordinal => 100,
        _ => 20,
    }
}

fn number(value: &Value) -> Result<f64, RuntimeError> {
    value.as_f64().ok_or_else(|| RuntimeError::bad_value(value, "a number", "12 or 0.5"))
}

/// The one of `options` that `value` names.
fn choose<T: Copy>(value: &Value, what: &str, options: &[(&str, T)]) -> Result<T, RuntimeError> {
    let found = options.iter().find(|(name, _)| value.as_str() == Some(name));
    found.map(|(_, option)| *option).ok_or_else(|| {
        let written: String = value.to_string().chars().take(60).collect();
        let names: Vec<_> = options.iter().map(|(name, _)| *name).collect();
        let list = format!("Use one of: {}.", names.join(", "));
        let hint = Suggester::default().hint(&written, names, list);
        RuntimeError::new(Code::BadValue, format!("\"{written}\" is not a {what}"), hint)
    })
}
