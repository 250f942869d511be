//! The screen for reading: a page under one quiet bar.

mod about;
mod attempt;
mod checkpoints;
mod language;
mod menu;
mod opening;
mod record;

mod saves;
mod summary;
mod tracker;
mod welcome;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{CentralPanel, Frame, Ui};
use rea_engine::runtime::{Action, Reading};
use rea_engine::session::{Session, fresh_reading};
use rea_engine::story::{Book, SaveUpdate, Story};
use rea_store::{Slots, load_save};

use self::about::About;
use self::attempt::Unlocked;
use self::language::Languages;
use self::opening::Opened;
use self::saves::SavesDialog;
use self::tracker::Tracker;
use self::welcome::{Choice, Welcome};
use super::calls::Calls;
use super::command::{Commands, ReaderCommand};
use super::host::Host;
use super::presentation::Presentation;
use super::request::Request;
use super::stage::{Cue, Stage};
use super::theme::{self};
use super::widgets;
use super::work::Task;
use super::world::ReaderWorld;

enum Phase {
    Opening,
    Failed(String),
    Welcoming(Box<Welcome>),
    Reading(Box<Stage>),
}

pub struct Reader {
    story: Story,
    slots: Slots,
    /// The command that leads to the studio.
    studio_command: ReaderCommand,
    phase: Phase,
    opening: Option<Task<Opened>>,
    languages: Languages,
    book: Option<Arc<Book>>,
    attempt: Option<Task<Unlocked>>,
    about: Option<About>,
    loading: Option<Task<Reading>>,
    recorder: record::Recorder,
    saves: Option<SavesDialog>,
    world: ReaderWorld,
    calls: Calls,
    presentation: Option<Presentation>,
    shows_checkpoints: bool,
    has_sound: bool,
    tracker: Tracker,
    /// The sample's name, if the story is one of those built in.
    sample: Option<&'static str>,
    /// Whether to go on from the autosave without asking.
    pub resumes: bool,
}

impl Reader {
    pub fn new(story: Story, came_from_studio: bool, host: &Host) -> Self {
        let slots = Slots::new(&host.platform.data_folder, &story);
        use ReaderCommand::{BackToStudio, OpenInStudio};
        let tracker = Tracker::new(&story, host);
        let mut reader = Self {
            sample: super::samples::name_of(&story),
            calls: Calls::new(&story.key, host),
            story,
            slots,
            studio_command: if came_from_studio { BackToStudio } else { OpenInStudio },
            phase: Phase::Opening,
            opening: None,
            languages: Languages::default(),
            book: None,
            attempt: None,
            about: None,
            loading: None,
            recorder: record::Recorder::default(),
            saves: None,
            world: ReaderWorld::default(),
            presentation: None,
            shows_checkpoints: false,
            has_sound: false,
            tracker,
            resumes: false,
        };
        reader.open(None, host);
        reader
    }

    pub fn title(&self) -> &str {
        &self.story.details.title
    }

