//! Save files, of one reader or of a group.

use std::path::{Path, PathBuf};

use rea_engine::runtime::Reading;
use rea_engine::source::FileError;
use rea_engine::story::{Book, Format, FormatFault, Save, SaveFault};
use serde::Serialize;
use serde::de::IgnoredAny;

use crate::atomic::check_kind;
use crate::autosave::replay_log;
use crate::{read_bytes, read_json, write_atomically};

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

    pub fn writing(path: &Path, cause: impl Into<SaveFault>) -> Self {
        Self { verb: "write", path: path.to_owned(), cause: cause.into() }
    }
}

pub fn write_save(save: &impl Serialize, path: &Path) -> Result<(), SaveError> {
    let json = serde_json::to_vec(save)
        .map_err(|it| SaveError::writing(path, FormatFault::Damaged(it.to_string())))?;
    write_bytes(&json, path)
}

pub(crate) fn write_bytes(json: &[u8], path: &Path) -> Result<(), SaveError> {
    write_atomically(path, json)
        .map_err(|cause| SaveError::writing(path, FileError::Other(cause.to_string())))
}

/// Like `write_save`, to a path that the user gave: it replaces only a save of the same `format`.
pub fn write_named_save(
    save: &impl Serialize,
    format: &Format,
    path: &Path,
) -> Result<(), SaveError> {
    let is_save = || read_json::<IgnoredAny>(format, path).is_ok();
    check_kind(path, format.in_words, is_save)
        .map_err(|cause| SaveError::writing(path, FileError::from(cause)))?;
    write_save(save, path)
}

pub fn read_save(path: &Path) -> Result<Save, SaveError> {
    let json = read_bytes(path, Save::LARGEST).map_err(|cause| SaveError::loading(path, cause))?;
    let mut save = Save::from_json(&json).map_err(|cause| SaveError::loading(path, cause))?;
    replay_log(&mut save, &json, path);
    Ok(save)
}

/// Reads the file at `path` and resumes it. The file is never changed.
pub fn load_save(book: &Book, path: &Path) -> Result<Reading, SaveError> {
    book.resume(&read_save(path)?).map_err(|cause| SaveError::loading(path, cause))
}
