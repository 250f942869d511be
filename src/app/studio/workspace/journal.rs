//! Keeps the project's unsaved text in a journal, and takes back what a crash left in one.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rea_engine::source::{Severity, StoryPath};
use rea_store::{Journal, Unsaved, UnsavedFile};
use ropey::Rope;

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::document::{Digest, Document};
use crate::app::work::{Outcome, Queue, Task, finished, lock};

/// How long edits are gathered for one write.
const PAUSE: Duration = Duration::from_millis(400);

/// Handed over in the frame of the edit, so that it is written even if the window then freezes.
struct Snapshot {
    story: Option<PathBuf>,
    entry: StoryPath,
    files: Vec<(StoryPath, Rope, Option<Digest>)>,
}

/// A journal that was left behind, and its files as they are on disk.
struct Inherited {
    journal: Journal,
    unsaved: Unsaved,
    documents: Vec<Document>,
}

struct Shared {
    journal: Mutex<Journal>,
    /// What the write in the queue will take.
    unwritten: Mutex<Option<Snapshot>>,
}

pub struct JournalWriter {
    claiming: Option<Task<Option<Inherited>>>,
    /// `None` until the journal has been claimed.
    shared: Option<Arc<Shared>>,
    /// Separate from the host's disk queue, so that no large file delays the journal.
    queue: Queue,
    writes: Vec<Task<()>>,
    is_failing: bool,
    /// The revision and the base of each file in the last snapshot.
    written: Option<Vec<(u64, Option<Digest>)>>,
}

impl JournalWriter {
    pub fn new(project: &Project, host: &Host) -> Self {
        let (data_folder, files) = (host.platform.data_folder.clone(), project.story.files.clone());
        let (story, wanted) = (project.first_file(), project.journal.clone());
        let root = project.story.root.clone();
        let claiming = host.disk.run(move || {
            Ok(Journal::left_behind(&data_folder).find_map(|journal| {
                let unsaved = journal.read().ok().filter(|unsaved| match &wanted {
                    Some(wanted) => journal.path() == wanted,
                    None => story.is_some() && unsaved.story == story,
                })?;
                let unsaved = unsaved.rebased(root.as_deref());
                let documents = unsaved.files.iter().map(|UnsavedFile { path, .. }| {
                    let read = Document::read(&*files, path);
                    read.unwrap_or_else(|_| Document::new(path.clone(), ""))
                });
                let documents = documents.collect();
                Some(Inherited { journal, unsaved, documents })
            }))
        });
        Self {
            claiming: Some(claiming),
            shared: None,
            queue: Queue::new(&host.ctx),
            writes: Vec::new(),
            is_failing: false,
            written: None,
        }
    }

    pub fn follow(&mut self, project: &mut Project, host: &mut Host) {
        if let Some(claimed) = finished(&mut self.claiming) {
            let journal = match host.notices.check(claimed).flatten() {
                Some(inherited) => inherited.restore(project, host),
                None => Journal::new(&host.platform.data_folder),
            };
            self.shared =
                Some(Arc::new(Shared { journal: journal.into(), unwritten: None.into() }));
        }
        self.writes.retain(|write| {
            let Some(written) = write.poll() else { return true };
            if let (Err(failure), false) = (&written, self.is_failing) {
                host.notices.tell(Severity::Warning, failure);
            }
            self.is_failing = written.is_err();
            false
        });
        let unsaved = || project.documents().iter().filter(|document| document.is_unsaved());
        let state = Some(unsaved().map(|it| (it.buffer.revision(), it.on_disk())).collect());
        if self.shared.is_some() && state != self.written {
            self.written = state;
            self.send(project, unsaved());
        }
    }

    /// The writer has chosen to give up what is unsaved.
    pub fn discard(&mut self, project: &Project) {
        self.send(project, std::iter::empty());
    }

    fn send<'a>(&mut self, project: &Project, documents: impl Iterator<Item = &'a Document>) {
        let Some(shared) = self.shared.clone() else { return };
        let files = documents.map(|it| (it.path.clone(), it.buffer.text().clone(), it.on_disk()));
        let (story, entry) = (project.first_file(), project.story.entry.clone());
        let snapshot = Snapshot { story, entry, files: files.collect() };
        if lock(&shared.unwritten).replace(snapshot).is_none() {
            self.writes.push(self.queue.run_cancellable(move |wanted| {
                // When the studio closes, the wait is cut short and the queue finishes the write.
                wanted.after(PAUSE);
                shared.write()
            }));
        }
    }
}

impl Drop for JournalWriter {
    fn drop(&mut self) {
        self.writes.clear();
    }
}

impl Shared {
    fn write(&self) -> Outcome<()> {
        let Some(snapshot) = lock(&self.unwritten).take() else { return Ok(()) };
        let mut journal = lock(&self.journal);
        journal.write(&snapshot.spell()).map_err(|cause| {
            let path = journal.path().display();
            format!("cannot keep a copy of your unsaved text in {path}: {cause}. Save often")
        })
    }
}

impl Snapshot {
    fn spell(self) -> Unsaved {
        let files = self.files.into_iter().map(|(path, text, base)| UnsavedFile {
            path,
            text: text.to_string(),
            base: base.map(Digest::to_hex),
        });
        Unsaved { story: self.story, entry: self.entry, files: files.collect() }
    }
}

impl Inherited {
    fn restore(self, project: &mut Project, host: &mut Host) -> Journal {
        let mut names = Vec::new();
        for (file, document) in self.unsaved.files.iter().zip(self.documents) {
            let base = file.base.as_deref().and_then(Digest::from_hex);
            project.include(document).recover(&file.text, base);
            names.push(file.path.as_str());
        }
        let message = format!("your unsaved text in {} has been recovered", names.join(", "));
        host.notices.tell(Severity::Info, &message);
        host.ctx.request_repaint();
        self.journal
    }
}
