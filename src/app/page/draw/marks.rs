//! Highlights behind selected and found text, and conversion between positions and bytes.

use std::ops::Range;

use egui::{Painter, Pos2, Rect, Role, Sense, Shape, Stroke, StrokeKind, Ui, pos2, vec2};

use super::{Renderer, announce};
use crate::app::page::passage::Passage;
use crate::app::theme::page;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Selected,
    Found,
    /// The match that the search is at.
    Current,
}

impl Renderer<'_> {
    pub(super) fn mark(
        &mut self,
        painter: &Painter,
        text: &Passage,
        origin: Pos2,
        marks: &[(Range<usize>, Mark)],
    ) {
        let layout = self.layout(text);
        for (bytes, mark) in marks {
            for rect in layout.rects_of(bytes) {
                let rect = rect.translate(origin.to_vec2());
                let (fill, radius) = match mark {
                    Mark::Selected => (self.palette.selection, 0),
                    Mark::Found | Mark::Current => (self.palette.found, page::FOUND_RADIUS),
                };
                let width = if *mark == Mark::Current { page::MARK_POINTS } else { 0.0 };
                let outline = Stroke::new(width, self.palette.warning);
                painter.rect(rect, radius, fill, outline, StrokeKind::Middle);
            }
        }
    }

    /// The byte of `text` at a place that is measured from its row's corner.
    pub fn byte_at(&mut self, text: &Passage, place: Pos2) -> usize {
        let origin = self.origin(text, Rect::ZERO);
        self.layout(text).byte_at(place - origin.to_vec2())
    }

    /// The first byte of the first line of which at least half is more than `depth` down its row.
    pub fn line_start_at(&mut self, text: &Passage, depth: f32) -> Option<usize> {
        let (layout, depth) = (self.layout(text), depth - text.insets(self.column).top);
        let line = (depth / layout.setting.line_height).round() as usize;
        let mut starts =
            layout.lines.iter().skip(line).map(|line| line.iter().map(|it| it.range.start).min());
        if line == 0 { Some(0) } else { starts.find_map(|start| start) }
    }

    /// Marks the line that starts at the top of `row` as bookmarked.
    pub fn ribbon(&self, ui: &Ui, row: Rect) {
        let (size, gap) = (page::RIBBON * self.column.em, self.column.ems(page::NOTE_GAP * 2.0));
        let left =
            if self.scene.right_to_left { row.left() - gap - size.x } else { row.right() + gap };
        let rect = Rect::from_min_size(pos2(left, row.top() + gap), size);
        let notch = rect.center_bottom() - vec2(0.0, size.x / 2.0);
        let [left, right] = [rect.left_top(), rect.right_top()];
        for half in [
            vec![left, right, notch, rect.left_bottom()],
            vec![left, right, rect.right_bottom(), notch],
        ] {
            ui.painter().add(Shape::convex_polygon(half, self.palette.error, Stroke::NONE));
        }
        let response =
            ui.interact(rect, self.id.with(("ribbon", rect.top() as i32)), Sense::hover());
        announce(&response, Role::Image, || "Bookmark".into());
    }

    /// How far down its row the line with `byte` is.
    pub fn depth_of(&mut self, text: &Passage, byte: usize) -> f32 {
        let in_text =
            self.layout(text).rects_of(&(byte..usize::MAX)).first().map_or(0.0, Rect::top);
        text.insets(self.column).top + in_text
    }
}
