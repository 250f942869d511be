//! What a screen asks of the window.

use std::path::PathBuf;

use rea_engine::story::Story;
use rea_store::library::LibraryEntry;

pub enum Request {
    New,
    /// Asks which story to edit, starting in this folder.
    Browse(Option<PathBuf>),
    BrowseFolders(Option<PathBuf>),
    Edit(PathBuf),
    /// Edits the user's own copy of the sample of this name.
    EditSample(String),
    Read(Box<Story>),
    /// Reads a story of the library, from its autosave if it `resumes`.
    ReadEntry {
        entry: Box<LibraryEntry>,
        resumes: bool,
    },
    Host(Box<Story>),
    HostFromLibrary(Box<LibraryEntry>),
    Join,
    /// The group's screen has finished.
    LeftGroup,
    Library,
    Help,
    BackToStudio,
    Quit,
}
