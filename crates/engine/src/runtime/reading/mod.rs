//! One reader's way through a story: its state, the page so far, and the way back.

mod act;
mod author;
mod calls;
mod eye;
mod group;
mod log;
mod probe;
mod restore;
mod saving;
mod views;

use std::sync::Arc;

pub use act::{Action, Refusal, Spot};
use ecow::eco_format;
pub use eye::Heading;
use log::Log;
pub use log::ReaderInput;
pub use saving::Saved;
pub use views::{CardView, Destination, Verb};

use super::agenda::details;
use super::fetch::Replies;
use super::machine::{Event, Machine, Output, Progress};
use super::page::{CueKind, Extent, Page};
use super::random::Random;
use super::state::{Offer, Prompt, State};
use super::world::World;
use crate::program::{Block, Located, MarkId, MediaKind, Name, Program, Value};
use crate::source::Diagnostic;

/// The values of the world whose changes are events, with those events.
const WATCHED: [(&str, &[&str]); 4] = [
    ("time", &["time_match"]),
    ("weather", &["weather_match"]),
    ("tilt", &["tilt"]),
    ("location", &["location_exit", "location_enter"]),
];

/// Who is reading. The author sees the warnings of `{strict on}`, and may always step back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Reader,
    Author,
    /// Keeps no history, but traces the instructions that it passes.
    Explorer,
}

#[derive(Clone)]
pub struct Reading {
    program: Arc<Program>,
    audience: Audience,
    /// Set it before the first run; after that, through actions. Only `now` may be corrected
    /// at any time.
    pub world: World,
    /// The watched values as the story last saw them. `None` after a load, so that no event fires.
    noticed: Option<[Value; WATCHED.len()]>,
    state: State,
    output: Output,
    page: Page,
    /// Where the page ended at the last action. If that leaves the prompt, live text starts here.
    interrupted_at: usize,
    /// Warnings wait for the paragraph they arose in.
    warnings_due: Vec<Block>,
    history: Vec<Arc<UndoPoint>>,
    log: Option<Box<Log>>,
    replies: Replies,
    /// Whether a `fetch` without a stand-in waits for `Action::Reply`, or gives `undefined`.
    /// By default it waits only for `Audience::Reader`.
    pub stops_at_calls: bool,
}

/// A prompt that the reader can go back to.
#[derive(Clone)]
struct UndoPoint {
    /// Opening a lock changes it.
    program: Arc<Program>,
    state: State,
    page: Extent,
}

impl Reading {
    pub fn new(program: Arc<Program>, seed: u64, audience: Audience) -> Self {
        let state = State { random: Random::new(seed), ..State::default() };
        let mut reading = Self {
            noticed: Some(Default::default()),
            log: Log::new(seed, audience),
            ..Self::with_state(program, state, audience)
        };
        reading.output.trace = (audience == Audience::Explorer).then(Vec::new);
        reading.machine().start_story();
        reading
    }

    /// Gives a reading that has not yet run the values kept from an earlier one.
    pub fn inherit(&mut self, persistent_values: impl IntoIterator<Item = (Name, Value)>) {
        for (name, value) in persistent_values {
            self.state.variables.insert(name, value);
        }
    }

    fn with_state(program: Arc<Program>, state: State, audience: Audience) -> Self {
        Self {
            program,
            audience,
            world: World::default(),
            noticed: None,
            state,
            output: Output::default(),
            page: Page::default(),
            interrupted_at: 0,
            warnings_due: Vec::new(),
            history: Vec::new(),
            log: None,
            replies: Replies::default(),
            stops_at_calls: audience == Audience::Reader,
        }
    }

