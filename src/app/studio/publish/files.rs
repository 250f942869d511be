//! The list of the files that a package will hold.

use egui::{Label, RichText, Sense, Sides, Ui, vec2};
use rea_store::{Listing, in_units};

use crate::app::theme::desk;
use crate::app::{dialog, widgets};

/// A longer list scrolls, as its half row shows.
const ROWS_SHOWN: f32 = 8.5;

pub fn ui(ui: &mut Ui, listing: &Listing) {
    let count = listing.files.len();
    dialog::value(
        ui,
        format!("{}, {}", widgets::counted(count, "file"), in_units(listing.bytes())),
    );
    let height = ui.text_style_height(&egui::TextStyle::Small) + desk::TOOL_GAP;
    ui.allocate_ui(vec2(ui.available_width(), height * ROWS_SHOWN.min(count as f32)), |ui| {
        ui.spacing_mut().interact_size.y = height;
        widgets::list(ui, "shipped", height, count, |ui, index| {
            let file = &listing.files[index];
            let name = |ui: &mut Ui| {
                let name = Label::new(RichText::new(file.path.as_str()).small());
                ui.add(name.truncate().sense(Sense::hover()))
            };
            Sides::new().height(height).shrink_left().show(ui, name, |ui| {
                ui.add_space(desk::INSET);
                dialog::hint(ui, &in_units(file.bytes));
                if let Some(mark) = file.mark {
                    widgets::warning_label(ui, RichText::new(mark).small());
                }
            });
        });
    });
    for remark in &listing.remarks {
        widgets::warning_label(ui, RichText::new(widgets::plain_message(remark)).small());
    }
}