    /// Applies the results of finished background work.
    pub fn catch_up(&mut self, host: &mut Host) {
        self.recorder.catch_up(host);
        self.follow_opening(host);
        self.follow_attempt(host);
        if let Some(reading) = host.notices.take_result(&mut self.loading) {
            self.begin(reading, host);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        let (mut commands, menu) = (self.commands(), self.story_menu(host));
        let menu: Vec<_> = menu.iter().map(Vec::as_slice).collect();
        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        if self.presentation.is_none() {
            let bar = |ui: &mut Ui| self.bar(ui, host, &mut commands, &menu);
            widgets::menu_bar(ui, "reader bar", paper.fill, bar);
        }
        CentralPanel::no_frame().frame(paper).show(ui, |ui| self.body(ui, host, &mut commands));
        self.show_saves(host);
        self.show_checkpoints(host);
        self.about.take_if(|about| about.ui(&self.story, host));
        commands.listen(ui.ctx(), &menu);
        commands.given().into_iter().filter_map(|command| self.handle(command, host)).last()
    }

    fn body(&mut self, ui: &mut Ui, host: &mut Host, commands: &mut Commands<ReaderCommand>) {
        match &mut self.phase {
            Phase::Opening => widgets::title_page(ui, |ui| _ = ui.weak("Opening…")),
            Phase::Failed(message) => widgets::title_page(ui, |ui| _ = ui.label(&*message)),
            Phase::Welcoming(welcome) => {
                match widgets::title_page(ui, |ui| welcome.ui(ui, &mut self.world, host)) {
                    Some(Choice::Continue(reading)) => self.begin(*reading, host),
                    Some(Choice::Start) => commands.give(ReaderCommand::Restart),
                    None => {}
                }
            }
            Phase::Reading(stage) => {
                let Some(book) = &self.book else { return };
                stage.session.world_mut().now = host.now().datetime();
                if let Some(reply) = self.calls.ui(ui, stage.reading(), host) {
                    stage.act(reply);
                }
                self.world.ui(ui, stage);
                if let Some(presentation) = &mut self.presentation {
                    presentation.ui(ui, stage, commands);
                }
                stage.present(self.presentation.as_ref().map(Presentation::shows_barred));
                let needs_host = book.needs_host(stage.reading());
                stage.lock_host.is_needed = needs_host;
                let cue = stage.ui(ui, host, true);
                if book.needs_host(stage.reading()) != needs_host {
                    ui.request_repaint();
                }
                let update = stage.session.take_save(host.now().timestamp());
                self.keep_place(update, host);
                let Phase::Reading(stage) = &mut self.phase else { return };
                match cue {
                    Some(Cue::Act(action)) => _ = stage.act(action),
                    Some(Cue::GoBack(block)) => _ = stage.session.go_back_to(block),
                    Some(Cue::ReadAgain) => commands.give(ReaderCommand::Restart),
                    None => {}
                }
            }
        }
    }

    /// Queues the autosave, and tells the library how far the reader has got.
    fn keep_place(&mut self, update: Option<SaveUpdate>, host: &mut Host) {
        if let Some(update) = update {
            let slots = self.slots.clone();
            host.queue_job(move || slots.autosave(update).map_err(|error| error.to_string()));
        }
        if let Phase::Reading(stage) = &mut self.phase
            && stage.session.take_progress_due()
        {
            self.tracker.report(stage.reading(), host);
        }
    }

    fn keep_last_place(&mut self, host: &mut Host) {
        let now = host.now().timestamp();
        let update = self.stage_mut().and_then(|stage| stage.session.take_last_save(now));
        self.keep_place(update, host);
    }

    /// Call it before the screen is dropped.
    pub fn leave(&mut self, host: &mut Host) {
        self.keep_last_place(host);
        let slots = self.slots.clone();
        host.queue_job(move || slots.close().map_err(|error| error.to_string()));
    }

    fn show_saves(&mut self, host: &mut Host) {
        let Some(mut dialog) = self.saves.take() else { return };
        match dialog.ui(self.reading(), host) {
            None => self.saves = Some(dialog),
            Some(saves::Exit::Load(path)) => self.load(path, host),
            Some(saves::Exit::Close) => host.ctx.request_repaint(),
        }
    }

    fn show_checkpoints(&mut self, host: &Host) {
        let Phase::Reading(stage) = &mut self.phase else { return };
        if self.shows_checkpoints
            && let Some(exit) = checkpoints::ui(&host.ctx, stage.reading())
        {
            if let checkpoints::Exit::Restore(index) = exit {
                stage.session.request(Action::Restore(index));
            }
            self.shows_checkpoints = false;
            host.ctx.request_repaint();
        }
    }

    fn stage(&self) -> Option<&Stage> {
        if let Phase::Reading(stage) = &self.phase { Some(stage) } else { None }
    }

    fn stage_mut(&mut self) -> Option<&mut Stage> {
        if let Phase::Reading(stage) = &mut self.phase { Some(stage) } else { None }
    }

    fn reading(&self) -> Option<&Reading> {
        self.stage().map(Stage::reading)
    }

    /// Starts afresh, with what the story keeps from the reading on show or from the autosave.
    fn restart(&mut self, host: &mut Host) {
        let Some(book) = &self.book else { return };
        let last = match &self.phase {
            Phase::Welcoming(welcome) => welcome.last_reading(),
            Phase::Reading(stage) => Some(stage.reading()),
            Phase::Opening | Phase::Failed(_) => None,
        };
        let series_values = self.tracker.series_values(host);
        let fresh = fresh_reading(book.program(), fastrand::u64(..), series_values, last);
        self.begin(fresh, host);
    }

    fn load(&mut self, path: PathBuf, host: &Host) {
        self.loading = self.book.clone().map(|book| {
            host.disk.run(move || load_save(&book, &path).map_err(|error| error.to_string()))
        });
    }

    fn begin(&mut self, mut reading: Reading, host: &mut Host) {
        self.keep_last_place(host);
        let Some(book) = &self.book else { return };
        reading.world.zone = Some(host.now().time_zone().clone());
        self.world.find_needs(reading.program());
        self.world.apply_to(&mut reading.world);
        self.loading = None;
        self.attempt = None;
        self.shows_checkpoints = false;
        host.ctx.request_repaint();
        match &mut self.phase {
            Phase::Reading(stage) => stage.session.begin(reading),
            phase => {
                let stage = Stage::new(Session::new(reading), book.story.files.clone(), host);
                *phase = Phase::Reading(Box::new(stage));
            }
        }
    }
}
