//! A reading as a person meets it. A view draws [`Session::view`], passes on what the reader
//! does, and carries out the [`Effect`]s; it decides nothing else.

mod answer;
mod eye;
mod remote;
mod sound;
mod time;
mod view;

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use ecow::EcoString;

pub use self::answer::{AnswerField, AnswerKind, LockAnswer};
use self::eye::Keeping;
use self::remote::Link;
pub use self::remote::{Connection, Move, Remote, RemoteUpdate};
use self::sound::CueCursor;
pub use self::sound::Sound;
use self::time::Stopwatch;
pub use self::time::{Attention, Countdown, Due, Timers};
pub use self::view::{Footer, View, words_of};
use crate::program::{Name, Program, Run, Value};
use crate::runtime::{
    Action, Audience, Event, Place, Progress, Prompt, ReaderInput, Reading, Refusal, World,
};

/// The steps between two looks at the time.
const STRIDE: u64 = 2_000;

/// Something for the view to do once.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// What the story did, perhaps pages ahead of its reader.
    Event(Event),
    /// These two come when the reader has got to their place.
    Sound(Sound),
    Vibrate,
    /// Put this line at the top of the view.
    Show(Place),
    /// Bring the options into view.
    ShowPrompt,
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

    keeping: Keeping,
    cues: CueCursor,
    /// The first live block and the length of the page, when its end was last in view.
    prompt_seen_at: Option<(usize, usize)>,
    /// The time of the last `tick`.
    now: Duration,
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
            keeping: Keeping::default(),
            cues: CueCursor::default(),
            prompt_seen_at: None,
            now: Duration::ZERO,
            timers: Timers::Normal,
            stopwatch: Stopwatch::default(),
            requested: VecDeque::new(),
            sent_answer: None,
            attempt: None,
            link: None,
        };
        session.take_up_reading();
        session
    }

    fn take_up_reading(&mut self) {
        let sight = self.reading.sight();
        self.effects.extend(sight.map(|sight| Effect::Show(sight.top)));
        self.cues = CueCursor::at(&self.reading, sight);
        self.restore_sounds();
        self.note_change();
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
            self.return_to_prompt();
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
        self.return_to_prompt();
        self.note_change();
        Ok(())
    }

    fn return_to_prompt(&mut self) {
        self.effects.push(Effect::ShowPrompt);
        self.cues = CueCursor::at_end(&self.reading);
        self.restore_sounds();
    }

    /// Turns to another reading, on a fresh page.
    pub fn begin(&mut self, reading: Reading) {
        self.reading = reading;
        self.position = None;
        self.attempt = None;
        self.keeping = Keeping::default();
        self.prompt_seen_at = None;
        self.effects.push(Effect::Restarted);
        self.take_up_reading();
    }

    /// Puts a replay in the reading's place. The view stays where it is, and the sounds play on.
    pub fn swap(&mut self, replayed: Reading) {
        let before = std::mem::replace(&mut self.reading, replayed);
        if before.time_limit() != self.reading.time_limit() {
            self.stopwatch.take();
        }
        self.keeping.saved = None;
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
                self.effects.push(Effect::Event(event));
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
        // Time that passes without effect is no move, and neither is beginning a reading.
        self.keeping.has_moved |= before.is_some_and(|before| is_rewritten || *before != now);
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
