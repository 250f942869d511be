//! What the host knows of the world outside the story. None of it is saved.

use std::time::Duration;

use jiff::civil::DateTime;

use super::fault::Complaint;
use super::table::Table;
use crate::program::{Name, Value};

#[derive(Clone, Debug, Default)]
pub struct World {
    /// The reader's local time.
    pub now: DateTime,
    /// The reader's language, if it is not to be the story's own.
    pub language: Option<Name>,
    /// The one role that the reader plays, if not every role.
    pub role: Option<Name>,
    sensed: Table<Name, Value>,
}

impl World {
    /// The names under `world.`.
    pub const KEYS: &[&str] = &["time", "location", "weather"];

    /// The value of `world.KEY`, or `None` if there is no such key.
    pub fn get(&self, key: &str) -> Option<Value> {
        Self::KEYS.contains(&key).then(|| self.sensed.get(key).cloned().into())
    }

    /// `undefined` takes a value away.
    pub fn set(&mut self, key: &str, value: Value) -> Result<(), Complaint> {
        self.sensed.insert(key.into(), value);
        Ok(())
    }

    /// Whether a sensor such as `gps` has a value.
    pub fn has(&self, sensor: &str) -> bool {
        self.sensed.get(sensor).is_some()
    }

    pub fn advance(&mut self, time: Duration) {
        self.now = self.now.saturating_add(time);
    }
}
