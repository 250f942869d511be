//! Edits that are worked out on another thread, and then made in every file at once or in none.

use std::sync::Arc;

use rea_analysis::editing::Edited;
use rea_engine::lang::is_editable;
use rea_engine::program::Program;
use rea_engine::source::StoryPath;
use rea_engine::story::Story;

use super::Project;
use super::linked::LinkedEdit;
use crate::app::host::Host;
use crate::app::studio::SourceLocation;
use crate::app::studio::document::Document;
use crate::app::work::{Outcome, Task};

const STALE: &str = "the text has changed meanwhile, so nothing was done; try again";

pub struct Rewrite {
    /// Also gives the files to be changed that were not open.
    task: Task<(Edited, Vec<Document>)>,
    revisions: Vec<(StoryPath, u64)>,
}

impl Rewrite {
    /// `job` works on `program`, and is given the story with its unsaved text.
    pub fn start(
        project: &Project,
        program: Arc<Program>,
        host: &Host,
        job: impl FnOnce(&Story) -> Outcome<Edited> + Send + 'static,
    ) -> Self {
        let story = project.draft();
        let open = Vec::from_iter(
            project.documents.iter().map(|it| (it.path.clone(), it.buffer.text().clone())),
        );
        let task = Task::spawn(&host.ctx, move || {
            let edited = job(&story)?;
            let closed =
                edited.edits.iter().filter(|(path, _)| open.iter().all(|(own, _)| own != path));
            let read = closed.map(|(path, _)| {
                Document::read(&*story.files, path)
                    .map_err(|cause| format!("cannot open {path}: {cause}"))
            });
            let read = read.collect::<Outcome<Vec<_>>>()?;
            let texts = open.iter().map(|(path, text)| (path, text));
            let is_stale = texts.chain(read.iter().map(|it| (&it.path, it.buffer.text()))).any(
                |(path, text)| {
                    program.file_id(path).is_some_and(|id| *text != program.file(id).text)
                },
            );
            if is_stale { Err(STALE.into()) } else { Ok((edited, read)) }
        });
        let revisions = project.revisions().map(|(path, revision)| (path.clone(), revision));
        Self { task, revisions: revisions.collect() }
    }

    /// Makes the edits once they are ready, and gives them.
    pub fn poll(&self, project: &mut Project, host: &Host) -> Option<Outcome<Edited>> {
        Some(self.task.poll()?.and_then(|(edited, read)| {
            if !project.is_at(&self.revisions) {
                return Err(STALE.into());
            }
            for document in read {
                // A route or a sheet of translations is saved with the rest, and needs no tab.
                let document = project.include(document);
                document.has_tab = is_editable(&document.path);
            }
            let mut changed = Vec::new();
            for (path, replacements) in &edited.edits {
                let Some(Document { buffer, .. }) = project.document_mut(path) else { continue };
                let before = buffer.text_id();
                buffer.narrow(None);
                buffer.rewrite(replacements);
                changed.push((path.clone(), [before, buffer.text_id()]));
            }
            changed.retain(|(_, [before, after])| before != after);
            if changed.len() > 1 {
                project.linked.push(LinkedEdit::new(changed));
            }
            if let Some((file, range)) = edited.place.clone() {
                project.show_unfocused(SourceLocation { file, range: Some(range) }, host);
            }
            host.ctx.request_repaint();
            Ok(edited)
        }))
    }
}
