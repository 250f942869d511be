//! A reading as a person meets it. A view draws [`Session::view`], passes on what the reader
//! does, and carries out the [`Effect`]s; it decides nothing else.

mod answer;
mod remote;
mod sound;
mod time;
mod view;

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use ecow::EcoString;

pub use self::answer::{AnswerField, AnswerKind, LockAnswer};
use self::remote::Link;
pub use self::remote::{Connection, Move, Remote, RemoteUpdate};
pub use self::sound::Sound;
use self::time::Stopwatch;
pub use self::time::{Attention, Countdown, Due, Timers};
pub use self::view::{Footer, View};
use crate::program::{Name, Program, Run, Value};
use crate::runtime::{
    Action, Audience, Event, Progress, Prompt, ReaderInput, Reading, Refusal, World,
};

/// The steps between two looks at the time.
const STRIDE: u64 = 2_000;

/// Something for the view to do once.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// What the story did. A sound that it calls for follows as `Sound`.
    Event(Event),
    Sound(Sound),
    /// Bring the page into view from this block on.
    Reveal(usize),
    /// Another reading has begun, on a fresh page.
    Restarted,
    /// What was being typed no longer applies.
    NewQuestion,
    /// Why an answer did nothing.
    Remark(&'static str),
    /// The story has more text now, which may need more of the world.
    LockOpened,
    /// The answer was found neither right nor wrong, and may be sent again.
    LockNotTried {
        answer: EcoString,
        reason: String,
    },
    /// Why a group's host did not do what the reader asked.
    Refused(String),
}

pub struct Session {
    reading: Reading,
    effects: Vec<Effect>,
    /// Made when it is asked for, since that runs parts of the story.
    view: OnceLock<View>,
    /// The program that was last searched for hints, and whether it has any.
    hints: (Arc<Program>, OnceLock<bool>),
    revision: u64,

    /// Where the reading last waited. None until it first has.
    position: Option<Position>,
    /// The first block that was new at `position`.
    first_new_block: usize,
    /// Whether text on the page has been rewritten since `position`.
    is_rewritten: bool,

    /// How often the reading has come to another turn, prompt or page. Time that passes without
    /// effect is no move, and neither is beginning a reading.
    moves: u64,
    saved_moves: u64,
    /// The moves when progress was last reported, and whether the story had ended.
    reported: (u64, bool),

    timers: Timers,
    stopwatch: Stopwatch,
    /// Actions that wait until the story has been told the time.
    requested: VecDeque<Action>,

    /// An answer whose outcome is still to be seen.
    sent_answer: Option<EcoString>,
    /// The answer that is being tried on a sealed lock, and whether it has been handed out.
    attempt: Option<(LockAnswer, bool)>,
    /// There is one if a group's host runs the reading.
    link: Option<Link>,
}

/// A reading from the beginning, with what the earlier stories of its series left, and with what
/// the story keeps from a `previous` reading.
pub fn fresh_reading(
    program: Arc<Program>,
    seed: u64,
    series_values: &[(Name, Value)],
    previous: Option<&Reading>,
) -> Reading {
    let mut reading = Reading::new(program, seed, Audience::Reader);
    reading.inherit(series_values.iter().cloned());
    reading.inherit(previous.into_iter().flat_map(Reading::persistent_values));
    reading
}

impl Session {
    /// `reading` may be new, or restored with loops that should sound.
    pub fn new(reading: Reading) -> Self {
        let mut session = Self {
            hints: (reading.program().clone(), OnceLock::new()),
            reading,
            effects: Vec::new(),
            view: OnceLock::new(),
            revision: 0,
            position: None,
            first_new_block: 0,
            is_rewritten: false,
            moves: 0,
            saved_moves: 0,
            reported: (0, false),
            timers: Timers::Normal,
            stopwatch: Stopwatch::default(),
            requested: VecDeque::new(),
            sent_answer: None,
            attempt: None,
            link: None,
        };
        session.restore_sounds();
        session.note_change();
        session
    }

    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    pub fn world_mut(&mut self) -> &mut World {
        &mut self.reading.world
    }

    /// Changes whenever the reading does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// In the order in which they are to be carried out.
    pub fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    /// Whether the autosave is to be written now. It says so once for each move.
    pub fn take_save_due(&mut self) -> bool {
        let is_due = self.reading.prompt().is_some() && self.saved_moves != self.moves;
        if is_due {
            self.saved_moves = self.moves;
        }
        is_due
    }

    /// Whether the library and the story's series are to be told how far the reading has got.
    pub fn take_progress_due(&mut self) -> bool {
        let Some(prompt) = self.reading.prompt() else { return false };
        let has_ended = *prompt == Prompt::End;
        let (moves, had_ended) = std::mem::replace(&mut self.reported, (self.moves, has_ended));
        // A story without choices ends without a move.
        moves != self.moves || (has_ended && !had_ended)
    }

    /// Run the session afterwards. An answer to a sealed lock waits for `take_attempt`.
    pub fn act(&mut self, action: Action) -> Result<(), Refusal> {
        if let Action::Wait(time) = action {
            self.refund_timer(time);
        }
        if self.link.is_none() && self.begin_attempt(&action) {
            return Ok(());
        }
        self.apply(ReaderInput::Act(action))
    }

