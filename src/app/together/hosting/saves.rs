//! A story's group saves, as the host's dialogs list them.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rea_engine::program::Program;
use rea_net::{GroupSave, read_group_save};

use crate::app::dates::when;
use crate::app::host::Host;
use crate::app::together::parts;
use crate::app::widgets;

/// The prefix of the file names of saves that the host has named.
const NAMED: &str = "named-";

pub struct Saved {
    pub path: PathBuf,
    pub save: GroupSave,
}

#[derive(Default)]
pub struct SavedGroups {
    /// The latest first.
    pub usable: Vec<Saved>,
    /// What is wrong with each of the rest.
    pub faults: Vec<String>,
}

impl SavedGroups {
    /// Reads every save in `folder`, which is slow.
    pub fn read(folder: &Path, program: &Program) -> Self {
        let mut found = Self::default();
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        for path in paths.filter(|path| path.extension().is_some_and(|it| it == "json")) {
            match read_group_save(&path, program) {
                Ok(save) => found.usable.push(Saved { path, save }),
                Err(error) => found.faults.push(widgets::sentence(&error.to_string())),
            }
        }
        found.usable.sort_by_key(|it| Reverse(it.save.saved_at));
        found
    }
}

impl Saved {
    /// Whether the host named it. Otherwise it is an autosave.
    pub fn is_named(&self) -> bool {
        self.path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(NAMED))
    }

    pub fn title(&self) -> String {
        let title = widgets::capitalised(&self.save.title());
        if self.is_named() { title } else { format!("Autosave: {title}") }
    }

    pub fn details(&self, host: &Host) -> String {
        let time = when(self.save.saved_at, &host.now());
        format!("{time} · {}", parts::readers(self.save.readers()))
    }
}

/// A new path for a named save. The name is stored inside the file, so no two saves collide.
pub fn path_for_named(folder: &Path) -> PathBuf {
    folder.join(format!("{NAMED}{}.json", Timestamp::now().strftime("%Y-%m-%d-%H%M%S-%3f")))
}
