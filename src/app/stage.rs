//! A reading as it is seen and heard. The reader and the studio's preview each show one.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{FontId, RichText, Ui};

use super::host::Host;
use super::media::StoryMedia;
use super::narration::Narrator;
use super::page::{Intent, PageView, Scene};
use super::theme::{Face, desk};
use super::widgets;
use crate::program::{Block, Media, MediaKind, Run};
use crate::runtime::{Action, Event, Progress, Prompt, Reading, Spot, World};
use crate::source::Files;

/// How long a story may run in one frame, and the steps between two looks at the time.
const FRAME_BUDGET: Duration = Duration::from_millis(6);
const STRIDE: u64 = 2_000;

/// What the reader asked for. Whoever shows the stage decides what comes of it.
pub enum Cue {
    Act(Action),
    ReadAgain,
}

pub struct Stage {
    reading: Reading,
    page: PageView,
    media: StoryMedia,
    narrator: Narrator,
    options: Vec<Vec<Run>>,
    revision: u64,
}

impl Stage {
    /// `reading` may be new, or restored with loops that should sound.
    pub fn new(reading: Reading, files: Arc<dyn Files>, host: &Host) -> Self {
        let (page, mut media) = (PageView::default(), StoryMedia::new(files));
        media.set_muted(host.muted);
        let narrator = Narrator::new(host);
        let mut stage = Self { reading, page, media, narrator, options: Vec::new(), revision: 0 };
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

    /// Returns whether the action fitted.
    pub fn act(&mut self, action: Action) -> bool {
        let fitted = self.reading.act(action).is_ok();
        self.note_change();
        fitted
    }

    /// Returns whether there was anything to undo.
    pub fn undo(&mut self) -> bool {
        let undone = self.reading.undo().is_ok();
        if undone {
            self.restore_sounds();
            self.note_change();
        }
        undone
    }

    /// Turns to another reading, on a fresh page.
    pub fn begin(&mut self, reading: Reading) {
        (self.reading, self.page) = (reading, PageView::default());
        self.narrator.hush();
        self.restore_sounds();
        self.note_change();
    }

    /// Puts a replay in the reading's place. The view stays where it is, and so do the sounds,
    /// except those that the replay has lost and the loops that it has gained.
    pub fn swap(&mut self, replayed: Reading) {
        let before = std::mem::replace(&mut self.reading, replayed);
        let loops = self.reading.looping_sounds();
        let others = self.reading.page().iter().filter_map(sound_in);
        let others = others.filter(|sound| !(sound.looping && sound.autoplay));
        self.media.keep_only(&loops.iter().chain(others).cloned().collect::<Vec<_>>());
        for sound in loops.iter().filter(|sound| !before.looping_sounds().contains(sound)) {
            self.media.play(sound);
        }
        self.note_change();
    }

    /// Like `swap`, for a story whose pictures and sounds are now elsewhere.
    pub fn relocate(&mut self, replayed: Reading, files: Arc<dyn Files>, host: &Host) {
        (self.reading, self.media) = (replayed, StoryMedia::new(files));
        self.media.set_muted(host.muted);
        self.restore_sounds();
        self.note_change();
    }

    pub fn silence(&mut self) {
        self.media.stop(None);
        self.narrator.hush();
    }

    /// Leaves exactly the reading's loops playing.
    pub fn restore_sounds(&mut self) {
        self.media.keep_only(self.reading.looping_sounds());
        for sound in self.reading.looping_sounds() {
            self.media.play(sound);
        }
    }

    pub fn forget_pictures(&mut self) {
        self.media.forget_pictures();
    }

    /// Runs the story for a moment, if it is not waiting, and fills `ui` with its page.
    pub fn ui(&mut self, ui: &mut Ui, host: &Host, takes_keys: bool) -> Option<Cue> {
        if self.media.is_muted() != host.muted {
            self.media.set_muted(host.muted);
        }
        self.narrator.follow(&self.reading, host);
        if self.reading.prompt().is_none() && self.read_on() == Progress::Paused {
            ui.request_repaint();
        }
        let scene = Scene {
            blocks: self.reading.page(),
            live_from: self.reading.live_from(),
            options: &self.options,
            number_keys: takes_keys,
            revision: self.revision,
        };
        let mut from_footer = None;
        let intent = self.page.ui(ui, scene, &mut self.media, |ui| {
            from_footer = footer(ui, self.reading.prompt());
        });
        self.media.open_wanted_film(&host.films);
        let action = intent.map(|intent| match intent {
            Intent::Choose(option) => Action::Choose(option),
            Intent::Tap { block, run } => Action::Tap(Spot { block, run }),
        });
        action.map(Cue::Act).or(from_footer).inspect(|_| ui.request_repaint())
    }

    fn read_on(&mut self) -> Progress {
        let (began, mut events) = (Instant::now(), Vec::new());
        let mut progress = Progress::Paused;
        while progress == Progress::Paused && began.elapsed() < FRAME_BUDGET {
            progress = self.reading.run(STRIDE, &mut events);
            for event in events.drain(..) {
                self.narrator.hear(&event, &self.reading);
                self.sound(&event);
            }
        }
        self.note_change();
        progress
    }

    fn sound(&mut self, event: &Event) {
        match event {
            Event::Block(block) => {
                if let Some(sound) = sound_in(block).filter(|sound| sound.autoplay) {
                    // A loop takes the place of any other of its name.
                    if sound.looping && sound.name.is_some() {
                        self.media.stop_namesakes(sound);
                    }
                    self.media.play(sound);
                }
            }
            Event::StopSound(name) => self.media.stop(name.as_deref()),
            Event::Rewound => self.restore_sounds(),
            Event::Fault { .. } | Event::Rewrite { .. } | Event::Pulse => {}
        }
    }

    fn note_change(&mut self) {
        self.options = self.reading.offers().iter().map(|offer| offer.label.clone()).collect();
        self.revision += 1;
    }
}

fn sound_in(block: &Block) -> Option<&Arc<Media>> {
    match block {
        Block::Media(media) if media.kind == MediaKind::Audio => Some(media),
        _ => None,
    }
}

/// Whatever a prompt shows besides options.
fn footer(ui: &mut Ui, prompt: Option<&Prompt>) -> Option<Cue> {
    match prompt? {
        Prompt::Choice | Prompt::Input(_) | Prompt::Wait { .. } => None,
        Prompt::End => {
            let ending = ui.vertical_centered(|ui| {
                ui.add_space(desk::ENDING_SPACE);
                let font = FontId::new(desk::ENDING_SIZE, Face::Serif.family(false, true));
                ui.label(RichText::new("The End").font(font));
                ui.add_space(desk::GAP);
                widgets::primary(ui, "Read again").clicked()
            });
            ending.inner.then_some(Cue::ReadAgain)
        }
    }
}
