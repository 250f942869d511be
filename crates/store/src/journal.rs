//! Unsaved text, kept where it outlasts a crash.
//!
//! Whoever writes a journal holds a lock beside it, which the system lifts when that program ends
//! in any way. So a journal that can be locked has been left behind, and no other is touched.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use rea_engine::source::StoryPath;
use rea_engine::story::{Format, FormatFault};
use serde::{Deserialize, Serialize};

use crate::json::json_files;
use crate::{JsonError, read_json, write_atomically};

const FOLDER: &str = "journal";
const FORMAT: Format = Format { name: Some("rea-journal"), version: 1, in_words: "a journal" };

/// What one story has that its files do not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unsaved {
    /// Where the story's first file is, unless it has never been saved.
    pub story: Option<PathBuf>,
    /// That file's path inside the story.
    pub entry: StoryPath,
    pub files: Vec<UnsavedFile>,
}

impl Unsaved {
    /// Gives its files' paths from `root`, since the story may now be taken to start in another
    /// folder than when this was written.
    pub fn rebased(mut self, root: Option<&Path>) -> Self {
        let height = self.entry.folders().count() + 1;
        let before = self.story.as_deref().and_then(|first| first.ancestors().nth(height));
        for file in &mut self.files {
            let now = || {
                let place = before?.join(file.path.as_str());
                StoryPath::new(place.strip_prefix(root?).ok()?.to_str()?).ok()
            };
            if let Some(path) = now() {
                file.path = path;
            }
        }
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnsavedFile {
    pub path: StoryPath,
    pub text: String,
    /// The hash of what the file held when it was last seen, if there was one.
    pub base: Option<String>,
}

pub struct Journal {
    path: PathBuf,
    /// Taken at the first write, so that a story that is only looked at leaves nothing.
    lock: Option<File>,
}

impl Journal {
    pub fn new(data_folder: &Path) -> Self {
        let name = format!("{:032x}.json", fastrand::u128(..));
        Self { path: data_folder.join(FOLDER).join(name), lock: None }
    }

    /// The journals that no running program holds, newest first. Each is held until dropped.
    pub fn left_behind(data_folder: &Path) -> impl Iterator<Item = Self> + use<> {
        let mut paths = json_files(&data_folder.join(FOLDER));
        paths.sort_by_cached_key(|path| path.metadata().and_then(|it| it.modified()).ok());
        let held = |path: PathBuf| Some(Self { lock: Some(lock(&path).ok()?), path });
        paths.into_iter().rev().filter_map(held).filter(|journal| journal.path.exists())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn read(&self) -> io::Result<Unsaved> {
        match read_json(&FORMAT, &self.path) {
            Err(JsonError::Format(FormatFault::TooNew(_))) => {
                Err(io::Error::other("it needs a newer version of Rea Studio"))
            }
            unsaved => unsaved.map_err(io::Error::other)?.ok_or(io::ErrorKind::NotFound.into()),
        }
    }

    /// With no file unsaved, the journal is removed.
    pub fn write(&mut self, unsaved: &Unsaved) -> io::Result<()> {
        if unsaved.files.is_empty() {
            return if self.path.exists() { fs::remove_file(&self.path) } else { Ok(()) };
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        if self.lock.is_none() {
            self.lock = Some(lock(&self.path)?);
        }
        write_atomically(&self.path, &serde_json::to_vec(&FORMAT.labelled(unsaved))?)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if self.lock.take().is_some() && !self.path.exists() {
            _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

fn lock(journal: &Path) -> io::Result<File> {
    let path = journal.with_extension("lock");
    let file = File::options().write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
        // On a drive without locks, an unguarded journal is better than none.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::source::Slice;

    use super::*;

    const FIRST: &str = include_str!("../../../tests/fixtures/journals/version-1.json");

    fn read(json: &str) -> io::Result<Unsaved> {
        let data = tempfile::tempdir().unwrap();
        fs::create_dir(data.path().join(FOLDER)).unwrap();
        fs::write(data.path().join("journal/old.json"), json).unwrap();
        let read = Journal::left_behind(data.path()).next().unwrap().read();
        assert!(data.path().join("journal/old.json").exists());
        read
    }

    #[test]
    fn the_first_format_is_read_and_a_newer_or_torn_one_is_refused_but_kept() {
        assert_eq!(read(FIRST).unwrap().files[1].text, "Žltý čln.\n");
        let newer = FIRST.replace("\"format_version\": 1", "\"format_version\": 2");
        assert!(read(&newer).unwrap_err().to_string().contains("newer version"));
        assert!(read(FIRST.slice(..40)).is_err());
    }

    #[test]
    fn the_text_of_a_file_that_its_project_does_not_use_comes_back_to_that_file() {
        let entry = StoryPath::new("story/notes.rea").unwrap();
        let files = vec![UnsavedFile { path: entry.clone(), text: String::new(), base: None }];
        let unsaved = Unsaved { story: Some("/tale/story/notes.rea".into()), entry, files };
        let path =
            |root: &str| unsaved.clone().rebased(Some(root.as_ref())).files[0].path.to_string();
        assert_eq!([path("/tale"), path("/tale/story")], ["story/notes.rea", "notes.rea"]);
    }

    #[test]
    fn a_journal_has_one_holder_and_leaves_nothing_once_emptied() {
        let (data, mut unsaved) = (tempfile::tempdir().unwrap(), read(FIRST).unwrap());
        let mut journal = Journal::new(data.path());
        journal.write(&unsaved).unwrap();
        assert_eq!(Journal::left_behind(data.path()).count(), 0);
        drop(journal);

        let mut heir = Journal::left_behind(data.path()).next().unwrap();
        assert_eq!(heir.read().unwrap(), unsaved);
        assert_eq!(Journal::left_behind(data.path()).count(), 0);
        unsaved.files.clear();
        heir.write(&unsaved).unwrap();
        drop(heir);
        assert_eq!(fs::read_dir(data.path().join(FOLDER)).unwrap().count(), 0);
    }
}
