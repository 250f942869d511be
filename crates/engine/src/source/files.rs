use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use crate::source::Slice;

/// A path inside a story: relative, with `/` between its parts, and never leading outside.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct StoryPath(EcoString);

impl StoryPath {
    /// Reads `written` as relative to the story's root.
    pub fn new(written: &str) -> Result<Self, FileError> {
        let has_drive = |path: &str| path.as_bytes().get(1) == Some(&b':');
        if written.starts_with(['/', '\\']) || has_drive(written) || written.contains('\0') {
            return Err(FileError::Outside);
        }
        let mut parts = Vec::new();
        for part in written.split(['/', '\\']) {
            match part {
                "" | "." => {}
                ".." => _ = parts.pop().ok_or(FileError::Outside)?,
                part => parts.push(part),
            }
        }
        match parts.first() {
            None => Err(FileError::NotFound),
            Some(first) if has_drive(first) => Err(FileError::Outside),
            Some(_) => Ok(Self(parts.join("/").into())),
        }
    }

    /// What a story is called until it is first saved.
    pub fn untitled() -> Self {
        Self("Untitled.rea".into())
    }

    /// Reads `written` as relative to the folder that this file is in.
    pub fn sibling(&self, written: &str) -> Result<Self, FileError> {
        match self.0.rsplit_once('/') {
            Some((folder, _)) if !written.starts_with(['/', '\\']) => {
                Self::new(&format!("{folder}/{written}"))
            }
            _ => Self::new(written),
        }
    }

    /// The same path, put under `folder`.
    pub fn under(&self, folder: &str) -> Self {
        Self(ecow::eco_format!("{folder}/{self}"))
    }

    /// The rest of the path, if it starts with `folder` in any letter case.
    pub fn within(&self, folder: &str) -> Option<Self> {
        let (first, rest) = self.0.split_once('/')?;
        first.eq_ignore_ascii_case(folder).then(|| Self::new(rest).ok())?
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn file_name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }

    /// The file's name without its ending.
    pub fn stem(&self) -> &str {
        self.file_name().rsplit_once('.').map_or(self.file_name(), |(stem, _)| stem)
    }

    /// Without the dot, and empty if there is none.
    pub fn extension(&self) -> &str {
        self.file_name().rsplit_once('.').map_or("", |(_, extension)| extension)
    }

    /// The folders that it lies in, outermost first.
    pub fn folders(&self) -> impl Iterator<Item = Self> {
        self.0.match_indices('/').map(|(end, _)| Self(self.0.slice(..end).into()))
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.0.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension))
    }
}

impl TryFrom<String> for StoryPath {
    type Error = FileError;

    fn try_from(written: String) -> Result<Self, FileError> {
        Self::new(&written)
    }
}

impl fmt::Display for StoryPath {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Why a file could not be read. Each message completes "cannot read FILE: …".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FileError {
    #[error("there is no such file")]
    NotFound,
    #[error("it lies outside the story's folder")]
    Outside,
    #[error("it is larger than the limit of {} MB", .0 >> 20)]
    TooLarge(usize),
    #[error("it would include itself")]
    Cycle,
    #[error("includes pass the limit of 200 levels of nesting")]
    TooDeep,
    #[error("{0}")]
    Other(String),
}

pub const DISK_IS_FULL: &str = "the disk is full; make room on it and try again";

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NotFound,
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                Self::Other(DISK_IS_FULL.into())
            }
            _ => Self::Other(error.to_string()),
        }
    }
}

/// An open file that can be streamed from another thread.
pub trait MediaReader: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> MediaReader for T {}

/// The only way a story reaches its files.
pub trait Files: Send + Sync {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError>;

    /// The story's files, for suggesting one when a path is misspelt.
    fn list(&self) -> Vec<StoryPath>;

    /// Succeeds if the file could be opened.
    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        self.open(path).map(drop)
    }

    /// The file's real path, where `path` may spell it in another letter case or Unicode form.
    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        self.probe(path).map(|()| path.clone())
    }

    /// Where another program can find the file, if it is a plain file on disk.
    fn on_disk(&self, _: &StoryPath) -> Option<PathBuf> {
        None
    }

    fn read(&self, path: &StoryPath, limit: usize) -> Result<Vec<u8>, FileError> {
        read_file(self.open(path)?, limit)
    }

    /// Finds the file that `from` calls `written`: from the story's root, else beside `from`.
    /// Whatever wraps other `Files` must pass this on, since they may look further.
    fn resolve(&self, written: &str, from: &StoryPath) -> Result<StoryPath, FileError> {
        let existing = |path: StoryPath| self.find(&path);
        StoryPath::new(written)
            .and_then(existing)
            .or_else(|_| from.sibling(written).and_then(existing))
    }
}

/// Reads to the end, refusing as soon as more than `limit` bytes have come.
pub fn read_limited(reader: impl Read, limit: usize) -> Result<Vec<u8>, FileError> {
    read_into(Vec::new(), reader, limit)
}

/// Like `read_limited`, but uses the file's size to refuse it unread or to allocate once.
pub fn read_file(mut file: impl Read + Seek, limit: usize) -> Result<Vec<u8>, FileError> {
    let Ok(size) = file.seek(SeekFrom::End(0)) else { return read_limited(file, limit) };
    file.rewind()?;
    match usize::try_from(size) {
        Ok(size) if size <= limit => read_into(Vec::with_capacity(size), file, limit),
        // A folder reports a huge size, so try a read to get its real error.
        _ => file.read(&mut [0]).map_err(FileError::from).and(Err(FileError::TooLarge(limit))),
    }
}

fn read_into(mut bytes: Vec<u8>, reader: impl Read, limit: usize) -> Result<Vec<u8>, FileError> {
    reader.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(FileError::TooLarge(limit)) } else { Ok(bytes) }
}

/// A story's files held in memory.
#[derive(Clone, Default)]
pub struct MemoryFiles(BTreeMap<StoryPath, Arc<[u8]>>);

impl MemoryFiles {
    pub fn insert(&mut self, path: StoryPath, bytes: impl AsRef<[u8]>) {
        self.0.insert(path, bytes.as_ref().into());
    }
}

impl Files for MemoryFiles {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        let bytes = self.0.get(path).ok_or(FileError::NotFound)?;
        Ok(Box::new(Cursor::new(bytes.clone())))
    }

    fn list(&self) -> Vec<StoryPath> {
        self.0.keys().cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_tidied() {
        assert_eq!(StoryPath::new(r"./a\b//../c d.png").unwrap().as_str(), "a/c d.png");
        let part = StoryPath::new("story/one.rea").unwrap();
        assert_eq!(part.sibling("../assets/x.png").unwrap().as_str(), "assets/x.png");
    }

    #[test]
    fn paths_cannot_leave_the_story() {
        for written in ["../x", "a/../../x", "/etc/x", r"\\host\x", r"C:\x", "./C:/x"] {
            assert_eq!(StoryPath::new(written), Err(FileError::Outside), "{written}");
        }
    }
}
