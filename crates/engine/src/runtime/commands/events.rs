//! Triggers, handlers' filters, chapters and state machines.

use ecow::eco_format;

use crate::program::{Array, BinaryOp, Key, Name, Value, event_name};
use crate::runtime::agenda::{Task, details};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::operators;

/// How long a reader must do nothing for `{on idle}`, unless it says otherwise.
const IDLE_SECONDS: i64 = 60;

/// Text must be the same, whatever its case; a number is the least that will do; anything else
/// is a pattern or an area.
fn fits(value: &Value, filter: &Value) -> Result<bool, RuntimeError> {
    Ok(match filter {
        _ if value.is_undefined() => false,
        Value::Str(text) => value.to_text()?.trim().to_lowercase() == text.to_lowercase().as_str(),
        Value::Int(_) | Value::Float(_) => value.as_f64() >= filter.as_f64(),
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
    pub(super) fn accepts(&self, it: &Arguments) -> Result<bool, RuntimeError> {
        let named = it.get("key").as_str().map(|key| self.event_detail(key));
        let named = named.filter(|value| !value.is_undefined());
        let value = named.unwrap_or_else(|| self.event_detail("value"));
        let (filter, previous) = (it.get("filter"), self.event_detail("previous"));
        let begins = |now: &Value, before: &Value, filter: &Value| {
            Ok(fits(now, filter)? && !fits(before, filter)?)
        };
        match it.text("kind")?.as_str() {
            // An idle event that was fired by hand has no duration, and passes every filter.
            "idle" | "reader_idle" if value.is_undefined() => Ok(true),
            "idle" | "reader_idle" => {
                let seconds = filter.as_duration().map(|it| Value::float(it.as_secs_f64()));
                begins(&value, &previous, &seconds.unwrap_or(Value::Int(IDLE_SECONDS)))
            }
            "location_exit"
                if previous.is_undefined() && self.event_detail("sensed").is_undefined() =>
            {
                fits(&value, filter)
            }
            "location_exit" => begins(&previous, &value, filter),
            _ => begins(&value, &previous, filter),
        }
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
        let initial = &self.program.catalog.machines.get(machine)?.it.initial;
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
