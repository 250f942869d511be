//! The reader's stories: an index, with copies of their packages and covers.

mod covers;
mod entry;
mod index;
mod series;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use rea_engine::source::{decode, limits};
use rea_engine::story::{FormatFault, HardLocks, OpenError, Story};

use self::covers::Covers;
pub use self::entry::{LibraryEntry, Origin};
pub use self::index::{Index, Progress, RecentProject};
pub use self::series::Series;
use crate::atomic::stream_atomically;
use crate::json::{JsonError, read_json, write_json};
use crate::{Slots, open_story, read_save};

#[derive(Debug, thiserror::Error)]
pub enum LibraryError {
    #[error("cannot {verb} {}: {cause}", path.display())]
    File { verb: &'static str, path: PathBuf, cause: io::Error },
    #[error(
        "{} is from a newer Rea Studio (library format {version}), so it is left as it is; \
        update the program to see and add your stories", path.display()
    )]
    TooNew { path: PathBuf, version: u32 },
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("the library keeps its newer edition of “{title}”, version {version}")]
    Older { title: String, version: String },
    #[error(
        "this edition of “{0}” lacks the signature of the one in the library; \
        to replace that one, remove it first"
    )]
    OtherSigner(String),
}

fn cannot(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> LibraryError {
    move |cause| LibraryError::File { verb, path: path.to_owned(), cause }
}

/// The index after a change.
pub struct Updated {
    pub index: Index,
    /// What the user should know, if the index had to be made anew.
    pub warning: Option<String>,
}

#[derive(Clone)]
pub struct Library {
    data_folder: PathBuf,
}

impl Library {
    pub fn new(data_folder: &Path) -> Self {
        Self { data_folder: data_folder.to_owned() }
    }

    fn index_path(&self) -> PathBuf {
        self.data_folder.join("library.json")
    }

    fn packages(&self) -> PathBuf {
        self.data_folder.join("packages")
    }

    pub fn covers(&self) -> Covers {
        Covers(self.data_folder.join("covers"))
    }

    /// Where a story is read from. A sample is nowhere on disk.
    pub fn path_of(&self, entry: &LibraryEntry) -> Option<PathBuf> {
        match &entry.origin {
            Origin::Sample(_) => None,
            Origin::Package => Some(self.packages().join(format!("{}.reast", entry.key))),
            Origin::Project(path) => Some(path.clone()),
        }
    }

    /// Opens a story that is on disk.
    pub fn open(&self, entry: &LibraryEntry) -> Result<Story, OpenError> {
        let story = open_story(&self.path_of(entry).unwrap_or_default())?;
        // The copy of a package without an id would have a key of its own.
        Ok(if story.is_package() { Story { key: entry.key.clone(), ..story } } else { story })
    }

    /// Changes the index as it is on disk, where another window may have changed it too.
    pub fn update(
        &self,
        change: impl FnOnce(&mut Index) -> Result<(), LibraryError>,
    ) -> Result<Updated, LibraryError> {
        // If either fails, so does any writing, with a message that names the file.
        _ = fs::create_dir_all(&self.data_folder);
        let _turn = File::create(self.data_folder.join("library.lock")).inspect(|it| _ = it.lock());
        let Updated { index: before, warning } = self.load()?;
        let mut index = before.clone();
        change(&mut index)?;
        if index != before {
            self.write(&index)?;
            self.covers().prune(&before, &index);
        }
        Ok(Updated { index, warning })
    }

    fn write(&self, index: &Index) -> Result<(), LibraryError> {
        let path = self.index_path();
        write_json(&index::FORMAT, &path, index).map_err(cannot("write", &path))
    }

    fn load(&self) -> Result<Updated, LibraryError> {
        let path = self.index_path();
        match read_json(&index::FORMAT, &path) {
            Ok(index) => Ok(Updated { index: index.unwrap_or_default(), warning: None }),
            Err(JsonError::File(cause)) => Err(cannot("read", &path)(io::Error::other(cause))),
            Err(JsonError::Format(fault)) => match fault {
                FormatFault::TooNew(version) => Err(LibraryError::TooNew { path, version }),
                FormatFault::Damaged(cause) => self.recover(&cause),
                FormatFault::OtherKind(_) => self.recover(&fault.to_string()),
            },
        }
    }

    /// Sets a damaged index aside, and makes a new one from the packages.
    fn recover(&self, cause: &str) -> Result<Updated, LibraryError> {
        let (path, time) = (self.index_path(), Timestamp::now().as_millisecond());
        let kept = self.data_folder.join(format!("library-damaged-{time}.json"));
        fs::rename(&path, &kept).map_err(cannot("set aside the damaged", &path))?;
        let mut index = Index::default();
        let mut left_out = String::new();
        for file in fs::read_dir(self.packages()).into_iter().flatten().flatten() {
            let add = || self.add(&mut index, open_story(&file.path())?);
            if let Some(Err(error)) = crate::is_package(&file.path()).then(add) {
                left_out = format!(". Not every package could be put back: {error}");
            }
        }
        self.write(&index)?;
        let warning = format!(
            "the library's index was damaged ({cause}), and is kept as {}. Your packages and \
            saves are safe; add stories in folders again{left_out}",
            kept.display()
        );
        Ok(Updated { index, warning: Some(warning) })
    }

    /// Puts a story that is on disk in the index, in place of any earlier edition.
    pub fn add(&self, index: &mut Index, story: Story) -> Result<(), LibraryError> {
        let mut story = story.whole()?;
        let Some(path) = story.path.clone() else { return Ok(()) };
        let text = story.files.read(&story.entry, limits::SOURCE_BYTES).and_then(decode);
        text.map_err(|cause| OpenError { path: path.clone(), cause })?;
        let is_own_copy = self.packages().canonicalize().is_ok_and(|it| path.parent() == Some(&it));
        // A package without an id is keyed by its first path. Its copy is named after that key.
        let name = path.file_stem().and_then(|it| it.to_str()).filter(|_| is_own_copy);
        let own_key = name.filter(|name| entry::is_plain_name(name));
        story.key = own_key.map_or(story.key, Into::into);
        let origin = match &story.root {
            None => Origin::Package,
            Some(root) if story.manifest.is_some() => Origin::Project(root.clone()),
            Some(_) => Origin::Project(path.clone()),
        };
        let mut entry = LibraryEntry::describe(&story, origin);
        if entry.origin == Origin::Package && own_key.is_none() {
            self.copy_package(index, &entry, &path)?;
        }
        entry.cover = self.covers().add(&story);
        if !index.progress.iter().any(|it| it.key == entry.key) {
            index.progress.extend(self.saved_progress(&story));
        }
        match index.stories.iter_mut().find(|old| old.is_same_book(&entry)) {
            Some(old) => *old = entry,
            None => index.stories.push(entry),
        }
        Ok(())
    }

    fn copy_package(
        &self,
        index: &Index,
        entry: &LibraryEntry,
        from: &Path,
    ) -> Result<(), LibraryError> {
        let Some(copy) = self.path_of(entry) else { return Ok(()) };
        match index.stories.iter().find(|old| old.is_same_book(entry) && copy.exists()) {
            Some(old) if old.signer.is_some() && old.signer != entry.signer => {
                return Err(LibraryError::OtherSigner(old.title.clone()));
            }
            Some(old) if entry.is_older_than(old) => {
                let (title, version) = (old.title.clone(), old.version.clone());
                return Err(LibraryError::Older { title, version });
            }
            _ => {}
        }
        _ = fs::create_dir_all(self.packages());
        let copy_file = |from: &Path, to: &Path| {
            stream_atomically(to, |file| io::copy(&mut File::open(from)?, file).map(drop))
                .map_err(cannot("copy the story to", to))
        };
        copy_file(from, &copy)?;
        // Whoever has the locks file too may host the story from the library.
        match [from, &copy].map(HardLocks::path_beside) {
            [locks, to] if locks.is_file() => copy_file(&locks, &to),
            [_, outdated] => delete(&outdated, |path| fs::remove_file(path)),
        }
    }

    fn saved_progress(&self, story: &Story) -> Option<Progress> {
        let save = read_save(&Slots::new(&self.data_folder, story).autosave_path()).ok()?;
        let key = story.key.clone();
        let share = save.progress?;
        let chapter = save.chapter.into();
        Some(Progress { key, read_at: save.saved_at, share, chapter, finished: share >= 1.0 })
    }

    /// Takes a story off the shelf. A project's files are the user's own, and stay.
    pub fn remove(&self, index: &mut Index, entry: &LibraryEntry) -> Result<(), LibraryError> {
        if let Some(copy) = self.path_of(entry).filter(|_| entry.origin == Origin::Package) {
            delete(&copy, |path| fs::remove_file(path))?;
            delete(&HardLocks::path_beside(&copy), |path| fs::remove_file(path))?;
        }
        index.stories.retain(|other| !other.is_same_book(entry));
        Ok(())
    }

    pub fn delete_saves(
        &self,
        index: &mut Index,
        entry: &LibraryEntry,
    ) -> Result<(), LibraryError> {
        delete(&Slots::folder(&self.data_folder, &entry.key), |path| fs::remove_dir_all(path))?;
        delete(&crate::Consent::path(&self.data_folder, &entry.key), |it| fs::remove_file(it))?;
        if let Some(series) = &entry.series {
            delete(&series.values_path(&self.data_folder, &entry.key), |it| fs::remove_file(it))?;
        }
        index.progress.retain(|progress| progress.key != entry.key);
        Ok(())
    }
}

fn delete(path: &Path, remove: fn(&Path) -> io::Result<()>) -> Result<(), LibraryError> {
    if path.exists() { remove(path).map_err(cannot("delete", path)) } else { Ok(()) }
}
