//! Where a reader says which host can open a hard lock.

use egui::{TextEdit, Ui};

use crate::app::theme::desk;
use crate::app::widgets;

const LONGEST_FIELD: usize = 260;

/// What is typed here is kept from one lock to the next.
#[derive(Default)]
pub struct LockHost {
    /// Whether the lock on show cannot be tried without one.
    pub is_needed: bool,
    pub address: String,
    pub code: String,
}

impl LockHost {
    pub fn ui(&mut self, ui: &mut Ui) {
        let notice = "This part needs a connection to the story’s host, who checks your answer.";
        widgets::status(ui, notice.into());
        let fields = [("Host’s address", &mut self.address), ("Invitation code", &mut self.code)];
        ui.columns(fields.len(), |columns| {
            for (ui, (label, text)) in columns.iter_mut().zip(fields) {
                let label = ui.weak(label);
                let field = TextEdit::singleline(text).char_limit(LONGEST_FIELD);
                ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id);
            }
        });
        ui.add_space(desk::GAP);
    }
}
