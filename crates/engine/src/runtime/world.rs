//! What the host knows of the world outside the story. None of it is saved.

use std::ops::RangeInclusive;
use std::time::Duration;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use super::error::RuntimeError;
use super::loreline::Externals;
use super::table::Table;
use crate::program::{Array, Moment, Name, Point, Value};
use crate::source::{Code, Suggester};

/// The keys that hold a number: its range, and how to describe it.
const MEASURES: [(&str, RangeInclusive<f64>, &str); 14] = [
    ("temperature", -273.15..=f64::MAX, "a temperature in °C"),
    ("wind", 0.0..=f64::MAX, "a wind speed of 0 or more"),
    ("humidity", 0.0..=100.0, "a humidity from 0 to 100"),
    ("light", 0.0..=f64::MAX, "a light level of 0 or more"),
    ("heading", 0.0..=360.0, "a heading from 0 to 360"),
    ("speed", 0.0..=f64::MAX, "a speed of 0 or more"),
    ("tilt.x", -180.0..=180.0, "a tilt from -180 to 180"),
    ("tilt.y", -180.0..=180.0, "a tilt from -180 to 180"),
    ("orientation", 0.0..=360.0, "an angle from 0 to 360"),
    ("acceleration.x", f64::MIN..=f64::MAX, "an acceleration"),
    ("acceleration.y", f64::MIN..=f64::MAX, "an acceleration"),
    ("acceleration.z", f64::MIN..=f64::MAX, "an acceleration"),
    ("location.alt", f64::MIN..=f64::MAX, "a height in metres"),
    ("location.acc", 0.0..=f64::MAX, "an accuracy in metres"),
];
/// The keys that are measured apart from the one they stand under.
const DETAILS: [&str; 2] = ["location.alt", "location.acc"];
const REPLY: &str = "reply.";
const AXES: [&str; 3] = ["x", "y", "z"];
/// Beside a datetime, a smaller number is more likely a slip than a count of milliseconds.
const FEWEST_MILLISECONDS: f64 = 1000.0;
const SEASONS: [&str; 4] = ["winter", "spring", "summer", "autumn"];

#[derive(Clone, Debug, Default)]
pub struct World {
    /// The reader's local time.
    pub now: DateTime,
    /// The zone that `now` is in, if not UTC.
    pub zone: Option<TimeZone>,
    /// The reader's language, if it is not to be the story's own.
    pub language: Option<Name>,
    /// The one role that the reader plays, if not every role.
    pub role: Option<Name>,
    pub externals: Externals,
    /// By alias, the replies that are given in place of making a call.
    pub stand_ins: Table<Name, Value>,
    sensed: Table<Name, Value>,
}

impl World {
    /// The names under `world.`, those of the clock first.
    pub const KEYS: &[&str] = &[
        "time",
        "date",
        "year",
        "month",
        "day",
        "hour",
        "minute",
        "weekday",
        "season",
        "location",
        "weather",
        "temperature",
        "wind",
        "humidity",
        "light",
        "heading",
        "speed",
        "tilt",
        "orientation",
        "acceleration",
    ];

    /// Whether the path under `world.` is worked out from the time.
    pub fn follows_clock(path: &str) -> bool {
        let mut keys = Self::KEYS.iter().take_while(|key| **key != "location");
        keys.any(|key| Some(*key) == path.split('.').next())
    }

    /// The value of `world.KEY`, or `None` if there is no such key.
    pub fn get(&self, key: &str) -> Option<Value> {
        Self::KEYS.contains(&key).then(|| match key {
            "time" => Value::DateTime(self.moment()),
            "season" => self.season().into(),
            "tilt" | "acceleration" => self.axes(key).into(),
            _ => self.sensed(key).cloned().or_else(|| self.moment().member(key)).into(),
        })
    }

    /// The start of a path under `world.` that one sensor measures.
    pub fn measure_of(path: &str) -> &str {
        path.split('.').next().filter(|_| !DETAILS.contains(&path)).unwrap_or(path)
    }

    pub fn detail(&self, key: &str) -> Option<Value> {
        DETAILS.contains(&key).then(|| self.sensed(key).cloned().into())
    }

    /// `undefined` takes a value away. Text is read as a person would type it.
    pub fn set(&mut self, key: &str, value: Value) -> Result<(), RuntimeError> {
        let refused = |wanted, example| RuntimeError::bad_value(&value, wanted, example);
        let word = value.as_str().map(str::trim).filter(|word| !word.is_empty());
        match key {
            "time" if value.as_f64().is_some() => {
                return Err(refused("a date", "\"2026-03-02T22:15\""));
            }
            "time" => self.now = self.read_moment(&value)?.local(),
            "tilt" | "acceleration" => self.set_axes(key, &value)?,
            "role" if value.is_undefined() => self.role = None,
            "role" => self.role = Some(word.ok_or_else(|| refused("a role", "\"scout\""))?.into()),
            "location" | "weather" if value.is_undefined() => self.sensed.insert(key.into(), value),
            "location" => self.sensed.insert(key.into(), Value::Point(read_point(&value)?)),
            "weather" => {
                let word = word.ok_or_else(|| refused("a kind of weather", "\"snow\""))?;
                self.sensed.insert(key.into(), word.to_lowercase().as_str().into());
            }
            _ if let Some(alias) = Self::alias_in(key) => match value {
                Value::Undefined => self.stand_ins.remove(&alias.into()),
                reply => self.stand_ins.insert(alias.into(), reply),
            },
            _ => self.sensed.insert(key.into(), measure(key, &value)?),
        }
        Ok(())
    }

