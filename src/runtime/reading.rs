//! One reader's way through a story: its state, the page so far, and the way back.

use std::sync::Arc;
use std::time::Duration;

use ecow::{EcoString, eco_format};

use super::machine::{Event, Machine, Output, Progress};
use super::random::Random;
use super::snapshot::{PlaceGone, Snapshot};
use super::state::{Offer, Prompt, State};
use super::world::World;
use crate::program::{Block, END, Located, MarkId, Media, Name, Program, Role, Value};
use crate::program::{plain_text, slug};

/// How much of the page a save keeps: of what came before the last choice, and since.
const SAVED_PAST_BLOCKS: usize = 24;
const SAVED_LIVE_BLOCKS: usize = 2_000;

/// Something the reader does.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Picks the option with this index.
    Choose(usize),
    Tap(Spot),
    Wait(Duration),
}

/// The first of the runs on the page that make up something to tap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub block: usize,
    pub run: usize,
}

/// Why an action does not fit the moment. Nothing has changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the story is not waiting for that")]
    NotNow,
    #[error("there is no such option")]
    NoSuchOption,
    #[error("there is nothing of that name to tap")]
    NothingToTap,
    #[error("there is no heading or anchor `{0}`")]
    NoSuchAnchor(Name),
    #[error("there is nothing to undo")]
    NothingToUndo,
}

/// Who is reading, which decides whether `{strict on}` puts warnings on the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Reader,
    Author,
}

#[derive(Clone)]
pub struct Reading {
    program: Arc<Program>,
    audience: Audience,
    pub world: World,
    state: State,
    output: Output,
    page: Vec<Block>,
    /// The first block since the reader last moved on.
    live_from: usize,
    /// Warnings wait for the paragraph they arose in.
    warnings_due: Vec<Block>,
    history: Vec<Moment>,
}

/// A prompt that the reader can go back to.
#[derive(Clone)]
struct Moment {
    state: State,
    page_length: usize,
    live_from: usize,
}

impl Reading {
    pub fn new(program: Arc<Program>, seed: u64, audience: Audience) -> Self {
        let state = State { random: Random::new(seed), ..State::default() };
        Self::with_state(program, state, audience)
    }

    /// Run it before showing it: a prompt from another edition has yet to be put together.
    pub fn restore(program: Arc<Program>, snapshot: &Snapshot) -> Result<Self, PlaceGone> {
        let state = snapshot.restore(&program)?;
        let mut reading = Self::with_state(program, state, Audience::Reader);
        (reading.page, reading.live_from) =
            (snapshot.page.clone(), snapshot.past.min(snapshot.page.len()));
        Ok(reading)
    }

    fn with_state(program: Arc<Program>, state: State, audience: Audience) -> Self {
        let (output, page, warnings_due, history) = Default::default();
        Self {
            program,
            audience,
            world: World::default(),
            state,
            output,
            page,
            live_from: 0,
            warnings_due,
            history,
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(&self.program, &self.state);
        let start = self
            .live_from
            .saturating_sub(SAVED_PAST_BLOCKS)
            .max(self.page.len().saturating_sub(SAVED_LIVE_BLOCKS));
        snapshot.page = self.page[start..].to_vec();
        snapshot.past = self.live_from.saturating_sub(start);
        snapshot
    }

    fn machine(&mut self) -> Machine<'_> {
        Machine {
            program: &self.program,
            world: &self.world,
            state: &mut self.state,
            output: &mut self.output,
        }
    }

    /// Reads on for at most about `budget` steps, adding what happens to `events`.
    pub fn run(&mut self, budget: u64, events: &mut Vec<Event>) -> Progress {
        let progress = self.machine().run(budget);
        for event in self.output.events.drain(..) {
            match &event {
                Event::Block(block) => {
                    self.page.push(block.clone());
                    self.page.append(&mut self.warnings_due);
                }
                Event::Fault { problem, strict: true } if self.audience == Audience::Author => {
                    let Located { line, diagnostic, .. } = &**problem;
                    let warning =
                        eco_format!("Line {line}: {}. {}", diagnostic.message, diagnostic.hint);
                    self.warnings_due.push(Block::Warning(warning));
                }
                _ => {}
            }
            events.push(event);
        }
        if progress == Progress::Waiting {
            self.page.append(&mut self.warnings_due);
        }
        progress
    }

    /// Reads on to the next prompt, which the limit on steps keeps near.
    pub fn run_to_prompt(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        while self.run(u64::MAX, &mut events) == Progress::Paused {}
        events
    }

