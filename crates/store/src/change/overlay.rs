//! A story's files as they would be after a change, without touching the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::sync::Arc;

use rea_engine::source::{FileError, Files, MediaReader, StoryPath};
use rea_engine::story::layout::fold;
use rea_engine::story::{Manifest, Story};

/// For each file that moves, its new path.
pub type Moves = BTreeMap<StoryPath, StoryPath>;
/// The new contents of files, by their paths before any move.
pub type Texts = BTreeMap<StoryPath, Vec<u8>>;

pub fn moved<'a>(moves: &'a Moves, path: &'a StoryPath) -> &'a StoryPath {
    moves.get(path).unwrap_or(path)
}

pub struct Overlay {
    beneath: Arc<dyn Files>,
    /// By the folded path, as a folder finds its files.
    placed: BTreeMap<String, (StoryPath, Origin)>,
    hidden: BTreeSet<StoryPath>,
}

enum Origin {
    Text(Arc<[u8]>),
    File(StoryPath),
}

impl Overlay {
    pub fn new(beneath: &Arc<dyn Files>, moves: &Moves, texts: &Texts) -> Self {
        let files = moves.iter().map(|(from, to)| (to, Origin::File(from.clone())));
        let texts =
            texts.iter().map(|(path, text)| (moved(moves, path), Origin::Text(text[..].into())));
        let placed = files.chain(texts).map(|(path, it)| (fold(path.as_str()), (path.clone(), it)));
        Self {
            beneath: beneath.clone(),
            placed: placed.collect(),
            hidden: moves.keys().cloned().collect(),
        }
    }

    /// `story` over these files, starting at `entry`.
    pub fn story(self, story: &Story, entry: &StoryPath) -> Result<Story, String> {
        let manifest = story.manifest.as_ref().map(|_| Manifest::read(&self));
        let manifest = manifest.transpose().map_err(|cause| cause.to_string())?.flatten();
        let blank = Story::new(Arc::new(self), entry.clone(), story.key.clone());
        let home = story.root.clone().unwrap_or_default();
        let blank = Story { root: story.root.clone(), ..blank };
        blank.described_by(manifest, &home).map_err(|error| error.to_string())
    }
}

impl Files for Overlay {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        match self.placed.get(&fold(path.as_str())) {
            Some((_, Origin::Text(text))) => Ok(Box::new(Cursor::new(text.clone()))),
            Some((_, Origin::File(from))) => self.beneath.open(from),
            None => self.beneath.open(&self.find(path)?),
        }
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        if let Some((own, _)) = self.placed.get(&fold(path.as_str())) {
            return Ok(own.clone());
        }
        let found = self.beneath.find(path)?;
        if self.hidden.contains(&found) { Err(FileError::NotFound) } else { Ok(found) }
    }

    fn list(&self) -> Vec<StoryPath> {
        let kept = self.beneath.list().into_iter().filter(|path| !self.hidden.contains(path));
        let placed = self.placed.values().map(|(path, _)| path.clone());
        kept.chain(placed).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