    /// All that `set` has been given, apart from the time.
    pub fn given(&self) -> impl Iterator<Item = (Name, Value)> {
        let keys = ["location", "weather"].into_iter().chain(MEASURES.map(|(key, ..)| key));
        let sensed = keys.filter_map(|key| Some((key.into(), self.sensed(key)?.clone())));
        let replies = self.stand_ins.sorted().into_iter();
        sensed
            .chain(self.role.iter().map(|role| ("role".into(), role.as_str().into())))
            .chain(replies.map(|(alias, reply)| (Self::reply_key(alias), reply.clone())))
    }

    /// The key that sets the stand-in for `alias`. A story cannot read it.
    pub fn reply_key(alias: &str) -> Name {
        [REPLY, alias].concat().into()
    }

    /// The reply that is set for `alias`, else `undefined`.
    pub fn stand_in(&self, alias: &Name) -> Value {
        self.stand_ins.get(alias).cloned().into()
    }

    /// The alias whose stand-in `key` sets, if it sets one.
    pub fn alias_in(key: &str) -> Option<&str> {
        key.strip_prefix(REPLY)
    }

    /// Whether a sensor such as `gps` has a value. The name of a key will do too.
    pub fn has(&self, sensor: &str) -> bool {
        let own = if sensor == "accelerometer" { "acceleration" } else { sensor };
        [own, Self::key_of(sensor)]
            .iter()
            .any(|key| self.get(key).is_some_and(|it| !it.is_undefined()))
    }

    /// The key that a sensor fills.
    pub fn key_of(sensor: &str) -> &str {
        match sensor {
            "gps" | "geolocation" => "location",
            "compass" | "magnetometer" => "heading",
            "accelerometer" | "gyroscope" | "orientation" => "tilt",
            "thermometer" => "temperature",
            "clock" => "time",
            key => key,
        }
    }

    pub fn advance(&mut self, time: Duration) {
        self.now = self.now.saturating_add(time);
    }

    /// The time as a story sees it, in whole seconds.
    pub fn moment(&self) -> Moment {
        let fraction = SignedDuration::from_nanos(self.now.subsec_nanosecond().into());
        self.now.saturating_sub(fraction).into()
    }

    /// In milliseconds since 1970.
    pub(super) fn timestamp(&self, moment: Moment) -> Option<i64> {
        Some(self.time_zone().to_timestamp(moment.local()).ok()?.as_millisecond())
    }

    fn time_zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or(TimeZone::UTC)
    }

    /// Makes a timestamp of a datetime that is to be compared or reckoned with a number.
    pub(super) fn match_timestamps(&self, left: &mut Value, right: &mut Value) {
        let (date, other) =
            if matches!(left, Value::DateTime(_)) { (left, right) } else { (right, left) };
        let Value::DateTime(moment) = date else { return };
        let is_count = match other {
            Value::Int(_) | Value::Float(_) => {
                other.as_f64().is_some_and(|it| it.abs() >= FEWEST_MILLISECONDS)
            }
            _ => matches!(other, Value::Milliseconds(_)),
        };
        if is_count {
            *date = self.timestamp(*moment).map(Value::Milliseconds).into();
        }
    }

    /// A datetime, or ISO text or a timestamp as the reader's clock would show it.
    pub(super) fn read_moment(&self, value: &Value) -> Result<Moment, RuntimeError> {
        let moment = match value {
            Value::DateTime(moment) => Some(*moment),
            Value::Str(text) => Moment::parse(text, Some(&self.time_zone())),
            Value::Int(_) | Value::Float(_) | Value::Milliseconds(_) => {
                let instant =
                    value.as_i64().and_then(|it| jiff::Timestamp::from_millisecond(it).ok());
                instant.map(|instant| self.time_zone().to_datetime(instant).into())
            }
            _ => None,
        };
        let example = "\"2026-03-02\" or \"2026-03-02T22:15:00\"";
        moment.ok_or_else(|| RuntimeError::bad_value(value, "a date", example))
    }

    fn sensed(&self, key: &str) -> Option<&Value> {
        self.sensed.get(key).filter(|value| !value.is_undefined())
    }

    /// By whole months: spring starts with March, or with September south of the equator.
    fn season(&self) -> &'static str {
        let south = matches!(self.sensed("location"), Some(Value::Point(it)) if it.lat() < 0.0);
        SEASONS[(self.now.month() as usize / 3 + if south { 2 } else { 0 }) % 4]
    }

    fn axes(&self, key: &str) -> Option<Array> {
        let known = |axis| Some((axis, self.sensed(&format!("{key}.{axis}"))?.clone()));
        Array::from_named(AXES.into_iter().filter_map(known)).ok().filter(|it| !it.is_empty())
    }

    fn set_axes(&mut self, key: &str, value: &Value) -> Result<(), RuntimeError> {
        let along = |(index, axis): (usize, &&str)| {
            let given =
                value.as_array().and_then(|it| it.get_named(axis).or(it.items().get(index)));
            let key = format!("{key}.{axis}");
            measure(&key, &given.cloned().into()).map(|measured| (key, measured))
        };
        let axes = AXES.iter().take(if key == "tilt" { 2 } else { 3 }).enumerate();
        let measured = axes.map(along).collect::<Result<Vec<_>, _>>()?;
        if measured.iter().all(|(_, it)| it.is_undefined()) && !value.is_undefined() {
            return Err(RuntimeError::bad_value(value, "a value for each axis", "[x=10, y=-5]"));
        }
        measured.into_iter().for_each(|(key, measured)| self.sensed.insert(key.into(), measured));
        Ok(())
    }
}

