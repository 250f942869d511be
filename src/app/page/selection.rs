//! Text selected with the mouse, from any paragraph to any other.

use std::ops::Range;

use egui::{CursorIcon, Event, Id, Pos2, Rect, Sense, Ui, vec2};
use unicode_segmentation::UnicodeSegmentation;

use super::rows::{Point, Rows};
use crate::app::theme::page;

#[derive(Default)]
pub struct Selection {
    /// Where the drag began, and where it has got to.
    ends: Option<(Point, Point)>,
}

impl Selection {
    /// Clears the selection if it reaches `row` or beyond, where the text may have changed.
    pub fn forget_from(&mut self, row: usize) {
        self.ends.take_if(|(from, to)| from.row.max(to.row) >= row);
    }

    fn span(&self) -> Option<Range<Point>> {
        self.ends.map(|(a, b)| a.min(b)..a.max(b)).filter(|span| !span.is_empty())
    }

    /// The bytes of `row` that are selected. They may reach past its end.
    pub fn within(&self, row: usize) -> Option<Range<usize>> {
        Point::bytes_of(&self.span()?, row)
    }

    /// Listens on all of `view`, behind whatever is added after it.
    pub fn sense(
        &mut self,
        ui: &Ui,
        id: Id,
        view: Rect,
        rows: &Rows,
        mut point_at: impl FnMut(Pos2) -> Point,
    ) {
        // A finger scrolls instead.
        if ui.input(|input| input.any_touches()) {
            return;
        }
        let paper = ui.interact(view, id, Sense::CLICK | Sense::DRAG);
        let origin = ui.input(|it| it.pointer.press_origin());
        let pointer = paper.interact_pointer_pos();
        if paper.drag_started() || paper.clicked() {
            self.ends = origin.or(pointer).map(&mut point_at).map(|point| (point, point));
            // Copy must now mean this text, and not that of a field.
            ui.memory_mut(|memory| memory.stop_text_input());
        }
        if let (Some((from, to)), Some(pointer)) = (&mut self.ends, pointer) {
            if paper.triple_clicked() {
                from.byte = 0;
                to.byte = usize::MAX;
            } else if paper.double_clicked() {
                let word = word_at(&rows.text(from.row), from.byte);
                from.byte = word.start;
                to.byte = word.end;
            } else if paper.dragged() {
                *to = point_at(pointer);
                ui.ctx().set_cursor_icon(CursorIcon::Text);
                scroll_towards(ui, view, pointer);
            }
        }
        paper.context_menu(|ui| {
            if ui.add_enabled(self.span().is_some(), egui::Button::new("Copy")).clicked() {
                self.copy(ui, rows);
            }
            if ui.button("Copy all").clicked() {
                ui.ctx().copy_text(rows.all_text());
            }
        });
    }

    pub fn copy_on_request(&self, ui: &Ui, rows: &Rows) {
        if !ui.ctx().text_edit_focused() && ui.input(|input| input.events.contains(&Event::Copy)) {
            self.copy(ui, rows);
        }
    }

    fn copy(&self, ui: &Ui, rows: &Rows) {
        if let Some(span) = self.span() {
            ui.ctx().copy_text(rows.text_between(&span));
        }
    }
}

fn word_at(text: &str, byte: usize) -> Range<usize> {
    let words = text.split_word_bound_indices().map(|(start, word)| start..start + word.len());
    words.take_while(|word| word.start <= byte).last().unwrap_or_default()
}

/// Brings more text to a pointer that is held near the top or the bottom.
fn scroll_towards(ui: &Ui, view: Rect, pointer: Pos2) {
    let inside = view.shrink2(vec2(0.0, page::DRAG_EDGE_POINTS.min(view.height() / 2.0)));
    let beyond = inside.clamp(pointer).y - pointer.y;
    if beyond != 0.0 {
        let step = beyond * page::DRAG_SPEED * ui.input(|input| input.stable_dt.min(0.1));
        ui.scroll_with_delta_animation(vec2(0.0, step), egui::style::ScrollAnimation::none());
        ui.request_repaint();
    }
}
