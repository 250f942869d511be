//! Text with everything that an edit moves.

use std::ops::Range;

use ropey::Rope;

use super::annotations::Annotations;
use super::edit::Edit;
use super::mapping::{Mapping, Side};

/// The selected text, or just the caret when both ends are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Selection {
    pub anchor: usize,
    /// The end with the caret.
    pub head: usize,
    /// Where a line wraps, one offset both ends a row and starts the next: this picks the former.
    pub at_row_end: bool,
    /// The horizontal place that moving up and down returns to.
    pub goal_x: Option<f32>,
}

impl Selection {
    pub fn new(anchor: usize, head: usize) -> Self {
        Self { anchor, head, ..Self::default() }
    }

    pub fn caret(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub fn range(self) -> Range<usize> {
        self.anchor.min(self.head)..self.anchor.max(self.head)
    }
}

/// What the editor shows. A clone is cheap.
#[derive(Clone, Default)]
pub struct Document {
    pub text: Rope,
    pub selection: Selection,
    pub annotations: Annotations,
    pub unread: super::unread::Unread,
    /// The whole lines that are on show, if not all are.
    pub narrowed: Option<Range<usize>>,
    /// The places to fill in what was last inserted, and then where it ends.
    pub fields: Vec<super::Field>,
}

impl Document {
    /// The text that can be seen and selected.
    pub fn bounds(&self) -> Range<usize> {
        self.narrowed.clone().unwrap_or(0..self.text.len_bytes())
    }

    pub fn confined(&self, offset: usize) -> usize {
        let bounds = self.bounds();
        offset.clamp(bounds.start, bounds.end)
    }

    /// Shows all the text again if `range` is not wholly on show.
    pub fn widen_for(&mut self, range: Range<usize>) {
        self.narrowed.take_if(|it| range.start < it.start || range.end > it.end);
    }

    pub fn apply(&mut self, edit: &Edit) -> Mapping {
        let mapping = edit.mapping();
        edit.apply(&mut self.text);
        let Selection { anchor, head, .. } = self.selection;
        let moved = |offset| mapping.map(offset, Side::After);
        self.selection = Selection::new(moved(anchor), moved(head));
        self.annotations.follow(&mapping);
        self.unread.follow(&mapping);
        for range in self.fields.iter_mut().map(|it| &mut it.range).chain(&mut self.narrowed) {
            *range = mapping.map(range.start, Side::Before)..mapping.map(range.end, Side::After);
        }
        mapping
    }
}