    pub fn undo(&mut self) -> Result<(), Refusal> {
        self.apply(ReaderInput::Undo)
    }

    /// Changes the reading, or has its host asked to.
    fn apply(&mut self, input: ReaderInput) -> Result<(), Refusal> {
        if let Some(link) = &mut self.link {
            link.outbox.push(input);
            return Ok(());
        }
        let outcome = self.make(Move::Do(input));
        self.note_change();
        outcome
    }

    fn make(&mut self, next: Move) -> Result<(), Refusal> {
        if let Move::Do(ReaderInput::Act(Action::Answer(answer)))
        | Move::Unlock { opened: LockAnswer { answer, .. }, .. } = &next
        {
            self.sent_answer = Some(answer.clone());
            self.attempt = None;
        }
        let is_undo = matches!(next, Move::Do(ReaderInput::Undo));
        let is_unlock = matches!(next, Move::Unlock { .. });
        next.make(&mut self.reading)?;
        if is_undo {
            self.restore_sounds();
        } else if is_unlock {
            self.effects.push(Effect::LockOpened);
        }
        Ok(())
    }

    /// Undoes every move from the answer that is `block` on.
    pub fn go_back_to(&mut self, block: usize) -> Result<(), Refusal> {
        if let Some(link) = &mut self.link {
            link.going_back_to = Some(block);
            return Ok(());
        }
        self.reading.go_back_to(block)?;
        self.restore_sounds();
        self.note_change();
        Ok(())
    }

    /// Turns to another reading, on a fresh page.
    pub fn begin(&mut self, reading: Reading) {
        self.reading = reading;
        self.position = None;
        self.attempt = None;
        self.effects.push(Effect::Restarted);
        self.restore_sounds();
        self.note_change();
    }

    /// Puts a replay in the reading's place. The view stays where it is, and the sounds play on.
    pub fn swap(&mut self, replayed: Reading) {
        let before = std::mem::replace(&mut self.reading, replayed);
        if before.timer() != self.reading.timer() {
            self.stopwatch.take();
        }
        self.carry_sounds_over(&before);
        self.note_change();
    }

    /// Reads on a little, and then for as long as `has_time` allows or until the story waits.
    pub fn run(&mut self, mut has_time: impl FnMut() -> bool) -> Progress {
        let progress = self.run_reading(&mut has_time);
        self.finish_run(progress);
        progress
    }

    fn run_reading(&mut self, has_time: &mut dyn FnMut() -> bool) -> Progress {
        let mut events = Vec::new();
        loop {
            let progress = self.reading.run(STRIDE, &mut events);
            for event in events.drain(..) {
                self.is_rewritten |= matches!(event, Event::Rewrite { .. });
                self.report(event);
            }
            if progress == Progress::Waiting || !has_time() {
                return progress;
            }
        }
    }

    fn finish_run(&mut self, progress: Progress) {
        if progress == Progress::Waiting
            && let Some(before) = &self.position
            && self.reading.request().is_none()
            && before.live_from == self.reading.live_from()
            && (before.blocks < self.reading.page().len()
                || Some(&before.prompt) != self.reading.prompt())
        {
            self.effects.push(Effect::Reveal(before.blocks));
        }
        self.note_change();
    }

    fn forget_view(&mut self) {
        self.view.take();
        self.revision += 1;
        if !Arc::ptr_eq(&self.hints.0, self.reading.program()) {
            self.hints = (self.reading.program().clone(), OnceLock::new());
        }
    }

    fn note_change(&mut self) {
        self.forget_view();
        let Some(now) = Position::of(&self.reading) else { return };
        let before = self.position.take();
        let before = before.as_ref();
        let grown = before.filter(|it| it.live_from == now.live_from && it.blocks <= now.blocks);
        self.first_new_block = grown.map_or(now.live_from, |it| it.blocks);
        self.judge_answer(before, &now);
        if before.is_none_or(|it| !it.is_same_turn(&now) || it.options != now.options) {
            // The waiting actions and the time spent belong to the question that has gone.
            self.requested.clear();
            self.stopwatch.take();
        }
        let is_rewritten = std::mem::take(&mut self.is_rewritten);
        self.moves += u64::from(before.is_some_and(|before| is_rewritten || *before != now));
        self.position = Some(now);
    }
}

/// Where a waiting reading is, as far as its reader can tell.
#[derive(PartialEq)]
struct Position {
    undo_depth: usize,
    live_from: usize,
    blocks: usize,
    prompt: Prompt,
    options: Vec<Vec<Run>>,
}

impl Position {
    fn of(reading: &Reading) -> Option<Self> {
        Some(Self {
            prompt: reading.prompt().filter(|_| reading.awaits_reader())?.clone(),
            undo_depth: reading.undo_depth(),
            live_from: reading.live_from(),
            blocks: reading.page().len(),
            options: reading.offers().iter().map(|offer| offer.label.clone()).collect(),
        })
    }

    fn is_same_turn(&self, other: &Self) -> bool {
        (self.undo_depth, self.live_from, &self.prompt)
            == (other.undo_depth, other.live_from, &other.prompt)
    }
}
