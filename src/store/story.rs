//! Finds the story that a path means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::folder::Folder;
use crate::lang::{Build, Unreadable};
use crate::program::{Details, Program};
use crate::source::{FileError, Files, StoryPath};

/// A story's files, before they are compiled.
#[derive(Clone)]
pub struct Story {
    pub files: Arc<dyn Files>,
    /// The file that reading starts in.
    pub entry: StoryPath,
    pub details: Details,
    /// The folder that its paths start from, if it is on disk.
    pub root: Option<PathBuf>,
    /// Names the folder of its saves. Two stories of one title have different keys.
    pub key: String,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: FileError,
}

impl Story {
    /// `path` is a source file, or a folder whose first `.rea` file is the story.
    pub fn open(path: &Path) -> Result<Self, OpenError> {
        Self::find(path).map_err(|cause| OpenError { path: path.to_owned(), cause })
    }

    fn find(path: &Path) -> Result<Self, FileError> {
        let path = path.canonicalize()?;
        let root = if path.is_dir() { &path } else { path.parent().ok_or(FileError::NotFound)? };
        let folder = Folder::new(root);
        let entry = if path.is_dir() {
            let sources = folder.list().into_iter().filter(|file| file.has_extension("rea"));
            let first = sources.min_by_key(|file| {
                (file.as_str().matches('/').count(), file.as_str().to_lowercase())
            });
            first.ok_or_else(|| FileError::Other("there is no .rea file in this folder".into()))?
        } else {
            let name = path.file_name().and_then(|name| name.to_str());
            StoryPath::new(
                name.ok_or_else(|| FileError::Other("its name is not valid Unicode".into()))?,
            )?
        };
        let place = root.join(entry.as_str());
        let key = format!("{:016x}", xxh3_64(place.as_os_str().as_encoded_bytes()));
        Ok(Self { root: Some(root.to_owned()), ..Self::new(Arc::new(folder), entry, key) })
    }

    /// A story that is not on disk.
    pub fn new(files: Arc<dyn Files>, entry: StoryPath, key: String) -> Self {
        let name = entry.file_name();
        let title = name.rsplit_once('.').map_or(name, |(stem, _)| stem).into();
        Self { files, details: Details { title, ..Details::default() }, entry, root: None, key }
    }

    pub fn compile(&self) -> Result<Arc<Program>, Unreadable> {
        self.compile_with(Build { files: &*self.files, previous: None, highlights: false })
    }

    pub fn compile_with(&self, build: Build) -> Result<Arc<Program>, Unreadable> {
        build.run(&self.entry, self.details.clone()).map(Arc::new)
    }
}
