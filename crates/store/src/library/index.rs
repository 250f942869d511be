//! `library.json`: all that the shelf shows. `docs/formats.md` describes it.

use std::ops::{Deref, DerefMut};
use std::path::PathBuf;

use jiff::Timestamp;
use rea_engine::story::{Format, Story};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::LibraryEntry;
use crate::open_story;

pub(super) const FORMAT: Format =
    Format { name: Some("rea-library"), version: 1, in_words: "a library's index" };
const RECENT_PROJECTS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Index {
    pub stories: Items<LibraryEntry>,
    /// Kept apart from `stories`, since progress stays when a story is removed, as its saves do.
    pub progress: Items<Progress>,
    /// The latest first.
    pub projects: Items<RecentProject>,
}

/// How far a story has been read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub key: String,
    pub read_at: Timestamp,
    /// From 0 to 1.
    pub share: f64,
    pub chapter: String,
    pub finished: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecentProject {
    pub path: PathBuf,
    pub title: String,
}

impl RecentProject {
    /// A project is listed by its folder, and any other story by its first file.
    pub fn of(story: &Story) -> Option<Self> {
        let root = story.root.as_ref()?;
        let path =
            if story.manifest.is_some() { root.clone() } else { root.join(story.entry.as_str()) };
        Some(Self { path, title: story.details.title.to_string() })
    }
}

impl Index {
    pub fn note_progress(&mut self, progress: Progress) {
        self.progress.retain(|other| other.key != progress.key);
        self.progress.push(progress);
    }

    pub fn note_project(&mut self, project: RecentProject) {
        // A story may have been listed by its file before it had a manifest, or by another file.
        let is_the_same = |other: &RecentProject| {
            let home = || Some(RecentProject::of(&open_story(&other.path).ok()?)?.path);
            other.path == project.path
                || (other.path.starts_with(&project.path) && home().as_ref() == Some(&project.path))
        };
        self.projects.retain(|other| !is_the_same(other));
        self.projects.insert(0, project);
        self.projects.truncate(RECENT_PROJECTS);
    }
}

/// A list whose broken items are left out of sight, and written back as they were.
#[derive(Clone, Debug, PartialEq)]
pub struct Items<T> {
    sound: Vec<T>,
    broken: Vec<Json>,
}

impl<T> Default for Items<T> {
    fn default() -> Self {
        Self { sound: Vec::new(), broken: Vec::new() }
    }
}

impl<T> Deref for Items<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.sound
    }
}

impl<T> DerefMut for Items<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.sound
    }
}

impl<T: Serialize> Serialize for Items<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeSeq;
        let mut list = serializer.serialize_seq(None)?;
        self.sound.iter().try_for_each(|item| list.serialize_element(item))?;
        self.broken.iter().try_for_each(|item| list.serialize_element(item))?;
        list.end()
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Items<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut items = Self::default();
        for json in Vec::<Json>::deserialize(deserializer)? {
            match T::deserialize(&json) {
                Ok(item) => items.sound.push(item),
                Err(_) => items.broken.push(json),
            }
        }
        Ok(items)
    }
}
