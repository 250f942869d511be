//! From a path to the screen that shows it.

use std::path::Path;

use crate::app::studio::Project;
use crate::app::work::Outcome;
use crate::cli::{Failure, Opening};
use crate::source::{decode, limits};
use crate::store::{OpenError, Story, is_package};

/// What the window opens on. It is made first, so that a bad path never gets a window.
pub enum Start {
    Library,
    Write(Project),
    Read(Story),
}

impl Start {
    pub fn prepare(opening: Opening) -> Result<Self, Failure> {
        Ok(match opening {
            Opening::Home => Self::Library,
            Opening::Edit(path) => Self::Write(Project::open(&path).map_err(Failure::Input)?),
            Opening::Read(path) => {
                let story = Story::open(&path)?;
                let unreadable = |cause| OpenError { path: path.clone(), cause };
                let bytes = story.files.read(&story.entry, limits::SOURCE_BYTES);
                bytes.and_then(decode).map_err(unreadable)?;
                Self::Read(story)
            }
        })
    }
}

/// A package is for reading, and anything else for editing.
pub(super) fn open_chosen(path: &Path) -> Outcome<Start> {
    if is_package(path) {
        Story::open(path).map(Start::Read).map_err(|error| error.to_string())
    } else {
        Project::open(path).map(Start::Write)
    }
}
