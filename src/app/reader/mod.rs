//! The screen for reading: a page under one quiet bar.

mod bookmark;
mod saves;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align, CentralPanel, Frame, Label, Layout, Panel, RichText, Ui};

use self::bookmark::Bookmark;
use self::saves::SavesDialog;
use super::command::{Command, Commands};
use super::host::Host;
use super::shell::Request;
use super::stage::{Cue, Stage};
use super::theme::{self, desk};
use super::widgets;
use super::work::{Task, finished};
use super::world::ReaderWorld;
use crate::program::Program;
use crate::runtime::{Audience, Reading};
use crate::store::{Save, Slots, Story};

enum Phase {
    Opening,
    Failed(String),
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
    /// Set by a choice or an undo, never by starting afresh or loading.
    autosave_due: bool,
    saves: Option<SavesDialog>,
    world: ReaderWorld,
}

impl Reader {
    pub fn new(story: Story, came_from_studio: bool, host: &Host) -> Self {
        let slots = Slots::new(&host.machine.data_folder, &story);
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
            autosave_due: false,
            saves: None,
            world: ReaderWorld::default(),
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
                None => self.restart(host),
            }
        }
        if let Some(reading) = finished(&mut self.loading).and_then(|it| host.notices.check(it)) {
            self.begin(reading, host);
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Request> {
        use Command::{Quit, Restart, Saves, UndoChoice};
        let sound = Command::sound(host.muted);
        let (world, narration) = (self.world.commands(), Command::narration(host.narrating));
        let menu: &[&[Command]] =
            &[&[UndoChoice, Restart], world, &[Saves, sound, narration], &[self.way_out, Quit]];
        let mut commands = Commands::default();
        let is_open = matches!(self.phase, Phase::Returning(_) | Phase::Reading(_));
        commands.allow_if(UndoChoice, self.reading().is_some_and(Reading::can_undo));
        commands.allow_if(Restart, is_open);
        commands.allow_if(Saves, is_open);

        let paper = Frame::NONE.fill(theme::palette(ui.ctx()).page);
        let bar = Panel::top("reader bar").frame(paper.inner_margin(desk::BAR_MARGIN));
        bar.show(ui, |ui| {
            theme::menu_bar().ui(ui, |ui| {
                commands.menu(ui, "Story", menu);
                if self.way_out == Command::BackToStudio {
                    commands.button(ui, self.way_out);
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    for &command in [sound, Saves, UndoChoice].iter().chain(world) {
                        commands.button(ui, command);
                    }
                    ui.add_space(desk::GAP);
                    let chapter = self.reading().map_or("", Reading::chapter);
                    ui.add(Label::new(RichText::new(chapter).weak()).truncate());
                });
            });
        });
        CentralPanel::no_frame().frame(paper).show(ui, |ui| self.body(ui, host, &mut commands));
        self.show_saves(host);
        commands.listen(ui.ctx(), menu);
        commands.given().into_iter().filter_map(|command| self.obey(command, host)).last()
    }

    fn body(&mut self, ui: &mut Ui, host: &mut Host, commands: &mut Commands) {
        match &mut self.phase {
            Phase::Opening => title_page(ui, |ui| _ = ui.weak("Opening…")),
            Phase::Failed(message) => title_page(ui, |ui| _ = ui.label(&*message)),
            Phase::Returning(bookmark) => {
                let mut chosen = None;
                title_page(ui, |ui| {
                    ui.heading("Welcome back");
                    ui.add_space(desk::GAP);
                    bookmark.ui(ui, host);
                    ui.add_space(desk::ENDING_SPACE);
                    let resume = widgets::primary(ui, "Continue reading");
                    if ui.memory(|memory| memory.focused().is_none()) {
                        resume.request_focus();
                    }
                    chosen = resume.clicked().then(|| bookmark.path.clone());
                    if ui.button("Start from the beginning").clicked() {
                        commands.give(Command::Restart);
                    }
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
                self.autosave_due |= self.world.ui(ui, stage);
                let cue = stage.ui(ui, host, true);
                if stage.reading().prompt().is_some() && std::mem::take(&mut self.autosave_due) {
                    saves::write(&self.slots, stage.reading(), "", host);
                }
                match cue {
                    Some(Cue::Act(action)) => self.autosave_due |= stage.act(action),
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

    fn obey(&mut self, command: Command, host: &mut Host) -> Option<Request> {
        host.ctx.request_repaint();
        match command {
            Command::UndoChoice => {
                if let Phase::Reading(stage) = &mut self.phase {
                    self.autosave_due |= stage.undo();
                }
            }
            Command::Restart => self.restart(host),
            Command::Saves => self.saves = Some(SavesDialog::new(self.slots.clone(), host)),
            Command::Mute | Command::Unmute => host.muted = command == Command::Mute,
            Command::NarrationOn | Command::NarrationOff => host.narrating ^= true,
            Command::World => self.world.open(),
            Command::BackToStudio => return Some(Request::BackToStudio),
            Command::OpenInStudio => {
                let root = self.story.root.as_ref()?;
                return Some(Request::Edit(root.join(self.story.entry.as_str())));
            }
            Command::Quit => return Some(Request::Quit),
            _ => {}
        }
        None
    }

    fn reading(&self) -> Option<&Reading> {
        if let Phase::Reading(stage) = &self.phase { Some(stage.reading()) } else { None }
    }

    fn restart(&mut self, host: &Host) {
        if let Some(program) = self.program.clone() {
            self.begin(Reading::new(program, fastrand::u64(..), Audience::Reader), host);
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
        (self.autosave_due, self.loading) = (false, None);
        match &mut self.phase {
            Phase::Reading(stage) => stage.begin(reading),
            phase => {
                let stage = Stage::new(reading, self.story.files.clone(), host);
                *phase = Phase::Reading(Box::new(stage));
            }
        }
    }
}

/// A narrow centred column, for a screen with little on it.
fn title_page(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(ui.available_height() * desk::TITLE_DROP_SHARE);
    ui.vertical_centered(|ui| {
        ui.set_max_width(desk::DIALOG_WIDTH);
        contents(ui);
    });
}
