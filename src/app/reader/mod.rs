//! The screen for reading: a page under one quiet bar.

mod about;
mod attempt;
mod bookmark;
pub mod calls;
mod checkpoints;
mod language;
mod record;
mod requirements;
mod saves;
mod tracker;
mod welcome;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align, CentralPanel, Frame, Layout, Panel, RichText, ScrollArea, TextWrapMode, Ui};

use self::about::About;
use self::attempt::Attempt;
pub use self::bookmark::when;
use self::calls::Calls;
use self::language::{Languages, Opened};
use self::saves::SavesDialog;
use self::tracker::Tracker;
use self::welcome::{Choice, Welcome};
use super::command::{Command, Commands};
use super::host::Host;
use super::presentation::Presentation;
use super::shell::Request;
use super::stage::{Cue, Stage};
use super::theme::{self, desk};
use super::widgets;
use super::work::{Task, finished};
use super::world::ReaderWorld;
use crate::runtime::{Action, Audience, Reading};
use crate::store::{Book, Save, Slots, Story};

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
    way_out: Command,
    phase: Phase,
    compiling: Option<Task<Opened>>,
    languages: Languages,
    book: Option<Arc<Book>>,
    finding_autosave: Option<Task<Welcome>>,
    attempt: Option<Attempt>,
    about: Option<About>,
    loading: Option<Task<Reading>>,
    /// How many of the stage's moves the autosave holds. Starting afresh or loading is none.
    autosaved: u64,
    recorder: record::Recorder,
    saves: Option<SavesDialog>,
    world: ReaderWorld,
    calls: Calls,
    presentation: Option<Presentation>,
    shows_checkpoints: bool,
    tracker: Tracker,
    /// Its name, if it is built in.
    sample: Option<&'static str>,
    /// Whether to go on from the autosave without asking.
    pub resumes: bool,
}

impl Reader {
    pub fn new(story: Story, came_from_studio: bool, host: &Host) -> Self {
        let slots = Slots::new(&host.machine.data_folder, &story);
        let tracker = Tracker::new(&story, host);
        let (source, saves) = (story.clone(), slots.clone());
        let data_folder = host.machine.data_folder.clone();
        let compile = move || Opened::first(source, &saves, &data_folder);
        Self {
            sample: super::samples::name_of(&story),
            calls: Calls::new(&story.key, host),
            story,
            slots,
            way_out: if came_from_studio { Command::BackToStudio } else { Command::OpenInStudio },
            phase: Phase::Opening,
            compiling: Some(Task::spawn(&host.ctx, compile)),
            languages: Languages::default(),
            book: None,
            finding_autosave: None,
            attempt: None,
            about: None,
            loading: None,
            autosaved: 0,
            recorder: record::Recorder::default(),
            saves: None,
            world: ReaderWorld::default(),
            presentation: None,
            shows_checkpoints: false,
            tracker,
            resumes: false,
        }
    }

    pub fn title(&self) -> &str {
        &self.story.details.title
    }

