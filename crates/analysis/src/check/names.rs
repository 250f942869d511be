//! Cards, events, labels and the like that are named in one place and missing in the other.

use rea_engine::program::{
    Address, BUILT_IN_EVENTS, CallSite, Command, Definition, Name, Op, Program,
};
use rea_engine::runtime::{METALS, RuntimeError, unknown_card};
use rea_engine::source::{Code, Hint};
use rustc_hash::FxHashSet;

use super::references::already_there;
use super::{Checker, call_sites};

/// The names that a story's commands and definitions give to things.
struct Known {
    events: Vec<Name>,
    labels: Vec<Name>,
    checkpoints: Vec<Name>,
    tags: Vec<Name>,
    coins: Vec<Name>,
    sounds: Vec<Name>,
    waypoints: Vec<Name>,
}

impl Known {
    fn of(program: &Program) -> Self {
        let catalog = &program.catalog;
        let built_in = BUILT_IN_EVENTS.iter().map(|it| Name::from(*it));
        let coins = METALS.iter().flat_map(|metal| written(program, Command::Coins, metal));
        let sounds = [Command::Audio, Command::Video].map(|it| written(program, it, "name"));
        Self {
            events: sorted(catalog.events().into_iter().chain(built_in)),
            labels: written(program, Command::Label, "id"),
            coins: sorted(coins.chain(METALS.iter().map(|metal| (*metal).into()))),
            sounds: sorted(sounds.into_iter().flatten()),
            waypoints: written(program, Command::ReachWaypoint, "id"),
            checkpoints: written(program, Command::Checkpoint, "name"),
            tags: sorted(catalog.storylets.values().flat_map(|placed| &placed.it.tags).cloned()),
        }
    }
}

/// The names that the story gives as `parameter` of `command`, sorted.
pub(super) fn written(program: &Program, command: Command, parameter: &str) -> Vec<Name> {
    let sites = call_sites(program).filter(|(_, site)| site.command() == Some(command));
    sorted(sites.filter_map(|(_, site)| site.written_name(parameter)))
}

/// Whether the block of the timer started at `at` could wait for the reader.
fn holds_a_prompt(program: &Program, at: Address) -> bool {
    let chunk = &program.section(at).chunk;
    let block = chunk.timers.iter().find(|timer| timer.start == at.offset + 1);
    block.is_none_or(|block| {
        chunk.ops[block.start as usize..block.end as usize].iter().any(|op| match op {
            Op::Call(site) => site.command().is_none_or(|it| {
                it.is_question() || matches!(it, Command::Trigger | Command::RunReactions)
            }),
            op => matches!(op, Op::Choose { .. } | Op::Tunnel(_) | Op::Include(_)),
        })
    })
}

fn sorted(names: impl Iterator<Item = Name>) -> Vec<Name> {
    Vec::from_iter(names.collect::<std::collections::BTreeSet<_>>())
}

impl Checker<'_> {
    pub(super) fn names(&mut self) {
        let program = self.program;
        let known = std::cell::LazyCell::new(|| Known::of(program));
        for (at, site) in call_sites(program) {
            let error = match site.command() {
                Some(Command::Trigger | Command::Queue) => {
                    self.one_of(site, "event", &known.events, "handler for the event")
                }
                Some(Command::Button) => {
                    self.one_of(site, "action", &known.events, "handler for the event")
                }
                Some(Command::Replace) => self.one_of(site, "id", &known.labels, "label"),
                Some(Command::Stop) => self.one_of(site, "name", &known.sounds, "sound named"),
                // A bare word may be a variable here, so only a near miss is reported.
                Some(Command::Earn | Command::Spend) => self
                    .one_of(site, "coin", &known.coins, "coin")
                    .filter(|it| it.hint.remedy.is_some()),
                Some(Command::FinishRoute) => {
                    self.one_of(site, "waypoints", &known.waypoints, "waypoint")
                }
                Some(Command::Timer) if !holds_a_prompt(program, at) => {
                    let hint =
                        "Put the options or the input that it limits before its `{end timer}`.";
                    let message = "this timer is over before the reader is asked anything";
                    Some(RuntimeError::new(Code::Unreachable, message, hint))
                }
                Some(Command::Restore) => {
                    self.one_of(site, "name", &known.checkpoints, "checkpoint")
                }
                Some(Command::Deck)
                    if site.argument("from").is_some_and(|it| it.literal.is_some()) =>
                {
                    self.one_of(site, "from", &known.tags, "storylet with the tag")
                }
                Some(Command::Card | Command::Give | Command::Take | Command::Play) => {
                    self.card(site)
                }
                _ => None,
            };
            if let Some(error) = error {
                self.report(at, error);
            }
        }
        self.definitions();
    }

    fn one_of(
        &mut self,
        site: &CallSite,
        parameter: &str,
        names: &[Name],
        kind: &str,
    ) -> Option<RuntimeError> {
        let listed = || site.argument(parameter)?.literal.as_ref()?.to_text().ok();
        let written = site.written_name(parameter).or_else(listed)?;
        let mut wanted = written.split(',').map(str::trim);
        let name = wanted.find(|name| names.binary_search(&Name::from(*name)).is_err())?;
        let otherwise = "Add one, or check its spelling.";
        let hint = self.suggester.hint(name, names.iter().map(Name::as_str), otherwise);
        Some(RuntimeError::new(Code::UnknownName, format!("there is no {kind} `{name}`"), hint))
    }

    /// Giving something that has no card is fine, unless its name looks like a misspelt card's.
    fn card(&mut self, site: &CallSite) -> Option<RuntimeError> {
        let catalog = &self.program.catalog;
        let id = site.written_name("id").or_else(|| site.written_name("card"));
        let id = id.filter(|id| !catalog.cards.contains_key(id))?;
        let is_mistake = match site.written_name("prefix") {
            Some(prefix) => catalog.is_card_prefix(&prefix, |_| true),
            None => self.suggester.closest(&id, catalog.cards.keys().map(Name::as_str)).is_some(),
        };
        is_mistake.then(|| unknown_card(self.program, &id, &mut self.suggester))
    }

    /// Definitions that repeat a name, and handlers for a misspelt built-in event.
    fn definitions(&mut self) {
        let program = self.program;
        let fired = std::cell::LazyCell::new(|| {
            let events = [Command::Trigger, Command::Queue].map(|it| written(program, it, "event"));
            [events.concat(), written(program, Command::Button, "action")].concat()
        });
        let mut seen = FxHashSet::default();
        for (section, placed) in (0..).zip(&program.sections) {
            for definition in &placed.chunk.definitions {
                let key = match &definition.value {
                    Definition::Card(card) => ("card", &card.id),
                    Definition::Storylet(storylet) => ("storylet", &storylet.id),
                    Definition::Machine(machine) => ("machine", &machine.name),
                    Definition::Handler { event, .. } => {
                        let event =
                            event.trim_start_matches("before/").trim_start_matches("after/");
                        if event.contains('_')
                            && !BUILT_IN_EVENTS.contains(&event)
                            && let Some(meant) =
                                self.suggester.closest(event, BUILT_IN_EVENTS.iter().copied())
                            && !fired.iter().any(|fired| fired == event)
                        {
                            let message = format!("nothing fires `{event}`");
                            let hint = Hint::did_you_mean(event, meant);
                            let error = RuntimeError::new(Code::UnknownName, message, hint);
                            self.report_in(section, definition.span, error);
                        }
                        continue;
                    }
                    _ => continue,
                };
                if !seen.insert(key) {
                    let error = already_there(key.1, "an earlier line");
                    self.report_in(section, definition.span, error);
                }
            }
        }
    }
}
