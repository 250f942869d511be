//! What a reader could do at a prompt, as far as it could make a difference.

use std::collections::BTreeSet;
use std::time::Duration;

use ecow::eco_format;
use rea_engine::program::{BUILT_IN_EVENTS, CallSite, Command, Name, Op, Program, Role, Value};
use rea_engine::runtime::{Action, IDLE_SECONDS, Prompt, Reading, World};

use super::answers::{answers, numbers};
use super::reads::Source;
use super::relevance::{Relevance, Use};
use crate::check::{call_sites, variables_set};

/// Longer than any wait's timeout that is not written out.
const LONG_WAIT: Duration = Duration::from_secs(366 * 24 * 3600);

/// The built-in events that follow from what the explorer does anyway, or only in a group. Any other
/// comes from the reader's surroundings.
const INNER_EVENTS: [&str; 11] = [
    "story_start",
    "story_resume",
    "chapter_start",
    "chapter_end",
    "choice",
    "timer",
    "idle",
    "reader_idle",
    "waypoint",
    "reader_join",
    "reader_leave",
];

/// Why a search that has run out of moves may still have missed something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Budget,
    Chance,
    Typing,
    World,
    Time,
    Group,
    EarlierReading,
    SealedLock,
    Replies,
}

pub struct Moves<'a> {
    program: &'a Program,
    relevance: &'a Relevance,
    /// What can happen at any prompt.
    surroundings: Vec<Action>,
    /// The times of doing nothing, and of reading, at which something changes.
    idle_marks: Vec<Duration>,
    elapsed_marks: Vec<Duration>,
    /// How long the story's waits may last.
    escapes: Vec<Duration>,
    pub doubts: BTreeSet<Doubt>,
}

impl<'a> Moves<'a> {
    pub fn new(program: &'a Program, relevance: &'a Relevance) -> Self {
        let (surroundings, idle_marks, elapsed_marks, escapes, doubts) = Default::default();
        let mut moves =
            Self { program, relevance, surroundings, idle_marks, elapsed_marks, escapes, doubts };
        moves.add_events();
        moves.add_variables();
        moves.add_times();
        for (source, doubt) in [
            (Source::Chance, Doubt::Chance),
            (Source::Reply, Doubt::Replies),
            (Source::Group, Doubt::Group),
        ] {
            moves.doubts.extend(relevance.use_of(&source).map(|_| doubt));
        }
        moves
    }

    fn doubt_if(&mut self, holds: bool, doubt: Doubt) {
        self.doubts.extend(holds.then_some(doubt));
    }

    fn add_events(&mut self) {
        let (program, catalog) = (self.program, &self.program.catalog);
        let is_own = |event: &&str| {
            let names = |site: &CallSite| ["event", "action"].map(|it| site.written_name(it));
            call_sites(program).any(|(_, site)| {
                site.command().is_some() && names(site).contains(&Some((*event).into()))
            })
        };
        let triggers = catalog.storylet_triggers.iter().map(Name::as_str).filter(|it| !is_own(it));
        let events = BTreeSet::from_iter(BUILT_IN_EVENTS.iter().copied().chain(triggers));
        for event in
            events.into_iter().filter(|it| !INNER_EVENTS.contains(it) && catalog.listens_for(it))
        {
            let written = filters(program, event).filter_map(|it| it?.example());
            let values = [Value::Undefined].into_iter().chain(written);
            self.surroundings
                .extend(values.map(|value| Action::Event { name: event.into(), value }));
            self.doubts.insert(Doubt::World);
        }
        // A reader may leave at any prompt, and come back.
        if catalog.listens_for("story_resume") {
            self.surroundings
                .push(Action::Event { name: "story_resume".into(), value: Value::Undefined });
        }
        self.doubt_if(
            catalog.machines.values().any(|machine| machine.it.persists),
            Doubt::EarlierReading,
        );
    }

    fn add_variables(&mut self) {
        let (program, set) = (self.program, variables_set(self.program));
        let mut paths =
            Vec::from_iter(self.relevance.paths().filter(|_| program.traits().has_dotted_names));
        paths.sort_by_key(|(path, _)| *path);
        for (path, used) in paths {
            let (domain, key) = path.split_once('.').unwrap_or_default();
            let is_zone = || {
                path.strip_suffix(".inside").is_some_and(|id| {
                    program.catalog.regions.contains_key(id.trim_start_matches("story."))
                })
            };
            let matters = used.decides() || (used.is_calculated && !World::follows_clock(key));
            match domain {
                _ if !matters => {}
                "world" | "device" if !set.contains(path) => self.add_world(key, used),
                _ if is_zone() => self.add_world("location", used),
                "group" | "vote" | "race"
                    if ["size", "readers", "tied", "winner"]
                        .iter()
                        .any(|it| key.starts_with(it))
                        && !set.contains(path) =>
                {
                    self.doubts.insert(Doubt::Group);
                }
                "reader" if key == "language" && used.decides() => {
                    self.doubt_if(!set.contains(path), Doubt::World)
                }
                "shared" => self.doubt_if(!set.contains(path), Doubt::EarlierReading),
                _ => {}
            }
        }
    }

    fn add_world(&mut self, key: &str, used: &Use) {
        self.doubts.insert(Doubt::World);
        let is_numeric = used.compared_with().any(|it| it.as_f64().is_some());
        let values = match key {
            "location" => places(self.program),
            _ if is_numeric => numbers(used, &[]),
            _ => used.compared_with().cloned().collect(),
        };
        self.surroundings.extend(values.into_iter().map(|value| match (key, value.as_i64()) {
            ("hour", Some(hour @ 0..24)) => Action::SetWorld {
                key: "time".into(),
                value: eco_format!("2030-01-01T{hour:02}:00").into(),
            },
            _ => Action::SetWorld { key: key.into(), value },
        }));
    }

