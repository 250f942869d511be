//! What a host shows beside the page. Looking changes nothing.

use std::sync::Arc;
use std::time::Duration;

use ecow::EcoString;

use super::{Audience, Reading, Spot};
use crate::program::{
    Address, Lock, Media, MediaKind, Name, Op, Placed, Point, Role, Run, Value, plain_text,
};
use crate::runtime::commands::cards::INVENTORY;
use crate::runtime::commands::checkpoints::Checkpoint;
use crate::runtime::commands::input::InputKind;
use crate::runtime::commands::purse::Purse;
use crate::runtime::machine::{Machine, Output};
use crate::runtime::state::{Offer, Prompt};

/// A card with its live fields filled in.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct CardView {
    pub id: Name,
    pub kind: Name,
    pub name: EcoString,
    pub image: Option<Arc<Media>>,
    /// The others, such as `title` and `description`, in the author's order.
    pub fields: Vec<(Name, Vec<Run>)>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Verb {
    pub id: Name,
    pub label: EcoString,
}

/// A point that counts as having arrived somewhere.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Destination {
    pub waypoint: Option<Name>,
    pub point: Point,
}

/// How far a waiting story is run to see what it waits for.
const PROBING_STEPS: u64 = 20_000;

impl Reading {
    /// Runs `question` on a copy.
    fn inspect<T>(&self, question: impl FnOnce(&mut Machine) -> T) -> T {
        let (mut state, mut output) = (self.state.clone(), Output::default());
        state.budget.new_turn();
        question(&mut self.machine_on(&mut state, &mut output))
    }

    /// The options that have a button.
    pub fn offers(&self) -> &[Offer] {
        if self.prompt() == Some(&Prompt::Choice) { self.state.frame.visible_offers() } else { &[] }
    }

    /// Whether `Action::Skip` fits.
    pub fn can_skip(&self) -> bool {
        let is_all_barred =
            !self.offers().is_empty() && self.offers().iter().all(|offer| offer.barred);
        is_all_barred || self.prompt() == Some(&Prompt::Wait { skippable: true })
    }

    /// Whether `Action::Answer` fits: at an input, or at a menu with options to be found by typing.
    pub fn takes_text(&self) -> bool {
        match self.prompt() {
            Some(Prompt::Input(_)) => true,
            Some(Prompt::Choice) => {
                let frame = &self.state.frame;
                (frame.typed_action.is_some() || frame.offers.iter().any(|it| it.hidden))
                    && self.inspect(|it| it.menu_takes_text())
            }
            _ => false,
        }
    }

    /// The lock being asked about, if its answer has to be tried on its encrypted body.
    pub fn sealed_lock(&self) -> Option<Name> {
        let Some(Prompt::Input(input)) = self.prompt() else { return None };
        let InputKind::Lock { name, .. } = &input.kind else { return None };
        let section = self.state.frame.at.section;
        let mut locks = self.program.sections[section as usize].chunk.locks.iter();
        let is_it = |lock: &Lock| {
            name.ends_with(&*lock.id) && self.program.lock_name(section, lock) == *name
        };
        locks.any(|lock| lock.sealed.is_some() && is_it(lock)).then(|| name.clone())
    }

    /// Each stretch of live text that has a role.
    fn live_roles(&self) -> impl Iterator<Item = (&Role, &[Run], Spot)> {
        let live = self.page.blocks.iter().enumerate().skip(self.page.live_from);
        let paragraphs = live.filter_map(|(block, it)| Some((block, it.as_paragraph()?)));
        paragraphs.flat_map(|(block, paragraph)| {
            let mut next = 0;
            paragraph.runs.chunk_by(|a, b| a.role == b.role).filter_map(move |runs| {
                let spot = Spot { block, run: next };
                next += runs.len();
                Some((runs[0].role.as_deref()?, runs, spot))
            })
        })
    }

