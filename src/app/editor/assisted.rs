//! What the editor and the writing aids tell each other.

use std::borrow::Cow;
use std::ops::Range;

use egui::{Painter, Pos2, Rect, Ui};
use rea_engine::lang::Aids;
use rea_engine::source::Highlight;

use super::metrics::{UNDERLINE_RISE, UNDERLINE_WIDTH, WAVE_STEP};
use super::paint::View;
use super::{Buffer, Editor, text};

type Highlights = Vec<(Range<usize>, Highlight)>;

/// What the aids ask of the editor.
#[derive(Default)]
pub struct Assisted {
    pub language: Option<&'static dyn Aids>,
    /// Whether a pop-up is open, which Escape closes in place of leaving the editor.
    pub holds_escape: bool,
    pub misspelt: Vec<Range<usize>>,
    /// The first entries of the right-click menu, and whether each can be picked.
    pub offers: Vec<(String, bool)>,
    pub picked: Option<usize>,
    /// The caret has just come to a place to fill, for which names are to be suggested.
    pub wants_names: bool,
}

/// What the editor last showed.
#[derive(Clone, Default)]
pub struct Seen {
    pub range: Range<usize>,
    pub caret: Option<Rect>,
    /// The character under the pointer.
    pub hovered: Option<usize>,
}

impl Editor {
    pub(super) fn show_aids(&mut self, view: &View, painter: &Painter, pointer: Option<Pos2>) {
        let hovered = pointer.filter(|_| !self.is_typing).and_then(|pos| {
            let shaped = &view.rows.iter().find(|row| row.y.contains(pos.y))?.shaped;
            shaped.extent(&shaped.row.range).contains(pos.x).then(|| shaped.grapheme_at(pos.x))
        });
        self.seen = Seen { range: view.range(), caret: view.caret(), hovered };
        for visible in &view.rows {
            let (row, y) = (&visible.shaped.row.range, visible.y.max - UNDERLINE_RISE);
            let is_on_row = |word: &&Range<usize>| word.start < row.end && row.start < word.end;
            for word in self.assisted.misspelt.iter().filter(is_on_row) {
                let x = visible.shaped.extent(word);
                let ends = [x.min, x.max].map(|x| Pos2::new(x, y));
                let stroke = (UNDERLINE_WIDTH, view.palette.error);
                painter.extend(egui::Shape::dashed_line(&ends, stroke, WAVE_STEP, WAVE_STEP));
            }
        }
    }

    pub(super) fn offers(&mut self, ui: &mut Ui) {
        for (index, (label, is_enabled)) in self.assisted.offers.iter().enumerate() {
            if ui.add_enabled(*is_enabled, egui::Button::new(label)).clicked() {
                self.assisted.picked = Some(index);
            }
        }
        if !self.assisted.offers.is_empty() {
            ui.separator();
        }
    }
}

impl Buffer {
    /// The text in `range`, which is clamped to the buffer and to character boundaries.
    pub fn excerpt(&self, range: Range<usize>) -> Cow<'_, str> {
        text::slice(self.text(), range)
    }

    /// The line that holds `offset`, without its line end.
    pub fn line_at(&self, offset: usize) -> Range<usize> {
        text::line_at(self.text(), offset)
    }

    /// As much of the line before the selection as a word's meaning can depend on.
    pub fn line_so_far(&self) -> Cow<'_, str> {
        let caret = self.selection().start;
        let start = text::line_at(self.text(), caret).start;
        self.excerpt(start.max(caret.saturating_sub(text::REACH))..caret)
    }

    /// The text that the editor last showed, with where it starts and its highlights. It is
    /// widened to whole lines, where those are not very long.
    pub fn in_view(&self, seen: &Seen) -> (usize, Cow<'_, str>, Highlights) {
        let Range { start, end } = text::snap_range(self.text(), seen.range.clone());
        let start = text::line_at(self.text(), start).start.max(start.saturating_sub(text::REACH));
        let end = text::line_at(self.text(), end).end.min(end + text::REACH);
        let range = text::snap_range(self.text(), start..end);
        let highlights = self.document().annotations.highlights(range.clone()).collect();
        (range.start, self.excerpt(range), highlights)
    }
}
