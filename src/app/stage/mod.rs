//! A reading as it is seen and heard. The reader and the studio's preview each show one.

mod answer;
mod commands;
mod following;
mod footer;
mod frame;
mod inventory;
mod lock;
mod lock_host;
mod news;
mod pulse;
mod sounds;
mod source;
mod stopwatch;
mod time;
mod tray;
mod views;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rea_engine::runtime::{Action, Deed, Event, Progress, Reading, World};
use rea_engine::source::Files;

use self::answer::AnswerForm;
use self::following::Following;
use self::news::News;
use self::pulse::Pulse;
use self::stopwatch::Stopwatch;
use self::views::{Place, Views};
use super::host::Host;
use super::media::StoryMedia;
use super::narration::Narrator;
use super::page::PageView;
use super::settings::Timers;

/// How long a story may run in one frame, and the steps between two looks at the time.
const FRAME_BUDGET: Duration = Duration::from_millis(6);
const STRIDE: u64 = 2_000;

/// What the reader asked for, or the time that has passed. Whoever shows the stage decides what comes of it.
pub enum Cue {
    Act(Action),
    /// To before the answer that is this block.
    GoBack(usize),
    ReadAgain,
}

pub struct Stage {
    reading: Reading,
    page: PageView,
    media: StoryMedia,
    narrator: Narrator,
    views: Views,
    revision: u64,
    /// Where the reading last waited. None until it first has.
    place: Option<Place>,
    /// Whether text on the page has been rewritten since then.
    is_rewritten: bool,
    moves: u64,
    stopwatch: Stopwatch,
    /// The actions to be cued once the story has been told the time.
    requested: VecDeque<Action>,
    answer: AnswerForm,
    pulse: Pulse,
    has_hints: bool,
    hint_level: u8,
    shows_inventory: bool,
    news: News,
    timers: Timers,
    is_presented: bool,
    shows_barred: bool,
    /// There is one if a host runs the reading.
    following: Option<Following>,
    /// Tells its widgets from those of the stages beside it.
    number: usize,
}

