//! Triggers, handlers' filters, chapters and state machines.

use ecow::eco_format;

use crate::program::{Array, BinaryOp, Key, Name, Value, event_name};
use crate::runtime::agenda::{Task, details};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::operators;

/// How long a reader must do nothing for `{on idle}`, unless it says otherwise.
pub const IDLE_SECONDS: i64 = 60;
/// Searching the calendar for a pattern takes about as long as this many steps.
const STEPS_A_SEARCH: u64 = 2_000;

/// How many degrees count as a tilt, unless a handler says otherwise.
const TILT_DEGREES: i64 = 15;

/// The way that a device leans most, with its top as north, and by how many degrees.
fn lean(tilt: &Value) -> Option<(&'static str, f64)> {
    let along =
        |axis| tilt.as_array().map(|it| it.get_named(axis).and_then(Value::as_f64).unwrap_or(0.0));
    let (x, y) = (along("x")?, along("y")?);
    let leans = [("north", -x), ("south", x), ("west", -y), ("east", y)];
    leans.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
}

fn begins_to_lean(
    now: &Value,
    before: &Value,
    key: Option<&str>,
    filter: &Value,
) -> Result<bool, RuntimeError> {
    let Some((direction, degrees)) = lean(now) else { return Ok(false) };
    if key == Some("direction") || filter.as_str().is_some() {
        return fits(&direction.into(), filter);
    }
    let threshold = filter.as_f64().unwrap_or(TILT_DEGREES as f64);
    Ok(degrees >= threshold
        && !lean(before).is_some_and(|it| it.0 == direction && it.1 >= threshold))
}

/// Text must be the same, whatever its case; a number is the least that will do; anything else
/// is a pattern or an area.
fn fits(value: &Value, filter: &Value) -> Result<bool, RuntimeError> {
    Ok(match filter {
        _ if value.is_undefined() => false,
        Value::Str(text) => value.to_text()?.trim().to_lowercase() == text.to_lowercase().as_str(),
        Value::Int(_) | Value::Float(_) | Value::Milliseconds(_) => {
            value.as_f64() >= filter.as_f64()
        }
        _ => operators::apply(BinaryOp::Matches, value, filter)?.is_truthy(),
    })
}

/// What a command's handlers see as `event`.
pub(super) fn details_of(it: &Arguments) -> Result<Value, RuntimeError> {
    let mut details = Array::from_named([("value", it.get("value").clone())])?;
    for (argument, value) in it.site.arguments.iter().zip(&it.values) {
        if let Some(name) = &argument.name {
            details.set(Key::Name(name.clone()), value.clone())?;
        }
    }
    Ok(details.into())
}

impl Machine<'_> {
    pub(super) fn accepts(&mut self, it: &Arguments) -> Result<bool, RuntimeError> {
        let named = it.get("key").as_str().map(|key| self.event_detail(key));
        let named = named.filter(|value| !value.is_undefined());
        let value = named.unwrap_or_else(|| self.event_detail("value"));
        let (filter, previous) = (it.get("filter"), self.event_detail("previous"));
        let begins = |now: &Value, before: &Value, filter: &Value| {
            Ok(fits(now, filter)? && !fits(before, filter)?)
        };
        let is_sensed = !self.event_detail("sensed").is_undefined();
        let (kind, has_filter) = (it.text("kind")?, it.site.position("filter").is_some());
        match kind.as_str() {
            "tilt" if is_sensed => {
                begins_to_lean(&value, &previous, it.get("key").as_str(), filter)
            }
            "location_enter" if is_sensed && !has_filter => {
                Ok(self.crosses_zone(&value, &previous))
            }
            "location_exit" if is_sensed && !has_filter => Ok(self.crosses_zone(&previous, &value)),
            "time_match"
                if let (Some(earlier), Some(now)) = (previous.as_moment(), value.as_moment())
                    && earlier.local() < now.local() =>
            {
                let (earlier, now) = (earlier.local(), now.local());
                self.state.budget.charge(STEPS_A_SEARCH);
                match filter {
                    Value::Wildcard(pattern) => Ok(pattern.begins_between(earlier, now)),
                    Value::DateTime(due) => Ok(earlier < due.local() && due.local() <= now),
                    _ => begins(&value, &previous, filter),
                }
            }
            // An idle event that was fired by hand has no duration, and passes every filter.
            "idle" | "reader_idle" if value.is_undefined() => Ok(true),
            "idle" | "reader_idle" => {
                let seconds = filter.as_duration().map(|it| Value::float(it.as_secs_f64()));
                begins(&value, &previous, &seconds.unwrap_or(Value::Int(IDLE_SECONDS)))
            }
            _ if !has_filter => Ok(true),
            "location_exit" if previous.is_undefined() && !is_sensed => fits(&value, filter),
            "location_exit" => begins(&previous, &value, filter),
            _ => begins(&value, &previous, filter),
        }
    }

    /// Whether some zone holds `inside` and not `outside`. In a story without zones, any place
    /// is an area of its own.
    fn crosses_zone(&mut self, inside: &Value, outside: &Value) -> bool {
        let zones = self.program.catalog.regions.values().filter(|region| region.it.is_zone);
        let areas = Vec::from_iter(zones.filter_map(|zone| self.region(&zone.it.id)));
        let holds = |area, point| operators::covers(area, point) == Some(true);
        let is_crossed = |area| holds(area, inside) && !holds(area, outside);
        !inside.is_undefined() && (areas.is_empty() || areas.iter().any(is_crossed))
    }

    fn chapter_details(&self) -> Value {
        details([("value", self.state.outline.chapter.clone().into())])
    }

    pub(super) fn start_chapter(&mut self) {
        self.finish_paragraph();
        self.state.outline.in_chapter = true;
        self.fire("chapter_start", self.chapter_details());
    }

    pub(in crate::runtime) fn end_chapter(&mut self) {
        if std::mem::take(&mut self.state.outline.in_chapter) {
            self.fire("chapter_end", self.chapter_details());
        }
    }

    /// A machine's state is kept in the variable `NAME.state`.
    pub(in crate::runtime) fn state_of(&self, machine: &str) -> Option<Name> {
        let initial = &self.known(self.program.catalog.machines.get(machine))?.it.initial;
        let current =
            self.state.variables.get(&eco_format!("{machine}.state")).and_then(Value::as_str);
        Some(current.map_or_else(|| initial.clone(), Name::from))
    }

    pub(super) fn show_state(&mut self, machine: &str) {
        if let Some(state) = self.state_of(machine) {
            let details = self.event_details().cloned().into();
            self.schedule(Task::until_handled(event_name(["state", machine, &state]), details));
        }
    }
}
