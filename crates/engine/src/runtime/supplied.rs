//! The variables that a story can read without setting them.

use super::machine::Machine;
use super::state::{Prompt, State};
use super::variables::prefixes;
use super::world::World;
use crate::program::{Array, Program, Value};

/// Apart from these there are `world.*`, `event.*` and the state of each machine.
pub const SUPPLIED: &[&str] = &[
    "story.title",
    "story.chapter",
    "story.progress",
    "reader.name",
    "reader.age",
    "reader.language",
    "reader.inventory",
    "reader.coins",
    "reader.coinNames",
    "device.camera",
    "device.gps",
    "device.vibration",
    "group.size",
    "group.readers",
    "group.role",
    "vote.result",
    "vote.tied",
    "race.winner",
];

fn is_always_supplied(path: &str) -> bool {
    let is_world_key =
        |name: &str| name.strip_prefix("world.").is_some_and(|key| World::KEYS.contains(&key));
    prefixes(path).any(|(name, _)| SUPPLIED.contains(&name) || is_world_key(name))
}

pub fn is_supplied(program: &Program, path: &str) -> bool {
    let is_state =
        machine_named(path).is_some_and(|machine| program.catalog.machines.contains_key(machine));
    is_always_supplied(path) || is_state || path == "event" || path.starts_with("event.")
}

pub fn is_read_only(path: &str) -> bool {
    ["world.", "device.", "group.", "reader.coin"].iter().any(|start| path.starts_with(start))
        && is_always_supplied(path)
}

fn machine_named(path: &str) -> Option<&str> {
    path.strip_suffix(".state").map(|machine| machine.strip_prefix("story.").unwrap_or(machine))
}

impl State {
    /// The share of the story's anchors that have been visited, and 1 at its end.
    pub(super) fn progress(&self, program: &Program) -> f64 {
        if self.frame.prompt == Some(Prompt::End) {
            return 1.0;
        }
        // Each file has a nameless anchor, which does not count.
        let anchors = (program.anchors.len() - program.files.len()).max(1);
        (self.visits.len() as f64 / anchors as f64).min(1.0)
    }
}

impl Machine<'_> {
    pub(super) fn supplied(&self, path: &str) -> Option<Value> {
        if path.ends_with(".executed.count") {
            return Some(Value::Int(0));
        }
        if let Some(state) = machine_named(path).and_then(|machine| self.state_of(machine)) {
            return Some(state.into());
        }
        prefixes(path)
            .find_map(|(name, rest)| Some(self.follow(self.supplied_whole(name)?, rest).into()))
    }

    fn supplied_whole(&self, name: &str) -> Option<Value> {
        let details = &self.program.details;
        Some(match name {
            "event" => self.event_details()?.clone(),
            "story.title" => details.title.clone().into(),
            "story.chapter" => self.state.outline.chapter.clone().into(),
            "story.progress" => Value::float(self.state.progress(self.program)),
            "reader.language" => {
                let own = Some(details.language.clone()).filter(|own| !own.is_empty());
                self.world.language.clone().or(own).unwrap_or("en".into()).into()
            }
            "reader.inventory" => Array::default().into(),
            "reader.coins" => self.state.purse.counts(),
            "reader.coinNames" => self.state.purse.coin_names(),
            "device.camera" | "device.gps" | "device.vibration" => {
                self.world.has(&name["device.".len()..]).into()
            }
            "reader.name" => self.group().map(|it| it.roster.own_name.clone()).into(),
            "group.size" => self.group_size().into(),
            "group.readers" => self.readers(None),
            "group.role" => self.role().into(),
            _ if SUPPLIED.contains(&name) => Value::Undefined,
            _ => return self.world.get(name.strip_prefix("world.")?),
        })
    }

    /// An extension's constant, for the extension's own functions.
    pub(super) fn constant(&mut self, path: &str) -> Option<Value> {
        let file = Some(self.file()).filter(|file| self.program.file(*file).is_extension())?;
        let (name, rest) = prefixes(path).next()?;
        let entry = self.program.constant(name, file)?;
        let whole = self.consult(Value::Undefined, |it| it.ask(entry).0);
        self.follow(whole, rest)
    }
}
