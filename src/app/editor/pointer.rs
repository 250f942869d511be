//! Selecting and scrolling with the mouse.

use std::ops::Range;

use egui::{Event, PointerButton, Pos2, Response};

use super::document::Selection;
use super::layout::Layout;
use super::metrics::AUTO_SCROLL_RATE;
use super::scroll_bar::ScrollBar;
use super::{Buffer, Editor, text};

/// What a press selects, and a drag extends by.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Caret,
    Word,
    Line,
}

#[derive(Clone, Copy)]
struct Press {
    pos: Pos2,
    time: f64,
    unit: Unit,
}

enum Drag {
    Text {
        unit: Unit,
        origin: Range<usize>,
    },
    Thumb {
        bar: ScrollBar,
        grip: f32,
    },
    /// The selected text, and where it would land, once the pointer has clearly moved.
    Selected(Option<usize>),
}

#[derive(Default)]
pub struct Pointer {
    last_press: Option<Press>,
    drag: Option<Drag>,
    /// Whether the pointer has left the spot where the drag began.
    has_moved: bool,
}

impl Pointer {
    /// The scroll bar as the pointer holds it.
    pub fn held_bar(&self) -> Option<ScrollBar> {
        match self.drag {
            Some(Drag::Thumb { bar, .. }) => Some(bar),
            _ => None,
        }
    }

    pub fn drop_place(&self) -> Option<usize> {
        if let Some(Drag::Selected(place)) = self.drag { place } else { None }
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Counts a press. egui counts clicks on release, too late to drag by words or lines.
    fn count_press(&mut self, widget: &Response, pos: Pos2) -> Unit {
        let time = widget.ctx.input(|input| input.time);
        let limits = widget.ctx.options(|options| options.input_options);
        let repeated = self.last_press.filter(|last| {
            time - last.time < limits.max_double_click_delay
                && last.pos.distance(pos) < limits.max_click_dist
        });
        let unit = match repeated.map(|last| last.unit) {
            None => Unit::Caret,
            Some(Unit::Caret) => Unit::Word,
            Some(Unit::Word | Unit::Line) => Unit::Line,
        };
        self.last_press = Some(Press { pos, time, unit });
        self.has_moved = false;
        unit
    }
}

impl Editor {
    pub(super) fn on_pointer(&mut self, widget: &Response, buffer: &mut Buffer, event: &Event) {
        let is_over = |pos| {
            widget.enabled()
                && (widget.hovered() || widget.is_pointer_button_down_on())
                && widget.interact_rect.contains(pos)
        };
        if let Event::MiddleClickPaste { pos, text } = event
            && is_over(to_layer(widget, *pos))
        {
            self.take_focus(widget);
            self.finish_composing(widget, buffer);
            let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
            buffer.select(self.pick(&mut layout, to_layer(widget, *pos), Unit::Caret));
            buffer.replace_selection(text);
        }
        let &Event::PointerButton { pos, button, pressed, modifiers } = event else { return };
        let pos = to_layer(widget, pos);
        let is_ours = is_over(pos);
        match (button, pressed) {
            (PointerButton::Primary, true) if is_ours => {
                self.take_focus(widget);
                self.finish_composing(widget, buffer);
                self.press(widget, buffer, pos, modifiers.shift);
            }
            (PointerButton::Primary, false) => {
                self.drag_to(widget, buffer, pos);
                match self.pointer.drag.take() {
                    Some(Drag::Selected(Some(place))) if widget.rect.contains(pos) => {
                        let is_copy = modifiers.command || modifiers.alt;
                        buffer.drop_selection(buffer.document().confined(place), is_copy);
                    }
                    Some(Drag::Selected(None)) => {
                        let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
                        buffer.select(self.pick(&mut layout, pos, Unit::Caret));
                    }
                    _ => {}
                }
            }
            (PointerButton::Secondary, true) if is_ours => {
                self.take_focus(widget);
                self.finish_composing(widget, buffer);
                let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
                let caret = self.pick(&mut layout, pos, Unit::Caret);
                let selected = buffer.selection();
                if !(selected.start..=selected.end).contains(&caret.head) {
                    buffer.select(caret);
                }
            }
            _ => {}
        }
    }

