//! The rows of a dialog in which a reader gives a name and picks a role.

use egui::{RadioButton, Response, TextEdit, Ui};
use rea_engine::program::Name;
use rea_net::Role;

use crate::app::theme::group;
use crate::app::{dialog, widgets};

const LONGEST_FIELD: usize = 260;

#[derive(Clone, Default)]
pub struct SeatForm {
    pub name: String,
    pub role: Option<Name>,
}

impl SeatForm {
    /// Returns the field for the name.
    pub fn ui(&mut self, ui: &mut Ui, roles: &[Role]) -> Response {
        let name = field(ui, "Your name", &mut self.name, "as the others will see it");
        self.role.take_if(|id| !roles.iter().any(|role| role.id == *id && role.is_free()));
        if !roles.is_empty() {
            dialog::row(ui, "Your role", |ui, _| self.roles(ui, roles));
        }
        name
    }

    fn roles(&mut self, ui: &mut Ui, roles: &[Role]) {
        for role in roles {
            let name = widgets::capitalised(&widgets::in_visual_order(&role.name));
            let label = if role.is_free() { name } else { format!("{name} (taken)") };
            let button = RadioButton::new(self.role.as_ref() == Some(&role.id), label);
            if ui.add_enabled(role.is_free(), button).clicked() {
                self.role = Some(role.id.clone());
            }
            if !role.description.is_empty() {
                egui::Frame::NONE.outer_margin(group::UNDER_RADIO).show(ui, |ui| {
                    let words = egui::RichText::new(&*role.description).weak();
                    widgets::story_label(ui, words, egui::TextWrapMode::Wrap);
                });
            }
        }
        if !roles.iter().any(Role::is_free) {
            dialog::hint(ui, "Every role is taken, so a new reader reads without one.");
        }
        dialog::hint(ui, "Coming back? Give the same name, and you keep your place and your role.");
    }
}

pub fn field(ui: &mut Ui, label: &str, text: &mut String, hint: &str) -> Response {
    dialog::row(ui, label, |ui, label| {
        let field = TextEdit::singleline(text).hint_text(hint).char_limit(LONGEST_FIELD);
        ui.add(field.margin(group::FIELD_MARGIN).desired_width(f32::INFINITY)).labelled_by(label)
    })
}
