//! Keeps the library's files for every screen, off the interface thread.

pub mod catalogue;

use std::cell::Cell;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;
use rea_engine::program::Name;
use rea_engine::source::{Files, Severity};
use rea_engine::story::Story;
use rea_store::library::{Index, Library, LibraryEntry, LibraryError};
use rea_store::library::{Origin, Progress, RecentProject};
use rea_store::open_story;

use self::catalogue::Catalogue;
use crate::app::file_dialogs::FileDialogs;
use crate::app::notices::Notices;
use crate::app::samples;
use crate::app::work::{Outcome, Queue, Task};

struct Report {
    catalogue: Option<Catalogue>,
    warning: Option<String>,
}

/// Whether the user is told that a change failed.
#[derive(PartialEq)]
enum Failure {
    Told,
    /// For automatic updates, such as progress, whose failure would be reported at every choice.
    Ignored,
}

pub struct Librarian {
    ctx: Context,
    library: Library,
    /// Separate from the host's disk queue, so that no save waits for a large package to be copied.
    queue: Queue,
    reports: VecDeque<Task<Report>>,
    choosing: Option<Task<Option<PathBuf>>>,
    catalogue: Option<Arc<Catalogue>>,
    arrivals: usize,
    followed_link: Cell<Option<Name>>,
}

impl Librarian {
    pub fn new(ctx: &Context, data_folder: &Path) -> Self {
        Self {
            ctx: ctx.clone(),
            library: Library::new(data_folder),
            queue: Queue::new(ctx),
            reports: VecDeque::new(),
            choosing: None,
            catalogue: None,
            arrivals: 0,
            followed_link: Cell::new(None),
        }
    }

    /// None until it has first been read.
    pub fn catalogue(&self) -> Option<Arc<Catalogue>> {
        self.catalogue.clone()
    }

    pub fn covers(&self) -> Arc<dyn Files> {
        Arc::new(self.library.covers())
    }

    /// Whether files that the user gave are still being added.
    pub fn is_adding(&self) -> bool {
        self.arrivals > 0
    }

    pub fn catch_up(&mut self, notices: &mut Notices) {
        if let Some(path) = notices.take_result(&mut self.choosing).flatten() {
            self.add(path);
        }
        while let Some(report) = self.reports.front().and_then(Task::poll) {
            self.reports.pop_front();
            let Some(Report { catalogue, warning }) = notices.check(report) else { continue };
            self.catalogue = catalogue.map(Arc::new).or(self.catalogue.take());
            if let Some(warning) = warning {
                notices.tell(Severity::Warning, &warning);
            }
        }
        if self.reports.is_empty() {
            self.arrivals = 0;
        }
    }

    fn update(
        &mut self,
        failure: Failure,
        change: impl FnOnce(&Library, &mut Index) -> Result<(), LibraryError> + Send + 'static,
    ) {
        let (library, has_catalogue) = (self.library.clone(), self.catalogue.is_some());
        self.reports.push_back(self.queue.run(move || {
            let (index, warning) = match library.update(|index| change(&library, index)) {
                Ok(updated) => (Some(updated.index), updated.warning),
                Err(error) => {
                    // The samples must be listed even if the index cannot be read.
                    let index = (!has_catalogue).then(|| read_index(&library));
                    (index, (failure == Failure::Told).then(|| error.to_string()))
                }
            };
            Ok(Report { catalogue: index.map(|index| Catalogue::new(&library, &index)), warning })
        }));
    }

    /// Reads the index again, and sees which files are still there.
    pub fn refresh(&mut self) {
        self.update(Failure::Told, |_, _| Ok(()));
    }

    pub fn choose(&mut self, dialogs: Arc<dyn FileDialogs>) {
        self.choosing.get_or_insert_with(|| Task::spawn(&self.ctx, move || dialogs.open(None)));
    }

    pub fn add(&mut self, path: PathBuf) {
        self.arrivals += 1;
        self.update(Failure::Told, move |library, index| library.add(index, open_story(&path)?));
    }

    pub fn remove(&mut self, entry: LibraryEntry, with_saves: bool) {
        self.update(Failure::Told, move |library, index| {
            if with_saves {
                library.delete_saves(index, &entry)?;
            }
            library.remove(index, &entry)
        });
    }

    pub fn note_progress(&mut self, progress: Progress) {
        self.update(Failure::Ignored, move |_, index| {
            let mut entries = index.stories.iter().chain(samples::entries());
            if entries.any(|entry| entry.key == progress.key) {
                index.note_progress(progress);
            }
            Ok(())
        });
    }

    pub fn note_project(&mut self, project: RecentProject) {
        self.update(Failure::Ignored, move |_, index| {
            index.note_project(project);
            Ok(())
        });
    }

    /// Opens a story of the shelf, and does `job` with it.
    pub fn open<T: Send + 'static>(
        &mut self,
        entry: LibraryEntry,
        job: impl FnOnce(Story) -> Outcome<T> + Send + 'static,
    ) -> Task<T> {
        if let Origin::Project(path) = entry.origin.clone() {
            // The project may have been edited since its entry was made.
            self.update(Failure::Ignored, move |it, index| it.add(index, open_story(&path)?));
        }
        let library = self.library.clone();
        Task::spawn(&self.ctx, move || job(open(&library, &entry)?))
    }

    /// Notes that a link to the story with this id was clicked.
    pub fn follow_link(&self, id: Name) {
        self.followed_link.set(Some(id));
    }

    /// Opens the story of the link last clicked.
    pub fn linked_story(&self) -> Option<Task<Story>> {
        let (id, library) = (self.followed_link.take()?, self.library.clone());
        Some(self.queue.run(move || {
            let books = Catalogue::new(&library, &read_index(&library)).books.into_iter();
            let wanted = books.filter(|book| book.entry.id.eq_ignore_ascii_case(&id));
            let book = wanted.min_by_key(|book| book.is_missing).ok_or_else(|| {
                format!("that story is not in your library. Add it, and try again; its id is {id}")
            })?;
            open(&library, &book.entry)
        }))
    }
}

/// An index that cannot be read counts as empty.
fn read_index(library: &Library) -> Index {
    library.update(|_| Ok(())).map(|it| it.index).unwrap_or_default()
}

fn open(library: &Library, entry: &LibraryEntry) -> Outcome<Story> {
    match &entry.origin {
        Origin::Sample(name) => samples::open(name),
        _ => library.open(entry).map_err(|error| error.to_string()),
    }
}
