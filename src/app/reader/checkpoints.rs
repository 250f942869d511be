//! The dialog that lists the checkpoints a reader has passed.

use egui::{Button, Context, Id, ScrollArea, Sides, TextWrapMode, Ui};
use rea_engine::runtime::Reading;

use crate::app::theme::{self, desk};
use crate::app::widgets;

pub enum Exit {
    Restore(usize),
    Close,
}

pub fn ui(ctx: &Context, reading: &Reading) -> Option<Exit> {
    let shown = theme::modal(ctx, Id::unique("checkpoints")).show(ctx, |ui| {
        ui.set_width(desk::DIALOG_WIDTH);
        let title = |ui: &mut Ui| _ = ui.heading("Checkpoints");
        let closed = Sides::new().show(ui, title, |ui| ui.button("Close").clicked()).1;
        if reading.can_save() {
            ui.weak("Places to go back to, the latest first.");
        } else {
            ui.label("The story has turned going back to a checkpoint off here.");
        }
        let height = ctx.content_rect().height() * desk::SAVES_HEIGHT_SHARE;
        let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
        let chosen = area.show(ui, |ui| list(ui, reading)).inner;
        chosen.map(Exit::Restore).or(closed.then_some(Exit::Close))
    });
    let dismissed = shown.should_close().then_some(Exit::Close);
    shown.inner.or(dismissed)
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
