//! The system's dialogs for choosing files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::work::Outcome;

/// Asks for paths. Each call blocks until the user answers; `None` means that they cancelled.
pub trait FileDialogs: Send + Sync {
    fn open(&self, folder: Option<&Path>) -> Outcome<Option<PathBuf>>;
    fn save(&self, folder: Option<&Path>, name: &str) -> Outcome<Option<PathBuf>>;
    fn picture(&self) -> Outcome<Option<PathBuf>>;
    fn choose(&self, wanted: FileKind, folder: Option<&Path>) -> Outcome<Option<PathBuf>>;
}

/// What a dialog asks for, other than a story's text or a picture.
pub enum FileKind {
    ProjectFolder,
    /// The folder in which a story is to get its own.
    ParentFolder,
    Manuscript,
    Package,
    /// A package to write, and the file name to suggest.
    NewPackage(String),
    /// A web page, or a ZIP file of one, and the file name to suggest.
    NewPage(String),
    NewSite(String),
    Key,
    NewKey,
    NewRoute,
    NewMap,
    /// A copy for a proofreader, and the file name to suggest.
    NewDocument(String),
    Sound,
    NewVotes,
    Save,
    NewSave,
}

pub struct SystemDialogs;

impl SystemDialogs {
    /// rfd reports a missing dialog service as a cancellation, but faster than a person could.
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
            let dialog = dialog.add_filter("Stories", &["rea", "lor", "reac", "rext"]);
            dialog.set_title("Save as").set_file_name(name).save_file()
        })
    }

    fn choose(&self, wanted: FileKind, folder: Option<&Path>) -> Outcome<Option<PathBuf>> {
        Self::ask(folder, |dialog| match wanted {
            FileKind::ProjectFolder => dialog.set_title("Open a project’s folder").pick_folder(),
            FileKind::ParentFolder => dialog.set_title("Put the story’s folder in").pick_folder(),
            FileKind::Manuscript => {
                let dialog = dialog.add_filter("Markdown", &["md", "markdown", "txt"]);
                dialog.set_title("Import a manuscript").pick_file()
            }
            FileKind::Package => {
                dialog.add_filter("Packages", &["reast"]).set_title("Choose a package").pick_file()
            }
            FileKind::NewPackage(name) => {
                let dialog = dialog.add_filter("Packages", &["reast"]).set_file_name(name);
                dialog.set_title("Publish as").save_file()
            }
            FileKind::NewPage(name) => {
                let dialog = dialog.add_filter("Web pages", &["html"]).set_file_name(name);
                dialog.set_title("Publish as").save_file()
            }
            FileKind::NewSite(name) => {
                let dialog = dialog.add_filter("ZIP files", &["zip"]).set_file_name(name);
                dialog.set_title("Publish as").save_file()
            }
            FileKind::NewRoute => {
                let dialog = dialog.add_filter("Routes", &["route"]).set_file_name("reading.route");
                dialog.set_title("Record this reading as").save_file()
            }
            FileKind::NewMap => {
                let dialog = dialog.add_filter("SVG pictures", &["svg"]).set_file_name("map.svg");
                dialog.set_title("Export the map as").save_file()
            }
            FileKind::NewDocument(name) => {
                let dialog = dialog.add_filter("Word documents", &["docx"]).set_file_name(name);
                dialog.set_title("Export for a proofreader as").save_file()
            }
            FileKind::Sound => {
                let endings = ["ogg", "mp3", "wav", "flac", "opus", "m4a", "aac"];
                dialog.add_filter("Sounds", &endings).set_title("Choose a sound").pick_file()
            }
            FileKind::NewVotes => {
                let dialog = dialog.add_filter("Tables", &["csv"]).set_file_name("votes.csv");
                dialog.set_title("Keep the votes as").save_file()
            }
            FileKind::Save => {
                dialog.add_filter("Saves", &["json"]).set_title("Load a save").pick_file()
            }
            FileKind::NewSave => {
                let dialog = dialog.add_filter("Saves", &["json"]).set_file_name("save.json");
                dialog.set_title("Save this place as").save_file()
            }
            FileKind::Key => dialog.set_title("Choose your key").pick_file(),
            FileKind::NewKey => {
                dialog.set_title("Keep your new key as").set_file_name("author.key").save_file()
            }
        })
    }

    fn picture(&self) -> Outcome<Option<PathBuf>> {
        Self::ask(None, |dialog| {
            let dialog =
                dialog.add_filter("Pictures", &["png", "jpg", "jpeg", "webp", "gif", "svg"]);
            dialog.set_title("Choose a picture").pick_file()
        })
    }
}
