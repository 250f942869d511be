//! Keeps the project's unsaved text in a journal, and takes back what a crash left in one.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::Context;
use rea_engine::source::{Severity, StoryPath};
use rea_store::{Journal, Unsaved, UnsavedFile};
use ropey::Rope;

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::document::{Digest, Document};
use crate::app::work::{self, Task, finished};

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

pub struct Keeper {
    claiming: Option<Task<Option<Inherited>>>,
    scribe: Option<(Sender<Snapshot>, JoinHandle<()>)>,
    failures: Option<Receiver<String>>,
    /// The revision and the base of each file in the last snapshot.
    written: Option<Vec<(u64, Option<Digest>)>>,
}

impl Keeper {
    pub fn new(project: &Project, host: &Host) -> Self {
        let (data_folder, files) = (host.machine.data_folder.clone(), project.story.files.clone());
        let (story, wanted) = (project.first_file(), project.journal.clone());
        let claiming = host.disk.run(move || {
            Ok(Journal::left_behind(&data_folder).find_map(|journal| {
                let unsaved = journal.read().ok().filter(|unsaved| match &wanted {
                    Some(wanted) => journal.path() == wanted,
                    None => story.is_some() && unsaved.story == story,
                })?;
                let documents = unsaved.files.iter().map(|UnsavedFile { path, .. }| {
                    let read = Document::read(&*files, path);
                    read.unwrap_or_else(|_| Document::new(path.clone(), ""))
                });
                let documents = documents.collect();
                Some(Inherited { journal, unsaved, documents })
            }))
        });
        Self { claiming: Some(claiming), scribe: None, failures: None, written: None }
    }

    pub fn follow(&mut self, project: &mut Project, host: &mut Host) {
        if let Some(claimed) = finished(&mut self.claiming) {
            let journal = match host.notices.check(claimed).flatten() {
                Some(inherited) => inherited.restore(project, host),
                None => Journal::new(&host.machine.data_folder),
            };
            self.start(journal, host.ctx.clone());
        }
        if let Some(failure) = self.failures.as_ref().and_then(|it| it.try_iter().last()) {
            host.notices.tell(Severity::Warning, &failure);
        }
        let unsaved = || project.documents().iter().filter(|document| document.is_unsaved());
        let state = Some(unsaved().map(|it| (it.buffer.revision(), it.on_disk())).collect());
        if self.scribe.is_some() && state != self.written {
            self.written = state;
            self.send(project, unsaved());
        }
    }

    /// The writer has chosen to give up what is unsaved.
    pub fn discard(&self, project: &Project) {
        self.send(project, std::iter::empty());
    }

    fn send<'a>(&self, project: &Project, documents: impl Iterator<Item = &'a Document>) {
        let Some((snapshots, _)) = &self.scribe else { return };
        let files = documents.map(|it| (it.path.clone(), it.buffer.text().clone(), it.on_disk()));
        let (story, entry) = (project.first_file(), project.story.entry.clone());
        _ = snapshots.send(Snapshot { story, entry, files: files.collect() });
    }

    fn start(&mut self, mut journal: Journal, ctx: Context) {
        let ((snapshots, inbox), (complaints, failures)) = (channel::<Snapshot>(), channel());
        let thread = work::spawn("journal", move || {
            let mut was_failing = false;
            while let Ok(mut snapshot) = inbox.recv() {
                let due = Instant::now() + PAUSE;
                while let Some(wait) = due.checked_duration_since(Instant::now())
                    && let Ok(newer) = inbox.recv_timeout(wait)
                {
                    snapshot = newer;
                }
                let written = journal.write(&inbox.try_iter().last().unwrap_or(snapshot).spell());
                if let (Err(cause), false) = (&written, was_failing) {
                    _ = complaints.send(format!(
                        "cannot keep a copy of your unsaved text in {}: {cause}. Save often",
                        journal.path().display()
                    ));
                    ctx.request_repaint();
                }
                was_failing = written.is_err();
            }
        });
        (self.scribe, self.failures) = (thread.map(|thread| (snapshots, thread)), Some(failures));
    }
}

impl Drop for Keeper {
    /// Waits for the last write.
    fn drop(&mut self) {
        if let Some((snapshots, thread)) = self.scribe.take() {
            drop(snapshots);
            _ = thread.join();
        }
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
