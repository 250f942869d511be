//! Writes a set of files into a folder: all of them or none, and never over what is there.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path};

use rea_engine::source::{FileError, Files, StoryPath};

use crate::atomic::{drafts_in, make_folder, unless_unsupported, without_path};

/// Makes `folder` if need be. A failure leaves things as they were.
pub fn copy_into(folder: &Path, files: &dyn Files) -> io::Result<()> {
    let folder = std::path::absolute(folder)?;
    let paths = files.list();
    let tops: BTreeSet<_> = paths.iter().filter_map(|it| it.as_str().split('/').next()).collect();
    if let Some(taken) = tops.iter().find(|top| folder.join(top).symlink_metadata().is_ok()) {
        return Err(io::Error::other(format!("`{taken}` is already there")));
    }
    let made: Vec<_> = folder.ancestors().take_while(|it| !it.exists()).collect();
    let mut placed = Vec::new();
    let outcome = make_folder(&folder).and_then(|()| {
        let staging = drafts_in(&folder).tempdir_in(&folder).map_err(without_path)?;
        for path in &paths {
            copy(files, path, staging.path())
                .map_err(|cause| io::Error::other(format!("`{path}`: {cause}")))?;
        }
        for top in tops {
            fs::rename(staging.path().join(top), folder.join(top))?;
            placed.push(folder.join(top));
        }
        Ok(())
    });
    if outcome.is_err() {
        for path in placed {
            _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
        made.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
    outcome
}

fn copy(files: &dyn Files, path: &StoryPath, into: &Path) -> Result<(), FileError> {
    let relative = Path::new(path.as_str());
    // What is a plain name on one system may be a drive on another.
    if !relative.components().all(|part| matches!(part, Component::Normal(_))) {
        return Err(FileError::Outside);
    }
    let target = into.join(relative);
    fs::create_dir_all(target.parent().unwrap_or(into))?;
    let mut file = File::create_new(target)?;
    io::copy(&mut files.open(path)?, &mut file)?;
    // The originals may be removed once this copy is made.
    unless_unsupported(file.sync_all())?;
    Ok(())
}
