//! A labelled line of text that stands for a value, with room for what is wrong with it.

use egui::{Align2, Label, Response, RichText, TextEdit, Ui};

use crate::app::theme::{self, desk};
use crate::app::widgets;

const LONGEST_TEXT: usize = 500;

#[derive(Default)]
pub struct Field {
    text: String,
    /// The value as it was last shown.
    shown: String,
    is_edited: bool,
    /// The limit in characters, if it is not `LONGEST_TEXT`.
    longest: Option<usize>,
    pub error: Option<String>,
}

impl Field {
    pub fn long(characters: usize) -> Self {
        Self { longest: Some(characters), ..Self::default() }
    }

    /// Shows `value`, and returns what was typed over it once the field is left or Enter pressed.
    pub fn ui(&mut self, ui: &mut Ui, label: &str, hint: &str, value: &str) -> Option<String> {
        let response = self.line(ui, label, hint);
        if response.has_focus() {
            return None;
        }
        if !self.is_edited && self.shown != value {
            self.text = value.into();
            self.shown = value.into();
            self.error = None;
            ui.request_repaint();
        }
        self.take_edit().inspect(|_| ui.request_repaint())
    }

    /// For text that is sent and not kept. Returns whether Enter was pressed in it.
    pub fn entry(&mut self, ui: &mut Ui, label: &str, hint: &str) -> bool {
        widgets::is_entered(&self.line(ui, label, hint))
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// What has been typed and not yet handed over.
    pub fn take_edit(&mut self) -> Option<String> {
        std::mem::take(&mut self.is_edited).then(|| self.text().into())
    }

    /// Shows a failure under the field, and passes a success on.
    pub fn check<T>(&mut self, outcome: Result<T, String>) -> Option<T> {
        self.error = outcome.as_ref().err().map(|cause| widgets::plain_message(cause));
        outcome.ok()
    }

    fn line(&mut self, ui: &mut Ui, label: &str, hint: &str) -> Response {
        let row = ui.horizontal_top(|ui| {
            let name = widgets::field_label(ui, desk::WORLD_LABEL, label.into());
            let rest = ui.vertical(|ui| {
                let edit = TextEdit::singleline(&mut self.text)
                    .id_salt(label)
                    .hint_text(RichText::new(hint).italics())
                    .align(Align2::LEFT_CENTER)
                    .char_limit(self.longest.unwrap_or(LONGEST_TEXT))
                    .margin(desk::TOOL_PADDING)
                    .desired_width(f32::INFINITY);
                let response = ui.add(edit).labelled_by(name);
                if let Some(error) = &self.error {
                    let color = theme::palette(ui.ctx()).error;
                    ui.add(Label::new(RichText::new(error).small().color(color)).wrap());
                }
                response
            });
            rest.inner
        });
        self.is_edited |= row.inner.changed();
        row.inner
    }
}
