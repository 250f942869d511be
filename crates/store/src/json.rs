//! Versioned JSON on disk. A file that is damaged or newer is reported, and a newer one is never
//! replaced.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rea_engine::source::{FileError, read_file};
use rea_engine::story::{Format, FormatFault};
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::write_atomically;

/// Far more than any file of the data folder needs.
const LARGEST: usize = 1 << 30;

/// A file that is larger than `limit` is refused unread.
pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    read_file(File::open(path)?, limit)
}

/// The `.json` files in `folder`, or none if it cannot be read.
pub fn json_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| path.extension() == Some("json".as_ref())).collect()
}

/// `None` if there is no such file.
pub fn read_json<T: DeserializeOwned>(
    format: &Format,
    path: &Path,
) -> Result<Option<T>, JsonError> {
    let file = match File::open(path) {
        Err(it) if matches!(it.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        file => file.map_err(FileError::from)?,
    };
    Ok(Some(format.parse(&read_file(file, LARGEST)?)?))
}

pub fn write_json(format: &Format, path: &Path, body: impl Serialize) -> io::Result<()> {
    if let Err(newer @ JsonError::Format(FormatFault::TooNew(_))) =
        read_json::<IgnoredAny>(format, path)
    {
        return Err(io::Error::other(newer));
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    write_atomically(path, &serde_json::to_vec_pretty(&format.labelled(body))?)
}

/// Each message completes "cannot read FILE: …".
#[derive(Debug, thiserror::Error)]
pub enum JsonError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Format(#[from] FormatFault),
}
