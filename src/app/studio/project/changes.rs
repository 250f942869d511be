//! The first save, Save As and the changes made in the tree, and how open files follow them.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

use rea_engine::source::{Severity, StoryPath};
use rea_engine::story::Story;
use rea_store::{Change, Changed};

use super::Project;
use super::first_save::{FirstSave, Named};
use super::on_disk::OnDisk;
use crate::app::host::Host;
use crate::app::studio::SourceLocation;
use crate::app::studio::document::Written;
use crate::app::work::{Outcome, Task};

#[derive(Default)]
pub struct Changes {
    first_save: Option<FirstSave>,
    /// The system's dialog for Save As.
    choosing: Option<Task<Option<PathBuf>>>,
    /// Each waits until the story is saved.
    waiting: VecDeque<Change>,
    running: Option<Task<Finished>>,
}

pub struct Finished {
    changed: Changed,
    on_disk: OnDisk,
    /// The documents that were saved along the way, by their old paths.
    written: Vec<(StoryPath, Written)>,
    shows: Option<StoryPath>,
}

impl Finished {
    pub fn new(changed: Changed, before: &Story) -> Outcome<Self> {
        let on_disk = OnDisk::of(changed.story.clone(), before)?;
        Ok(Self { changed, on_disk, written: Vec::new(), shows: None })
    }
}

impl Changes {
    pub fn is_busy(&self) -> bool {
        self.is_asking() || self.is_running() || !self.waiting.is_empty()
    }

    fn is_asking(&self) -> bool {
        self.first_save.is_some() || self.choosing.is_some()
    }

    /// While one runs, it is not known where the files are.
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }
}

impl Project {
    pub(super) fn ask_for_title(&mut self, host: &Host) {
        if !self.changes.is_asking() && !self.changes.is_running() {
            self.changes.first_save = Some(FirstSave::new(self.suggested_title(), host));
            host.ctx.request_repaint();
        }
    }

    pub fn show_first_save(&mut self, host: &Host) {
        let Some(answer) = self.changes.first_save.as_mut().and_then(|it| it.ui(host)) else {
            return;
        };
        self.changes.first_save = None;
        self.active_mut().editor.focus();
        if let Some(Named { title, parent }) = answer {
            self.copy(host, move |story, texts| {
                let folder = rea_store::free_folder(&parent, &title);
                let mut changed = rea_store::save_new(story, texts, &title, &folder)?;
                changed.remarks.push(format!("the story is saved in {}", folder.display()));
                Ok(changed)
            });
        }
    }

    pub fn save_as(&mut self, host: &Host) {
        if self.changes.is_busy() {
            return;
        }
        let (dialogs, mut folder) = (host.platform.dialogs.clone(), self.dialog_folder(host));
        let mut name = self.story.entry.file_name().to_owned();
        if self.story.manifest.is_some() {
            let title = rea_store::folder_name(&self.story.details.title);
            name = format!("{title} copy.{}", self.story.entry.extension());
            let stories = &host.platform.stories_folder;
            folder = folder.map(|it| if it.starts_with(stories) { stories.clone() } else { it });
        }
        let choose = move || dialogs.save(folder.as_deref(), &name);
        self.changes.choosing = Some(Task::spawn(&host.ctx, choose));
    }

    /// Saves the story first, since the change is made to its files.
    pub fn change(&mut self, change: Change, host: &Host) {
        if self.root().is_none() {
            self.ask_for_title(host);
        }
        // A file that has gone is not brought back, as it may be what is being mended.
        self.documents.iter_mut().filter(|it| it.on_disk().is_some()).for_each(|it| it.save());
        self.changes.waiting.push_back(change);
        host.ctx.request_repaint();
    }

    /// Returns whether the story's files have changed.
    pub(super) fn catch_up_on_changes(&mut self, host: &mut Host) -> bool {
        if let Some(target) = host.notices.take_result(&mut self.changes.choosing).flatten() {
            self.copy(host, move |story, texts| rea_store::save_as(story, texts, &target));
        }
        let finished = host.notices.take_result(&mut self.changes.running);
        let has_changed = finished.map(|finished| self.follow(finished, host)).is_some();
        let is_saving = self.documents.iter().any(|document| document.is_busy());
        if !is_saving && !self.changes.is_asking() && !self.changes.is_running() {
            self.start_next_change(host);
        }
        has_changed
    }

    fn start_next_change(&mut self, host: &mut Host) {
        let Some(change) = self.changes.waiting.pop_front() else { return };
        let mut on_disk = self.documents.iter().filter(|document| document.on_disk().is_some());
        if self.root().is_none() || on_disk.any(|document| document.is_unsaved()) {
            self.changes.waiting.clear();
            host.ctx.request_repaint();
            return host
                .notices
                .tell(Severity::Warning, "nothing was changed: save the story first");
        }
        // What was said of an earlier change would look like the result of this one.
        host.notices.clear();
        let (story, trash) = (self.story.clone(), host.platform.trash.clone());
        self.changes.running = Some(host.disk.run(move || {
            let finished = Finished::new(change.apply(&story, &*trash)?, &story)?;
            let shows = if let Change::Create { path, .. } = change { Some(path) } else { None };
            Ok(Finished { shows, ..finished })
        }));
    }

    /// Runs a job that writes the story to another place, with the text that is not saved.
    fn copy(
        &mut self,
        host: &Host,
        job: impl FnOnce(&Story, &BTreeMap<StoryPath, Vec<u8>>) -> Outcome<Changed> + Send + 'static,
    ) {
        let unsaved = self.documents.iter().filter(|it| it.is_unsaved() || it.on_disk().is_none());
        let copies: Vec<_> = unsaved.map(|document| document.text_copy()).collect();
        let story = self.story.clone();
        self.changes.running = Some(host.disk.run(move || {
            let (mut texts, mut written) = (BTreeMap::new(), Vec::new());
            for copy in copies {
                let (bytes, receipt) = copy.encode();
                texts.insert(copy.path.clone(), bytes);
                written.push((copy.path, receipt));
            }
            Ok(Finished { written, ..Finished::new(job(&story, &texts)?, &story)? })
        }));
    }

    /// Takes the changed story, and gives each open file its new path or closes it.
    pub fn follow(&mut self, finished: Finished, host: &mut Host) {
        let Finished { changed, on_disk, written, shows } = finished;
        for (path, written) in &written {
            if let Some(document) = self.document_mut(path) {
                document.note_saved(written);
            }
        }
        let home = self.root().unwrap_or(Path::new("")).to_owned();
        let new_path = |path: &StoryPath| changed.follow(&home.join(path.as_str()));
        let active = new_path(&self.active().path);
        let staying = self.documents.iter().map(|it| it.path.clone());
        let staying: Vec<_> = staying.filter(|it| new_path(it).as_ref() == Some(it)).collect();
        self.documents.retain_mut(|document| {
            let is_free = |new: &StoryPath| *new == document.path || !staying.contains(new);
            // Text that was typed meanwhile is kept, whatever became of its file.
            let typed = || document.buffer.is_modified().then(|| document.path.clone());
            let path = new_path(&document.path).filter(is_free).or_else(typed);
            path.map(|path| document.follow(path)).is_some()
        });
        self.rereading = None;
        self.take_in(on_disk, active.as_ref());
        if let Some(file) = shows {
            self.show(SourceLocation { file, range: None }, host);
        }
        changed
            .remarks
            .iter()
            .for_each(|it| host.notices.tell(Severity::Info, &it.replace('`', "")));
        host.ctx.request_repaint();
    }
}
