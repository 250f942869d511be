//! The index with the samples, ready to be shown.

use rea_engine::program::slug;
use rea_store::library::{Index, Library, LibraryEntry, Origin, Progress, RecentProject};
use rustc_hash::FxHashMap;

use crate::app::request::Request;
use crate::app::samples;

pub struct ShelfItem {
    pub entry: LibraryEntry,
    pub progress: Option<Progress>,
    /// Whether its file has gone.
    pub is_missing: bool,
}

pub struct Catalogue {
    /// The reader's own, the latest to be added first, and then the samples.
    pub books: Vec<ShelfItem>,
    /// The recent projects whose files still exist.
    pub projects: Vec<RecentProject>,
}

impl Catalogue {
    pub fn new(library: &Library, index: &Index) -> Self {
        let progress: FxHashMap<_, _> = index.progress.iter().map(|it| (&it.key, it)).collect();
        let book = |entry: LibraryEntry| ShelfItem {
            progress: progress.get(&entry.key).copied().cloned(),
            is_missing: library.path_of(&entry).is_some_and(|path| !path.exists()),
            entry,
        };
        let entries = index.stories.iter().rev().chain(samples::entries()).cloned();
        let projects = index.projects.iter().filter(|project| project.path.exists());
        Self { books: entries.map(book).collect(), projects: projects.cloned().collect() }
    }
}

/// Whether `texts` hold every word of `query`, whatever their case and accents.
pub fn matches(query: &str, texts: &[&str]) -> bool {
    let text = slug(&texts.join(" "));
    query.split_whitespace().all(|word| text.contains(slug(word).as_str()))
}

impl ShelfItem {
    pub fn sample(&self) -> Option<&str> {
        if let Origin::Sample(name) = &self.entry.origin { Some(name) } else { None }
    }

    pub fn is_tutorial(&self) -> bool {
        self.sample() == Some(samples::TUTORIAL)
    }

    pub fn matches(&self, query: &str) -> bool {
        let LibraryEntry { title, author, description, series, .. } = &self.entry;
        matches(query, &[title, author, description, series.as_ref().map_or("", |it| &it.name)])
    }

    /// The reader's progress, if the story has been started and can be continued.
    pub fn under_way(&self) -> Option<&Progress> {
        self.progress.as_ref().filter(|progress| !progress.finished && !self.is_missing)
    }

    pub fn reading_time(&self) -> String {
        match (self.entry.minutes / 60, self.entry.minutes % 60) {
            (0, minutes) => format!("{minutes} min"),
            (hours, 0) => format!("{hours} h"),
            (hours, minutes) => format!("{hours} h {minutes} min"),
        }
    }

    /// How long it is and how far it has been read, or what is wrong with it.
    pub fn status(&self) -> String {
        let time = self.reading_time();
        match &self.progress {
            _ if self.is_missing => "File not found".into(),
            Some(progress) if progress.finished => format!("{time} · Finished"),
            Some(it) => format!("{time} · {:.0}% read", (100.0 * it.share).clamp(1.0, 99.0)),
            None => time,
        }
    }

    pub fn read(&self) -> Request {
        let entry = Box::new(self.entry.clone());
        Request::ReadEntry { entry, resumes: self.under_way().is_some() }
    }

    /// A package cannot be edited.
    pub fn edit(&self) -> Option<Request> {
        match &self.entry.origin {
            Origin::Sample(name) => Some(Request::EditSample(name.clone())),
            Origin::Project(path) => Some(Request::Edit(path.clone())),
            Origin::Package => None,
        }
    }
}
