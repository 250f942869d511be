//! What a story defines once and uses anywhere: handlers, cards, storylets and the like.

use std::sync::Arc;

use ecow::{EcoString, eco_format};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::module::Class;
use super::{Address, Name, Offset, Pattern, Position};
use crate::source::Spanned;

#[derive(Clone, Debug)]
pub enum Definition {
    /// A routine to run when `event` is fired. It returns whether it handled the event.
    Handler {
        event: Name,
        entry: Offset,
    },
    Card(Arc<Card>),
    /// `[PREFIXid]` names a card.
    CardPrefix(EcoString),
    Storylet(Arc<Storylet>),
    Machine(Arc<StateMachine>),
    Requirement(Requirement),
    Region(Arc<Region>),
    Trail(Arc<Trail>),
    Class(Arc<Class>),
    /// A function or method of a class module.
    Routine {
        key: Name,
        entry: Offset,
    },
}

#[derive(Debug)]
pub struct Card {
    pub id: Name,
    pub kind: Name,
    pub fields: Vec<(Name, Field)>,
}

impl Card {
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|(own, _)| own == name).map(|(_, field)| field)
    }
}

#[derive(Debug)]
pub enum Field {
    Fixed(EcoString),
    /// Printed by the routine with this entry whenever it is looked at.
    Live(Offset),
    Pattern(Pattern),
}

#[derive(Debug)]
pub struct Storylet {
    pub id: Name,
    pub title: Field,
    pub tags: Vec<Name>,
    /// The routine that tells whether it is eligible.
    pub require: Option<Offset>,
    pub priority: f64,
    pub weight: f64,
    pub repeatable: bool,
    /// The turns that must pass before it comes again.
    pub cooldown: u32,
    pub trigger: Option<Name>,
    pub pattern: Option<Pattern>,
}

#[derive(Debug)]
pub struct StateMachine {
    pub name: Name,
    pub initial: Name,
    /// Whether its state carries over when the story is started again.
    pub persists: bool,
    /// Whether the readers of a group have one state between them.
    pub is_shared: bool,
    /// The triggers that any of its states handles.
    pub triggers: Vec<Name>,
}

/// The area of a zone or a waypoint.
#[derive(Debug)]
pub struct Region {
    pub id: Name,
    /// The routine that gives it.
    pub area: Offset,
    pub is_zone: bool,
}

/// A `{route}`.
#[derive(Debug)]
pub struct Trail {
    pub id: Name,
    /// The ids of its waypoints.
    pub stages: Vec<Name>,
    /// Whether reading may pass its block.
    pub is_in_flow: bool,
}

/// Something the story asks of the reader's world, such as `gps`.
#[derive(Clone, Debug, PartialEq)]
pub struct Requirement {
    pub sensor: Name,
    pub optional: bool,
}

/// A definition, and the section that its offsets are in.
#[derive(Debug)]
pub struct Placed<T> {
    pub section: u32,
    /// Where it is written in that section.
    pub byte: u32,
    pub it: Arc<T>,
}

impl<T> Placed<T> {
    pub fn position(&self) -> Position {
        Position { section: self.section, byte: self.byte }
    }
}

/// The definitions of a whole story, in source order. Of two with one name the first counts.
#[derive(Debug, Default)]
pub struct Catalog {
    handlers: FxHashMap<Name, Vec<Address>>,
    pub cards: IndexMap<Name, Placed<Card>, FxBuildHasher>,
    card_prefixes: Vec<(EcoString, Position)>,
    pub storylets: IndexMap<Name, Placed<Storylet>, FxBuildHasher>,
    pub machines: IndexMap<Name, Placed<StateMachine>, FxBuildHasher>,
    /// Each built-in event that a state handles, with that state's machine.
    pub machine_events: Vec<(Name, Name)>,
    pub regions: IndexMap<Name, Placed<Region>, FxBuildHasher>,
    pub trails: IndexMap<Name, Placed<Trail>, FxBuildHasher>,
    pub requirements: Vec<(Requirement, Position)>,
    /// Classes and routines are keyed by `FILE/NAME`.
    pub classes: FxHashMap<Name, Placed<Class>>,
    pub routines: FxHashMap<Name, Address>,
    /// The name of every method of any class.
    methods: FxHashSet<Name>,
    /// The events that start a storylet.
    pub storylet_triggers: Vec<Name>,
}

