//! Cards, events, labels and the like that are named in one place and missing in the other.

use rea_engine::program::{
    Address, BUILT_IN_EVENTS, CallSite, Command, Definition, Name, Op, Program,
};
use rea_engine::runtime::{METALS, RuntimeError, unknown_card};
use rea_engine::source::Code;
use rustc_hash::FxHashSet;

use super::Checker;
use super::references::already_there;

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

fn written(program: &Program, command: Command, parameter: &str) -> Vec<Name> {
    let sites =
        program.ops().filter_map(|(_, op)| if let Op::Call(site) = op { Some(site) } else { None });
    sorted(
        sites
            .filter(|site| site.command() == Some(command))
            .filter_map(|site| site.written_name(parameter)),
    )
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
        let known = std::cell::LazyCell::new(|| Known {
            events: sorted(
                program
                    .catalog
                    .events()
                    .into_iter()
                    .chain(BUILT_IN_EVENTS.iter().map(|it| Name::from(*it))),
            ),
            labels: written(program, Command::Label, "id"),
            coins: sorted(METALS.iter().flat_map(|metal| {
                written(program, Command::Coins, metal).into_iter().chain([(*metal).into()])
            })),
            sounds: sorted(
                [Command::Audio, Command::Video]
                    .into_iter()
                    .flat_map(|it| written(program, it, "name")),
            ),
            waypoints: written(program, Command::ReachWaypoint, "id"),
            checkpoints: written(program, Command::Checkpoint, "name"),
            tags: sorted(
                program
                    .catalog
                    .storylets
                    .values()
                    .flat_map(|placed| placed.it.tags.iter().cloned()),
            ),
        });
        for (at, op) in program.ops() {
            let Op::Call(site) = op else { continue };
            let error = match site.command() {
                Some(Command::Trigger | Command::Queue) => {
                    self.one_of(site, "event", &known.events, "handler for the event")
                }
                Some(Command::Button) => {
                    self.one_of(site, "action", &known.events, "handler for the event")
                }
                Some(Command::Replace) => self.one_of(site, "id", &known.labels, "label"),
                Some(Command::Stop) => self.one_of(site, "name", &known.sounds, "sound named"),
                // A bare word may be a variable here, so only a near miss is surely a slip.
                Some(Command::Earn | Command::Spend) => self
                    .one_of(site, "coin", &known.coins, "coin")
                    .filter(|it| it.hint.ends_with('?')),
                Some(Command::FinishRoute) => {
                    self.one_of(site, "waypoints", &known.waypoints, "waypoint")
                }
                Some(Command::Timer) if !holds_a_prompt(program, at) => {
                    let hint =
                        "Put the options or the input that it limits before its `{end timer}`.";
                    Some(RuntimeError::new(
                        Code::Unreachable,
                        "this timer is over before the reader is asked anything",
                        hint,
                    ))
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
        let name = written
            .split(',')
            .map(str::trim)
            .find(|name| names.binary_search(&Name::from(*name)).is_err())?;
        let hint = self.suggester.hint(
            name,
            names.iter().map(Name::as_str),
            "Add one, or check its spelling.",
        );
        Some(RuntimeError::new(Code::UnknownName, format!("there is no {kind} `{name}`"), hint))
    }

    /// Giving something that has no card is fine, unless it looks like a slip for one that has.
    fn card(&mut self, site: &CallSite) -> Option<RuntimeError> {
        let catalog = &self.program.catalog;
        let id = site
            .written_name("id")
            .or_else(|| site.written_name("card"))
            .filter(|id| !catalog.cards.contains_key(id))?;
        let is_mistake = match site.written_name("prefix") {
            Some(prefix) => catalog.is_card_prefix(&prefix),
            None => self.suggester.closest(&id, catalog.cards.keys().map(Name::as_str)).is_some(),
        };
        is_mistake.then(|| unknown_card(self.program, &id, &mut self.suggester))
    }

    /// Definitions that repeat a name, and handlers for a misspelt built-in event.
    fn definitions(&mut self) {
        let program = self.program;
        let fired = std::cell::LazyCell::new(|| {
            [
                written(program, Command::Trigger, "event"),
                written(program, Command::Queue, "event"),
                written(program, Command::Button, "action"),
            ]
            .concat()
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
                            let error = RuntimeError::new(
                                Code::UnknownName,
                                format!("nothing fires `{event}`"),
                                format!("Did you mean `{meant}`?"),
                            );
                            self.report_in(section, definition.span, error);
                        }
                        continue;
                    }
                    _ => continue,
                };
                if !seen.insert(key) {
                    self.report_in(
                        section,
                        definition.span,
                        already_there(key.1, "an earlier line"),
                    );
                }
            }
        }
    }
}
