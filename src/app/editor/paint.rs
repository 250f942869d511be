//! Draws the rows in view.

use std::ops::Range;

use egui::{Align2, Painter, Rangef, Rect, pos2};

use super::document::Document;
use super::ime::Composition;
use super::layout::{Geometry, Row, number_font};
use super::metrics::{CARET_INSET, CARET_WIDTH, CURRENT_LINE_OPACITY};
use super::metrics::{UNDERLINE_RISE, UNDERLINE_WIDTH};
use super::scroll::VisibleRow;
use crate::app::theme::Palette;

/// What one frame shows.
pub struct View<'a> {
    pub document: &'a Document,
    pub geometry: Geometry,
    pub rows: Vec<VisibleRow>,
    pub caret_row: Row,
    pub palette: Palette,
}

impl View<'_> {
    /// The text from the first row in view to the last.
    pub fn range(&self) -> Range<usize> {
        let start = self.rows.first().map_or(0, |row| row.shaped.row.range.start);
        start..self.rows.last().map_or(start, |row| row.shaped.row.range.end)
    }

    /// `None` if the caret is out of view.
    pub fn caret(&self) -> Option<Rect> {
        let visible = self.rows.iter().find(|visible| visible.shaped.row == self.caret_row)?;
        let x = Rangef::point(visible.shaped.x_at(self.document.selection.head));
        Some(Rect::from_x_y_ranges(x.expand(CARET_WIDTH / 2.0), visible.y.shrink(CARET_INSET)))
    }

    /// Where dragged text would land.
    pub fn paint_drop(&self, painter: &Painter, offset: usize) {
        if let Some(visible) = self.rows.iter().find(|it| it.shaped.row.holds(offset)) {
            painter.vline(visible.shaped.x_at(offset), visible.y, (CARET_WIDTH, self.palette.ink));
        }
    }

    pub fn paint_text(&self, painter: &Painter) {
        let (palette, geometry) = (&self.palette, &self.geometry);
        let selected = self.document.selection.range();
        painter.rect_filled(geometry.whole, 0.0, palette.page);
        for visible in &self.rows {
            let row = &visible.shaped.row;
            if geometry.has_numbers && selected.is_empty() && row.line == self.caret_row.line {
                let tint = palette.hover.gamma_multiply(CURRENT_LINE_OPACITY);
                painter.rect_filled(visible.rect(geometry.whole.x_range()), 0.0, tint);
            }
            if selected.start.max(row.range.start) < selected.end.min(row.limit()) {
                let mut x = visible.shaped.extent(&selected);
                if row.ends_line && selected.end > row.range.end {
                    x.max += geometry.cell_width;
                }
                painter.rect_filled(visible.rect(x), 0.0, palette.selection);
            }
        }
        for VisibleRow { shaped, y } in &self.rows {
            if shaped.row.starts_line && geometry.has_numbers {
                let is_current = shaped.row.line == self.caret_row.line;
                let color = if is_current { palette.ink } else { palette.faint_ink };
                let at = pos2(geometry.numbers_right(), y.center());
                painter.text(at, Align2::RIGHT_CENTER, shaped.row.line + 1, number_font(), color);
            }
            let top = y.center() - shaped.galley.size().y / 2.0;
            painter.galley(pos2(shaped.left, top), shaped.galley.clone(), palette.ink);
        }
    }

    pub fn paint_composition(&self, painter: &Painter, composition: &Composition) {
        let parts = [(&composition.whole, UNDERLINE_WIDTH), (&composition.active, CARET_WIDTH)];
        for visible in &self.rows {
            for (range, width) in parts {
                let x = visible.shaped.extent(range);
                if x.span() > 0.0 {
                    painter.hline(x, visible.y.max - UNDERLINE_RISE, (width, self.palette.ink));
                }
            }
        }
    }
}
