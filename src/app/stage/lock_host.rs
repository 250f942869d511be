//! Where a reader says which host can open a hard lock.

use egui::{Key, TextEdit, Ui};

use crate::app::theme::desk;
use crate::app::widgets;

const LONGEST_FIELD: usize = 260;

/// What is typed here is kept from one lock to the next.
#[derive(Default)]
pub struct LockHost {
    /// Whether the current lock needs a host.
    pub is_needed: bool,
    pub address: String,
    pub code: String,
}

impl LockHost {
    /// Returns whether Enter was pressed in the last field, which leads on to the answer.
    pub fn ui(&mut self, ui: &mut Ui) -> bool {
        let notice = "This part needs a connection to the story’s host, who checks your answer.";
        widgets::status(ui, notice.into());
        ui.add_space(desk::GAP / 2.0);
        let mut is_left = false;
        let fields = [("Host’s address", &mut self.address), ("Invitation code", &mut self.code)];
        ui.columns(fields.len(), |columns| {
            for (ui, (label, text)) in columns.iter_mut().zip(fields) {
                let label = ui.weak(label);
                let field = TextEdit::singleline(text).char_limit(LONGEST_FIELD);
                let field = ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id);
                is_left = field.lost_focus();
            }
        });
        ui.add_space(desk::GAP);
        is_left && ui.input(|input| input.key_pressed(Key::Enter))
    }
}
