use std::path::PathBuf;
use std::sync::Arc;

use super::layout::{ASSETS, STORY};
use crate::source::{FileError, Files, MediaReader, StoryPath};

/// Files that packing moved under `story/` and `assets/`, while the text kept its old paths.
pub struct Relocated(pub Arc<dyn Files>);

impl Files for Relocated {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        self.0.open(path)
    }

    fn list(&self) -> Vec<StoryPath> {
        self.0.list()
    }

    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        self.0.probe(path)
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        self.0.find(path)
    }

    fn on_disk(&self, path: &StoryPath) -> Option<PathBuf> {
        self.0.on_disk(path)
    }

    fn resolve(&self, written: &str, from: &StoryPath) -> Result<StoryPath, FileError> {
        self.0.resolve(written, from).or_else(|cause| {
            let beside_before = from.within(STORY).map(|before| before.sibling(written));
            // A part that stayed where it was may still name a file that moved.
            let meant = [Some(StoryPath::new(written)), beside_before, Some(from.sibling(written))];
            let places = |path: StoryPath| [path.under(STORY), path.under(ASSETS), path];
            let mut places = meant.into_iter().flatten().flatten().flat_map(places);
            places.find_map(|path| self.find(&path).ok()).ok_or(cause)
        })
    }
}
