//! The pieces of a dialog with labelled rows.

use egui::{Align, Context, Id, Label, Layout, ModalResponse, RichText, ScrollArea, Ui, vec2};

use crate::app::theme::{self, desk};
use crate::app::world::plain_complaint;

/// `page` tells apart contents of different sizes, so that each is measured and centred anew.
pub fn dialog<R>(
    ctx: &Context,
    title: &str,
    page: &str,
    contents: impl FnOnce(&mut Ui) -> R,
) -> ModalResponse<R> {
    theme::modal(ctx, Id::unique((title, page))).show(ctx, |ui| {
        ui.set_width(desk::FORM_WIDTH);
        ui.heading(title);
        ui.add_space(desk::GAP);
        contents(ui)
    })
}

/// The rows, which scroll rather than push the buttons out of the window.
pub fn body<R>(ui: &mut Ui, rows: impl FnOnce(&mut Ui) -> R) -> R {
    let height = ui.ctx().content_rect().height() * desk::FORM_HEIGHT_SHARE;
    let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
    area.auto_shrink([false, true]).show(ui, rows).inner
}

/// `contents` is given the id of the label.
pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui, Id) -> R) -> R {
    let shown = ui.horizontal_top(|ui| {
        let room = vec2(desk::FORM_LABEL, ui.spacing().interact_size.y);
        let name = ui.allocate_ui_with_layout(room, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(room);
            ui.weak(label).id
        });
        ui.push_id(label, |ui| ui.vertical(|ui| contents(ui, name.inner)).inner).inner
    });
    shown.inner
}

/// Text that lines up with its row's label.
pub fn value(ui: &mut Ui, text: impl Into<RichText>) {
    ui.horizontal(|ui| ui.add(Label::new(text.into()).wrap()));
}

pub fn hint(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().weak());
}

pub fn error(ui: &mut Ui, message: &str) {
    ui.colored_label(theme::palette(ui.ctx()).error, plain_complaint(message));
}

pub fn buttons<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(desk::GAP);
    ui.horizontal(add).inner
}
