//! What a reader could do at a prompt, as far as it could make a difference.

use std::time::Duration;

use ecow::{EcoString, eco_format};
use rea_engine::program::{Command, Name, Op, Program, Role, Value};
use rea_engine::runtime::{Action, Input, InputKind, Prompt, Reading};

use super::reads::Source;
use super::relevance::Relevance;
use crate::check::call_sites;

/// Longer than any wait's timeout, and long enough for a reader to count as idle.
const LONG_WAIT: Duration = Duration::from_secs(366 * 24 * 3600);
/// The events that come from the reader's surroundings.
const OUTSIDE_EVENTS: [&str; 10] = [
    "scan",
    "nfc",
    "listen",
    "shake",
    "screenshot",
    "proximity",
    "time_match",
    "location_enter",
    "location_exit",
    "weather_match",
];

/// Why a search that has run out of moves may still have missed something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Budget,
    Chance,
    Typing,
    World,
    SealedLock,
    Replies,
}

pub struct Moves<'a> {
    program: &'a Program,
    relevance: &'a Relevance,
    /// What the world can do at any prompt.
    surroundings: Vec<Action>,
    pub doubts: std::collections::BTreeSet<Doubt>,
}

impl<'a> Moves<'a> {
    pub fn new(program: &'a Program, relevance: &'a Relevance) -> Self {
        let mut surroundings = Vec::new();
        for event in OUTSIDE_EVENTS.into_iter().filter(|it| program.catalog.listens_for(it)) {
            let values = [Value::Undefined].into_iter().chain(filters(program, event));
            surroundings.extend(values.map(|value| Action::Event { name: event.into(), value }));
        }
        let mut depends_on_world = !surroundings.is_empty();
        for (source, used) in &relevance.sources {
            let Source::Variable(path) = source else { continue };
            depends_on_world |= ["world.", "device."].iter().any(|domain| path.starts_with(domain));
            if let Some(key) = path.strip_prefix("world.") {
                let values =
                    if key == "location" { places(program) } else { around(&used.compared_with) };
                surroundings.extend(values.into_iter().map(|value| match (key, value.as_i64()) {
                    ("hour", Some(hour @ 0..24)) => Action::SetWorld {
                        key: "time".into(),
                        value: eco_format!("2030-01-01T{hour:02}:00").into(),
                    },
                    _ => Action::SetWorld { key: key.into(), value },
                }));
            }
        }
        let doubts = [
            (depends_on_world, Doubt::World),
            (relevance.use_of(&Source::Chance).is_some(), Doubt::Chance),
            (relevance.use_of(&Source::Reply).is_some(), Doubt::Replies),
        ];
        let doubts = doubts.into_iter().filter(|it| it.0).map(|it| it.1).collect();
        Self { program, relevance, surroundings, doubts }
    }

    pub fn at(&mut self, reading: &Reading) -> Vec<Action> {
        let open = reading.offers().iter().enumerate().filter(|(_, offer)| !offer.barred);
        let mut moves: Vec<Action> = open.map(|(index, _)| Action::Choose(index)).collect();
        moves.extend(reading.can_skip().then_some(Action::Skip));
        match reading.prompt() {
            Some(Prompt::Input(input)) => {
                moves.extend(self.answers(input).into_iter().map(Action::Answer))
            }
            Some(Prompt::Wait { .. }) => moves.push(Action::Wait(LONG_WAIT)),
            Some(Prompt::Choice) if reading.takes_text() => {
                self.doubts.insert(Doubt::Typing);
                moves.extend(reading.hidden_labels().map(Action::Answer));
            }
            _ => {}
        }
        moves.extend(reading.timer().map(|(left, _)| Action::Wait(left)));
        if self.program.catalog.listens_for("idle") && reading.state().clock.idle_ms == 0 {
            moves.push(Action::Wait(Duration::from_secs(3600)));
        }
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

    fn answers(&mut self, input: &Input) -> Vec<EcoString> {
        let used =
            input.variable.clone().and_then(|name| self.relevance.use_of(&Source::Variable(name)));
        let mut values = used.map(|used| around(&used.compared_with)).unwrap_or_default();
        if used.is_some_and(|used| used.used_otherwise) {
            self.doubts.insert(Doubt::Typing);
            values.extend(self.texts_compared());
        }
        match &input.kind {
            InputKind::Text | InputKind::Picture => {
                values.extend(["something", ""].map(Value::from))
            }
            InputKind::Number { min, max } => {
                values.extend([min.clone(), max.clone(), Value::Int(1), "none".into()])
            }
            InputKind::Action => values.push("".into()),
            InputKind::Code { expected, .. } => {
                self.doubts.extend(matches!(expected, Value::Regex(_)).then_some(Doubt::Typing));
                values.extend([expected.clone(), "something".into(), "".into()]);
            }
            InputKind::Lock { name, .. } => {
                let lock = self.program.locks().find(|(_, own, _)| own == name);
                let answer = lock.and_then(|(.., lock)| lock.answers.first());
                self.doubts.extend(answer.is_none().then_some(Doubt::SealedLock));
                values.extend([answer.cloned().into(), "".into()]);
            }
        }
        let defined = values.iter().filter(|value| !value.is_undefined());
        defined.filter_map(|value| value.to_text().ok()).collect()
    }

    /// Text literals that the story compares with anything. They are good guesses for an answer
    /// that is changed, say trimmed, before it is compared.
    fn texts_compared(&self) -> Vec<Value> {
        let compared =
            self.program.sections.iter().flat_map(|section| section.chunk.ops.windows(2));
        let texts = compared.filter_map(|pair| match pair {
            [Op::Push(text @ Value::Str(_)), Op::Binary(_)] => Some(text.clone()),
            _ => None,
        });
        texts.take(24).collect()
    }
}

/// Each value, and for a number, one on either side.
fn around(values: &[Value]) -> Vec<Value> {
    let near = |value: &Value| match value {
        Value::Int(_) | Value::Float(_) => {
            let moved = |step: &f64| value.as_f64().map(|it| Value::float(it + step));
            [-1.0, 1.0].iter().filter_map(moved).collect()
        }
        _ => Vec::new(),
    };
    values.iter().flat_map(|value| near(value).into_iter().chain([value.clone()])).collect()
}

/// The written values that the handlers of `event` ask for.
fn filters(program: &Program, event: &str) -> impl Iterator<Item = Value> {
    let own = call_sites(program).map(|(_, site)| site).filter(move |site| {
        site.command() == Some(Command::Accepts)
            && site.written_name("kind") == Some(Name::from(event))
    });
    own.filter_map(|site| site.argument("filter")?.literal.as_ref()?.example())
}

/// A point in each area that the story names.
fn places(program: &Program) -> Vec<Value> {
    let literals = program
        .ops()
        .filter_map(|(_, op)| if let Op::Push(value) = op { Some(value) } else { None });
    literals.filter(|value| value.is_place()).filter_map(Value::example).take(64).collect()
}
