//! What every screen shares, and its only way to the computer's folders, dialogs, clock and
//! other programs.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Context, Ui, ViewportCommand};
use jiff::ZonedDateTime;

use super::command::{Command, Commands, GlobalCommand, ViewCommand};
use super::file_dialogs::{FileDialogs, SystemDialogs};
use super::librarian::Librarian;
use super::media::{Films, Player, SystemPlayer};
use super::narration::{Speech, SystemSpeech};
use super::notices::Notices;
use super::request::Request;
use super::settings::{Settings, SettingsFile};
use super::work::{Outcome, Queue, Task};

/// The parts of the computer that tests replace.
pub struct Platform {
    pub data_folder: PathBuf,
    /// Where new stories get their folders.
    pub stories_folder: PathBuf,
    pub trash: Arc<rea_store::Trash>,
    /// The folders of the system's spelling dictionaries.
    pub dictionaries: Vec<PathBuf>,
    pub dialogs: Arc<dyn FileDialogs>,
    pub clock: fn() -> ZonedDateTime,
    pub speech: Arc<dyn Speech>,
    pub player: Arc<dyn Player>,
}

impl Platform {
    pub fn real() -> Self {
        Self {
            data_folder: rea_store::data_folder(),
            stories_folder: rea_store::stories_folder(),
            trash: Arc::new(|path| {
                trash::delete(path).map_err(|_| "it could not be put in the system’s trash".into())
            }),
            dictionaries: super::dictionary::Dictionary::system_folders(),
            dialogs: Arc::new(SystemDialogs),
            clock: ZonedDateTime::now,
            speech: Arc::new(SystemSpeech::default()),
            player: Arc::new(SystemPlayer),
        }
    }
}

pub struct Host {
    pub ctx: Context,
    pub platform: Platform,
    /// One queue for the user's files, so that a read sees every write asked for before it.
    pub disk: Queue,
    pub notices: Notices,
    pub settings: Settings,
    pub settings_file: SettingsFile,
    pub shows_settings: bool,
    pub films: Films,
    pub library: Librarian,
    disk_jobs: Vec<Task<()>>,
}

impl Host {
    pub fn new(ctx: &Context, platform: Platform) -> Self {
        let (settings_file, settings) = SettingsFile::open(&platform.data_folder);
        super::theme::apply(ctx, settings.look(1.0));
        Self {
            ctx: ctx.clone(),
            disk: Queue::new(ctx),
            notices: Notices::default(),
            settings,
            settings_file,
            shows_settings: false,
            films: Films::new(ctx, platform.player.clone()),
            library: Librarian::new(ctx, &platform.data_folder),
            disk_jobs: Vec::new(),
            platform,
        }
    }

    /// The View and Help menus, which end every menu bar. `between` adds menus between the two.
    pub fn last_menus<C: Command + From<GlobalCommand>>(
        &mut self,
        ui: &mut Ui,
        commands: &mut Commands<C>,
        between: impl FnOnce(&mut Ui, &Self),
    ) {
        self.view_menu(ui, commands, &[]);
        between(ui, self);
        commands.menu(ui, "Help", &[&[GlobalCommand::Manual.into()]]);
    }

    /// It starts with the screen's `own` commands.
    pub fn view_menu<C: Command>(&mut self, ui: &mut Ui, commands: &mut Commands<C>, own: &[C]) {
        let mut view = Commands::default();
        commands.menu_with(ui, "View", &[own], |ui| {
            if !own.is_empty() {
                ui.separator();
            }
            view.items(ui, ViewCommand::MENU);
        });
        view.given().into_iter().for_each(|command| self.change_view(command));
    }

    /// Mute or Unmute, and narration on or off: whichever would change the current setting.
    pub fn audio_commands<C: From<GlobalCommand>>(&self) -> [C; 2] {
        [
            GlobalCommand::sound(self.settings.muted),
            GlobalCommand::narration(self.settings.is_narrating()),
        ]
    }

    pub fn handle(&mut self, command: GlobalCommand) -> Option<Request> {
        match command {
            GlobalCommand::Mute => self.settings.muted = true,
            GlobalCommand::Unmute => self.settings.muted = false,
            GlobalCommand::NarrationOn | GlobalCommand::NarrationOff => {
                self.settings.switch_narration()
            }
            GlobalCommand::Library => return Some(Request::Library),
            GlobalCommand::Manual => return Some(Request::Help),
            GlobalCommand::Quit => return Some(Request::Quit),
        }
        None
    }

    pub fn change_view(&mut self, command: ViewCommand) {
        let size = &mut self.settings.text_size;
        match command {
            ViewCommand::LargerText => *size = size.larger(),
            ViewCommand::SmallerText => *size = size.smaller(),
            ViewCommand::UsualText => *size = Default::default(),
            ViewCommand::FullScreen => {
                self.ctx.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen(&self.ctx)));
            }
            ViewCommand::Settings => self.shows_settings ^= true,
        }
        self.ctx.request_repaint();
    }

    pub fn now(&self) -> ZonedDateTime {
        (self.platform.clock)()
    }

    /// Queues a disk job. If it fails, a notice appears on whichever screen is up by then.
    pub fn queue_job(&mut self, job: impl FnOnce() -> Outcome<()> + Send + 'static) {
        self.disk_jobs.push(self.disk.run(job));
    }

    pub fn report_jobs(&mut self) {
        self.disk_jobs.retain(|job| job.poll().map(|done| self.notices.check(done)).is_none());
        self.films.report(&mut self.notices);
        self.library.catch_up(&mut self.notices);
    }
}

pub fn is_full_screen(ctx: &Context) -> bool {
    ctx.input(|input| input.viewport().fullscreen == Some(true))
}
