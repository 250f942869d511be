//! Save files, of one reader or of a group.

use std::path::{Path, PathBuf};

use rea_engine::runtime::Reading;
use rea_engine::source::FileError;
use rea_engine::story::{Book, FormatFault, Save, SaveFault};
use serde::Serialize;

use crate::{read_bytes, write_atomically};

#[derive(Debug, thiserror::Error)]
#[error("cannot {verb} {}: {cause}", path.display())]
pub struct SaveError {
    verb: &'static str,
    pub path: PathBuf,
    pub cause: SaveFault,
}

impl SaveError {
    pub fn loading(path: &Path, cause: impl Into<SaveFault>) -> Self {
        Self { verb: "load", path: path.to_owned(), cause: cause.into() }
    }

    pub(crate) fn writing(path: &Path, cause: impl Into<SaveFault>) -> Self {
        Self { verb: "write", path: path.to_owned(), cause: cause.into() }
    }
}

pub fn write_save(save: &impl Serialize, path: &Path) -> Result<(), SaveError> {
    let json = serde_json::to_vec(save)
        .map_err(|it| SaveError::writing(path, FormatFault::Damaged(it.to_string())))?;
    write_atomically(path, &json).map_err(|it| SaveError::writing(path, FileError::from(it)))
}

pub fn read_save(path: &Path) -> Result<Save, SaveError> {
    let read = || Save::from_json(&read_bytes(path, Save::LARGEST)?);
    read().map_err(|cause| SaveError::loading(path, cause))
}

/// Reads the file at `path` and resumes it. The file is never changed.
pub fn load_save(book: &Book, path: &Path) -> Result<Reading, SaveError> {
    book.resume(&read_save(path)?).map_err(|cause| SaveError::loading(path, cause))
}
