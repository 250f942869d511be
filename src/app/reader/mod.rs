//! The screen for reading: a page under one quiet bar.

mod bookmark;
mod checkpoints;
mod requirements;
mod saves;
mod tracker;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align, CentralPanel, Frame, Label, Layout, Panel, RichText, Ui};

use self::bookmark::Bookmark;
use self::saves::SavesDialog;
use self::tracker::Tracker;
use super::command::{Command, Commands};
use super::host::Host;
use super::shell::Request;
use super::stage::{Cue, Stage};
use super::theme::{self, desk};
use super::widgets;
use super::work::{Task, finished};
use super::world::ReaderWorld;
use crate::program::{Program, Requirement};
use crate::runtime::{Action, Audience, Reading};
use crate::store::{Save, Slots, Story};

enum Phase {
    Opening,
    Failed(String),
    /// Says what the story asks of the world, before it starts.
    Introducing,
    /// Offers to go on from the autosave.
    Returning(Bookmark),
    Reading(Box<Stage>),
}

pub struct Reader {
    story: Story,
    slots: Slots,
    /// The command that leads to the studio.
    way_out: Command,
    phase: Phase,
    compiling: Option<Task<Arc<Program>>>,
    program: Option<Arc<Program>>,
    finding_autosave: Option<Task<Option<Bookmark>>>,
    loading: Option<Task<Reading>>,
    /// How many of the stage's moves the autosave holds. Starting afresh or loading is none.
    autosaved: u64,
    saves: Option<SavesDialog>,
    world: ReaderWorld,
    shows_checkpoints: bool,
    tracker: Tracker,
    /// Whether to go on from the autosave without asking.
    pub resumes: bool,
}

