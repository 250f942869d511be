//! Where the keyboard takes the caret.

use super::document::Selection;
use super::layout::Layout;
use super::text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Back,
    Forward,
}

impl Direction {
    pub fn sign(self) -> isize {
        match self {
            Self::Back => -1,
            Self::Forward => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    Grapheme,
    Word,
    RowEdge,
    LineEdge,
    Row,
    Paragraph,
    Page,
    Document,
}

/// The caret one stride from the head of the selection.
pub fn destination(layout: &mut Layout, stride: Stride, direction: Direction) -> Selection {
    use Direction::{Back, Forward};
    let (text, head) = (&layout.document.text, layout.document.selection.head);
    match (stride, direction) {
        (Stride::Grapheme, Back) => Selection::caret(text::previous_grapheme(text, head)),
        (Stride::Grapheme, Forward) => Selection::caret(text::next_grapheme(text, head)),
        (Stride::Word, Back) => Selection::caret(text::previous_word_start(text, head)),
        (Stride::Word, Forward) => Selection::caret(text::next_word_end(text, head)),
        (Stride::RowEdge, Back) => Selection::caret(home(layout)),
        (Stride::RowEdge, Forward) => {
            Selection { at_row_end: true, ..Selection::caret(layout.caret_row().range.end) }
        }
        (Stride::LineEdge, Back) => Selection::caret(text::line_at(text, head).start),
        (Stride::LineEdge, Forward) => Selection::caret(text::line_at(text, head).end),
        (Stride::Paragraph, Back) => Selection::caret(text::previous_paragraph(text, head)),
        (Stride::Paragraph, Forward) => Selection::caret(text::next_paragraph(text, head)),
        (Stride::Row, _) => vertical(layout, direction.sign()),
        (Stride::Page, _) => {
            vertical(layout, direction.sign() * layout.geometry.page_rows() as isize)
        }
        (Stride::Document, Back) => Selection::caret(0),
        (Stride::Document, Forward) => Selection::caret(text.len_bytes()),
    }
}

/// Where Home goes: to the end of the row's indentation or, if already there, to its start.
fn home(layout: &mut Layout) -> usize {
    let row = layout.caret_row();
    let start = row.range.start;
    let indented = start + text::indentation(&layout.document.text, start).len();
    let head = layout.document.selection.head;
    if row.starts_line && head != indented { indented } else { start }
}

fn vertical(layout: &mut Layout, rows: isize) -> Selection {
    let Selection { head, goal_x, .. } = layout.document.selection;
    let row = layout.caret_row();
    let left = layout.geometry.text.left();
    let goal_x = goal_x.unwrap_or_else(|| layout.shape(row.clone()).x_at(head) - left);
    let caret = match layout.step(row, rows) {
        Some(row) => layout.shape(row).caret_at(left + goal_x),
        None if rows < 0 => Selection::caret(0),
        None => Selection::caret(layout.document.text.len_bytes()),
    };
    Selection { goal_x: Some(goal_x), ..caret }
}
