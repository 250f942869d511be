//! Where a reader's saves are kept.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use directories::ProjectDirs;
use rea_engine::program::slug;
use rea_engine::source::FileError;
use rea_engine::story::{Save, Story};
use xxhash_rust::xxh3::xxh3_64;

use crate::json::json_files;
use crate::{SaveError, read_save, write_save};

const KEPT: &str = "autosave-kept-";

/// The user's data folder, or the one named by `REA_DATA_DIR`.
pub fn data_folder() -> PathBuf {
    let chosen =
        std::env::var_os("REA_DATA_DIR").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let usual =
        || ProjectDirs::from("", "", "Rea Studio").map(|folders| folders.data_dir().to_owned());
    chosen.or_else(usual).unwrap_or_else(|| ".rea-studio".into())
}

/// The saves of one story.
#[derive(Clone, Debug)]
pub struct Slots {
    folder: PathBuf,
    has_autosaved: Arc<AtomicBool>,
    keeps_autosave: Arc<AtomicBool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    Named,
    Autosave,
    PreviousAutosave,
    /// An autosave that could not be continued, and was set aside.
    KeptAutosave,
}

/// A save file, and what reading it gave.
pub struct Slot {
    pub path: PathBuf,
    pub kind: SlotKind,
    pub save: Result<Save, SaveError>,
}

impl Slots {
    pub fn new(data_folder: &Path, story: &Story) -> Self {
        let folder = Self::folder(data_folder, &story.key);
        Self { folder, has_autosaved: Arc::default(), keeps_autosave: Arc::default() }
    }

    pub(super) fn folder(data_folder: &Path, key: &str) -> PathBuf {
        data_folder.join("saves").join(key)
    }

    pub fn autosave_path(&self) -> PathBuf {
        self.folder.join("autosave.json")
    }

    /// The autosave before the last, for when the last cannot be read.
    pub fn previous_autosave_path(&self) -> PathBuf {
        self.folder.join("autosave-previous.json")
    }

    /// Makes the next autosave keep the present one under another name, as the story refused it.
    pub fn keep_autosave(&self) {
        self.keeps_autosave.store(true, Ordering::Relaxed);
    }

    /// Replaces the autosave with `next`. An autosave that this program could not continue is kept under
    /// another name, since another version of the program or the story may.
    fn write_autosave(&self, next: &Save) -> Result<(), SaveError> {
        let path = self.autosave_path();
        let is_own = self.has_autosaved.load(Ordering::Relaxed);
        let is_spared = self.keeps_autosave.load(Ordering::Relaxed);
        let fits = |last: Save| last.shares_major_version(&next.story_version);
        let is_sound = !is_spared && (is_own || read_save(&path).is_ok_and(fits));
        let kept = || self.folder.join(format!("{KEPT}{}.json", next.saved_at.as_millisecond()));
        let aside = if is_sound { self.previous_autosave_path() } else { kept() };
        let moved = if path.exists() { fs::rename(&path, &aside) } else { Ok(()) };
        let moved = moved.map_err(|cause| SaveError::writing(&aside, FileError::from(cause)));
        // If the old autosave could not be moved, overwrite it only if it was not one to be kept.
        if moved.is_ok() || is_sound {
            self.has_autosaved.store(true, Ordering::Relaxed);
            self.keeps_autosave.store(false, Ordering::Relaxed);
            write_save(next, &path)?;
        }
        moved
    }

    /// Writes the slot called `save.name`, or the autosave if it has no name.
    pub fn write(&self, save: &Save) -> Result<(), SaveError> {
        // If this fails, so does the writing, with a message that names the file.
        _ = fs::create_dir_all(&self.folder);
        if save.name.is_empty() {
            return self.write_autosave(save);
        }
        let readable: String = slug(&save.name).chars().take(32).collect();
        let distinct = xxh3_64(save.name.as_bytes()) as u32;
        write_save(save, &self.folder.join(format!("slot-{readable}-{distinct:08x}.json")))
    }

    fn kind_of(&self, path: &Path) -> SlotKind {
        if path == self.autosave_path() {
            SlotKind::Autosave
        } else if path == self.previous_autosave_path() {
            SlotKind::PreviousAutosave
        } else if path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(KEPT)) {
            SlotKind::KeptAutosave
        } else {
            SlotKind::Named
        }
    }

    /// Every save, the newest first and the unreadable last.
    pub fn list(&self) -> Vec<Slot> {
        let slot = |path: PathBuf| Slot { save: read_save(&path), kind: self.kind_of(&path), path };
        let mut slots: Vec<Slot> = json_files(&self.folder).into_iter().map(slot).collect();
        slots.sort_by_key(|slot| Reverse(slot.save.as_ref().ok().map(|save| save.saved_at)));
        slots
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::testing::{choose, compile, labels, read, save, story};

    use super::*;

    const MILL: &str = "# The Mill\n* [Enter]\n## Loft\n+ [Climb down the ladder]\n";

    #[test]
    fn an_autosave_that_cannot_be_set_aside_is_not_replaced() {
        let data = tempfile::tempdir().unwrap();
        let slots = Slots::new(data.path(), &story(MILL));
        fs::create_dir_all(slots.folder.join("autosave-kept-0.json/in the way")).unwrap();
        fs::write(slots.autosave_path(), "{ cut sho").unwrap();
        let error = slots.write(&save(&read(MILL, &[]))).unwrap_err();
        assert!(error.to_string().contains("autosave-kept-0.json"), "{error}");
        assert_eq!(fs::read_to_string(slots.autosave_path()).unwrap(), "{ cut sho");
    }

    #[test]
    fn a_damaged_autosave_is_kept_and_does_not_push_out_the_previous_one() {
        let (data, story) = (tempfile::tempdir().unwrap(), story(MILL));
        let (slots, mut reading) = (Slots::new(data.path(), &story), read(MILL, &[]));
        slots.write(&save(&reading)).unwrap();
        choose(&mut reading, "Enter");
        slots.write(&save(&reading)).unwrap();
        std::fs::write(slots.autosave_path(), "{ cut sho").unwrap();
        Slots::new(data.path(), &story).write(&save(&reading)).unwrap();
        let previous = read_save(&slots.previous_autosave_path()).unwrap();
        assert_eq!(labels(&previous.resume(compile(MILL)).unwrap()), ["Enter"]);
        let kept = slots.list().pop().unwrap();
        assert_eq!(std::fs::read_to_string(kept.path).unwrap(), "{ cut sho");
    }
}