    /// The live links, buttons and cycling words.
    pub fn tappable(&self) -> impl Iterator<Item = (EcoString, Spot)> {
        use Role::{Button, Cycle, Link, Story};
        self.live_roles()
            .filter(|(role, ..)| {
                matches!(role, Link { .. } | Button { .. } | Cycle { .. } | Story(_))
            })
            .map(|(_, runs, spot)| (plain_text(runs), spot))
    }

    /// The id and the words of each live target.
    pub fn targets(&self) -> impl Iterator<Item = (Name, EcoString)> {
        self.live_roles().filter_map(|(role, runs, _)| {
            if let Role::Target(id) = role { Some((id.clone(), plain_text(runs))) } else { None }
        })
    }

    pub fn role_at(&self, spot: Spot) -> Option<&Role> {
        self.page.blocks.get(spot.block)?.as_paragraph()?.runs.get(spot.run)?.role.as_deref()
    }

    /// The verbs whose conditions hold.
    pub fn verbs(&self) -> Vec<Verb> {
        let Some(listed) = self.state.display.verbs.as_array() else { return Vec::new() };
        let verb = |copy: &mut Machine, entry: &Value| {
            let [id, label, condition] = entry.as_array()?.items() else { return None };
            let test =
                condition.as_str().and_then(|event| self.program.catalog.handlers(event).first());
            test.is_none_or(|entry| copy.ask(*entry).0.is_truthy())
                .then_some(Verb { id: id.to_text().ok()?, label: label.to_text().ok()? })
        };
        self.inspect(|it| {
            it.consult(Value::Undefined, |copy| {
                listed.values().filter_map(|entry| verb(copy, entry)).collect()
            })
        })
    }

    /// Something in the inventory need not have a card; it then has only its id for a name.
    pub fn card(&self, id: &Name) -> CardView {
        let mut view = CardView {
            id: id.clone(),
            kind: "item".into(),
            name: id.replace("_", " "),
            image: None,
            fields: Vec::new(),
        };
        let found = self.program.catalog.cards.get(id);
        let found = found.filter(|it| !self.state.is_sealed_off(&self.program, it.position()));
        let Some(Placed { section, it: card, .. }) = found else {
            return view;
        };
        let from = &self.program.file(self.program.sections[*section as usize].file).path;
        view.kind = card.kind.clone();
        self.inspect(|machine| {
            view.name = machine.card_name(id);
            for (name, field) in &card.fields {
                let runs = machine.field_runs(*section, field);
                match (name.as_str(), plain_text(&runs)) {
                    (name, text) if name == "name" || text.is_empty() => {}
                    ("image", source) => {
                        let source = self.program.details.asset(&source).into();
                        let media = Media::new(MediaKind::Image, source, from.clone());
                        view.image = Some(Arc::new(Media { text: view.name.clone(), ..media }));
                    }
                    _ => view.fields.push((name.clone(), runs)),
                }
            }
        });
        view
    }

    /// Each id that the reader holds, with how many, in the order they were given.
    pub fn inventory(&self) -> Vec<(Name, usize)> {
        let mut counts = indexmap::IndexMap::<Name, usize>::new();
        let held = self.state.variables.get(INVENTORY).and_then(Value::as_array);
        for id in held.into_iter().flat_map(|held| held.values()).filter_map(|id| id.to_text().ok())
        {
            *counts.entry(id).or_default() += 1;
        }
        counts.into_iter().collect()
    }

    pub fn purse(&self) -> &Purse {
        &self.state.purse
    }

    /// Oldest first.
    pub fn checkpoints(&self) -> &[Checkpoint] {
        &self.state.checkpoints
    }

    /// The timer's remaining and total time.
    pub fn timer(&self) -> Option<(Duration, Duration)> {
        let timer = self.state.clock.timer.as_ref()?;
        Some((Duration::from_millis(timer.left_ms), Duration::from_millis(timer.total_ms)))
    }

