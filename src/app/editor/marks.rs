//! Marked stretches of text, such as what a search has found.

use std::ops::Range;
use std::sync::Arc;

use egui::Painter;

use super::document::Selection;
use super::mapping::Side;
use super::paint::View;
use super::{Buffer, Editor, Target};
use crate::app::theme;

#[derive(Clone)]
pub struct Marks {
    /// The revision of the text that they were found in.
    pub revision: u64,
    /// Sorted, and not overlapping.
    pub ranges: Arc<[Range<usize>]>,
}

impl Marks {
    pub(super) fn paint(&self, view: &View, painter: &Painter, buffer: &Buffer) {
        let Some(edits) = buffer.mapping_since(self.revision) else { return };
        let place = |range: &Range<usize>| {
            edits.map(range.start, Side::After)..edits.map(range.end, Side::Before)
        };
        let tint = view.palette.warning.gamma_multiply(theme::MARK_OPACITY);
        for visible in &view.rows {
            let row = &visible.shaped.row.range;
            let first = self.ranges.partition_point(|range| place(range).end <= row.start);
            let marked = self.ranges[first..].iter().map(place).take_while(|it| it.start < row.end);
            for range in marked.filter(|range| !range.is_empty()) {
                let rect = visible.rect(visible.shaped.extent(&range));
                painter.rect_filled(rect, 0.0, tint);
                if range == buffer.selection() {
                    let ring = (theme::HAIRLINE, view.palette.warning);
                    painter.rect_stroke(rect, 0.0, ring, egui::StrokeKind::Inside);
                }
            }
        }
    }
}

impl Editor {
    /// Like `reveal`, but leaves the focus where it is.
    pub fn select_and_centre(&mut self, buffer: &mut Buffer, range: Range<usize>) {
        buffer.widen_for(range.clone());
        buffer.select(Selection::new(range.start, range.end));
        self.target = Some(Target::CentredSelection);
    }
}

impl Buffer {
    /// Replaces each range with `text`, as one undo step. The ranges are sorted and do not overlap.
    pub fn substitute(&mut self, ranges: impl IntoIterator<Item = Range<usize>>, text: &str) {
        self.apply(super::edit::Edit::new(self.text(), ranges.into_iter().map(|it| (it, text))));
    }
}
