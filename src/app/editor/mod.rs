//! The text editor. A [`Buffer`] holds a file's text and history; an [`Editor`] shows it, laying
//! out only the rows in view.

mod access;
mod annotations;
mod assisted;
mod blocks;
mod buffer;
mod commands;
mod document;
mod edit;
mod fields;
mod focus;
mod history;
mod ime;
mod keyboard;
mod keys;
mod layout;
mod lines;
mod mapping;
mod marks;
mod metrics;
mod motion;
mod paint;
mod pointer;
mod problems;
mod scroll;
mod scroll_bar;
mod shape;
#[cfg(test)]
mod tests;
mod text;
mod typing;
mod unread;
mod wrap;

use std::ops::Range;

pub use annotations::Problem;
pub use buffer::Buffer;
use egui::{CursorIcon, Event, Key, Rect, Response, Sense, Ui, Vec2};
pub use fields::{Field, Insertion};
pub use history::TextId;
use layout::Layout;
pub use lines::LineEdit;
pub use marks::Marks;
use paint::View;
use scroll::{Scroll, VisibleRow};
use scroll_bar::ScrollBar;

use super::command::EditCommand;
use super::theme;

/// What to scroll to, once the editor's size is known.
#[derive(Clone, Copy)]
enum Target {
    Caret,
    /// The caret, and this offset a little after it.
    CaretAnd(usize),
    CentredSelection,
}

/// One view of a buffer. When it is given another buffer, it scrolls back to the top.
#[derive(Default)]
pub struct Editor {
    pub assisted: assisted::Assisted,
    pub seen: assisted::Seen,
    pub marks: Option<Marks>,
    scroll: Scroll,
    /// The revision of the text that `scroll` points into.
    revision: u64,
    target: Option<Target>,
    pointer: pointer::Pointer,
    preedit: Option<ime::Preedit>,
    wants_focus: bool,
    /// Whether Escape has just released the focus.
    escaped: bool,
    /// Whether the keyboard was used after the mouse; tooltips then stay out of the way.
    is_typing: bool,
    /// The selection that the desktop was last told of.
    shared: Range<usize>,
}

impl Editor {
    /// Selects `range`, scrolls it to the middle and takes the focus.
    pub fn reveal(&mut self, buffer: &mut Buffer, range: Range<usize>) {
        self.select_and_centre(buffer, range);
        self.focus();
    }

    /// Fills the space available. The response is `changed` if the text was edited here.
    pub fn ui(&mut self, ui: &mut Ui, buffer: &mut Buffer) -> Response {
        let id = ui.make_persistent_id("editor");
        let size = ui.available_size().min(ui.ctx().content_rect().size()).max(Vec2::ZERO);
        let (_, rect) = ui.allocate_space(size);
        self.tab_onward(ui.ctx(), id);
        let mut widget = ui.interact(rect, id, Sense::click_and_drag());

        let revision = buffer.revision();
        // What the program selects, such as a place to fill, is not offered to a middle click.
        if !self.pointer.is_dragging() {
            self.shared = buffer.selection();
        }
        self.handle_input(&widget, buffer);
        self.share_selection(ui.ctx(), buffer);
        self.context_menu(&widget, buffer);
        if buffer.revision() != revision {
            widget.mark_changed();
        }
        self.follow_edits(buffer);
        self.show(ui, &widget, buffer);
        self.show_escape(ui, rect);
        widget
    }

    /// Keeps the same text in view when text above it changes.
    fn follow_edits(&mut self, buffer: &Buffer) {
        match buffer.mapping_since(self.revision) {
            Some(edits) => self.scroll.follow(&edits),
            None => {
                self.scroll = Scroll::default();
                self.pointer = Default::default();
                self.preedit = None;
            }
        }
        self.revision = buffer.revision();
    }

