//! The stories built into the program.

use std::path::{Path, PathBuf};
use std::{fs, io};

use include_dir::{Dir, DirEntry, include_dir};

use super::work::Outcome;
use crate::store::write_atomically;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/sample_stories");

/// The sample that the program opens on.
pub const FIRST: &str = "the-last-ferry";

/// The folder of the user's own copy of a sample. Only files that it lacks are written.
pub fn copy(name: &str, data_folder: &Path) -> Outcome<PathBuf> {
    let sample = SAMPLES.get_dir(name).ok_or_else(|| format!("there is no sample {name}"))?;
    let samples = data_folder.join("samples");
    let copy = samples.join(name);
    fill_in(sample, &samples)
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
