//! The modal dialog that every screen uses, and helpers for dialogs with labelled rows.

use egui::{Align2, Color32, Context, Frame, Id, Label, Modal, RichText};
use egui::{ScrollArea, Sides, TextWrapMode, Ui, Vec2};

use super::theme::{self, desk};
use super::widgets;

pub struct Dialog<'a> {
    title: &'a str,
    heading: Heading,
    width: f32,
    modal: Modal,
}

enum Heading {
    None,
    Plain,
    Spaced,
    WithCloseButton,
}

pub struct Shown<R> {
    pub inner: R,
    /// Closed by Escape, a click outside or the Close button.
    pub is_dismissed: bool,
}

impl<'a> Dialog<'a> {
    pub fn new(title: &'a str) -> Self {
        let modal = Modal::new(Id::unique(("dialog", title)));
        Self { title, heading: Heading::Plain, width: desk::DIALOG_WIDTH, modal }
    }

    /// `page` is part of the id, so that egui measures and centres each page of the form anew.
    pub fn form(title: &'a str, page: &str) -> Self {
        let modal = Modal::new(Id::unique(("dialog", title, page)));
        Self { title, heading: Heading::Spaced, width: desk::FORM_WIDTH, modal }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    pub fn without_heading(self) -> Self {
        Self { heading: Heading::None, ..self }
    }

    pub fn with_close_button(self) -> Self {
        Self { heading: Heading::WithCloseButton, ..self }
    }

    pub fn anchor(mut self, corner: Align2, offset: Vec2) -> Self {
        self.modal.area = self.modal.area.anchor(corner, offset);
        self
    }

    pub fn undimmed(self) -> Self {
        Self { modal: self.modal.backdrop_color(Color32::TRANSPARENT), ..self }
    }

    pub fn show<R>(self, ctx: &Context, contents: impl FnOnce(&mut Ui) -> R) -> Shown<R> {
        let mut is_closed = false;
        let shown = self.modal.frame(Frame::window(&ctx.global_style())).show(ctx, |ui| {
            ui.set_width(self.width);
            match self.heading {
                Heading::None => {}
                Heading::Plain => _ = ui.heading(self.title),
                Heading::Spaced => {
                    ui.heading(self.title);
                    ui.add_space(desk::GAP);
                }
                Heading::WithCloseButton => {
                    let title = RichText::new(self.title).heading();
                    let title =
                        |ui: &mut Ui| widgets::story_label(ui, title, TextWrapMode::Truncate);
                    let close = |ui: &mut Ui| ui.button("Close").clicked();
                    is_closed = Sides::new().shrink_left().show(ui, title, close).1;
                }
            }
            contents(ui)
        });
        let is_dismissed = is_closed || shown.should_close();
        if is_dismissed {
            ctx.request_repaint();
        }
        Shown { inner: shown.inner, is_dismissed }
    }
}

impl<T> Shown<Option<T>> {
    /// The user's answer, or `dismissed` if the dialog was dismissed.
    pub fn or(self, dismissed: T) -> Option<T> {
        self.inner.or(self.is_dismissed.then_some(dismissed))
    }
}

/// A modal question. The first option is the primary button, and Escape answers `on_escape`.
/// No button takes the focus, so that a stray key cannot answer.
pub fn ask<T: Copy>(
    ctx: &Context,
    title: &str,
    detail: &str,
    options: &[(&str, T)],
    on_escape: Option<T>,
) -> Option<T> {
    let shown = Dialog::new(title).show(ctx, |ui| {
        ui.label(detail);
        answers(ui, true, options)
    });
    shown.inner.or(on_escape.filter(|_| shown.is_dismissed))
}

/// A button for each answer. The first is the primary one, enabled only if `is_ready`.
pub fn answers<T: Copy>(ui: &mut Ui, is_ready: bool, options: &[(&str, T)]) -> Option<T> {
    buttons(ui, |ui| {
        let mut given = None;
        for (index, &(label, answer)) in options.iter().enumerate() {
            let button = match index {
                0 => widgets::primary_if(ui, is_ready, label),
                _ => ui.button(label),
            };
            if button.clicked() {
                given = Some(answer);
                ui.request_repaint();
            }
        }
        given
    })
}

/// For contents that may take up to this share of the window's height.
pub fn scroll_area(ui: &Ui, share: f32) -> ScrollArea {
    let height = ui.ctx().content_rect().height() * share;
    ScrollArea::vertical().min_scrolled_height(height).max_height(height)
}

/// The scrolling part of a form, so that its rows cannot push the buttons out of the window.
pub fn body<R>(ui: &mut Ui, rows: impl FnOnce(&mut Ui) -> R) -> R {
    scroll_area(ui, desk::FORM_HEIGHT_SHARE).auto_shrink([false, true]).show(ui, rows).inner
}

/// `contents` is given the id of the label.
pub fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui, Id) -> R) -> R {
    let shown = ui.horizontal_top(|ui| {
        let id = widgets::field_label(ui, desk::FORM_LABEL, RichText::new(label).weak());
        ui.push_id(label, |ui| ui.vertical(|ui| contents(ui, id)).inner).inner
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
    ui.colored_label(theme::palette(ui.ctx()).error, widgets::plain_message(message));
}

pub fn buttons<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(desk::GAP);
    ui.horizontal(add).inner
}
