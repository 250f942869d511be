//! The text in the editor, laid over the story's folder.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use rea_engine::source::{FileError, Files, MediaReader, StoryPath};
use ropey::Rope;
use rustc_hash::FxHashMap;

pub struct Drafts {
    pub texts: FxHashMap<StoryPath, Rope>,
    pub beneath: Arc<dyn Files>,
}

impl Files for Drafts {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        let Some(text) = self.texts.get(path) else { return self.beneath.open(path) };
        // The byte-order mark stops the encoding from being guessed, so offsets match the editor's.
        let marked: String = std::iter::once("\u{feff}").chain(text.chunks()).collect();
        Ok(Box::new(Cursor::new(marked)))
    }

    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        if self.texts.contains_key(path) { Ok(()) } else { self.beneath.probe(path) }
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        if self.texts.contains_key(path) { Ok(path.clone()) } else { self.beneath.find(path) }
    }

    fn resolve(&self, written: &str, from: &StoryPath) -> Result<StoryPath, FileError> {
        self.beneath.resolve(written, from).or_else(|cause| {
            let mut meant = [StoryPath::new(written), from.sibling(written)].into_iter().flatten();
            meant.find(|path| self.texts.contains_key(path)).ok_or(cause)
        })
    }

    fn on_disk(&self, path: &StoryPath) -> Option<PathBuf> {
        self.beneath.on_disk(path).filter(|_| !self.texts.contains_key(path))
    }

    fn list(&self) -> Vec<StoryPath> {
        self.beneath.list()
    }
}
