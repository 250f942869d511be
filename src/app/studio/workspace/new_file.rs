//! Asks for the name of a new source file.

use egui::{Key, TextEdit};
use rea_engine::lang::is_editable;
use rea_engine::source::{FileError, StoryPath};

use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::widgets;

#[derive(Default)]
pub struct NewFileDialog {
    name: String,
}

impl NewFileDialog {
    /// Returns whether the dialog was closed.
    pub fn ui(&mut self, project: &Project, host: &Host, make: impl FnOnce(StoryPath)) -> bool {
        let shown = Dialog::new("New file").show(&host.ctx, |ui| {
            let label = ui.label("Name");
            let field = TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY);
            let field = ui.add(field.return_key(None)).labelled_by(label.id);
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            let path = self.path(project);
            match &path {
                Err(cause @ FileError::Outside) => {
                    widgets::error_label(ui, widgets::sentence(&cause.to_string()))
                }
                _ => ui.weak("A slash makes a folder, as in chapters/harbour."),
            };
            let is_entered = field.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let answer = dialog::answers(ui, path.is_ok(), &[("Create", true), ("Cancel", false)]);
            let is_made =
                path.ok().filter(|_| is_entered || answer == Some(true)).map(make).is_some();
            is_made || answer.is_some()
        });
        shown.inner || shown.is_dismissed
    }

    /// A name without an extension gets that of the story's first file.
    fn path(&self, project: &Project) -> Result<StoryPath, FileError> {
        let path = StoryPath::new(self.name.trim())?;
        let ending = project.story.entry.as_str().rsplit_once('.').map_or("rea", |(_, it)| it);
        if is_editable(&path) { Ok(path) } else { StoryPath::new(&format!("{path}.{ending}")) }
    }
}