    /// Run the reading afterwards to see what comes of it.
    pub fn act(&mut self, action: Action) -> Result<(), Refusal> {
        self.prompt().ok_or(Refusal::NotNow)?;
        match action {
            Action::Choose(index) => {
                let offer = self.offers().get(index).ok_or(Refusal::NoSuchOption)?.clone();
                self.move_on(plain_text(&offer.label));
                self.machine().choose(offer);
            }
            Action::Tap(spot) => {
                let live = self.tappable().find(|(_, live)| *live == spot);
                let (Some((text, _)), Some(Role::Link { anchor, from })) =
                    (live, self.role_at(spot).cloned())
                else {
                    return Err(Refusal::NothingToTap);
                };
                let program = self.program.clone();
                let target =
                    program.find_anchor(&anchor, program.file_id(&from).unwrap_or_default());
                if target.is_none() && anchor != END {
                    return Err(Refusal::NoSuchAnchor(anchor));
                }
                self.move_on(text);
                match target {
                    Some(target) => self.machine().divert(program.anchor(target)),
                    None => self.machine().end_story(),
                }
            }
            Action::Wait(time) => {
                let passed = u64::try_from(time.as_millis()).unwrap_or(u64::MAX);
                self.state.elapsed_ms = self.state.elapsed_ms.saturating_add(passed);
            }
        }
        Ok(())
    }

    /// Starts a turn, which can be undone.
    fn move_on(&mut self, answer: EcoString) {
        self.history.push(Moment {
            state: self.state.clone(),
            page_length: self.page.len(),
            live_from: self.live_from,
        });
        self.page.push(Block::Answer(answer));
        self.live_from = self.page.len();
        self.state.turns = self.state.turns.saturating_add(1);
        self.state.effort.new_turn();
        self.output.faulted.clear();
    }

    /// Goes to an anchor as a jump from the first file would.
    pub fn jump_to(&mut self, name: &str) -> Result<(), Refusal> {
        let program = self.program.clone();
        let anchor = program.find_anchor(&slug(name), Default::default());
        let anchor = anchor.ok_or_else(|| Refusal::NoSuchAnchor(name.into()))?;
        self.machine().divert(program.anchor(anchor));
        Ok(())
    }

    pub fn can_undo(&self) -> bool {
        !self.history.is_empty()
    }

    pub fn undo(&mut self) -> Result<(), Refusal> {
        let moment = self.history.pop().ok_or(Refusal::NothingToUndo)?;
        self.page.truncate(moment.page_length);
        (self.state, self.live_from) = (moment.state, moment.live_from);
        self.output = Output::default();
        self.warnings_due.clear();
        Ok(())
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// What it is waiting for; nothing while it has further to run.
    pub fn prompt(&self) -> Option<&Prompt> {
        self.state.frame.prompt.as_ref()
    }

    pub fn offers(&self) -> &[Offer] {
        if self.prompt() == Some(&Prompt::Choice) { &self.state.frame.offers } else { &[] }
    }

    /// The place that an option on offer was written at.
    pub fn offer_mark(&self, offer: &Offer) -> MarkId {
        MarkId { section: self.state.frame.at.section, index: offer.mark }
    }

    /// The live text that does something when tapped.
    pub fn tappable(&self) -> impl Iterator<Item = (EcoString, Spot)> {
        let live = self.page.iter().enumerate().skip(self.live_from);
        live.filter_map(|(block, it)| Some((block, it.as_paragraph()?))).flat_map(
            |(block, paragraph)| {
                let mut next = 0;
                paragraph.runs.chunk_by(|a, b| a.role == b.role).filter_map(move |runs| {
                    let spot = Spot { block, run: next };
                    next += runs.len();
                    matches!(runs[0].role.as_deref(), Some(Role::Link { .. }))
                        .then(|| (plain_text(runs), spot))
                })
            },
        )
    }

    pub fn role_at(&self, spot: Spot) -> Option<&Role> {
        self.page.get(spot.block)?.as_paragraph()?.runs.get(spot.run)?.role.as_deref()
    }

    pub fn page(&self) -> &[Block] {
        &self.page
    }

    pub fn live_from(&self) -> usize {
        self.live_from
    }

    /// The sounds that should be playing now.
    pub fn looping_sounds(&self) -> &[Arc<Media>] {
        &self.state.looping
    }

    /// The last chapter heading, else the last heading of any level.
    pub fn chapter(&self) -> &str {
        if self.state.chapter.is_empty() { &self.state.scene } else { &self.state.chapter }
    }

    /// The variables in view, by name.
    pub fn variables(&self) -> Vec<(&Name, &Value)> {
        let mut variables: Vec<_> = self.state.visible().collect();
        variables.sort_by_key(|(name, _)| *name);
        variables
    }
}