    /// Each clock alone has few cases, which are all tried. Two that run at once have not.
    fn add_times(&mut self) {
        let program = self.program;
        let uses =
            |command| call_sites(program).filter(move |(_, it)| it.command() == Some(command));
        let escapes =
            Vec::from_iter(uses(Command::Wait).filter_map(|(_, site)| site.argument("escape")));
        self.escapes.extend(escapes.iter().filter_map(|it| it.literal.as_ref()?.as_duration()));
        self.doubt_if(
            !escapes.is_empty() && uses(Command::StartThreads).next().is_some(),
            Doubt::Time,
        );

        let idle = Vec::from_iter(filters(program, "idle").chain(filters(program, "reader_idle")));
        let length = |it: &Option<&Value>| {
            it.and_then(Value::as_duration).unwrap_or(Duration::from_secs(IDLE_SECONDS as u64))
        };
        self.idle_marks = Vec::from_iter(BTreeSet::from_iter(idle.iter().map(length)));
        let reads_event = self
            .relevance
            .paths()
            .any(|(path, used)| path.split('.').next() == Some("event") && used.decides());
        let has_other_clock = !escapes.is_empty() || uses(Command::Timer).next().is_some();
        self.doubt_if(
            !idle.is_empty() && (has_other_clock || reads_event || idle.contains(&None)),
            Doubt::Time,
        );

        if let Some(used) = self.relevance.use_of(&Source::Elapsed).filter(|it| it.decides()) {
            self.doubts.insert(Doubt::Time);
            let seconds = used.compared_with().filter_map(Value::as_i64).chain([60, 3600]);
            let marks = seconds
                .flat_map(|it| [it, it.saturating_add(1)])
                .filter_map(|it| it.try_into().ok());
            self.elapsed_marks =
                Vec::from_iter(BTreeSet::from_iter(marks.map(Duration::from_secs)));
        }
    }

    pub fn longest_idle_ms(&self) -> u64 {
        self.idle_marks.last().map_or(0, |it| it.as_millis().try_into().unwrap_or(u64::MAX))
    }

    pub fn at(&mut self, reading: &Reading) -> Vec<Action> {
        let open = reading.offers().iter().enumerate().filter(|(_, offer)| !offer.barred);
        let mut moves: Vec<Action> = open.map(|(index, _)| Action::Choose(index)).collect();
        moves.extend(reading.can_skip().then_some(Action::Skip));
        match reading.prompt() {
            Some(Prompt::Input(input)) => {
                let (texts, doubt) = answers(self.program, self.relevance, input);
                self.doubts.extend(doubt);
                moves.extend(texts.into_iter().map(Action::Answer));
            }
            Some(Prompt::Choice) if reading.takes_text() => {
                self.doubts.insert(Doubt::Typing);
                moves.extend(reading.hidden_labels().map(Action::Answer));
            }
            _ => {}
        }
        moves.extend(self.waits(reading).into_iter().map(Action::Wait));
        let leads_on = |spot| !matches!(reading.role_at(spot), Some(Role::Story(_)));
        let spots = reading.tappable().map(|(_, spot)| spot);
        moves.extend(spots.filter(|spot| leads_on(*spot)).map(Action::Tap));
        for (target, _) in reading.targets() {
            for verb in reading.verbs() {
                moves.push(Action::Verb { verb: verb.id, target: target.clone() });
            }
        }
        moves.extend(self.surroundings.iter().cloned());
        moves
    }

    fn waits(&mut self, reading: &Reading) -> Vec<Duration> {
        let state = reading.state();
        let mut waits = Vec::from_iter(reading.timer().map(|(left, _)| left));
        let clocks = waits.len() + state.frames().filter(|it| it.waiting_since.is_some()).count();
        if clocks > 1 {
            self.doubts.insert(Doubt::Time);
        }
        if matches!(reading.prompt(), Some(Prompt::Wait { .. })) {
            waits.push(self.escapes.iter().copied().fold(LONG_WAIT, Duration::max));
            waits
                .extend(self.escapes.iter().filter(|_| self.doubts.contains(&Doubt::Time)).take(8));
        }
        for (marks, passed) in
            [(&self.idle_marks, state.clock.idle_ms), (&self.elapsed_marks, state.clock.elapsed_ms)]
        {
            let left = marks.iter().map(|mark| mark.saturating_sub(Duration::from_millis(passed)));
            waits.extend(left.filter(|left| !left.is_zero()));
        }
        waits
    }
}

/// What each handler of `event` asks for, or `None` if that is not written out.
fn filters<'a>(program: &'a Program, event: &str) -> impl Iterator<Item = Option<&'a Value>> {
    let own = call_sites(program).map(|(_, site)| site).filter(move |site| {
        site.command() == Some(Command::Accepts)
            && site.written_name("kind") == Some(Name::from(event))
    });
    own.map(|site| match site.position("filter").map(|it| &site.arguments[it]) {
        Some(filter) => filter.literal.as_ref(),
        None => Some(&Value::Undefined),
    })
}

/// A point in each area that the story names.
fn places(program: &Program) -> Vec<Value> {
    let literals = program
        .ops()
        .filter_map(|(_, op)| if let Op::Push(value) = op { Some(value) } else { None });
    literals.filter(|value| value.is_place()).filter_map(Value::example).take(64).collect()
}
