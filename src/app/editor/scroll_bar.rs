//! The scroll bar. Rows out of view are never laid out, so it goes by an estimate of them.

use egui::{Painter, Rangef, Rect};

use super::layout::Layout;
use super::metrics::{THUMB_INSET, THUMB_MAX_SHARE, THUMB_MIN_LENGTH};
use super::scroll::Scroll;
use crate::app::theme;

#[derive(Clone, Copy, Debug)]
pub struct ScrollBar {
    track: Rect,
    thumb_length: f32,
    /// From 0 at the start of the text to 1 at its end.
    progress: f32,
    /// The estimate of the rows out of view.
    hidden_rows: f64,
}

impl ScrollBar {
    /// `None` if all the text is in view.
    pub fn new(layout: &mut Layout, scroll: Scroll) -> Option<Self> {
        let geometry = layout.geometry;
        let length = layout.document.bounds().end;
        let mut rows = scroll.rows(layout);
        rows.retain(|(_, y)| geometry.text.y_range().contains(y.center()));
        let above = rows_before(layout, rows.first()?.0.range.start);
        let total = rows_before(layout, length);
        let hidden_rows = above + (total - rows_before(layout, rows.last()?.0.range.end));
        let track = geometry.bar.shrink(THUMB_INSET);
        let share = (geometry.page_rows() as f64 / total) as f32;
        let thumb_length =
            (track.height() * share).max(THUMB_MIN_LENGTH).min(track.height() * THUMB_MAX_SHARE);
        (hidden_rows > 0.0 && track.is_positive()).then(|| Self {
            track,
            thumb_length,
            progress: (above / hidden_rows) as f32,
            hidden_rows,
        })
    }

    pub fn thumb(&self) -> Rangef {
        let top = self.track.top() + self.progress * self.travel();
        Rangef::new(top, top + self.thumb_length)
    }

    /// Puts the thumb's top at `y`, and gives the view that belongs there.
    pub fn drag_to(&mut self, layout: &Layout, y: f32) -> Scroll {
        self.progress = ((y - self.track.top()) / self.travel()).clamp(0.0, 1.0);
        let std::ops::Range { start: mut low, end: mut high } = layout.document.bounds();
        if self.progress == 1.0 {
            return Scroll::to(high);
        }
        let wanted = f64::from(self.progress) * self.hidden_rows;
        while low < high {
            let middle = low.midpoint(high);
            if rows_before(layout, middle) < wanted {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Scroll::to(low)
    }

    pub fn paint(&self, painter: &Painter, is_active: bool) {
        let palette = theme::palette(painter.ctx());
        let thumb = Rect::from_x_y_ranges(self.track.x_range(), self.thumb());
        let colour = if is_active { palette.faint_ink } else { palette.line };
        painter.rect_filled(thumb, thumb.width() / 2.0, colour);
    }

    fn travel(&self) -> f32 {
        self.track.height() - self.thumb_length
    }
}

fn rows_before(layout: &Layout, offset: usize) -> f64 {
    let columns = layout.geometry.text.width() / layout.geometry.cell_width;
    let rows = |at| layout.document.text.byte_to_line(at) as f64 + at as f64 / f64::from(columns);
    rows(offset) - rows(layout.document.bounds().start)
}