    /// Takes in what has been done off the interface thread.
    pub fn catch_up(&mut self, host: &mut Host) {
        self.recorder.catch_up(host);
        match finished(&mut self.compiling) {
            Some(Ok(Opened { book, languages, reading })) => {
                (self.book, self.languages) = (Some(book.clone()), languages);
                let slots = self.slots.clone();
                match reading {
                    Some(reading) => {
                        saves::write(&slots, &reading, "", host);
                        self.begin(reading, host);
                    }
                    None => {
                        self.finding_autosave =
                            Some(host.disk.run(move || Ok(Welcome::of(&book, &slots))))
                    }
                }
            }
            Some(Err(message)) if self.book.is_some() => _ = host.notices.check::<()>(Err(message)),
            Some(Err(message)) => self.phase = Phase::Failed(widgets::sentence(&message)),
            None => {}
        }
        if let Some(found) = finished(&mut self.finding_autosave) {
            match host.notices.check(found).filter(Welcome::is_needed) {
                Some(welcome)
                    if self.resumes
                        && let Some(reading) = welcome.plain_return().cloned() =>
                {
                    self.begin(reading, host);
                }
                Some(welcome) => {
                    self.world.study(welcome.program());
                    self.phase = Phase::Welcoming(Box::new(welcome));
                }
                None => self.restart(host),
            }
        }
        if let Phase::Reading(stage) = &mut self.phase
            && self.attempt.take_if(|attempt| attempt.settle(stage, host)).is_some()
        {
            self.world.study(stage.reading().program());
        }
        if let Some(reading) = finished(&mut self.loading).and_then(|it| host.notices.check(it)) {
            self.begin(reading, host);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        use Command::{Checkpoints, Inventory, MoreTime, Quit, Restart, Saves, UndoChoice};
        let sound = Command::sound(host.settings.muted);
        let world = if self.stage().is_some() { self.world.commands() } else { &[] };
        let narration = Command::narration(host.settings.is_narrating());
        let menu: &[&[Command]] = &[
            &[UndoChoice, Checkpoints, Restart],
            &[Inventory, MoreTime],
            &[Command::Find, Command::CopyAll, Command::Present, Command::Host],
            world,
            Calls::commands(self.reading()),
            &[Saves, sound, narration],
            &[Command::RecordRoute, Command::AboutStory],
            &[Command::Library, self.way_out, Quit],
        ];
        let mut commands = Commands::default();
        let is_open = !matches!(self.phase, Phase::Opening | Phase::Failed(_));
        commands.allow_if(UndoChoice, self.reading().is_some_and(Reading::can_undo));
        for command in [Command::Find, Command::CopyAll, Command::Present] {
            commands.allow_if(command, self.stage().is_some());
        }
        commands.allow_if(Restart, is_open);
        commands.allow_if(Saves, is_open);
        commands.allow_if(Command::RecordRoute, self.stage().is_some());
        commands
            .allow_if(Command::OpenInStudio, self.story.root.is_some() || self.sample.is_some());
        let has_checkpoints = self.reading().is_some_and(|it| !it.checkpoints().is_empty());
        commands.allow_if(Checkpoints, has_checkpoints);
        commands.allow_if(Inventory, self.stage().is_some_and(Stage::has_belongings));
        commands.allow_if(MoreTime, self.reading().is_some_and(|it| it.timer().is_some()));

        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        let bar = Panel::top("reader bar").frame(paper.inner_margin(desk::BAR_MARGIN));
        let mut language = None;
        let contents = |ui: &mut Ui| {
            theme::menu_bar().ui(ui, |ui| {
                commands.menu(ui, "Story", menu);
                super::settings::menu(ui, host);
                language = self.languages.menu(ui);
                commands.menu(ui, "Help", super::help::MENU);
                commands.button(ui, Command::Library);
                if self.way_out == Command::BackToStudio {
                    commands.button(ui, self.way_out);
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    for &command in [sound, Saves, UndoChoice].iter().chain(world) {
                        commands.button(ui, command);
                    }
                    if has_checkpoints {
                        commands.button(ui, Checkpoints);
                    }
                    ui.add_space(desk::GAP);
                    let chapter = self.reading().map_or("", Reading::chapter);
                    widgets::story_label(ui, RichText::new(chapter).weak(), TextWrapMode::Truncate);
                });
            });
        };
        if self.presentation.is_none() {
            bar.show(ui, contents);
        }
        if let Some(language) = language {
            let (story, save) = (self.story.clone(), self.reading().map(Save::of));
            let data_folder = host.machine.data_folder.clone();
            let compile = move || Opened::new(story, language, save, &data_folder);
            self.compiling = Some(Task::spawn(&host.ctx, compile));
        }
        CentralPanel::no_frame().frame(paper).show(ui, |ui| self.body(ui, host, &mut commands));
        self.show_saves(host);
        self.show_checkpoints(host);
        self.about.take_if(|about| about.ui(&self.story, host));
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|command| self.obey(command, host)).last()
    }

    fn body(&mut self, ui: &mut Ui, host: &mut Host, commands: &mut Commands) {
        match &mut self.phase {
            Phase::Opening => title_page(ui, |ui| _ = ui.weak("Opening…")),
            Phase::Failed(message) => title_page(ui, |ui| _ = ui.label(&*message)),
            Phase::Welcoming(welcome) => {
                match title_page(ui, |ui| welcome.ui(ui, &mut self.world, host)) {
                    Some(Choice::Continue(reading)) => self.begin(*reading, host),
                    Some(Choice::Start) => commands.give(Command::Restart),
                    None => {}
                }
            }
            Phase::Reading(stage) => {
                let Some(book) = &self.book else { return };
                stage.world_mut().now = host.now().datetime();
                if let Some(reply) = self.calls.ui(ui, stage.reading(), host) {
                    stage.act(reply);
                }
                self.world.ui(ui, stage);
                if let Some(presentation) = &mut self.presentation {
                    presentation.ui(ui, stage, commands);
                }
                stage.present(self.presentation.as_ref().map(Presentation::shows_barred));
                let needs_host = book.needs_host(stage.reading());
                stage.lock_host().is_needed = needs_host;
                let cue = stage.ui(ui, host, true);
                if book.needs_host(stage.reading()) != needs_host {
                    ui.request_repaint();
                }
                if stage.reading().prompt().is_some() && self.autosaved != stage.moves() {
                    self.autosaved = stage.moves();
                    saves::write(&self.slots, stage.reading(), "", host);
                }
                self.tracker.follow(stage, host);
                match cue {
                    Some(Cue::Act(action)) => {
                        let attempt = Attempt::start(book, stage, &action, host);
                        match attempt {
                            Some(attempt) => self.attempt = Some(attempt),
                            None => _ = stage.act(action),
                        }
                    }
                    Some(Cue::GoBack(block)) => _ = stage.go_back_to(block),
                    Some(Cue::ReadAgain) => commands.give(Command::Restart),
                    None => {}
                }
            }
        }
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
                stage.request(Action::Restore(index));
            }
            self.shows_checkpoints = false;
            host.ctx.request_repaint();
        }
    }

    fn obey(&mut self, command: Command, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            Command::UndoChoice => _ = self.stage_mut()?.undo(),
            Command::AboutStory => self.about = Some(About::new(&self.story, host)),
            Command::Checkpoints => self.shows_checkpoints = true,
            Command::Inventory => self.stage_mut()?.toggle_inventory(),
            Command::Find => self.stage_mut()?.open_search(),
            Command::CopyAll => host.ctx.copy_text(self.stage()?.text()),
            Command::Present if self.presentation.is_none() => {
                self.presentation = Some(Presentation::begin(&host.ctx));
            }
            Command::Present | Command::StopPresenting => self.presentation = None,
            Command::MoreTime => self.stage_mut()?.extend_timer(),
            Command::Restart => self.restart(host),
            Command::RecordRoute => {
                let reading = self.reading()?.clone();
                self.recorder.record(reading, self.book.clone()?, host);
            }
            Command::Saves => {
                self.saves = Some(SavesDialog::new(self.slots.clone(), host));
                self.stage_mut()?.tell_time();
            }
            Command::Mute | Command::Unmute => host.settings.muted = command == Command::Mute,
            Command::NarrationOn | Command::NarrationOff => host.settings.switch_narration(),
            Command::World => self.world.open(),
            Command::Calls => self.calls.open(),
            Command::BackToStudio => return Some(Request::BackToStudio),
            Command::Host => return Some(Request::Host(self.story.clone().into())),
            Command::Library => return Some(Request::Library),
            Command::Manual => return Some(Request::Help),
            Command::OpenInStudio if let Some(name) = self.sample => {
                return Some(Request::EditSample(name.into()));
            }
            Command::OpenInStudio => {
                let root = self.story.root.as_ref()?;
                return Some(Request::Edit(root.join(self.story.entry.as_str())));
            }
            Command::Quit => return Some(Request::Quit),
            _ => {}
        }
        None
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
    fn restart(&mut self, host: &Host) {
        let Some(book) = &self.book else { return };
        let mut fresh = Reading::new(book.program(), fastrand::u64(..), Audience::Reader);
        self.tracker.endow(&mut fresh);
        let last = match &self.phase {
            Phase::Welcoming(welcome) => welcome.last_reading(),
            _ => self.reading(),
        };
        fresh.inherit(last.into_iter().flat_map(Reading::keepsakes));
        self.begin(fresh, host);
    }

    fn load(&mut self, path: PathBuf, host: &Host) {
        self.loading = self
            .book
            .clone()
            .map(|book| host.disk.run(move || book.load(&path).map_err(|error| error.to_string())));
    }

    fn begin(&mut self, mut reading: Reading, host: &Host) {
        let Some(book) = &self.book else { return };
        reading.world.zone = Some(host.now().time_zone().clone());
        self.world.study(reading.program());
        self.world.furnish(&mut reading.world);
        (self.loading, self.attempt, self.shows_checkpoints) = (None, None, false);
        host.ctx.request_repaint();
        match &mut self.phase {
            Phase::Reading(stage) => stage.begin(reading),
            phase => {
                let stage = Stage::new(reading, book.story.files.clone(), host);
                *phase = Phase::Reading(Box::new(stage));
            }
        }
    }
}

/// A narrow centred column, for a screen with little on it.
fn title_page<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let drop = ui.available_height() * desk::TITLE_DROP_SHARE;
    let column = |ui: &mut Ui| {
        ui.add_space(drop);
        ui.set_max_width(desk::DIALOG_WIDTH);
        contents(ui)
    };
    ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| ui.vertical_centered(column).inner)
        .inner
}
