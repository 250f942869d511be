//! The stories built into the program.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::{fs, io};

use include_dir::{Dir, DirEntry, include_dir};
use rea_engine::story::Story;
use rea_store::library::{LibraryEntry, Origin};
use rea_store::write_atomically;

use super::built_in::BuiltIn;
use super::work::Outcome;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/sample_stories");

/// The sample that a new user is invited to read first.
pub const FIRST: &str = "further-to-my-last";
/// The sample that a new user is invited to edit.
pub const TUTORIAL: &str = "learn-rea";

/// The files of all the samples. The paths of their covers are relative to this.
pub fn files() -> BuiltIn {
    BuiltIn(&SAMPLES)
}

fn folder(name: &str) -> Outcome<&'static Dir<'static>> {
    SAMPLES.get_dir(name).ok_or_else(|| format!("there is no sample {name}"))
}

pub fn open(name: &str) -> Outcome<Story> {
    Story::from_files(name.as_ref(), Arc::new(BuiltIn(folder(name)?)))
        .map_err(|error| error.to_string())
}

/// Which sample `story` is, if it is read from within the program.
pub fn name_of(story: &Story) -> Option<&'static str> {
    if story.root.is_some() || story.is_package() {
        return None;
    }
    match &entries().iter().find(|entry| entry.key == story.key)?.origin {
        Origin::Sample(name) => Some(name),
        Origin::Package | Origin::Project(_) => None,
    }
}

/// In the order of the shelf. The first call is slow, since it opens them all.
pub fn entries() -> &'static [LibraryEntry] {
    static ENTRIES: LazyLock<Vec<LibraryEntry>> = LazyLock::new(|| {
        let mut names: Vec<_> = SAMPLES.dirs().filter_map(|it| it.path().to_str()).collect();
        names.sort_by_key(|&name| (name != FIRST, name != TUTORIAL, name));
        names.into_iter().filter_map(describe).collect()
    });
    &ENTRIES
}

fn describe(name: &str) -> Option<LibraryEntry> {
    let story = open(name).ok()?;
    let cover = story.cover().map(|cover| cover.under(name).to_string());
    Some(LibraryEntry { cover, ..LibraryEntry::describe(&story, Origin::Sample(name.into())) })
}

/// The folder of the user's own copy of a sample. Only files that it lacks are written.
pub fn copy(name: &str, data_folder: &Path) -> Outcome<PathBuf> {
    let samples = data_folder.join("samples");
    let copy = samples.join(name);
    fill_in(folder(name)?, &samples)
        .map_err(|cause| format!("cannot copy the sample to {}: {cause}", copy.display()))?;
    Ok(copy)
}

fn fill_in(folder: &Dir, samples: &Path) -> io::Result<()> {
    fs::create_dir_all(samples.join(folder.path()))?;
    folder.entries().iter().try_for_each(|entry| {
        let path = samples.join(entry.path());
        match entry {
            DirEntry::Dir(inner) => fill_in(inner, samples),
            DirEntry::File(_) if path.try_exists()? => Ok(()),
            DirEntry::File(file) => write_atomically(&path, file.contents()),
        }
    })
}
