//! The dialog that lists the checkpoints a reader has passed.

use egui::{Button, Context, Sides, TextWrapMode, Ui};
use rea_engine::runtime::Reading;

use crate::app::dialog::{self, Dialog};
use crate::app::theme::desk;
use crate::app::widgets;

pub enum Exit {
    Restore(usize),
    Close,
}

pub fn ui(ctx: &Context, reading: &Reading) -> Option<Exit> {
    let shown = Dialog::new("Checkpoints").with_close_button().show(ctx, |ui| {
        if reading.can_save() {
            ui.weak("Places to go back to, the latest first.");
        } else {
            ui.label("The story has turned going back to a checkpoint off here.");
        }
        let area = dialog::scroll_area(ui, desk::SAVES_HEIGHT_SHARE);
        area.show(ui, |ui| list(ui, reading)).inner.map(Exit::Restore)
    });
    shown.or(Exit::Close)
}

fn list(ui: &mut Ui, reading: &Reading) -> Option<usize> {
    let mut chosen = None;
    for (index, checkpoint) in reading.checkpoints().iter().enumerate().rev() {
        let name = widgets::capitalised(&checkpoint.title());
        let title =
            |ui: &mut Ui| _ = widgets::story_label(ui, (&name).into(), TextWrapMode::Truncate);
        let button = |ui: &mut Ui| ui.add_enabled(reading.can_save(), Button::new("Go back"));
        ui.separator();
        let button = Sides::new().shrink_left().show(ui, title, button).1;
        if button.gained_focus() {
            button.scroll_to_me(None);
        }
        if button.accessible_name(format!("Go back: {name}")).clicked() {
            chosen = Some(index);
        }
    }
    chosen
}
