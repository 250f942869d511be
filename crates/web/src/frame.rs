//! What the page is told after each update, and which of its blocks it must draw again.

use std::sync::Arc;
use std::time::Duration;

use ecow::EcoString;
use rea_engine::program::{Block, Media, Name, Role, Run};
use rea_engine::runtime::{Event, Place, Reading, Verb};
use rea_engine::session::{Countdown, Effect, Footer, Session, Sound, View};
use serde::Serialize;

#[derive(Serialize)]
pub struct Frame<'a> {
    pub changes: Changes,
    /// `None` if it is as it was.
    pub view: Option<PageView<'a>>,
    pub effects: Vec<PageEffect>,
    pub status: Status<'a>,
    /// In milliseconds: when to update again, even if nothing has happened.
    pub wake_in: Option<f64>,
    /// Whether the story is still running.
    pub is_busy: bool,
    /// The address and the parameters of the external call that it waits for.
    pub call: Option<(&'a str, &'a [(Name, EcoString)])>,
}

/// As much of a `View` as the page draws.
#[derive(Serialize)]
pub struct PageView<'a> {
    options: &'a [Vec<Run>],
    disabled: &'a [usize],
    picked: Option<usize>,
    footer: &'a Option<Footer>,
    verbs: &'a [Verb],
    inventory: &'a [(Name, usize)],
    coins: &'a [(EcoString, u32)],
    has_hints: bool,
    /// The name of each place that the story waits for the reader to come to, if it has one.
    destinations: Vec<&'a Option<Name>>,
}

impl<'a> PageView<'a> {
    pub fn of(view: &'a View) -> Self {
        let View { options, disabled, footer, verbs, inventory, coins, .. } = view;
        let destinations = view.destinations.iter().map(|it| &it.waypoint).collect();
        let (has_hints, picked) = (view.has_hints, view.picked);
        Self { options, disabled, picked, footer, verbs, inventory, coins, has_hints, destinations }
    }
}

#[derive(Serialize)]
pub struct Status<'a> {
    chapter: EcoString,
    progress: f64,
    can_undo: bool,
    can_save: bool,
    has_checkpoints: bool,
    has_timer: bool,
    countdown: Option<Countdown>,
    bookmarks: &'a [Place],
    is_bookmarked: bool,
    /// Whether an answer waits to be tried on a lock.
    is_trying: bool,
}

impl<'a> Status<'a> {
    pub fn of(session: &'a Session) -> Self {
        let reading = session.reading();
        Self {
            chapter: reading.chapter(),
            progress: reading.progress(),
            can_undo: reading.can_undo(),
            can_save: reading.can_save(),
            has_checkpoints: !reading.checkpoints().is_empty(),
            has_timer: reading.time_limit().is_some(),
            countdown: session.countdown(),
            bookmarks: reading.bookmarks(),
            is_bookmarked: !session.bookmarks_in_view().is_empty(),
            is_trying: session.trying().is_some(),
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PageEffect {
    Play(Arc<Media>),
    Stop(Option<Name>),
    KeepOnly(Vec<Arc<Media>>),
    Vibrate(()),
    Show(Place),
    ShowPrompt(()),
    Reveal(usize),
    Restarted(()),
    NewQuestion(()),
    Remark(String),
    LockOpened(()),
    OpenStory(EcoString),
}

impl PageEffect {
    pub fn of(effect: Effect) -> Option<Self> {
        Some(match effect {
            Effect::Sound(Sound::Play(sound)) => Self::Play(sound),
            Effect::Sound(Sound::Stop(name)) => Self::Stop(name),
            Effect::Sound(Sound::KeepOnly(sounds)) => Self::KeepOnly(sounds),
            Effect::Vibrate => Self::Vibrate(()),
            Effect::Show(place) => Self::Show(place),
            Effect::ShowPrompt => Self::ShowPrompt(()),
            Effect::Reveal(block) => Self::Reveal(block),
            Effect::NewQuestion => Self::NewQuestion(()),
            Effect::Remark(remark) => Self::Remark(remark.into()),
            Effect::LockNotTried { reason, .. } | Effect::Refused(reason) => Self::Remark(reason),
            Effect::LockOpened => Self::LockOpened(()),
            Effect::Event(Event::OpenStory(id)) => Self::OpenStory(id),
            Effect::Restarted => Self::Restarted(()),
            Effect::Event(_) => return None,
        })
    }
}

pub fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// How the transcript differs from what the page was last told.
#[derive(Serialize)]
pub struct Changes {
    /// The blocks before this one are the same, but for those that were rewritten.
    kept: usize,
    rewritten: Vec<usize>,
    length: usize,
    live_from: usize,
}

/// What the page was last told of the transcript.
#[derive(Default)]
pub struct Shown {
    length: usize,
    /// The blocks that the story may rewrite, as they were.
    rewritable: Vec<(usize, Block)>,
}

impl Shown {
    /// Call it after an undo, before the story runs on.
    pub fn cut_to(&mut self, length: usize) {
        self.length = self.length.min(length);
        self.rewritable.retain(|(index, _)| *index < length);
    }

    pub fn catch_up(&mut self, reading: &Reading) -> Changes {
        let page = reading.page();
        self.cut_to(page.len());
        let mut rewritten = Vec::new();
        for (index, block) in self.rewritable.iter_mut().filter(|(at, it)| page[*at] != *it) {
            block.clone_from(&page[*index]);
            rewritten.push(*index);
        }
        let kept = std::mem::replace(&mut self.length, page.len());
        let new = (kept..).zip(&page[kept..]).filter(|(_, block)| is_rewritable(block));
        self.rewritable.extend(new.map(|(index, block)| (index, block.clone())));
        Changes { kept, rewritten, length: page.len(), live_from: reading.live_from() }
    }
}

fn is_rewritable(block: &Block) -> bool {
    let mut runs = block.as_paragraph().into_iter().flat_map(|paragraph| &paragraph.runs);
    runs.any(|run| matches!(run.role.as_deref(), Some(Role::Label(_) | Role::Cycle { .. })))
}
