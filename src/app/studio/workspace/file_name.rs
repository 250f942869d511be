//! Asks for the name of a new file, or for a new name for a file or a folder.

use std::ops::Range;

use egui::{Id, Key, TextEdit};
use rea_engine::lang::is_editable;
use rea_engine::source::{FileError, StoryPath};
use rea_engine::story::layout::{PART_FOLDERS, is_among, windows_objection};
use rea_store::Change;

use super::tree::Tree;
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::widgets;

pub enum Purpose {
    New { joins: bool },
    RenameFile(StoryPath),
    RenameFolder(StoryPath),
}

pub struct NameDialog {
    purpose: Purpose,
    name: String,
    wants_focus: bool,
}

impl NameDialog {
    pub fn new(purpose: Purpose) -> Self {
        let name = match &purpose {
            Purpose::New { .. } => String::new(),
            Purpose::RenameFile(path) | Purpose::RenameFolder(path) => path.to_string(),
        };
        Self { purpose, name, wants_focus: true }
    }

    /// Returns whether the dialog was closed.
    pub fn ui(&mut self, project: &mut Project, tree: &Tree, host: &Host) -> bool {
        let (title, action, hint) = match self.purpose {
            Purpose::New { .. } => {
                ("New file", "Create", "A slash makes a folder, as in chapters/harbour.")
            }
            _ => (
                "Rename or move",
                "Rename",
                "A slash puts it in a folder. The story’s text is mended to match.",
            ),
        };
        let shown = Dialog::new(title).show(&host.ctx, |ui| {
            let (label, id) = (ui.label("Name"), Id::unique("file's name"));
            let selected = self.own_name();
            widgets::focus_when_opened(ui, &mut self.wants_focus, id, selected);
            let field = TextEdit::singleline(&mut self.name).id(id).desired_width(f32::INFINITY);
            let field = ui.add(field.return_key(None)).labelled_by(label.id);
            let change = self.change(&project.story.entry).and_then(|change| match &change {
                Change::Create { path, .. } | Change::Rename { to: path, .. } if tree.has(path) => {
                    Err(Some(format!("“{path}” is there already")))
                }
                _ => Ok(change),
            });
            match &change {
                Err(Some(cause)) => widgets::error_label(ui, widgets::plain_message(cause)),
                _ => ui.weak(hint),
            };
            if let Purpose::New { joins } = &mut self.purpose {
                ui.checkbox(joins, "Make it part of the story");
            }
            let is_entered = field.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let answer = dialog::answers(ui, change.is_ok(), &[(action, true), ("Cancel", false)]);
            let change = change.ok().filter(|_| is_entered || answer == Some(true));
            change.map(|change| project.change(change, host)).is_some() || answer.is_some()
        });
        shown.inner || shown.is_dismissed
    }

    /// The characters after its folders and before its ending, so that typing does not move it.
    fn own_name(&self) -> Range<usize> {
        let (folders, name) = self.name.split_at(self.name.rfind('/').map_or(0, |at| at + 1));
        let is_file = matches!(self.purpose, Purpose::RenameFile(_));
        let stem = name.rsplit_once('.').filter(|_| is_file).map_or(name, |(stem, _)| stem);
        let start = folders.chars().count();
        start..start + stem.chars().count()
    }

    /// The error is `None` while there is nothing to do yet.
    fn change(&self, first: &StoryPath) -> Result<Change, Option<String>> {
        let explained = |cause: FileError| (cause == FileError::Outside).then(|| cause.to_string());
        let typed = StoryPath::new(self.name.trim()).map_err(explained)?;
        let ending_like = |file: &StoryPath| {
            StoryPath::new(&format!("{typed}.{}", file.extension())).map_err(explained)
        };
        let path = match &self.purpose {
            Purpose::New { .. } if !is_editable(&typed) => ending_like(first)?,
            Purpose::RenameFile(file) if !typed.has_extension(file.extension()) => {
                ending_like(file)?
            }
            _ => typed.clone(),
        };
        if let Some(objection) = windows_objection(path.as_str()) {
            return Err(Some(objection));
        }
        match &self.purpose {
            &Purpose::New { joins } => {
                let goes_beside = is_among(first, PART_FOLDERS) && path.folders().next().is_none();
                let beside = first.sibling(path.as_str()).ok().filter(|_| goes_beside);
                Ok(Change::Create { path: beside.unwrap_or(path), joins })
            }
            Purpose::RenameFile(from) | Purpose::RenameFolder(from) if *from == path => Err(None),
            Purpose::RenameFile(from) | Purpose::RenameFolder(from) => {
                Ok(Change::Rename { from: from.clone(), to: path })
            }
        }
    }
}
