//! The story being written, and those of its files that are open.

mod changes;
mod first_save;
mod linked;
mod on_disk;
mod rewrite;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_engine::lang::is_editable;
use rea_engine::source::{MemoryFiles, StoryPath};
use rea_engine::story::{OpenError, Story};
use rea_store::{MissingPart, open_for_editing, open_story, reopen_story};

use self::changes::Changes;
pub use self::changes::Finished;
pub use self::first_save::FolderChoice;
use self::linked::LinkedEdit;
use self::on_disk::OnDisk;
pub use self::on_disk::are_alike;
pub use self::rewrite::Rewrite;
use super::SourceLocation;
use super::document::Document;
use super::drafts::Drafts;
use crate::app::host::Host;
use crate::app::work::{Outcome, Task, finished};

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
    pub missing: Option<MissingPart>,
    /// The journal whose text it was opened to recover.
    pub journal: Option<PathBuf>,
    rereading: Option<Task<OnDisk>>,
    /// Never empty: the first is the story's entry.
    documents: Vec<Document>,
    active: usize,
    opening: Option<Task<Opened>>,
    changes: Changes,
    linked: Vec<LinkedEdit>,
}

impl Project {
    fn new(story: Story, entry: Document) -> Self {
        Self {
            story,
            used: [entry.path.clone()].into(),
            fault: None,
            missing: None,
            journal: None,
            rereading: None,
            documents: vec![entry],
            active: 0,
            opening: None,
            changes: Changes::default(),
            linked: Vec::new(),
        }
    }

    pub fn open(path: &Path) -> Outcome<Self> {
        let story = open_for_editing(path).map_err(|error| error.to_string())?;
        let read = |file| {
            let read = Document::read(&*story.files, file);
            read.map_err(|cause| OpenError { path: path.to_owned(), cause }.to_string())
        };
        let named = open_story(path).map_or(story.entry.clone(), |opened| opened.entry);
        let mut project = Self::new(story.clone(), read(&story.entry)?);
        if named != story.entry {
            project.documents.push(read(&named)?);
            project.active = 1;
        }
        project.missing = MissingPart::of(&story);
        Ok(project)
    }

    pub fn untitled() -> Self {
        Self::unsaved(StoryPath::untitled(), &rea_store::first_words("A New Story"))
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

    /// From the first heading, or else the first file's name.
    pub fn suggested_title(&self) -> String {
        let lines = self.documents[0].buffer.text().lines().map(String::from);
        first_save::first_heading(lines).unwrap_or_else(|| self.story.entry.stem().into())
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
            self.linked.iter_mut().for_each(|edit| edit.forget(&document.path));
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

    /// Whether no file has been opened, closed or edited since these were its revisions.
    pub fn is_at(&self, revisions: &[(StoryPath, u64)]) -> bool {
        revisions.iter().map(|(path, revision)| (path, *revision)).eq(self.revisions())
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
        self.changes.is_busy() || self.documents.iter().any(Document::is_busy)
    }

    /// Whether a file is on its way into the editor.
    pub fn is_opening(&self) -> bool {
        self.opening.is_some()
    }

    /// Takes back the latest edit, or makes again the one last taken back, in whichever file.
    pub fn undo_anywhere(&mut self, is_redo: bool) {
        let buffers = self.documents.iter_mut().map(|it| &mut it.buffer).enumerate();
        let found = match is_redo {
            true => buffers
                .filter(|(_, it)| it.can_redo())
                .min_by_key(|(_, it)| it.text_id_after_redo()),
            false => buffers.filter(|(_, it)| it.can_undo()).max_by_key(|(_, it)| it.text_id()),
        };
        let Some((index, buffer)) = found else { return };
        if is_redo {
            buffer.redo()
        } else {
            buffer.undo()
        }
        if is_editable(&self.documents[index].path) {
            self.active = index;
            self.documents[index].has_tab = true;
        }
    }

    /// Takes an undo or a redo in one file to the others that were changed with it.
    pub fn follow_linked_edits(&mut self) {
        self.linked.iter_mut().for_each(|edit| edit.follow(&mut self.documents));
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
            return self.ask_for_title(host);
        }
        self.documents.iter_mut().for_each(Document::save);
        self.start_disk_tasks(host);
    }

    pub fn check_disk(&mut self) {
        self.documents.iter_mut().for_each(Document::check_disk);
    }

    /// Reads the manifest and the presets again.
    pub fn reread(&mut self, host: &Host) {
        let story = self.story.clone();
        self.rereading = Some(host.disk.run(move || {
            OnDisk::of(reopen_story(&story).map_err(|error| error.to_string())?, &story)
        }));
    }

    /// Returns whether `reread` has found the story changed.
    pub fn catch_up_on_manifest(&mut self) -> bool {
        // A change that is running will bring a newer story.
        if self.changes.is_running() {
            return false;
        }
        match finished(&mut self.rereading) {
            Some(Ok(on_disk)) => {
                let is_changed = !are_alike(&self.story, &on_disk.story);
                self.take_in(on_disk, Some(&self.active().path.clone()));
                return is_changed;
            }
            Some(Err(fault)) => self.fault = Some(fault),
            None => {}
        }
        false
    }

    /// Puts the story's first file first among the documents, and makes `active` the active one.
    fn take_in(&mut self, OnDisk { story, first, missing }: OnDisk, active: Option<&StoryPath>) {
        let open = self.documents.iter().position(|it| it.path == story.entry);
        let first = open.map(|index| self.documents.remove(index)).or(first);
        self.documents.insert(0, first.unwrap_or_else(|| Document::new(story.entry.clone(), "")));
        self.active = self.documents.iter().position(|it| Some(&it.path) == active).unwrap_or(0);
        self.active_mut().has_tab = true;
        self.story = story;
        self.missing = missing;
        self.fault = None;
    }

    pub fn ask_about_conflicts(&mut self, host: &Host) {
        if let Some(root) = &self.story.root {
            _ = self.documents.iter_mut().any(|document| document.ask_about_conflict(root, host));
        }
    }

    /// Applies the results of finished background work, and starts what is due. Returns whether
    /// the story's files have been moved or mended.
    pub fn catch_up(&mut self, host: &mut Host) -> bool {
        self.documents.iter_mut().for_each(|document| document.catch_up(host));
        if let Some((document, range, focus)) = host.notices.take_result(&mut self.opening) {
            let file = document.path.clone();
            self.include(document);
            self.go(SourceLocation { file, range }, focus, host);
        }
        let has_changed = self.catch_up_on_changes(host);
        self.start_disk_tasks(host);
        has_changed
    }

    fn start_disk_tasks(&mut self, host: &Host) {
        if !self.changes.is_running() {
            self.documents.iter_mut().for_each(|it| it.start_disk_task(&self.story, host));
        }
    }
}