    /// The same for the time that the reader is shown: the timer's, else that of the challenge
    /// that ends first.
    pub fn time_limit(&self) -> Option<(Duration, Duration)> {
        let frame = &self.state.frame;
        let threads = frame.threads.due.iter().chain(&frame.threads.held);
        let waiting = threads.flat_map(|thread| &thread.frames).chain([frame]);
        let limits = waiting.filter_map(|frame| {
            let total = frame.time_limit_ms?;
            let end = frame.waiting_since?.saturating_add(total);
            let left = end.saturating_sub(self.state.clock.elapsed_ms);
            Some((Duration::from_millis(left), Duration::from_millis(total.max(left))))
        });
        let is_waiting = matches!(frame.prompt, Some(Prompt::Wait { .. }));
        self.timer().or_else(|| limits.min().filter(|_| is_waiting))
    }

    /// The places that the story is waiting for the reader to come to.
    pub fn destinations(&self) -> Vec<Destination> {
        if !matches!(self.prompt(), Some(Prompt::Wait { .. })) {
            return Vec::new();
        }
        let tested = self.inspect(|copy| {
            copy.output.areas = Some(Vec::new());
            copy.state.frame.stale = true;
            copy.run(PROBING_STEPS);
            copy.output.areas.take().unwrap_or_default()
        });
        let here = self.world.get("location");
        let mut destinations = Vec::<Destination>::new();
        for (at, area) in tested {
            let is_there = matches!(here, Some(Value::Point(here)) if area.covers(here));
            if let Some(point) = area.some_point().filter(|_| !is_there)
                && destinations.iter().all(|other| other.point != point)
            {
                destinations.push(Destination { waypoint: self.waypoint_tested_at(at), point });
            }
        }
        destinations
    }

    fn waypoint_tested_at(&self, at: Address) -> Option<Name> {
        let mut following = self.program.section(at).chunk.ops.iter().skip(at.offset as usize);
        let stored = following.find_map(|op| match op {
            Op::Store { name, .. } => Some(name),
            _ => None,
        });
        stored?.strip_suffix(".reached").map(Name::from)
    }

    /// Whether the story may do something just because time passes, apart from its timer.
    pub fn watches_the_clock(&self) -> bool {
        let listens = |event: &&str| self.program.catalog.listens_for(event);
        matches!(self.prompt(), Some(Prompt::Wait { .. }))
            || ["idle", "reader_idle", "time_match"].iter().any(listens)
    }

    /// Whether the reader may save and load by hand. Autosaves go on regardless.
    pub fn can_save(&self) -> bool {
        !self.state.permissions.saving_off || self.audience == Audience::Author
    }

    /// The sounds that should be playing now.
    pub fn looping_sounds(&self) -> &[Arc<Media>] {
        &self.state.display.looping
    }

    /// The variables in view, by name.
    pub fn variables(&self) -> Vec<(&Name, Value)> {
        let expand = |(name, value)| (name, self.state.heap.expand(value));
        let mut variables = Vec::from_iter(self.state.visible().map(expand));
        variables.sort_by_key(|(name, _)| *name);
        variables
    }

    pub fn audience(&self) -> Audience {
        self.audience
    }

    /// What carries over to the next story of a series.
    pub fn shared_values(&self) -> Vec<(Name, Value)> {
        let variables = self.state.variables.sorted().into_iter();
        let shared = variables.filter(|(name, _)| name.starts_with("shared."));
        shared.map(|(name, value)| (name.clone(), self.state.heap.expand(value))).collect()
    }

    /// What carries over when the story is started again: the states of persistent machines.
    pub fn persistent_values(&self) -> Vec<(Name, Value)> {
        let persists = |machine: &str| {
            self.program.catalog.machines.get(machine).is_some_and(|it| it.it.persists)
        };
        let variables = self.state.variables.sorted().into_iter();
        let kept = variables.filter(|(name, _)| name.strip_suffix(".state").is_some_and(persists));
        kept.map(|(name, value)| (name.clone(), value.clone())).collect()
    }
}
