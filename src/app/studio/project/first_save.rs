//! Asks for a new story's title, which also names its folder.

use std::path::{Path, PathBuf};

use egui::{Id, Key, TextEdit, Ui};

use crate::app::dialog::{self, Dialog};
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::work::{Task, finished};

pub struct Named {
    pub title: String,
    pub parent: PathBuf,
}

pub struct FirstSave {
    title: String,
    place: FolderChoice,
    wants_focus: bool,
}

impl FirstSave {
    pub fn new(title: String, host: &Host) -> Self {
        Self { title, place: FolderChoice::new(host), wants_focus: true }
    }

    /// `Some(None)` if it was cancelled.
    pub fn ui(&mut self, host: &Host) -> Option<Option<Named>> {
        let shown = Dialog::form("Save your story", "").show(&host.ctx, |ui| {
            let id = Id::unique("new story's title");
            widgets::focus_when_opened(
                ui,
                &mut self.wants_focus,
                id,
                0..self.title.chars().count(),
            );
            let field = dialog::row(ui, "Title", |ui, label| {
                let field = TextEdit::singleline(&mut self.title).id(id).return_key(None);
                let field = field.margin(desk::TOOL_PADDING);
                ui.add(field.desired_width(f32::INFINITY)).labelled_by(label)
            });
            dialog::row(ui, "Folder", |ui, _| self.place.ui(ui, &self.title, host));
            let is_ready = !self.title.trim().is_empty();
            let is_entered = field.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let answer = dialog::answers(ui, is_ready, &[("Save", true), ("Cancel", false)]);
            answer.or((is_ready && is_entered).then_some(true))
        });
        let named = Named { title: self.title.trim().into(), parent: self.place.parent.clone() };
        shown.or(false).map(|saves| saves.then_some(named))
    }
}

/// Where a story is to get a folder of its own.
pub struct FolderChoice {
    pub parent: PathBuf,
    choosing: Option<Task<Option<PathBuf>>>,
    failure: Option<String>,
}

impl FolderChoice {
    pub fn new(host: &Host) -> Self {
        Self { parent: host.platform.stories_folder.clone(), choosing: None, failure: None }
    }

    pub fn ui(&mut self, ui: &mut Ui, title: &str, host: &Host) {
        match finished(&mut self.choosing) {
            Some(Ok(Some(parent))) => self.parent = parent,
            Some(Err(failure)) => self.failure = Some(failure),
            Some(Ok(None)) | None => {}
        }
        dialog::value(ui, self.parent.join(rea_store::folder_name(title)).display().to_string());
        if ui.button("Choose another place…").clicked() && self.choosing.is_none() {
            let (dialogs, parent) = (host.platform.dialogs.clone(), self.parent.clone());
            self.failure = None;
            self.choosing = Some(Task::spawn(&host.ctx, move || {
                dialogs
                    .choose(FileKind::ParentFolder, parent.ancestors().find(|it| Path::is_dir(it)))
            }));
        }
        if let Some(failure) = &self.failure {
            dialog::error(ui, failure);
        }
    }
}

/// The first heading that is plain words, without its marks.
pub fn first_heading(lines: impl Iterator<Item = String>) -> Option<String> {
    /// A title stands near the top.
    const LINES: usize = 200;
    lines.take(LINES).find_map(|line| {
        let title = line.trim().strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ')?;
        let title = title.replace(['*', '_', '\\'], "").trim().to_owned();
        (!title.is_empty() && !title.contains(['{', '['])).then_some(title)
    })
}