    /// Handles events in the order they came, and takes those it used from the frame's input.
    fn handle_input(&mut self, widget: &Response, buffer: &mut Buffer) {
        // The Tab that brought the focus here must not indent as well.
        let tabbed_in = widget.gained_focus();
        if std::mem::take(&mut self.wants_focus) || widget.clicked() {
            self.take_focus(widget);
        }
        let mut events = widget.ctx.input_mut(|input| std::mem::take(&mut input.events));
        events.retain(|event| {
            self.follow_edits(buffer);
            buffer.forget_fields_if_left();
            self.on_pointer(widget, buffer, event);
            let is_used = focus::holds_focus(widget)
                && !(tabbed_in && matches!(event, Event::Key { key: Key::Tab, .. }))
                && self.on_keyboard(widget, buffer, event);
            self.is_typing =
                is_used || (self.is_typing && !matches!(event, Event::PointerMoved(_)));
            !is_used
        });
        widget.ctx.input_mut(|input| input.events = events);
        self.follow_edits(buffer);
        self.continue_drag(widget, buffer);
        buffer.forget_fields_if_left();
        if !focus::holds_focus(widget) {
            self.finish_composing(widget, buffer);
        }
        self.hold_keys(widget);
    }

    fn settle_scroll(&mut self, widget: &Response, layout: &mut Layout) {
        match self.target.take() {
            Some(target @ (Target::Caret | Target::CaretAnd(_))) => {
                if let Target::CaretAnd(offset) = target {
                    let row = layout.row_at(text::snap(&layout.document.text, offset));
                    self.scroll.show(layout, &row);
                }
                let row = layout.caret_row();
                self.scroll.show(layout, &row);
            }
            // A scene on its own is best read from its start.
            Some(Target::CentredSelection) if layout.document.narrowed.is_some() => {
                self.scroll = Scroll::to(layout.document.bounds().start);
                let row = layout.caret_row();
                self.scroll.show(layout, &row);
            }
            Some(Target::CentredSelection) => {
                let row = layout.row_at(layout.document.selection.range().start);
                self.scroll.centre(layout, &row);
            }
            None => {}
        }
        let mut wheel = 0.0;
        if widget.contains_pointer() {
            wheel = widget.ctx.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y));
        }
        self.scroll.advance(layout, -wheel);
    }

    fn show(&mut self, ui: &Ui, widget: &Response, buffer: &Buffer) {
        let mut document = buffer.document().clone();
        let composition = self.preedit.as_ref().map(|preedit| preedit.show_in(&mut document));
        let mut layout = Layout::new(ui.ctx(), &document, widget.rect);
        self.settle_scroll(widget, &mut layout);
        let rows = self.scroll.rows(&mut layout).into_iter();
        let view = View {
            document: &document,
            geometry: layout.geometry,
            rows: rows.map(|(row, y)| VisibleRow { shaped: layout.shape(row), y }).collect(),
            caret_row: layout.caret_row(),
            palette: theme::palette(ui.ctx()),
        };

        let painter = ui.painter_at(widget.rect);
        let hover = widget.hover_pos();
        view.paint_text(&painter);
        fields::paint(&view, &painter);
        if let Some(place) = self.pointer.drop_place() {
            view.paint_drop(&painter, place);
        }
        unread::show(&view, &painter, widget, hover.filter(|_| !self.is_typing));
        if let Some(marks) = &self.marks {
            marks.paint(&view, &painter, buffer);
        }
        problems::show(&view, &painter, widget, hover.filter(|_| !self.is_typing));
        self.show_aids(&view, &painter, hover);
        if let Some(composition) = &composition {
            view.paint_composition(&painter, composition);
        }
        if focus::holds_focus(widget) {
            // The caret does not blink, so an idle editor draws nothing.
            let caret = view.caret();
            if let Some(caret) = caret.filter(|_| widget.has_focus()) {
                painter.rect_filled(caret, 0.0, view.palette.accent);
            }
            ime::place_candidates(widget, caret.unwrap_or(Rect::from_pos(view.geometry.text.min)));
        }

        let held_bar = self.pointer.held_bar();
        let on_bar = held_bar.is_some() || hover.is_some_and(|pos| view.geometry.bar.contains(pos));
        if let Some(bar) = held_bar.or_else(|| ScrollBar::new(&mut layout, self.scroll)) {
            bar.paint(&painter, on_bar);
        }
        if !on_bar && hover.is_some_and(|pos| pos.x >= view.geometry.numbers_right()) {
            ui.ctx().set_cursor_icon(CursorIcon::Text);
        }
        access::describe(&view, widget);
    }
}
