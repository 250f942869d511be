//! From a path to the screen that shows it.

use std::path::Path;

use rea_engine::source::{decode, limits};
use rea_engine::story::{OpenError, Story};
use rea_store::{is_package, open_story};

use crate::app::studio::Project;
use crate::app::work::Outcome;
use crate::cli::{Failure, Opening};

/// The first screen. It is prepared before the window opens, so that a bad path opens none.
pub enum Start {
    Library,
    Write(Box<Project>),
    Read(Box<Story>),
}

impl Start {
    pub(super) fn edit(path: &Path) -> Outcome<Self> {
        Ok(Self::Write(Project::open(path)?.into()))
    }

    pub fn prepare(opening: Opening) -> Result<Self, Failure> {
        Ok(match opening {
            Opening::Home => Self::Library,
            Opening::Edit(path) => Self::edit(&path).map_err(Failure::Input)?,
            Opening::Read(path) => {
                let story = open_story(&path)?;
                let unreadable = |cause| OpenError { path: path.clone(), cause };
                let bytes = story.files.read(&story.entry, limits::SOURCE_BYTES);
                bytes.and_then(decode).map_err(unreadable)?;
                Self::Read(story.into())
            }
        })
    }
}

/// A package is for reading, and anything else for editing.
pub(super) fn open_chosen(path: &Path) -> Outcome<Start> {
    if is_package(path) {
        open_story(path).map(|story| Start::Read(story.into())).map_err(|error| error.to_string())
    } else {
        Start::edit(path)
    }
}
