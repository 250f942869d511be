//! What every screen shares, and its only way to the computer's folders, dialogs, clock and
//! other programs.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::Context;
use jiff::ZonedDateTime;

use super::library::Librarian;
use super::media::{Films, Player, SystemPlayer};
use super::narration::{Speech, SystemSpeech};
use super::notices::Notices;
use super::settings::{Keeper, Settings, SettingsFile};
use super::work::{Outcome, Queue, Task};

/// Asks for paths. Each call blocks until the user answers; `None` is a refusal.
pub trait FileDialogs: Send + Sync {
    fn open(&self, folder: Option<&Path>) -> Outcome<Option<PathBuf>>;
    fn save(&self, folder: Option<&Path>, name: &str) -> Outcome<Option<PathBuf>>;
    fn picture(&self) -> Outcome<Option<PathBuf>>;
    fn choose(&self, wanted: Wanted, folder: Option<&Path>) -> Outcome<Option<PathBuf>>;
}

/// What a dialog asks for, other than a story's text or a picture.
pub enum Wanted {
    ProjectFolder,
    Manuscript,
    Package,
    /// With the name to suggest.
    NewPackage(String),
    Key,
    NewKey,
    NewRoute,
    NewMap,
}

/// The parts of the computer that tests replace.
pub struct Machine {
    pub data_folder: PathBuf,
    /// The folders of the system's spelling dictionaries.
    pub dictionaries: Vec<PathBuf>,
    pub dialogs: Arc<dyn FileDialogs>,
    pub clock: fn() -> ZonedDateTime,
    pub speech: Arc<dyn Speech>,
    pub player: Arc<dyn Player>,
}

impl Machine {
    pub fn real() -> Self {
        Self {
            data_folder: rea_store::data_folder(),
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
    pub machine: Machine,
    /// One queue for the user's files, so that a read sees every write asked for before it.
    pub disk: Queue,
    pub notices: Notices,
    pub settings: Settings,
    pub keeper: Keeper,
    pub films: Films,
    pub library: Librarian,
    chores: Vec<Task<()>>,
}

impl Host {
    pub fn new(ctx: &Context, machine: Machine) -> Self {
        let (disk, notices) = (Queue::new(ctx), Notices::default());
        let films = Films::new(ctx, machine.player.clone());
        let library = Librarian::new(ctx, &machine.data_folder);
        let (file, settings) = SettingsFile::open(&machine.data_folder);
        let (keeper, chores) = (Keeper::new(ctx, file, settings), Vec::new());
        Self { ctx: ctx.clone(), machine, disk, notices, settings, keeper, films, library, chores }
    }

    pub fn now(&self) -> ZonedDateTime {
        (self.machine.clock)()
    }

    /// Queues work on the disk. A failure is shown, whichever screen is up by then.
    pub fn chore(&mut self, job: impl FnOnce() -> Outcome<()> + Send + 'static) {
        self.chores.push(self.disk.run(job));
    }

    pub fn report_chores(&mut self) {
        self.chores.retain(|chore| chore.poll().map(|done| self.notices.check(done)).is_none());
        self.films.report(&mut self.notices);
        self.library.catch_up(&mut self.notices);
    }
}

struct SystemDialogs;

impl SystemDialogs {
    /// rfd reports a system without dialogs as a refusal, but sooner than a person could give one.
    const QUICKEST_ANSWER: Duration = Duration::from_millis(250);

    fn ask(
        folder: Option<&Path>,
        show: impl FnOnce(rfd::FileDialog) -> Option<PathBuf>,
    ) -> Outcome<Option<PathBuf>> {
        let mut dialog = rfd::FileDialog::new();
        if let Some(folder) = folder {
            dialog = dialog.set_directory(folder);
        }
        let asked = Instant::now();
        match show(dialog) {
            None if asked.elapsed() < Self::QUICKEST_ANSWER => Err("cannot show a file dialog: \
                install zenity or xdg-desktop-portal, and try again"
                .into()),
            answer => Ok(answer),
        }
    }
}

impl FileDialogs for SystemDialogs {
    fn open(&self, folder: Option<&Path>) -> Outcome<Option<PathBuf>> {
        Self::ask(folder, |dialog| {
            let dialog =
                dialog.add_filter("Stories and packages", &["rea", "lor", "reac", "reast", "zip"]);
            dialog.set_title("Open a story").pick_file()
        })
    }

    fn save(&self, folder: Option<&Path>, name: &str) -> Outcome<Option<PathBuf>> {
        Self::ask(folder, |dialog| {
            let dialog = dialog.add_filter("Stories", &["rea", "lor"]);
            dialog.set_title("Save as").set_file_name(name).save_file()
        })
    }

    fn choose(&self, wanted: Wanted, folder: Option<&Path>) -> Outcome<Option<PathBuf>> {
        Self::ask(folder, |dialog| match wanted {
            Wanted::ProjectFolder => dialog.set_title("Open a project’s folder").pick_folder(),
            Wanted::Manuscript => {
                let dialog = dialog.add_filter("Markdown", &["md", "markdown", "txt"]);
                dialog.set_title("Import a manuscript").pick_file()
            }
            Wanted::Package => {
                dialog.add_filter("Packages", &["reast"]).set_title("Choose a package").pick_file()
            }
            Wanted::NewPackage(name) => {
                let dialog = dialog.add_filter("Packages", &["reast"]).set_file_name(name);
                dialog.set_title("Publish as").save_file()
            }
            Wanted::NewRoute => {
                let dialog = dialog.add_filter("Routes", &["route"]).set_file_name("reading.route");
                dialog.set_title("Record this reading as").save_file()
            }
            Wanted::NewMap => {
                let dialog = dialog.add_filter("SVG pictures", &["svg"]).set_file_name("map.svg");
                dialog.set_title("Export the map as").save_file()
            }
            Wanted::Key => dialog.set_title("Choose your key").pick_file(),
            Wanted::NewKey => {
                dialog.set_title("Keep your new key as").set_file_name("author.key").save_file()
            }
        })
    }

    fn picture(&self) -> Outcome<Option<PathBuf>> {
        Self::ask(None, |_| {
            let kinds = ["png", "jpg", "jpeg", "webp", "gif"];
            let dialog = rfd::FileDialog::new().add_filter("Pictures", &kinds);
            dialog.set_title("Choose a picture").pick_file()
        })
    }
}
