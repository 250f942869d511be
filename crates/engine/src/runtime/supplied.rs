//! The variables that a story can read without setting them.

use super::machine::Machine;
use super::operators::covers;
use super::state::{Prompt, State};
use super::variables::prefixes;
use super::world::World;
use crate::program::{Address, Array, Name, Program, Value};
use crate::source::Slice;

/// Apart from these there are `world.*`, `event.*` and the state of each machine.
pub const SUPPLIED: &[&str] = &[
    "story.title",
    "story.chapter",
    "story.progress",
    "story.meta.title",
    "story.meta.chapter",
    "story.meta.progress",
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
    is_always_supplied(path)
        || is_state
        || is_about_place(program, path)
        || path == "event"
        || path.starts_with("event.")
}

/// The id and the member in `story.ID.done` or `ID.inside`.
fn id_and_member(path: &str) -> Option<(&str, &str)> {
    path.strip_prefix("story.").unwrap_or(path).split_once('.')
}

fn is_about_place(program: &Program, path: &str) -> bool {
    match id_and_member(path) {
        Some((id, "done" | "total" | "complete")) => program.catalog.trails.contains_key(id),
        Some((id, "inside")) => program.catalog.regions.contains_key(id),
        _ => false,
    }
}

pub fn is_read_only(path: &str) -> bool {
    ["world.", "device.", "group.", "reader.coin", "story.meta."]
        .iter()
        .any(|start| path.starts_with(start))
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
        let mut anchors = program.anchors.len() - program.files.len();
        if program.has_locks {
            let named = program.anchors.iter().filter(|anchor| !anchor.name.is_empty());
            anchors -=
                named.filter(|it| self.is_sealed_off(program, program.position(it.at))).count();
        }
        (self.visits.len() as f64 / anchors.max(1) as f64).min(1.0)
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
        if let Some((id, member)) = id_and_member(path)
            && let Some(trail) = self.known(self.program.catalog.trails.get(id))
        {
            let reached = |stage: &&Name| self.state.milestones.waypoints.contains(stage);
            match member {
                "done" => return Some(trail.it.stages.iter().filter(reached).count().into()),
                "total" => return Some(trail.it.stages.len().into()),
                "complete" => {
                    return Some(self.stored(&format!("{id}.complete")).unwrap_or(false.into()));
                }
                _ => {}
            }
        }
        if let Some(measured) = path.strip_prefix("world.").and_then(|key| self.world.detail(key)) {
            return Some(measured);
        }
        prefixes(path)
            .find_map(|(name, rest)| Some(self.follow(self.supplied_whole(name)?, rest).into()))
    }

    fn supplied_whole(&self, name: &str) -> Option<Value> {
        let details = &self.program.details;
        Some(match name {
            "event" => self.event_details()?.clone(),
            "story.title" | "story.meta.title" => details.title.clone().into(),
            "story.chapter" | "story.meta.chapter" => self.state.outline.chapter.clone().into(),
            "story.progress" | "story.meta.progress" => {
                Value::float(self.state.progress(self.program))
            }
            "reader.language" => {
                let own = Some(details.language.clone()).filter(|own| !own.is_empty());
                self.world.language.clone().or(own).unwrap_or("en".into()).into()
            }
            "reader.inventory" => Array::default().into(),
            "reader.coins" => self.state.purse.counts(),
            "reader.coinNames" => self.state.purse.coin_names(),
            "device.camera" | "device.gps" | "device.vibration" => {
                self.world.has(name.slice("device.".len()..)).into()
            }
            "reader.name" => self.group().map(|it| it.roster.own_name.clone()).into(),
            "group.size" => self.group_size().into(),
            "group.readers" => self.readers(None),
            "group.role" => self.role().into(),
            _ if SUPPLIED.contains(&name) => Value::Undefined,
            _ => return self.world.get(name.strip_prefix("world.")?),
        })
    }

    /// Like `lookup`, and also finds what only a routine can tell.
    pub(super) fn variable_or_constant(&mut self, path: &str) -> Option<Value> {
        // An extension's constant hides the story's variable, but not a parameter.
        if path.starts_with("story.") || path.starts_with("part.") {
            return self
                .constant(path)
                .or_else(|| self.lookup(path))
                .or_else(|| self.is_inside(path));
        }
        self.lookup(path).or_else(|| self.constant(path)).or_else(|| self.is_inside(path))
    }

    fn is_inside(&mut self, path: &str) -> Option<Value> {
        let (id, "inside") = id_and_member(path)? else { return None };
        let area = self.region(id)?;
        Some(covers(&area, &self.world.get("location")?).unwrap_or(false).into())
    }

    /// The area of the zone or waypoint with this id.
    pub(super) fn region(&mut self, id: &str) -> Option<Value> {
        let placed = self.known(self.program.catalog.regions.get(id))?;
        let entry = Address { section: placed.section, offset: placed.it.area };
        Some(self.consult(Value::Undefined, |it| it.ask(entry).0))
    }

    /// An extension's constant, for the extension's own functions.
    fn constant(&mut self, path: &str) -> Option<Value> {
        let file = Some(self.file()).filter(|file| self.program.file(*file).is_extension())?;
        let (entry, rest) = prefixes(path)
            .find_map(|(name, rest)| Some((self.program.constant(name, file)?, rest)))?;
        let whole = self.consult(Value::Undefined, |it| it.ask(entry).0);
        self.follow(whole, rest)
    }
}