impl Reader {
    pub fn new(story: Story, came_from_studio: bool, host: &Host) -> Self {
        let slots = Slots::new(&host.machine.data_folder, &story);
        let tracker = Tracker::new(&story, host);
        let (source, autosave) = (story.clone(), slots.autosave_path());
        let compile = move || source.compile().map_err(|error| error.to_string());
        let find = move || autosave.exists().then(|| Bookmark::read(autosave)).transpose();
        Self {
            story,
            slots,
            way_out: if came_from_studio { Command::BackToStudio } else { Command::OpenInStudio },
            phase: Phase::Opening,
            compiling: Some(Task::spawn(&host.ctx, compile)),
            program: None,
            finding_autosave: Some(host.disk.run(find)),
            loading: None,
            autosaved: 0,
            saves: None,
            world: ReaderWorld::default(),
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
        match finished(&mut self.compiling) {
            Some(Ok(program)) => self.program = Some(program),
            Some(Err(message)) => self.phase = Phase::Failed(widgets::sentence(&message)),
            None => {}
        }
        if self.program.is_some()
            && let Some(found) = finished(&mut self.finding_autosave)
        {
            match host.notices.check(found).flatten() {
                Some(bookmark) => self.phase = Phase::Returning(bookmark),
                None if self.requirements().is_empty() => self.restart(host),
                None => self.phase = Phase::Introducing,
            }
            if self.resumes && matches!(self.phase, Phase::Returning(_)) {
                self.load(self.slots.autosave_path(), host);
            }
        }
        if let Some(reading) = finished(&mut self.loading).and_then(|it| host.notices.check(it)) {
            self.begin(reading, host);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        use Command::{Checkpoints, Inventory, MoreTime, Quit, Restart, Saves, UndoChoice};
        let sound = Command::sound(host.muted);
        let (world, narration) = (self.world.commands(), Command::narration(host.narrating));
        let menu: &[&[Command]] = &[
            &[UndoChoice, Checkpoints, Restart],
            &[Inventory, MoreTime],
            world,
            &[Saves, sound, narration],
            &[Command::Library, self.way_out, Quit],
        ];
        let mut commands = Commands::default();
        let is_open = !matches!(self.phase, Phase::Opening | Phase::Failed(_));
        commands.allow_if(UndoChoice, self.reading().is_some_and(Reading::can_undo));
        commands.allow_if(Restart, is_open);
        commands.allow_if(Saves, is_open);
        let has_checkpoints = self.reading().is_some_and(|it| !it.checkpoints().is_empty());
        commands.allow_if(Checkpoints, has_checkpoints);
        commands.allow_if(Inventory, self.stage().is_some_and(Stage::has_belongings));
        commands.allow_if(MoreTime, self.reading().is_some_and(|it| it.timer().is_some()));

        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        let bar = Panel::top("reader bar").frame(paper.inner_margin(desk::BAR_MARGIN));
        bar.show(ui, |ui| {
            theme::menu_bar().ui(ui, |ui| {
                commands.menu(ui, "Story", menu);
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
                    ui.add(Label::new(RichText::new(chapter).weak()).truncate());
                });
            });
        });
        CentralPanel::no_frame().frame(paper).show(ui, |ui| self.body(ui, host, &mut commands));
        self.show_saves(host);
        self.show_checkpoints(host);
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|command| self.obey(command, host)).last()
    }

    fn body(&mut self, ui: &mut Ui, host: &mut Host, commands: &mut Commands) {
        let needs = self.program.as_ref().map_or(&[][..], |it| &it.catalog.requirements);
        match &mut self.phase {
            Phase::Introducing => title_page(ui, |ui| {
                ui.heading(self.story.details.title.as_str());
                ui.add_space(desk::GAP);
                requirements::ui(ui, needs);
                ui.add_space(desk::ENDING_SPACE);
                if first_button(ui, "Start reading") {
                    commands.give(Command::Restart);
                }
            }),
            Phase::Opening => title_page(ui, |ui| _ = ui.weak("Opening…")),
            Phase::Failed(message) => title_page(ui, |ui| _ = ui.label(&*message)),
            Phase::Returning(bookmark) => {
                let mut chosen = None;
                title_page(ui, |ui| {
                    ui.heading("Welcome back");
                    ui.add_space(desk::GAP);
                    bookmark.ui(ui, host);
                    ui.add_space(desk::ENDING_SPACE);
                    chosen = first_button(ui, "Continue reading").then(|| bookmark.path.clone());
                    if ui.button("Start from the beginning").clicked() {
                        commands.give(Command::Restart);
                    }
                    ui.add_space(desk::ENDING_SPACE);
                    requirements::ui(ui, needs);
                });
                if let Some(path) = chosen {
                    self.load(path, host);
                }
            }
            Phase::Reading(stage) if self.world.asks_first() => {
                title_page(ui, |ui| self.world.ask_first(ui, stage.world_mut()));
            }
            Phase::Reading(stage) => {
                stage.world_mut().now = host.now().datetime();
                self.world.ui(ui, stage);
                let cue = stage.ui(ui, host, true);
                if stage.reading().prompt().is_some() && self.autosaved != stage.moves() {
                    self.autosaved = stage.moves();
                    saves::write(&self.slots, stage.reading(), "", host);
                }
                self.tracker.follow(stage, host);
                match cue {
                    Some(Cue::Act(action)) => _ = stage.act(action),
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
            Command::Checkpoints => self.shows_checkpoints = true,
            Command::Inventory => self.stage_mut()?.toggle_inventory(),
            Command::MoreTime => self.stage_mut()?.extend_timer(),
            Command::Restart => self.restart(host),
            Command::Saves => {
                self.saves = Some(SavesDialog::new(self.slots.clone(), host));
                self.stage_mut()?.tell_time();
            }
            Command::Mute | Command::Unmute => host.muted = command == Command::Mute,
            Command::NarrationOn | Command::NarrationOff => host.narrating ^= true,
            Command::World => self.world.open(),
            Command::BackToStudio => return Some(Request::BackToStudio),
            Command::Library => return Some(Request::Library),
            Command::Manual => return Some(Request::Help),
            Command::OpenInStudio if let Some(name) = super::samples::name_of(&self.story) => {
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

    fn requirements(&self) -> &[Requirement] {
        self.program.as_ref().map_or(&[], |program| &program.catalog.requirements)
    }

    /// Starts afresh, with what the story keeps from the reading on show or from the autosave.
    fn restart(&mut self, host: &Host) {
        let Some(program) = self.program.clone() else { return };
        let mut fresh = Reading::new(program.clone(), fastrand::u64(..), Audience::Reader);
        self.tracker.endow(&mut fresh);
        if let Phase::Returning(Bookmark { path, .. }) = &self.phase {
            let path = path.clone();
            self.loading = Some(host.disk.run(move || {
                // A save that no longer fits the story must not stand in the way of starting it.
                fresh.inherit(Save::load(&path, program).iter().flat_map(Reading::keepsakes));
                Ok(fresh)
            }));
        } else {
            fresh.inherit(self.reading().into_iter().flat_map(Reading::keepsakes));
            self.begin(fresh, host);
        }
    }

    fn load(&mut self, path: PathBuf, host: &Host) {
        self.loading = self.program.clone().map(|program| {
            host.disk.run(move || Save::load(&path, program).map_err(|error| error.to_string()))
        });
    }

    fn begin(&mut self, mut reading: Reading, host: &Host) {
        reading.world.zone = Some(host.now().time_zone().clone());
        self.world.furnish(&mut reading);
        (self.loading, self.shows_checkpoints) = (None, false);
        match &mut self.phase {
            Phase::Reading(stage) => stage.begin(reading),
            phase => {
                let stage = Stage::new(reading, self.story.files.clone(), host);
                *phase = Phase::Reading(Box::new(stage));
            }
        }
    }
}

/// A button that Enter presses, as long as nothing else has the focus.
fn first_button(ui: &mut Ui, label: &str) -> bool {
    let button = widgets::primary(ui, label);
    if ui.memory(|memory| memory.focused().is_none()) {
        button.request_focus();
    }
    button.clicked()
}

/// A narrow centred column, for a screen with little on it.
fn title_page(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(ui.available_height() * desk::TITLE_DROP_SHARE);
    ui.vertical_centered(|ui| {
        ui.set_max_width(desk::DIALOG_WIDTH);
        contents(ui);
    });
}