/// A point, or text that gives one.
pub(super) fn read_point(value: &Value) -> Result<Point, RuntimeError> {
    if let Value::Point(point) = value {
        return Ok(*point);
    }
    let refused = || RuntimeError::bad_value(value, "a point", "@48.14;17.10");
    Ok(value.as_str().and_then(Point::parse).ok_or_else(refused)??)
}

fn measure(key: &str, value: &Value) -> Result<Value, RuntimeError> {
    let (_, range, wanted) =
        MEASURES.iter().find(|(own, ..)| *own == key).ok_or_else(|| cannot_set(key))?;
    let fits = !matches!(value, Value::Bool(_))
        && value.as_f64().is_some_and(|number| range.contains(&number));
    if fits || value.is_undefined() {
        return Ok(value.to_number());
    }
    Err(RuntimeError::bad_value(value, wanted, "20"))
}

fn cannot_set(key: &str) -> RuntimeError {
    if World::KEYS.contains(&key) {
        let message = format!("`{key}` follows from the clock");
        return RuntimeError::new(Code::ReadOnly, message, "Set `time` instead.");
    }
    let measures = MEASURES.iter().map(|(key, ..)| *key);
    let keys: Vec<_> =
        ["time", "role", "location", "weather"].into_iter().chain(measures).collect();
    let list = format!("It has: {}.", keys.join(", "));
    let hint = Suggester::default().hint(key, keys, list);
    RuntimeError::new(Code::BadArgument, format!("the world has no `{key}`"), hint)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(world: &World, key: &str) -> String {
        world.get(key).unwrap().to_string()
    }

    #[test]
    fn a_location_is_read_as_people_type_it() {
        let mut world = World::default();
        assert!(!world.has("gps"));
        for typed in
            ["-33.9, 151.2", "-33.9 151.2", "@-33.9;151.2", "-33,9; 151,2", "33.9° S, 151.2° E"]
        {
            world.set("location", typed.into()).unwrap();
            assert_eq!(shown(&world, "location"), "@-33.9;151.2", "{typed}");
        }
        for typed in ["home", "91, 0", "NaN, 0", "inf, inf", "48.14", ""] {
            assert!(world.set("location", typed.into()).is_err(), "{typed}");
        }
        assert!(world.has("gps"));
        world.set("location", Value::Undefined).unwrap();
        assert!(!world.has("gps"));
    }

    #[test]
    fn seasons_turn_over_south_of_the_equator() {
        let mut world = World::default();
        world.set("time", "2026-12-01".into()).unwrap();
        assert_eq!(shown(&world, "season"), "winter");
        world.set("location", "-33.9, 151.2".into()).unwrap();
        assert_eq!(shown(&world, "season"), "summer");
    }

    #[test]
    fn an_instant_is_shown_on_the_readers_clock() {
        let zone = Some(TimeZone::fixed(jiff::tz::offset(2)));
        let mut world = World { zone, ..World::default() };
        world.set("time", "2026-03-02T23:15:00.5Z".into()).unwrap();
        assert_eq!(shown(&world, "time"), "2026-03-03T01:15:00");
    }

    #[test]
    fn keys_and_values_are_checked() {
        let mut world = World::default();
        assert_eq!(
            world.set("wether", "snow".into()).unwrap_err().hint.text,
            "Did you mean `weather`?"
        );
        assert_eq!(world.set("hour", Value::Int(3)).unwrap_err().hint.text, "Set `time` instead.");
        assert!(world.set("humidity", Value::Int(101)).is_err());
        assert!(world.set("weather", Value::Int(1)).is_err());
        assert!(world.set("tilt", Value::Int(1)).is_err());
        world.set("weather", " Snow ".into()).unwrap();
        world.set("tilt.y", "-5".into()).unwrap();
        world.set("role", "scout".into()).unwrap();
        assert_eq!(shown(&world, "weather"), "snow");
        let tilt = Array::from_named([("y", Value::Int(-5))]).unwrap();
        assert_eq!(world.get("tilt"), Some(tilt.into()));
        assert_eq!(world.role.as_deref(), Some("scout"));
        assert!(world.has("gyroscope") && !world.has("compass") && !world.has("nfc"));
    }
}
