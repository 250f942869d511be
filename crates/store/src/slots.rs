//! Where a reader's saves are kept.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use directories::ProjectDirs;
use rea_engine::program::slug;
use rea_engine::source::FileError;
use rea_engine::story::{Save, SaveUpdate, Story};
use xxhash_rust::xxh3::xxh3_64;

use crate::autosave::{Autosave, log_path};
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
    sitting: Arc<Mutex<Sitting>>,
}

/// What has been autosaved since the story was opened.
#[derive(Debug, Default)]
struct Sitting {
    autosave: Option<Autosave>,
    /// Whether the autosave on disk has yet to make way for this one.
    must_set_aside: bool,
    /// Whether the story refused the one on disk.
    is_refused: bool,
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
        Self { folder, sitting: Arc::default() }
    }

    pub(super) fn folder(data_folder: &Path, key: &str) -> PathBuf {
        data_folder.join("saves").join(key)
    }

    pub fn autosave_path(&self) -> PathBuf {
        self.folder.join("autosave.json")
    }

    /// The autosave as it was before this sitting, or before a restart or a load.
    pub fn previous_autosave_path(&self) -> PathBuf {
        self.folder.join("autosave-previous.json")
    }

    /// Makes the next autosave keep the present one under another name, as the story refused it.
    pub fn keep_autosave(&self) {
        self.sitting().is_refused = true;
    }

    fn sitting(&self) -> MutexGuard<'_, Sitting> {
        self.sitting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn autosave(&self, update: SaveUpdate) -> Result<(), SaveError> {
        let (mut sitting, path) = (self.sitting(), self.autosave_path());
        match update {
            SaveUpdate::Whole { save, program, is_first } => {
                sitting.must_set_aside |= is_first;
                sitting.autosave = Some(Autosave::new(save.made_in(&program)));
            }
            SaveUpdate::Step(step) => {
                if sitting.autosave.as_mut().is_none_or(|it| it.append(*step, &path)) {
                    return Ok(());
                }
            }
        }
        self.write_autosave(&mut sitting)
    }

    /// Leaves the autosave as one file, and makes sure that there is a previous one to fall back on.
    pub fn close(&self) -> Result<(), SaveError> {
        let (mut sitting, previous) = (self.sitting(), self.previous_autosave_path());
        if sitting.autosave.as_ref().is_some_and(|it| !it.is_whole_on_disk()) {
            self.write_autosave(&mut sitting)?;
        }
        match &sitting.autosave {
            Some(autosave) if !previous.exists() => write_save(&autosave.save, &previous),
            _ => Ok(()),
        }
    }

    fn write_autosave(&self, sitting: &mut Sitting) -> Result<(), SaveError> {
        let Some(autosave) = &mut sitting.autosave else { return Ok(()) };
        // If this fails, so does the writing, with a message that names the file.
        _ = fs::create_dir_all(&self.folder);
        if sitting.must_set_aside {
            self.set_aside(&autosave.save, sitting.is_refused)?;
            sitting.must_set_aside = false;
            sitting.is_refused = false;
        }
        autosave.write_whole(&self.autosave_path())
    }

    /// Makes the autosave the previous one. One that this program could not continue is kept under
    /// another name, since another version of the program or the story may.
    fn set_aside(&self, next: &Save, is_refused: bool) -> Result<(), SaveError> {
        let path = self.autosave_path();
        if !path.exists() {
            return Ok(());
        }
        let last = read_save(&path).ok();
        if let Some(last) =
            last.filter(|it| !is_refused && it.shares_major_version(&next.story_version))
        {
            // Having no previous autosave is no reason to have no autosave.
            _ = write_save(&last, &self.previous_autosave_path());
            return Ok(());
        }
        let kept = self.folder.join(format!("{KEPT}{}.json", next.saved_at.as_millisecond()));
        fs::rename(&path, &kept)
            .map_err(|cause| SaveError::writing(&kept, FileError::from(cause)))?;
        _ = fs::rename(log_path(&path), log_path(&kept));
        Ok(())
    }

    /// Writes the slot called `save.name`.
    pub fn write(&self, save: &Save) -> Result<(), SaveError> {
        _ = fs::create_dir_all(&self.folder);
        let readable: String = slug(&save.name).chars().take(32).collect();
        let distinct = xxh3_64(save.name.as_bytes()) as u32;
        write_save(save, &self.folder.join(format!("slot-{readable}-{distinct:08x}.json")))
    }

    pub fn delete(&self, path: &Path) -> std::io::Result<()> {
        if let Some(autosave) =
            self.sitting().autosave.as_mut().filter(|_| path == self.autosave_path())
        {
            // The reader may go on, and the next step then writes it again.
            *autosave = Autosave::new(autosave.save.clone());
        }
        fs::remove_file(path)?;
        _ = fs::remove_file(log_path(path));
        Ok(())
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
    use rea_engine::runtime::{Action, Audience, Place, Reading};
    use rea_engine::testing::{choose, compile, labels, read, save, story};

    use super::*;

    fn whole(reading: &Reading) -> SaveUpdate {
        SaveUpdate::of(reading, &mut None, jiff::Timestamp::UNIX_EPOCH)
    }

    const MILL: &str = "# The Mill\n* [Enter]\n## Loft\n+ [Climb down the ladder]\n";

    #[test]
    fn an_autosave_that_cannot_be_set_aside_is_not_replaced() {
        let data = tempfile::tempdir().unwrap();
        let slots = Slots::new(data.path(), &story(MILL));
        fs::create_dir_all(slots.folder.join("autosave-kept-0.json/in the way")).unwrap();
        fs::write(slots.autosave_path(), "{ cut sho").unwrap();
        let error = slots.autosave(whole(&read(MILL, &[]))).unwrap_err();
        assert!(error.to_string().contains("autosave-kept-0.json"), "{error}");
        assert_eq!(fs::read_to_string(slots.autosave_path()).unwrap(), "{ cut sho");
    }

    #[test]
    fn a_damaged_autosave_is_kept_and_does_not_push_out_the_previous_one() {
        let (data, story) = (tempfile::tempdir().unwrap(), story(MILL));
        let (slots, mut reading) = (Slots::new(data.path(), &story), read(MILL, &[]));
        slots.autosave(whole(&reading)).unwrap();
        choose(&mut reading, "Enter");
        Slots::new(data.path(), &story).autosave(whole(&reading)).unwrap();
        std::fs::write(slots.autosave_path(), "{ cut sho").unwrap();
        Slots::new(data.path(), &story).autosave(whole(&reading)).unwrap();
        let previous = read_save(&slots.previous_autosave_path()).unwrap();
        assert_eq!(labels(&previous.resume(compile(MILL)).unwrap()), ["Enter"]);
        let kept = slots.list().pop().unwrap();
        assert_eq!(std::fs::read_to_string(kept.path).unwrap(), "{ cut sho");
    }

    const ROUND: &str = "[#top]\n{label sign begin}Open{end label} {cycle a.hue begin}red|blue{end cycle}\n\
        + [Count] {set a.n = a.n + 1}{replace sign = a.n} -> top\n\
        + [Ring] [?<bell.ogg loop]{checkpoint}{one|two|three} -> top\n\
        + [Hush] {stop} -> top\n* [Once] -> top\n";

    /// All that a reader can tell of a reading, and of the ones that they can undo to.
    fn look(mut reading: Reading) -> Vec<String> {
        let mut looks = vec![format!("{:?}", reading.bookmarks())];
        while looks.len() <= 100 {
            reading.run_to_prompt();
            let (page, cues, variables) = (reading.page(), reading.cues(), reading.variables());
            let (labels, checkpoints) = (labels(&reading), reading.checkpoints().len());
            looks.push(format!("{page:?} {cues:?} {variables:?} {labels:?} {checkpoints}"));
            if reading.undo().is_err() {
                break;
            }
        }
        looks
    }

    #[test]
    fn the_autosave_with_its_log_is_always_the_reading() {
        for seed in 0..8 {
            let (data, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(seed));
            let (slots, program) = (Slots::new(data.path(), &story(ROUND)), compile(ROUND));
            let (mut reading, mut saved) =
                (Reading::new(program.clone(), seed, Audience::Reader), None);
            reading.run_to_prompt();
            for turn in 0..40 {
                for _ in 0..rng.usize(1..4) {
                    match rng.usize(..10) {
                        0..3 => _ = reading.undo(),
                        3 => {
                            let (_, spot) = reading.tappable().next().unwrap();
                            reading.act(Action::Tap(spot)).unwrap();
                        }
                        4 => reading.set_bookmark(Place { block: 0, byte: turn }, true),
                        _ => reading
                            .act(Action::Choose(rng.usize(..reading.offers().len())))
                            .unwrap(),
                    }
                    reading.run_to_prompt();
                }
                if rng.usize(..20) == 0 {
                    // Another window has the story open.
                    Slots::new(data.path(), &story(ROUND))
                        .autosave(whole(&read(ROUND, &[])))
                        .unwrap();
                }
                slots
                    .autosave(SaveUpdate::of(&reading, &mut saved, jiff::Timestamp::UNIX_EPOCH))
                    .unwrap();
                if turn % 4 == 3 {
                    let loaded = read_save(&slots.autosave_path()).unwrap().resume(program.clone());
                    assert_eq!(
                        look(loaded.unwrap()),
                        look(reading.clone()),
                        "seed {seed}, turn {turn}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_step_costs_the_same_however_long_the_reading_and_one_cut_short_is_left_out() {
        let (data, text) = (tempfile::tempdir().unwrap(), "[#top]\nAgain.\n+ [On] -> top\n");
        let (slots, mut reading) = (Slots::new(data.path(), &story(text)), read(text, &[]));
        let (mut saved, log) = (None, log_path(&slots.autosave_path()));
        let mut step = |reading: &Reading| {
            slots
                .autosave(SaveUpdate::of(reading, &mut saved, jiff::Timestamp::UNIX_EPOCH))
                .unwrap()
        };
        for _ in 0..300 {
            choose(&mut reading, "On");
            step(&reading);
        }
        let bytes = fs::read(&log).unwrap();
        let lengths = Vec::from_iter(bytes.split(|byte| *byte == b'\n').map(<[u8]>::len));
        assert!(lengths.len() == 300 && lengths[298] < lengths[5] + 100, "{lengths:?}");

        let load = || read_save(&slots.autosave_path()).unwrap().resume(compile(text)).unwrap();
        fs::write(&log, &bytes[..bytes.len() - 9]).unwrap();
        assert_eq!((load().state().choices.turns, load().undo_depth()), (299, 250));

        // Undoing past what the autosave holds must not leave it without a way back.
        for _ in 0..180 {
            reading.undo().unwrap();
            step(&reading);
        }
        slots.close().unwrap();
        assert_eq!((load().undo_depth(), log.exists()), (120, false));
        assert_eq!(save(&load()).excerpt, "Again.");
    }
}
