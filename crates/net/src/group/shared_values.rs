//! The group's values of the shared variables, and the order in which they changed.

use std::collections::{BTreeMap, HashMap};

use rea_engine::program::{Name, Value};
use rea_engine::runtime::Table;

#[derive(Default)]
pub struct SharedValues {
    pub values: Table<Name, Value>,
    /// Only the last change of each is kept.
    changes: BTreeMap<u64, Name>,
    changed_at: HashMap<Name, u64>,
}

impl SharedValues {
    pub fn with(values: Table<Name, Value>) -> Self {
        Self { values, ..Self::default() }
    }

    pub fn version(&self) -> u64 {
        self.changes.last_key_value().map_or(0, |(version, _)| *version)
    }

    pub fn write(&mut self, name: Name, value: Value) {
        let version = self.version() + 1;
        if let Some(before) = self.changed_at.insert(name.clone(), version) {
            self.changes.remove(&before);
        }
        self.changes.insert(version, name.clone());
        self.values.insert(name, value);
    }

    pub fn changes_since(&self, version: u64) -> Vec<(Name, Value)> {
        let names = self.changes.range(version + 1..).map(|(_, name)| name);
        names.filter_map(|name| Some((name.clone(), self.values.get(name)?.clone()))).collect()
    }
}
