//! The story being written, and those of its files that are open.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_engine::source::{MemoryFiles, Severity, StoryPath};
use rea_engine::story::{OpenError, Story};
use rea_store::open_story;

use super::SourceLocation;
use super::document::Document;
use super::drafts::Drafts;
use super::parts::{self, Reread};
use super::save_as::{Move, Moved};
use crate::app::host::Host;
use crate::app::work::{Outcome, Task, finished};

const FIRST_WORDS: &str = "\
# A New Story

Write here, and the story reads beside you.

* [Knock] Nobody answers.
* [Walk on] The road is long.
";

/// Whether going to a location also focuses the editor.
#[derive(Clone, Copy)]
enum Focus {
    Take,
    Leave,
}

/// A file that has been read, what to select in it, and where the focus then goes.
type Opened = (Document, Option<Range<usize>>, Focus);

pub struct Project {
    /// The story as it is on disk, without unsaved text.
    pub story: Story,
    /// The paths that the story referred to when it was last built.
    pub used: BTreeSet<StoryPath>,
    /// Why the manifest or the presets cannot be followed at present.
    pub fault: Option<String>,
    /// The journal whose text it was opened to recover.
    pub journal: Option<PathBuf>,
    rereading: Option<Task<Reread>>,
    /// Never empty: the first is the story's entry.
    documents: Vec<Document>,
    active: usize,
    opening: Option<Task<Opened>>,
    /// The two halves of Save As. The first tells which document it is for.
    choosing: Option<Task<Option<(usize, PathBuf)>>>,
    moving: Option<Task<Moved>>,
}

impl Project {
    fn new(story: Story, entry: Document) -> Self {
        Self {
            story,
            used: [entry.path.clone()].into(),
            fault: None,
            journal: None,
            rereading: None,
            documents: vec![entry],
            active: 0,
            opening: None,
            choosing: None,
            moving: None,
        }
    }

    pub fn open(path: &Path) -> Outcome<Self> {
        let story = open_story(path).map_err(|error| error.to_string())?;
        let entry = Document::read(&*story.files, &story.entry)
            .map_err(|cause| OpenError { path: path.to_owned(), cause }.to_string())?;
        let mut project = Self::new(story, entry);
        if let Some(whole) = parts::whole_around(&project.story) {
            project.take_in(whole);
        }
        Ok(project)
    }

    pub fn untitled() -> Self {
        Self::unsaved(StoryPath::untitled(), FIRST_WORDS)
    }

    /// A story that has no folder yet.
    pub fn unsaved(path: StoryPath, text: &str) -> Self {
        let key = format!("untitled-{:016x}", fastrand::u64(..));
        let story = Story::new(Arc::new(MemoryFiles::default()), path.clone(), key);
        Self::new(story, Document::new(path, text))
    }

    pub fn root(&self) -> Option<&Path> {
        self.story.root.as_deref()
    }

    pub fn first_file(&self) -> Option<PathBuf> {
        Some(self.root()?.join(self.story.entry.as_str()))
    }

    /// Where file dialogs start. Never the data folder, which is no place for a user's stories.
    pub fn dialog_folder(&self, host: &Host) -> Option<PathBuf> {
        self.root().filter(|root| !root.starts_with(&host.platform.data_folder)).map(Path::to_owned)
    }

    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    pub fn documents_mut(&mut self) -> &mut [Document] {
        &mut self.documents
    }

    pub fn document(&self, path: &StoryPath) -> Option<&Document> {
        self.documents.iter().find(|document| document.path == *path)
    }

    pub fn document_mut(&mut self, path: &StoryPath) -> Option<&mut Document> {
        self.documents.iter_mut().find(|document| document.path == *path)
    }

    /// Adds a document, unless its file is open already. Returns the one that is open.
    pub fn include(&mut self, document: Document) -> &mut Document {
        let open = self.documents.iter().position(|it| it.path == document.path);
        let index = open.unwrap_or_else(|| {
            self.documents.push(document);
            self.documents.len() - 1
        });
        &mut self.documents[index]
    }

    pub fn tabs(&self) -> impl Iterator<Item = &Document> {
        self.documents.iter().filter(|document| document.has_tab)
    }

    /// Closes a tab, unless it is the last. Unsaved text stays, to be saved with the rest.
    pub fn close(&mut self, path: &StoryPath) {
        let Some(index) = self.documents.iter().position(|it| it.path == *path) else { return };
        let mut neighbours = (0..index).rev().chain(index + 1..self.documents.len());
        let Some(next) = neighbours.find(|it| self.documents[*it].has_tab) else { return };
        self.documents[index].has_tab = false;
        if self.active == index {
            self.active = next;
        }
        if index > 0 && !self.documents[index].is_unsaved() && !self.is_busy() {
            self.documents.remove(index);
            self.active -= usize::from(self.active > index);
        }
        self.active_mut().editor.focus();
    }

    pub fn active(&self) -> &Document {
        &self.documents[self.active]
    }

    pub fn active_mut(&mut self) -> &mut Document {
        &mut self.documents[self.active]
    }

    pub fn revisions(&self) -> impl Iterator<Item = (&StoryPath, u64)> {
        self.documents.iter().map(|document| (&document.path, document.buffer.revision()))
    }

    /// The story with the text that is in the editor.
    pub fn draft(&self) -> Story {
        let texts = self.documents.iter().map(|it| (it.path.clone(), it.buffer.text().clone()));
        let drafts = Drafts { texts: texts.collect(), beneath: self.story.files.clone() };
        Story { files: Arc::new(drafts), ..self.story.clone() }
    }

