//! The rows of a document, worked out only for the lines that are asked about.

use std::ops::Range;

use egui::{Color32, Context, FontId, Rect, pos2};
use rustc_hash::FxHashMap;

use super::document::{Document, Selection};
use super::metrics::{BAR_WIDTH, GUTTER_GAP, MARK_STRIP, MIN_COLUMNS, MIN_DIGITS};
use super::metrics::{BOOK_COLUMN, BOOK_SHARE, NUMBER_SIZE, PADDING, RIGHT_MARGIN};
use super::shape::ShapedRow;
use super::{text, wrap};
use crate::app::theme::{EDITOR_LINE_HEIGHT, Face, editor_text_size, look};

/// As much of a line as fits across the editor.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The row's bytes, without the line end.
    pub range: Range<usize>,
    pub line: usize,
    pub indent: f32,
    pub starts_line: bool,
    pub ends_line: bool,
}

impl Row {
    /// Where the next row starts.
    pub fn limit(&self) -> usize {
        self.range.end + usize::from(self.ends_line)
    }

    pub fn holds(&self, offset: usize) -> bool {
        (self.range.start..self.limit()).contains(&offset)
    }
}

/// Where the parts of the editor are on the screen.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub whole: Rect,
    /// Rows scroll through the padding above and below this.
    pub text: Rect,
    pub bar: Rect,
    pub row_height: f32,
    pub cell_width: f32,
    pub has_numbers: bool,
}

impl Geometry {
    fn new(ctx: &Context, whole: Rect, lines: usize) -> Self {
        let [cell_width, digit_width] = [plain_font(ctx), number_font()]
            .map(|font| ctx.fonts_mut(|fonts| fonts.glyph_width(&font, '0')));
        let pixel = ctx.pixels_per_point().recip();
        let row_height = (editor_text_size(ctx) * EDITOR_LINE_HEIGHT / pixel).round() * pixel;
        let digits = (lines.ilog10() + 1).max(MIN_DIGITS);
        let left = (whole.left() + MARK_STRIP + digits as f32 * digit_width + GUTTER_GAP).round();
        let bar = whole.with_min_x(whole.right() - BAR_WIDTH);
        let (mut left, mut right) = (left, bar.left() - RIGHT_MARGIN);
        let has_numbers = !look(ctx).is_writing_view;
        if !has_numbers {
            let width = (BOOK_COLUMN * editor_text_size(ctx)).min(whole.width() * BOOK_SHARE);
            left = (whole.center().x - width / 2.0).round();
            right = left + width;
        }
        let right = right.max(left + MIN_COLUMNS * cell_width);
        let top = whole.top() + PADDING;
        let bottom = (whole.bottom() - PADDING).max(top + row_height);
        let text = Rect::from_min_max(pos2(left, top), pos2(right, bottom));
        Self { whole, text, bar, row_height, cell_width, has_numbers }
    }

    pub fn numbers_right(&self) -> f32 {
        self.text.left() - GUTTER_GAP
    }

    /// How many whole rows fit.
    pub fn page_rows(&self) -> usize {
        ((self.text.height() / self.row_height) as usize).max(1)
    }
}

pub fn plain_font(ctx: &Context) -> FontId {
    face(ctx).font(editor_text_size(ctx))
}

pub fn face(ctx: &Context) -> Face {
    let look = look(ctx);
    if look.is_writing_view { look.typeset.face } else { Face::Mono }
}

pub fn number_font() -> FontId {
    Face::Mono.font(NUMBER_SIZE)
}

/// Lives for a frame at most, so it never holds anything stale.
pub struct Layout<'a> {
    pub document: &'a Document,
    pub geometry: Geometry,
    ctx: &'a Context,
    /// The rows of each piece wrapped so far, by the piece's start.
    wrapped: FxHashMap<usize, Vec<Row>>,
    widths: FxHashMap<String, f32>,
}

impl<'a> Layout<'a> {
    pub fn new(ctx: &'a Context, document: &'a Document, rect: Rect) -> Self {
        let geometry = Geometry::new(ctx, rect, document.text.len_lines());
        Self { document, geometry, ctx, wrapped: Default::default(), widths: Default::default() }
    }

    pub fn row_at(&mut self, offset: usize) -> Row {
        let text = &self.document.text;
        let offset = self.document.confined(offset);
        let line = text::line_at(text, offset);
        let piece = wrap::piece_at(text, &line, offset);
        if !self.wrapped.contains_key(&piece.start) {
            let rows = self.wrap(&line, &piece);
            self.wrapped.insert(piece.start, rows);
        }
        let rows = &self.wrapped[&piece.start];
        rows[rows.partition_point(|row| row.range.start <= offset) - 1].clone()
    }

    pub fn caret_row(&mut self) -> Row {
        let Selection { head, at_row_end, .. } = self.document.selection;
        let row = self.row_at(head);
        let on_wrap = head == row.range.start && !row.starts_line;
        if at_row_end && on_wrap { self.row_at(head - 1) } else { row }
    }

    pub fn above(&mut self, row: &Row) -> Option<Row> {
        (row.range.start > self.document.bounds().start).then(|| self.row_at(row.range.start - 1))
    }

    pub fn below(&mut self, row: &Row) -> Option<Row> {
        (row.limit() <= self.document.bounds().end).then(|| self.row_at(row.limit()))
    }

    /// The row so many below `row`, or above if negative; `None` beyond either end of the text.
    pub fn step(&mut self, row: Row, rows: isize) -> Option<Row> {
        (0..rows.abs())
            .try_fold(row, |row, _| if rows < 0 { self.above(&row) } else { self.below(&row) })
    }

    pub fn shape(&self, row: Row) -> ShapedRow {
        let left = self.geometry.text.left() + row.indent;
        ShapedRow::new(self.ctx, self.document, row, left)
    }

    fn wrap(&mut self, line: &Range<usize>, piece: &Range<usize>) -> Vec<Row> {
        let text = &self.document.text;
        let width = self.geometry.text.width();
        let blanks = text::indentation(text, line.start);
        let indent: f32 = blanks.split_inclusive(|_| true).map(|blank| self.measure(blank)).sum();
        let indent = indent.min(width / 2.0);
        let indent_at = |start: usize| if start == line.start { 0.0 } else { indent };
        let words = text::slice(text, piece.clone());
        let first_width = width - indent_at(piece.start);
        let starts = wrap::row_starts(&words, first_width, width - indent, |it| self.measure(it));
        let starts = starts.iter().map(|start| piece.start + start);
        let ends = starts.clone().skip(1).chain([piece.end]);
        let number = text.byte_to_line(line.start);
        let row = |(start, end)| Row {
            range: start..end,
            line: number,
            indent: indent_at(start),
            starts_line: start == line.start,
            ends_line: end == line.end,
        };
        starts.zip(ends).map(row).collect()
    }

    fn measure(&mut self, grapheme: &str) -> f32 {
        let is_ascii = matches!(grapheme.as_bytes(), [b' '..=b'~']);
        if is_ascii && self.geometry.has_numbers {
            return self.geometry.cell_width;
        }
        if let Some(&width) = self.widths.get(grapheme) {
            return width;
        }
        let font = plain_font(self.ctx);
        let galley = self.ctx.fonts_mut(|fonts| {
            fonts.layout_no_wrap(grapheme.to_owned(), font, Color32::PLACEHOLDER)
        });
        let width = galley.intrinsic_size().x;
        self.widths.insert(grapheme.to_owned(), width);
        width
    }
}
