//! Copies of the stories' covers, so that the shelf is drawn without opening a story.

use std::fs::{self, File};
use std::path::PathBuf;

use rea_engine::source::{FileError, Files, MediaReader, StoryPath};
use rea_engine::story::Story;
use xxhash_rust::xxh3::xxh3_64;

use super::Index;
use super::entry::is_plain_name;
use crate::folder::entries;
use crate::write_atomically;

const LARGEST: usize = 32 << 20;

/// A folder of pictures, each named by its hash.
pub struct Covers(pub(super) PathBuf);

impl Covers {
    /// Returns the name of the copy.
    pub(super) fn add(&self, story: &Story) -> Option<String> {
        let bytes = story.files.read(&story.cover()?, LARGEST).ok()?;
        let name = format!("{:016x}", xxh3_64(&bytes));
        fs::create_dir_all(&self.0).ok()?;
        write_atomically(&self.0.join(&name), &bytes).ok().map(|()| name)
    }

    /// Deletes those that only `before` uses.
    pub(super) fn prune(&self, before: &Index, now: &Index) {
        let used: Vec<_> = now.stories.iter().filter_map(|it| it.cover.as_ref()).collect();
        let old = before.stories.iter().filter_map(|it| it.cover.as_ref());
        for name in old.filter(|name| is_plain_name(name) && !used.contains(name)) {
            _ = fs::remove_file(self.0.join(name));
        }
    }
}

impl Files for Covers {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        Ok(Box::new(File::open(self.0.join(path.as_str()))?))
    }

    fn list(&self) -> Vec<StoryPath> {
        let names = entries(&self.0).map(|file| file.file_name());
        names.filter_map(|name| StoryPath::new(name.to_str()?).ok()).collect()
    }
}
