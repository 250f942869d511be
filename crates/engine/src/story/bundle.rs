//! A story as a web page holds it, which needs no decoder of packages or manifests. Only the engine
//! in the same page ever reads it, so it has no version.
//!
//! It is a row of fields, each after its length as four bytes, lowest first: the JSON of `Head`,
//! and then the path and the contents of each file. A file that the browser loads for itself has
//! the length `OUTSIDE`, and no contents.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::layout::fold;
use super::{Relocated, Story, from_deep_json};
use crate::program::Details;
use crate::source::{FileError, Files, MediaReader, StoryPath};

const OUTSIDE: u32 = u32::MAX;

/// What opening the story's package gave.
#[derive(Serialize, Deserialize)]
struct Head {
    entry: StoryPath,
    details: Details,
    is_relocated: bool,
}

pub struct Bundle {
    head: Head,
    files: BTreeMap<StoryPath, Option<Arc<[u8]>>>,
    /// The real path for each folded one.
    spellings: BTreeMap<String, StoryPath>,
}

impl Bundle {
    /// Without any files yet.
    pub fn new(story: &Story) -> Self {
        let is_relocated = story.manifest.as_ref().is_some_and(|it| it.relocated);
        Self::with(Head {
            entry: story.entry.clone(),
            details: story.details.clone(),
            is_relocated,
        })
    }

    fn with(head: Head) -> Self {
        Self { head, files: BTreeMap::new(), spellings: BTreeMap::new() }
    }

    pub fn story(self: &Arc<Self>) -> Story {
        let Head { entry, details, is_relocated } = &self.head;
        let files: Arc<dyn Files> = self.clone();
        let files = if *is_relocated { Arc::new(Relocated(files)) } else { files };
        Story { details: details.clone(), ..Story::new(files, entry.clone(), String::new()) }
    }
    pub fn insert(&mut self, path: StoryPath, contents: Option<&[u8]>) {
        self.spellings.entry(fold(path.as_str())).or_insert_with(|| path.clone());
        self.files.insert(path, contents.map(Into::into));
    }

    /// Whether the browser is to load the file at `path`.
    pub fn is_outside(&self, path: &StoryPath) -> bool {
        self.files.get(path).is_some_and(Option::is_none)
    }

    pub fn to_bytes(&self) -> serde_json::Result<Vec<u8>> {
        let (head, mut bytes) = (serde_json::to_vec(&self.head)?, Vec::new());
        let files = self.files.iter();
        let files = files.flat_map(|(path, it)| [Some(path.as_str().as_bytes()), it.as_deref()]);
        for field in [Some(&head[..])].into_iter().chain(files) {
            bytes.extend(field.map_or(OUTSIDE, |it| it.len() as u32).to_le_bytes());
            bytes.extend(field.unwrap_or_default());
        }
        Ok(bytes)
    }

    /// `None` if they are damaged.
    pub fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let mut bundle = Self::with(from_deep_json(take_field(&mut bytes)??).ok()?);
        while !bytes.is_empty() {
            let path = str::from_utf8(take_field(&mut bytes)??).ok()?;
            bundle.insert(StoryPath::new(path).ok()?, take_field(&mut bytes)?);
        }
        Some(bundle)
    }
}

fn take_field<'a>(bytes: &mut &'a [u8]) -> Option<Option<&'a [u8]>> {
    match u32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?) {
        OUTSIDE => Some(None),
        length => bytes.split_off(..length as usize).map(Some),
    }
}

impl Files for Bundle {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        let contents = self.files.get(&self.find(path)?).cloned().flatten();
        let outside = || FileError::Other("only the browser can read it".into());
        Ok(Box::new(Cursor::new(contents.ok_or_else(outside)?)))
    }

    fn list(&self) -> Vec<StoryPath> {
        self.files.keys().cloned().collect()
    }

    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        self.find(path).map(drop)
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        let exact = self.files.get_key_value(path).map(|(path, _)| path);
        let found = exact.or_else(|| self.spellings.get(&fold(path.as_str())));
        found.cloned().ok_or(FileError::NotFound)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_back_in_any_letter_case_and_a_cut_bundle_is_refused() {
        let path = |name| StoryPath::new(name).unwrap();
        let mut bundle = Bundle::new(&crate::testing::story(""));
        bundle.insert(path("Café.rea"), Some(b"Open."));
        bundle.insert(path("sign.png"), None);
        let bytes = bundle.to_bytes().unwrap();
        let read = Bundle::from_bytes(&bytes).unwrap();
        assert_eq!(read.read(&path("CAFE\u{301}.rea"), 99).unwrap(), b"Open.");
        assert!(read.is_outside(&read.find(&path("Sign.PNG")).unwrap()));
        assert!(Bundle::from_bytes(&bytes[..bytes.len() - 1]).is_none());
    }
}
