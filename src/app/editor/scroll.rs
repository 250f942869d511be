//! The scroll position. It is stored as an offset in the text, so that nothing above the view has
//! to be measured.

use egui::{Rangef, Rect};

use super::layout::{Layout, Row};
use super::mapping::{Mapping, Side};
use super::shape::ShapedRow;

/// A row on the screen.
pub struct VisibleRow {
    pub shaped: ShapedRow,
    pub y: Rangef,
}

impl VisibleRow {
    pub fn rect(&self, x: Rangef) -> Rect {
        Rect::from_x_y_ranges(x, self.y)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scroll {
    /// An offset in the top row.
    top: usize,
    /// How much of that row has scrolled away.
    hidden: f32,
}

impl Scroll {
    pub fn to(offset: usize) -> Self {
        Self { top: offset, hidden: 0.0 }
    }

    pub fn follow(&mut self, edits: &Mapping) {
        self.top = edits.map(self.top, Side::Within);
    }

    /// Scrolls towards the end by `distance`, stopping at either end of the text.
    pub fn advance(&mut self, layout: &mut Layout, distance: f32) {
        self.shift(layout, distance);
        let view = layout.geometry.text;
        if let Some((_, y)) = self.rows(layout).last()
            && y.max < view.bottom()
        {
            self.shift(layout, y.max - view.bottom());
        }
    }

    /// Scrolls as little as shows all of `row`.
    pub fn show(&mut self, layout: &mut Layout, row: &Row) {
        let view = layout.geometry.text;
        let in_view = |y: &Rangef| view.top() <= y.min && y.max <= view.bottom();
        if self.rows(layout).iter().any(|(shown, y)| shown == row && in_view(y)) {
            return;
        }
        let is_below = row.range.start > self.top;
        *self = Self::to(row.range.start);
        if is_below {
            self.shift(layout, layout.geometry.row_height - view.height());
        }
    }

    pub fn centre(&mut self, layout: &mut Layout, row: &Row) {
        *self = Self::to(row.range.start);
        self.shift(layout, (layout.geometry.row_height - layout.geometry.text.height()) / 2.0);
    }

    /// The row at the height `y` on the screen; `None` beyond either end of the text.
    pub fn row_at_height(&self, layout: &mut Layout, y: f32) -> Option<Row> {
        let geometry = layout.geometry;
        let rows = (y - geometry.text.top() + self.hidden) / geometry.row_height;
        let top = layout.row_at(self.top);
        layout.step(top, rows.floor() as isize)
    }

    /// Every row that shows, if only in part, and its heights on the screen.
    pub fn rows(&self, layout: &mut Layout) -> Vec<(Row, Rangef)> {
        let geometry = layout.geometry;
        let mut y = geometry.text.top() - self.hidden;
        let mut first = layout.row_at(self.top);
        while y > geometry.whole.top()
            && let Some(above) = layout.above(&first)
        {
            first = above;
            y -= geometry.row_height;
        }
        let mut rows = Vec::new();
        let mut next = Some(first);
        while let Some(row) = next {
            let heights = Rangef::new(y, y + geometry.row_height);
            y = heights.max;
            let has_room = y < geometry.whole.bottom().max(geometry.text.bottom());
            next = if has_room { layout.below(&row) } else { None };
            rows.push((row, heights));
        }
        rows
    }

    fn shift(&mut self, layout: &mut Layout, distance: f32) {
        let height = layout.geometry.row_height;
        let rows = ((self.hidden + distance) / height).floor();
        self.hidden += distance - rows * height;
        if rows != 0.0 {
            let top = layout.row_at(self.top);
            match layout.step(top, rows as isize) {
                Some(row) => self.top = row.range.start,
                None if rows < 0.0 => *self = Self::to(0),
                None => *self = Self::to(layout.document.text.len_bytes()),
            }
        }
    }
}
