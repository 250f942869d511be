//! Marks in the gutter, beside lines that playtesting never showed.

use std::sync::Arc;

use egui::{Painter, Pos2, Response};

use super::mapping::{Mapping, Side};
use super::metrics::{CARET_WIDTH, GUTTER_GAP};
use super::paint::View;

#[derive(Clone, Default)]
pub struct Unread {
    /// Where each line started when it was marked, in order.
    pub(super) starts: Arc<Vec<usize>>,
    pub(super) explanation: &'static str,
    pub(super) since_marked: Mapping,
}

impl Unread {
    pub fn follow(&mut self, edit: &Mapping) {
        if !self.starts.is_empty() {
            self.since_marked = self.since_marked.then(edit);
        }
    }

    /// Whether a mark now lies between the two offsets, or at either.
    fn lies_within(&self, from: usize, to: usize) -> bool {
        let now = |start: &usize| self.since_marked.map(*start, Side::After);
        let first = self.starts.partition_point(|start| now(start) < from);
        self.starts.get(first).is_some_and(|start| now(start) <= to)
    }
}

/// Draws the marks in view, and explains the one at `pointer`.
pub fn show(view: &View, painter: &Painter, widget: &Response, pointer: Option<Pos2>) {
    let (unread, text) = (&view.document.unread, &view.document.text);
    let gutter_end = view.geometry.text.left();
    for visible in &view.rows {
        let row = &visible.shaped.row;
        if !unread.lies_within(text.line_to_byte(row.line), row.range.end) {
            continue;
        }
        let stroke = (CARET_WIDTH, view.palette.warning);
        painter.vline(gutter_end - GUTTER_GAP / 2.0, visible.y, stroke);
        if pointer.is_some_and(|pos| pos.x < gutter_end && visible.y.contains(pos.y)) {
            widget.clone().on_hover_text_at_pointer(unread.explanation);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::app::editor::Buffer;

    #[test]
    fn a_mark_follows_its_line_through_edits_made_before_and_after_it_came() {
        let mut buffer = Buffer::new("one\ntwo\n");
        let searched = buffer.revision();
        buffer.replace(0..0, "a\n");
        buffer.mark_unread(searched, vec![4], "");
        buffer.replace(0..0, "b\n");
        let unread = &buffer.document().unread;
        assert!(unread.lies_within(8, 11) && !unread.lies_within(0, 7));
    }
}
