//! Highlights behind selected and found text, and conversion between positions and bytes.

use std::ops::Range;

use egui::{Pos2, Rect, Stroke, StrokeKind, Ui};

use super::Renderer;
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
        ui: &Ui,
        text: &Passage,
        row: Rect,
        marks: &[(Range<usize>, Mark)],
    ) {
        let (layout, origin) = (self.layout(text), text.insets(self.column).origin_in(row));
        for (bytes, mark) in marks {
            for rect in layout.rects_of(bytes) {
                let rect = rect.translate(origin.to_vec2());
                let (fill, radius) = match mark {
                    Mark::Selected => (self.palette.selection, 0),
                    Mark::Found | Mark::Current => (self.palette.found, page::FOUND_RADIUS),
                };
                let width = if *mark == Mark::Current { page::MARK_POINTS } else { 0.0 };
                let outline = Stroke::new(width, self.palette.warning);
                ui.painter().rect(rect, radius, fill, outline, StrokeKind::Middle);
            }
        }
    }

    /// The byte of `text` at a place that is measured from its row's corner.
    pub fn byte_at(&mut self, text: &Passage, place: Pos2) -> usize {
        let insets = text.insets(self.column);
        self.layout(text).byte_at(place - egui::vec2(insets.left, insets.top))
    }

    /// How far down its row the line with `byte` is.
    pub fn depth_of(&mut self, text: &Passage, byte: usize) -> f32 {
        self.layout(text).rects_of(&(byte..usize::MAX)).first().map_or(0.0, Rect::top)
    }
}