impl Catalog {
    pub(super) fn add(&mut self, section: u32, definition: &Spanned<Definition>) {
        let byte = definition.span.start;
        match &definition.value {
            Definition::Region(it) => {
                self.regions.entry(it.id.clone()).or_insert(Placed {
                    section,
                    byte,
                    it: it.clone(),
                });
            }
            Definition::Trail(it) => {
                self.trails.entry(it.id.clone()).or_insert(Placed {
                    section,
                    byte,
                    it: it.clone(),
                });
            }
            Definition::Handler { event, entry } => {
                if let ["state", machine, _, kind] = Vec::from_iter(event.split('/'))[..]
                    && BUILT_IN_EVENTS.contains(&kind)
                    && !self.machine_events.contains(&(kind.into(), machine.into()))
                {
                    self.machine_events.push((kind.into(), machine.into()));
                }
                let handlers = self.handlers.entry(event.clone()).or_default();
                handlers.push(Address { section, offset: *entry });
            }
            Definition::Card(it) => {
                _ = self.cards.entry(it.id.clone()).or_insert(Placed {
                    section,
                    byte,
                    it: it.clone(),
                })
            }
            Definition::CardPrefix(prefix) => {
                self.card_prefixes.push((prefix.clone(), Position { section, byte }))
            }
            Definition::Storylet(it) => {
                self.storylets.entry(it.id.clone()).or_insert(Placed {
                    section,
                    byte,
                    it: it.clone(),
                });
                let new =
                    it.trigger.iter().find(|trigger| !self.storylet_triggers.contains(trigger));
                self.storylet_triggers.extend(new.cloned());
            }
            Definition::Machine(it) => {
                self.machines.entry(it.name.clone()).or_insert(Placed {
                    section,
                    byte,
                    it: it.clone(),
                });
            }
            Definition::Requirement(it) => {
                self.requirements.push((it.clone(), Position { section, byte }))
            }
            Definition::Class(it) => {
                self.methods.extend(it.methods.keys().cloned());
                self.classes.insert(it.key.clone(), Placed { section, byte, it: it.clone() });
            }
            Definition::Routine { key, entry } => {
                self.routines.insert(key.clone(), Address { section, offset: *entry });
            }
        }
    }

    pub fn has_method(&self, name: &str) -> bool {
        self.methods.contains(name)
    }

    pub fn handlers(&self, event: &str) -> &[Address] {
        self.handlers.get(event).map_or(&[], Vec::as_slice)
    }

    /// Whether firing `event` could do anything.
    pub fn listens_for(&self, event: &str) -> bool {
        let handled = |event: &str| !self.handlers(event).is_empty();
        !self.handlers.is_empty()
            && (handled(event)
                || handled(&event_name(["before", event]))
                || handled(&event_name(["after", event]))
                || self.machine_events.iter().any(|(own, _)| own == event)
                || self.storylet_triggers.iter().any(|trigger| trigger == event))
    }

    /// The events that can be fired by name, sorted.
    pub fn events(&self) -> Vec<Name> {
        let events = self.handlers.keys();
        let hooked = events.map(|it| it.trim_start_matches("before/").trim_start_matches("after/"));
        let mut events: Vec<Name> =
            hooked.filter(|event| !event.contains('/')).map(Name::from).collect();
        events.extend(self.storylet_triggers.iter().cloned());
        events.extend(self.machine_events.iter().map(|(event, _)| event.clone()));
        for Placed { it: machine, .. } in self.machines.values() {
            let StateMachine { name, triggers, .. } = &**machine;
            events.extend(triggers.iter().map(|trigger| eco_format!("{name}.{trigger}")));
        }
        events.sort();
        events.dedup();
        events
    }

    /// Whether `[PREFIXid]` is a card and not text.
    pub fn is_card_prefix(&self, prefix: &str, is_known: impl Fn(Position) -> bool) -> bool {
        matches!(prefix, "@" | "$" | "&")
            || self.card_prefixes.iter().any(|(own, place)| own == prefix && is_known(*place))
    }
}

/// The name of an event that only the machine fires. No story can write one with a `/` in it.
///
/// | Parts | Runs |
/// |---|---|
/// | `before`, EVENT and `after`, EVENT | hooks |
/// | `state`, MACHINE, STATE | a state's text |
/// | `state`, MACHINE, STATE, TRIGGER | a state's handler |
/// | `card`, ID, HOOK and `cardset`, KIND, HOOK | `acquire`, `lose` or `use` |
/// | `storylet`, ID and `thread`, ID | their bodies |
/// | `route`, ID | the text for completing it |
/// | `verb`, CONDITION | whether a verb is on offer |
pub fn event_name<const N: usize>(parts: [&str; N]) -> Name {
    parts.join("/").into()
}

/// The events that the program fires itself.
pub const BUILT_IN_EVENTS: &[&str] = &[
    "story_start",
    "story_resume",
    "chapter_start",
    "chapter_end",
    "choice",
    "timer",
    "shake",
    "tilt",
    "mark",
    "screenshot",
    "idle",
    "proximity",
    "location_enter",
    "location_exit",
    "time_match",
    "weather_match",
    "scan",
    "nfc",
    "listen",
    "waypoint",
    "reader_join",
    "reader_leave",
    "reader_idle",
];
