//! Asks for a new name, and changes every file at once or none.

use std::sync::Arc;

use rea_analysis::symbols::{Mention, Replacement, Symbol, Symbols};
use rea_engine::program::FileId;
use rea_engine::source::Severity;

use super::picker;
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::studio::document::Document;
use crate::app::work::{Outcome, Task, finished};
use crate::app::{theme, widgets};

/// The replacements in a file, and the file as it is on disk if it was not open.
type Change = (FileId, Vec<Replacement>, Option<Document>);

pub struct Rename {
    symbols: Arc<Symbols>,
    symbol: Symbol,
    title: String,
    name: String,
    refusal: Option<String>,
    task: Option<Task<Vec<Change>>>,
}

impl Rename {
    pub fn new(symbols: Arc<Symbols>, definition: &Mention) -> Self {
        let (symbol, name) = (definition.symbol.clone(), symbols.text(definition).to_owned());
        let title = format!("New name for “{name}”");
        Self { symbols, symbol, title, name, refusal: None, task: None }
    }

    /// Returns whether it is still open.
    pub fn ui(&mut self, project: &mut Project, host: &mut Host) -> bool {
        match finished(&mut self.task).map(|changes| self.apply(changes?, project, host)) {
            Some(Ok(())) => return false,
            Some(Err(why)) => self.refusal = Some(widgets::sentence(&why)),
            None => {}
        }
        let is_entered =
            picker::dialog(&host.ctx, &self.title, &mut self.name, |ui, _, is_entered| {
                if let Some(why) = &self.refusal {
                    let color = theme::palette(ui.ctx()).error;
                    widgets::status(ui, egui::RichText::new(why).color(color));
                }
                widgets::primary(ui, "Rename").clicked() || is_entered
            });
        if is_entered == Some(true) {
            self.start(project, host);
        }
        is_entered.is_some()
    }

    fn start(&mut self, project: &Project, host: &Host) {
        let symbols = self.symbols.clone();
        let symbol = self.symbol.clone();
        let name = self.name.clone();
        let story = project.draft();
        let open = Vec::from_iter(project.revisions().map(|(path, _)| path.clone()));
        self.refusal = None;
        self.task = Some(Task::spawn(&host.ctx, move || {
            let changes =
                symbols.rename(&symbol, &name, &story)?.into_iter().map(|(file, edits)| {
                    let path = &symbols.program.file(file).path;
                    let read = (!open.contains(path)).then(|| Document::read(&*story.files, path));
                    let read =
                        read.transpose().map_err(|cause| format!("cannot open {path}: {cause}"))?;
                    Ok((file, edits, read))
                });
            changes.collect()
        }));
    }

    fn apply(&self, changes: Vec<Change>, project: &mut Project, host: &mut Host) -> Outcome<()> {
        let program = &self.symbols.program;
        // Every file is checked, since an edit may have added a mention to one that had none.
        for (id, file) in (0..).map(FileId).zip(&program.files) {
            let change = changes.iter().find(|(own, ..)| *own == id);
            let document = project.document(&file.path).or(change.and_then(|it| it.2.as_ref()));
            if document.map_or(change.is_some(), |it| *it.buffer.text() != file.text) {
                let path = &file.path;
                return Err(format!("{path} has changed meanwhile; close this and try again"));
            }
        }
        let (files, places) = (changes.len(), changes.iter().map(|it| it.1.len()).sum::<usize>());
        for (file, edits, read) in changes {
            if let Some(document) = read {
                project.include(document);
            }
            let path = &program.file(file).path;
            let documents = project.documents_mut().iter_mut();
            documents.filter(|it| it.path == *path).for_each(|it| it.buffer.rewrite(&edits));
        }
        if files > 1 {
            let message = format!("renamed in {places} places in {files} files");
            host.notices.tell(Severity::Info, &message);
        }
        Ok(())
    }
}