    fn machine(&mut self) -> Machine<'_> {
        let Self { program, world, replies, state, output, .. } = self;
        Machine { program, world, replies, state, output }
    }

    /// A machine that runs on a copy of the state.
    fn machine_on<'a>(&'a self, state: &'a mut State, output: &'a mut Output) -> Machine<'a> {
        Machine {
            program: &self.program,
            world: &self.world,
            replies: &self.replies,
            state,
            output,
        }
    }

    /// Reads on for at most about `budget` steps, adding what happens to `events`.
    pub fn run(&mut self, budget: u64, events: &mut Vec<Event>) -> Progress {
        if let Some(log) = &mut self.log {
            log.world.get_or_insert_with(|| self.world.clone());
        }
        // What has happened in the world comes before a wait that it may have ended.
        let frame = &self.state.frame;
        if frame.stale && matches!(frame.prompt, Some(Prompt::Wait { .. })) {
            self.fire_world_changes();
        }
        let mut progress = self.run_machine(budget);
        if progress == Progress::Waiting && self.request().is_none() && self.fire_world_changes() {
            progress = self.run_machine(budget);
        }
        if self.output.left_prompt {
            self.page.live_from = self.page.live_from.max(self.interrupted_at);
        }
        let is_at_rest = progress == Progress::Waiting && self.request().is_none();
        let mut sources = self.output.sources.drain(..);
        let after_paragraph = std::mem::take(&mut self.output.after_paragraph);
        for (index, event) in self.output.events.drain(..).enumerate() {
            let source = sources.next();
            if let Some(cue) = cue_of(&event).filter(|_| self.audience != Audience::Explorer) {
                let is_later = after_paragraph.binary_search(&index).is_ok();
                self.page.cue(self.page.blocks.len() + usize::from(is_later), cue);
            }
            match &event {
                Event::Block(block) if self.audience == Audience::Explorer && !has_roles(block) => {
                }
                Event::Block(block) => {
                    if self.audience == Audience::Author {
                        self.page.note_source(source);
                    }
                    self.page.push(block.clone());
                    self.page.blocks.append(&mut self.warnings_due);
                }
                Event::Rewrite { role, text } => self.page.rewrite(role, text),
                Event::Fault { problem, strict: true } if self.audience == Audience::Author => {
                    let Located { line, diagnostic: Diagnostic { message, hint, .. }, .. } =
                        &**problem;
                    let warning = eco_format!("Line {line}: {message}. {hint}");
                    self.warnings_due.push(Block::Warning(warning));
                }
                _ => {}
            }
            events.push(event);
        }
        if is_at_rest {
            self.page.blocks.append(&mut self.warnings_due);
        }
        progress
    }

    /// Fires the events for what has changed in the world, and tells whether there are any.
    fn fire_world_changes(&mut self) -> bool {
        let watch = |(key, events): (&str, &[&str])| {
            let is_watched = events.iter().any(|it| self.state.listens_for(&self.program, it));
            if is_watched { self.world.get(key).into() } else { Value::Undefined }
        };
        let now = WATCHED.map(watch);
        let Some(before) = self.noticed.replace(now.clone()) else { return false };
        for (((_, events), value), previous) in
            WATCHED.iter().zip(now).zip(before).filter(|((_, now), before)| now != before)
        {
            let details =
                details([("value", value), ("previous", previous), ("sensed", true.into())]);
            events
                .iter()
                .for_each(|event| self.machine().fire_sensed(event, details.clone(), false));
        }
        !self.state.frame.agenda.is_empty()
    }

    /// Runs to the next prompt. The step budget makes sure that this returns.
    pub fn run_to_prompt(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        while self.run(u64::MAX, &mut events) == Progress::Paused {}
        events
    }

    /// Starts the limit on steps afresh, for a host that keeps its own.
    pub fn reset_step_budget(&mut self) {
        self.state.budget.new_turn();
    }

    pub fn can_undo(&self) -> bool {
        self.check_undo().is_ok()
    }

    fn check_undo(&self) -> Result<(), Refusal> {
        let last = self.history.last().ok_or(Refusal::NothingToUndo)?;
        let is_off = self.audience == Audience::Reader
            && (self.state.permissions.undo_off || last.state.permissions.undo_off);
        if is_off { Err(Refusal::TurnedOff("undo")) } else { Ok(()) }
    }

    pub fn undo(&mut self) -> Result<(), Refusal> {
        self.check_undo()?;
        let moment = Arc::unwrap_or_clone(self.history.pop().ok_or(Refusal::NothingToUndo)?);
        self.page.go_back(moment.page);
        let group = self.state.group.take();
        self.program = moment.program;
        self.state = moment.state;
        self.output = Output::default();
        if let Some(group) = group {
            self.sync_roster(group.roster);
        }
        self.warnings_due.clear();
        self.note(Some(ReaderInput::Undo));
        Ok(())
    }

    /// Whether the reader can go back to before the answer that is `block` of the page.
    pub fn can_go_back_to(&self, block: usize) -> bool {
        let Ok(index) = self.history.binary_search_by_key(&block, |moment| moment.page.blocks)
        else {
            return false;
        };
        self.can_undo()
            && (self.audience != Audience::Reader
                || self.history[index..].iter().all(|it| !it.state.permissions.undo_off))
    }

    pub fn go_back_to(&mut self, block: usize) -> Result<(), Refusal> {
        self.can_go_back_to(block).then_some(()).ok_or(Refusal::NothingToUndo)?;
        while self.page.blocks.len() > block {
            self.undo()?;
        }
        Ok(())
    }

    /// How many moments there are to go back to. Not every action makes one.
    pub fn undo_depth(&self) -> usize {
        self.history.len()
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// What it is waiting for; nothing while it has further to run.
    pub fn prompt(&self) -> Option<&Prompt> {
        let frame = &self.state.frame;
        frame.prompt.as_ref().filter(|_| frame.agenda.is_empty() && !frame.stale)
    }

    pub fn offer_mark(&self, offer: &Offer) -> MarkId {
        self.state.frame.mark_of(offer)
    }

    pub fn page(&self) -> &[Block] {
        &self.page.blocks
    }

    /// The first block since the reader last moved on.
    pub fn live_from(&self) -> usize {
        self.page.live_from
    }
}

fn cue_of(event: &Event) -> Option<CueKind> {
    match event {
        Event::Block(Block::Media(media)) if media.kind == MediaKind::Audio && media.autoplay => {
            Some(CueKind::Play(media.clone()))
        }
        Event::StopSound(name) => Some(CueKind::Stop(name.clone())),
        Event::Rewound(loops) => Some(CueKind::Loops(loops.clone())),
        Event::Pulse => Some(CueKind::Vibrate),
        _ => None,
    }
}

fn has_roles(block: &Block) -> bool {
    block.as_paragraph().is_some_and(|it| it.runs.iter().any(|run| run.role.is_some()))
}
