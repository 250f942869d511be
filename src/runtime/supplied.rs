//! The variables that a story can read without setting them.

use super::machine::Machine;
use super::state::Prompt;
use super::variables::{follow, prefixes};
use super::world::World;
use crate::program::Value;

/// An author may set those under `story` and `reader`; the rest are read-only.
pub const SUPPLIED: &[&str] = &[
    "story.title",
    "story.chapter",
    "story.progress",
    "reader.name",
    "reader.age",
    "device.camera",
    "device.gps",
    "device.vibration",
    "group.size",
];

pub fn is_supplied(path: &str) -> bool {
    prefixes(path).any(|(name, _)| {
        SUPPLIED.contains(&name)
            || name.strip_prefix("world.").is_some_and(|key| World::KEYS.contains(&key))
    })
}

pub fn is_read_only(path: &str) -> bool {
    ["world.", "device.", "group."].iter().any(|domain| path.starts_with(domain))
        && is_supplied(path)
}

impl Machine<'_> {
    pub(super) fn supplied(&self, path: &str) -> Option<Value> {
        if path.ends_with(".executed.count") {
            return Some(Value::Int(0));
        }
        prefixes(path).find_map(|(name, rest)| {
            Some(follow(self.supplied_whole(name)?, rest).unwrap_or_default())
        })
    }

    fn supplied_whole(&self, name: &str) -> Option<Value> {
        Some(match name {
            "story.title" => self.program.details.title.clone().into(),
            "story.chapter" => self.state.chapter.clone().into(),
            "story.progress" => Value::float(self.progress()),
            "reader.name" | "reader.age" => Value::Undefined,
            "device.camera" | "device.gps" | "device.vibration" => false.into(),
            "group.size" => Value::Int(1),
            _ => return self.world.get(name.strip_prefix("world.")?),
        })
    }

    /// The share of the story's anchors that have been visited, and 1 at its end.
    pub(super) fn progress(&self) -> f64 {
        if self.state.frame.prompt == Some(Prompt::End) {
            return 1.0;
        }
        (self.state.visits.len() as f64 / self.program.anchors.len().max(1) as f64).min(1.0)
    }
}