    pub fn is_unsaved(&self) -> bool {
        self.documents.iter().any(Document::is_unsaved)
    }

    /// Whether saving has begun and is not over.
    pub fn is_busy(&self) -> bool {
        self.is_saving_as() || self.documents.iter().any(Document::is_busy)
    }

    fn is_saving_as(&self) -> bool {
        self.choosing.is_some() || self.moving.is_some()
    }

    /// Goes to a place, opening its file first if need be.
    pub fn show(&mut self, place: SourceLocation, host: &Host) {
        self.go(place, Focus::Take, host);
    }

    /// Like `show`, but leaves the keyboard where it is.
    pub fn show_unfocused(&mut self, place: SourceLocation, host: &Host) {
        self.go(place, Focus::Leave, host);
    }

    fn go(&mut self, SourceLocation { file, range }: SourceLocation, focus: Focus, host: &Host) {
        host.ctx.request_repaint();
        let Some(index) = self.documents.iter().position(|document| document.path == file) else {
            let files = self.story.files.clone();
            self.opening = Some(host.disk.run(move || match Document::read(&*files, &file) {
                Ok(document) => Ok((document, range, focus)),
                Err(cause) => Err(format!("cannot open {file}: {cause}")),
            }));
            return;
        };
        self.active = index;
        self.opening = None;
        let Document { editor, buffer, has_tab, .. } = self.active_mut();
        *has_tab = true;
        if let Some(range) = range {
            editor.select_and_centre(buffer, range);
        }
        if let Focus::Take = focus {
            editor.focus();
        }
    }

    /// Saves every file that has changed.
    pub fn save(&mut self, host: &Host) {
        if self.root().is_none() {
            return self.save_as(host);
        }
        self.documents.iter_mut().for_each(Document::save);
        self.start_disk_tasks(host);
    }

    pub fn save_as(&mut self, host: &Host) {
        if self.is_saving_as() {
            return;
        }
        let (dialogs, folder) = (host.platform.dialogs.clone(), self.dialog_folder(host));
        let (index, name) = (self.active, self.active().path.file_name().to_owned());
        self.choosing = Some(Task::spawn(&host.ctx, move || {
            Ok(dialogs.save(folder.as_deref(), &name)?.map(|target| (index, target)))
        }));
    }

    pub fn check_disk(&mut self) {
        self.documents.iter_mut().for_each(Document::check_disk);
    }

    /// Reads the manifest and the presets again.
    pub fn reread(&mut self, host: &Host) {
        let story = self.story.clone();
        self.rereading = Some(host.disk.run(move || parts::reread(&story)));
    }

    /// Returns whether `reread` has found the story changed.
    pub fn catch_up_on_manifest(&mut self) -> bool {
        // Save As refers to documents by index, so they must not be reordered meanwhile.
        if self.is_saving_as() {
            return false;
        }
        match finished(&mut self.rereading) {
            Some(Ok(reread)) => return self.take_in(reread),
            Some(Err(fault)) => self.fault = Some(fault),
            None => {}
        }
        false
    }

    fn take_in(&mut self, Reread { story, first, fault }: Reread) -> bool {
        self.fault = fault;
        if let Some(first) = first {
            let active = self.active().path.clone();
            let open = self.documents.iter().position(|it| it.path == first.path);
            let first = open.map_or(first, |index| self.documents.remove(index));
            self.documents.insert(0, first);
            self.active = self.documents.iter().position(|it| it.path == active).unwrap_or(0);
        }
        let before = std::mem::replace(&mut self.story, story);
        !parts::are_alike(&before, &self.story)
    }

    pub fn ask_about_conflicts(&mut self, host: &Host) {
        if let Some(root) = &self.story.root {
            _ = self.documents.iter_mut().any(|document| document.ask_about_conflict(root, host));
        }
    }

    /// Applies the results of finished background work, and starts what is due.
    pub fn catch_up(&mut self, host: &mut Host) {
        self.documents.iter_mut().for_each(|document| document.catch_up(host));
        if let Some((document, range, focus)) = host.notices.take_result(&mut self.opening) {
            let file = document.path.clone();
            self.include(document);
            self.go(SourceLocation { file, range }, focus, host);
        }
        if let Some((index, target)) = host.notices.take_result(&mut self.choosing).flatten() {
            let plan = Move::new(self, index, target);
            self.moving = Some(host.disk.run(move || plan.carry_out()));
        }
        if let Some(moved) = host.notices.take_result(&mut self.moving) {
            self.adopt(moved, host);
        }
        self.start_disk_tasks(host);
    }

    fn start_disk_tasks(&mut self, host: &Host) {
        // Until a move is over, it is not known where the files are.
        if self.moving.is_none() {
            self.documents.iter_mut().for_each(|it| it.start_disk_task(&self.story, host));
        }
    }

    fn adopt(&mut self, moved: Moved, host: &mut Host) {
        match moved {
            Moved::Copy(target) => {
                host.notices.tell(Severity::Info, &format!("saved a copy as {}", target.display()));
                self.check_disk();
            }
            Moved::Story(story, written) => {
                for (document, written) in self.documents.iter_mut().zip(&written) {
                    document.note_saved(written);
                }
                self.documents[0].path = story.entry.clone();
                self.story = *story;
                self.rereading = None;
            }
        }
    }
}