    /// Follows a held pointer, scrolling while it selects above or below the text.
    pub(super) fn continue_drag(&mut self, widget: &Response, buffer: &mut Buffer) {
        let (pos, is_down, elapsed) = widget.ctx.input(|input| {
            (input.pointer.latest_pos(), input.pointer.primary_down(), input.stable_dt)
        });
        if !is_down {
            self.pointer.drag = None;
        }
        let Some(pos) = pos.map(|pos| to_layer(widget, pos)) else { return };
        if self.pointer.has_moved
            && matches!(self.pointer.drag, Some(Drag::Text { .. } | Drag::Selected(Some(_))))
        {
            let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
            let view = layout.geometry.text;
            let beyond = pos.y - view.y_range().clamp(pos.y);
            let distance =
                (beyond * AUTO_SCROLL_RATE * elapsed).clamp(-view.height(), view.height());
            self.scroll.advance(&mut layout, distance);
            if beyond != 0.0 {
                widget.ctx.request_repaint();
            }
        }
        self.drag_to(widget, buffer, pos);
    }

    fn press(&mut self, widget: &Response, buffer: &mut Buffer, pos: Pos2, extends: bool) {
        let unit = self.pointer.count_press(widget, pos);
        let mut layout = Layout::new(&widget.ctx, buffer.document(), widget.rect);
        if layout.geometry.bar.contains(pos)
            && let Some(bar) = ScrollBar::new(&mut layout, self.scroll)
        {
            let thumb = bar.thumb();
            // A press on the track centres the thumb there at once.
            self.pointer.has_moved = !thumb.contains(pos.y);
            let grip = if self.pointer.has_moved { thumb.span() / 2.0 } else { pos.y - thumb.min };
            self.pointer.drag = Some(Drag::Thumb { bar, grip });
            return;
        }
        let on_numbers = pos.x < layout.geometry.numbers_right();
        let unit = if on_numbers { Unit::Line } else { unit };
        let picked = self.pick(&mut layout, pos, unit);
        let under = self.scroll.row_at_height(&mut layout, pos.y).map(|row| layout.shape(row));
        let is_on_selection = under.is_some_and(|row| {
            let extent = row.extent(&buffer.selection());
            extent.span() > 0.0 && extent.contains(pos.x)
        });
        if is_on_selection && unit == Unit::Caret && !extends {
            self.pointer.drag = Some(Drag::Selected(None));
            return;
        }
        let anchor = buffer.document().selection.anchor;
        let origin = if extends { anchor..anchor } else { picked.range() };
        buffer.select(spanning(&origin, picked));
        self.pointer.drag = Some(Drag::Text { unit, origin });
    }

    fn drag_to(&mut self, widget: &Response, buffer: &mut Buffer, pos: Pos2) {
        self.pointer.has_moved |= self.pointer.last_press.is_some_and(|press| press.pos != pos);
        if !self.pointer.has_moved {
            return;
        }
        let layout = || Layout::new(&widget.ctx, buffer.document(), widget.rect);
        match &mut self.pointer.drag {
            Some(Drag::Thumb { bar, grip }) => self.scroll = bar.drag_to(&layout(), pos.y - *grip),
            Some(Drag::Text { unit, origin }) => {
                let (unit, origin) = (*unit, origin.clone());
                let picked = self.pick(&mut layout(), pos, unit);
                buffer.select(spanning(&origin, picked));
            }
            Some(Drag::Selected(place)) => {
                let least = widget.ctx.options(|options| options.input_options.max_click_dist);
                let is_far = self.pointer.last_press.is_some_and(|it| it.pos.distance(pos) > least);
                if is_far || place.is_some() {
                    let place = self.pick(&mut layout(), pos, Unit::Caret).head;
                    self.pointer.drag = Some(Drag::Selected(Some(place)));
                }
            }
            None => {}
        }
    }

    /// The caret, word or line at `pos`.
    fn pick(&self, layout: &mut Layout, pos: Pos2, unit: Unit) -> Selection {
        let (text, view) = (&layout.document.text, layout.geometry.text);
        let y = layout.geometry.whole.y_range().clamp(pos.y).max(view.top());
        let Some(row) = self.scroll.row_at_height(layout, y) else {
            return Selection::caret(text.len_bytes());
        };
        let range = match unit {
            Unit::Caret => return layout.shape(row).caret_at(pos.x),
            Unit::Word => text::word_at(text, layout.shape(row).grapheme_at(pos.x)),
            Unit::Line => text.line_to_byte(row.line)..text.line_to_byte(row.line + 1),
        };
        Selection::new(range.start, range.end)
    }
}

/// The selection that covers both, with its head at `picked`.
fn spanning(origin: &Range<usize>, picked: Selection) -> Selection {
    if picked.anchor < origin.start {
        Selection { anchor: origin.end, head: picked.anchor, ..picked }
    } else {
        Selection { anchor: origin.start, ..picked }
    }
}

fn to_layer(widget: &Response, pos: Pos2) -> Pos2 {
    widget.ctx.layer_transform_from_global(widget.layer_id).unwrap_or_default() * pos
}