impl Stage {
    /// `reading` may be new, or restored with loops that should sound.
    pub fn new(reading: Reading, files: Arc<dyn Files>, host: &Host) -> Self {
        let (page, mut media) = (PageView::default(), StoryMedia::new(files));
        media.set_muted(host.settings.muted);
        let mut stage = Self {
            has_hints: views::has_hints(reading.program()),
            reading,
            page,
            media,
            narrator: Narrator::new(host),
            views: Views::default(),
            revision: 0,
            place: None,
            is_rewritten: false,
            moves: 0,
            stopwatch: Stopwatch::default(),
            requested: VecDeque::new(),
            answer: AnswerForm::default(),
            pulse: Pulse::default(),
            hint_level: 0,
            shows_inventory: false,
            news: News::default(),
            timers: Timers::Normal,
            is_presented: false,
            shows_barred: false,
            following: None,
            number: 0,
        };
        stage.restore_sounds();
        stage.note_change();
        stage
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

    /// Goes up when the reading comes to wait at another turn, prompt or page than before. Time
    /// that passes without effect leaves it alone, as does beginning a reading.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// Has `action` cued after the time that has passed, unless that takes the story elsewhere.
    pub fn request(&mut self, action: Action) {
        self.requested.push_back(action);
    }

    /// Returns whether the action fitted.
    pub fn act(&mut self, action: Action) -> bool {
        if let Action::Wait(time) = action {
            self.make_up_for(time);
        }
        if self.put_by(Deed::Act(action.clone())) {
            return true;
        }
        if let Action::Answer(text) = &action {
            self.answer.note_sent(text);
        }
        let is_tick = matches!(action, Action::Wait(_));
        let fitted = self.reading.act(action).is_ok();
        self.note_change();
        // Whatever stands beside the page for this prompt must not blink out for a frame.
        if is_tick && self.reading.prompt().is_none() {
            self.read_on();
        }
        fitted
    }

    /// Returns whether there was anything to undo, or else the host has been asked.
    pub fn undo(&mut self) -> bool {
        if self.put_by(Deed::Undo) {
            return true;
        }
        let undone = self.reading.undo().is_ok();
        if undone {
            self.restore_sounds();
            self.note_change();
        }
        undone
    }

    /// Undoes every move from the answer that is `block` on. Returns whether it could.
    pub fn go_back_to(&mut self, block: usize) -> bool {
        let went = self.reading.go_back_to(block).is_ok();
        if went {
            self.restore_sounds();
            self.note_change();
        }
        went
    }

    /// Whether Escape has something here to close.
    pub fn has_something_open(&self) -> bool {
        self.page.is_searching() || (self.shows_inventory && self.has_belongings())
    }

    /// Sets the page for a room, with or without the options not on offer, or else for one reader.
    pub fn present(&mut self, with_barred: Option<bool>) {
        self.is_presented = with_barred.is_some();
        if self.shows_barred != (with_barred == Some(true)) {
            self.shows_barred ^= true;
            self.refresh_views();
        }
    }

    /// Turns to another reading, on a fresh page.
    pub fn begin(&mut self, reading: Reading) {
        self.replace_reading(reading);
        (self.page, self.place) = (PageView::default(), None);
        self.narrator.hush();
        self.restore_sounds();
        self.note_change();
    }

    /// Puts a replay in the reading's place. The view stays where it is, and the sounds play on.
    pub fn swap(&mut self, replayed: Reading) {
        let before = self.replace_reading(replayed);
        if before.timer() != self.reading.timer() {
            self.stopwatch.take();
        }
        self.carry_sounds_over(&before);
        self.note_change();
    }

    /// Like `swap`, for a story whose pictures and sounds are now elsewhere.
    pub fn relocate(&mut self, replayed: Reading, files: Arc<dyn Files>, host: &Host) {
        self.replace_reading(replayed);
        self.media = StoryMedia::new(files);
        self.media.set_muted(host.settings.muted);
        self.restore_sounds();
        self.note_change();
    }

    fn replace_reading(&mut self, reading: Reading) -> Reading {
        if !Arc::ptr_eq(reading.program(), self.reading.program()) {
            self.has_hints = views::has_hints(reading.program());
        }
        std::mem::replace(&mut self.reading, reading)
    }

    pub fn forget_pictures(&mut self) {
        self.media.forget_pictures();
    }

    fn read_on(&mut self) -> Progress {
        let progress = self.run_for_a_frame(Instant::now());
        self.show_what_came(progress);
        progress
    }

    fn run_for_a_frame(&mut self, began: Instant) -> Progress {
        let (mut progress, mut events) = (Progress::Paused, Vec::new());
        while progress == Progress::Paused && began.elapsed() < FRAME_BUDGET {
            progress = self.reading.run(STRIDE, &mut events);
            for event in events.drain(..) {
                if !self.is_quiet() {
                    self.narrator.hear(&event, &self.reading);
                }
                self.perform(&event);
            }
        }
        self.following.iter_mut().for_each(|it| it.must_run = progress == Progress::Paused);
        progress
    }

    fn show_what_came(&mut self, progress: Progress) {
        if let Some(before) = self.place.as_ref().filter(|_| progress == Progress::Waiting)
            && self.reading.request().is_none()
            && before.live_from == self.reading.live_from()
            && (before.blocks < self.reading.page().len()
                || Some(&before.prompt) != self.reading.prompt())
        {
            self.page.reveal(before.blocks);
        }
        if !self.is_quiet() {
            self.narrator.offer(&self.reading);
        }
        self.note_change();
    }

    fn perform(&mut self, event: &Event) {
        match event {
            Event::Block(block) => self.sound(block),
            Event::StopSound(name) => self.media.stop(name.as_deref()),
            Event::Rewound => self.restore_sounds(),
            Event::Rewrite { .. } => self.is_rewritten = true,
            Event::Pulse => self.pulse = Pulse::Due,
            Event::Fault { .. } | Event::OpenStory(_) | Event::Printed(_) => {}
        }
    }

    fn refresh_views(&mut self) {
        self.views = Views::of(&self.reading);
        if self.following.as_ref().is_some_and(|it| it.has_ended) {
            self.views.withdraw_offers();
        }
        if self.shows_barred {
            self.views.barred = views::barred(&self.reading);
        }
        self.revision += 1;
    }

    fn note_change(&mut self) {
        self.refresh_views();
        let Some(now) = Place::of(&self.reading, &self.views) else { return };
        let before = self.place.take();
        self.news = News::between(before.as_ref(), &now, &self.reading);
        self.answer.arrive(before.as_ref(), &now, &self.reading);
        if before.as_ref().is_none_or(|before| !before.asks_the_same(&now)) {
            // Neither was meant for this place.
            self.requested.clear();
            self.stopwatch.take();
        }
        let is_rewritten = std::mem::take(&mut self.is_rewritten);
        self.moves += u64::from(before.is_some_and(|before| is_rewritten || before != now));
        self.place = Some(now);
    }
}
