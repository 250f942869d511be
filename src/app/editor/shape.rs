//! A row as glyphs, and the places among them where the caret can stand.

use std::ops::Range;
use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Context, FontId, Galley, Rangef, TextFormat};
use rea_engine::source::{Highlight, Slice};
use unicode_segmentation::UnicodeSegmentation;

use super::document::{Document, Selection};
use super::layout::{Row, face, plain_font};
use super::text;
use crate::app::theme::{self, Face, Palette};

/// A boundary between graphemes.
#[derive(Clone, Copy)]
struct Stop {
    offset: usize,
    x: f32,
}

/// A row that has been laid out. Its x positions are screen coordinates.
pub struct ShapedRow {
    pub row: Row,
    pub galley: Arc<Galley>,
    pub left: f32,
    /// Before each grapheme.
    stops: Vec<Stop>,
    end: Stop,
}

impl ShapedRow {
    pub fn new(ctx: &Context, document: &Document, row: Row, left: f32) -> Self {
        let text = text::slice(&document.text, row.range.clone());
        let job = styled(ctx, document, &text, row.range.clone());
        let galley = ctx.fonts_mut(|fonts| fonts.layout_job(job));
        let glyphs = galley.rows.first().map_or(&[][..], |row| &row.glyphs);
        let (width, characters) = (galley.size().x, text.chars().count());
        // Right-to-left and some complex scripts do not give one glyph for each character.
        let one_to_one = glyphs.len() == characters;
        let mut character = 0;
        let stop = |(at, grapheme): (usize, &str)| {
            let share = character as f32 / characters as f32;
            let x = if one_to_one { glyphs[character].pos.x } else { width * share };
            character += grapheme.chars().count();
            Stop { offset: row.range.start + at, x: left + x }
        };
        let stops = text.grapheme_indices(true).map(stop).collect();
        let end = Stop { offset: row.range.end, x: left + width };
        Self { row, galley, left, stops, end }
    }

    /// An offset outside the row gives its nearer end.
    pub fn x_at(&self, offset: usize) -> f32 {
        let index = self.stops.partition_point(|stop| stop.offset < offset);
        self.stops.get(index).unwrap_or(&self.end).x
    }

    pub fn extent(&self, range: &Range<usize>) -> Rangef {
        Rangef::new(self.x_at(range.start), self.x_at(range.end))
    }

    /// The caret nearest to `x`.
    pub fn caret_at(&self, x: f32) -> Selection {
        let distance = |stop: &Stop| (stop.x - x).abs();
        let nearer = |a: Stop, b: &Stop| if distance(b) < distance(&a) { *b } else { a };
        let offset = self.stops.iter().rfold(self.end, nearer).offset;
        Selection { at_row_end: offset == self.end.offset, ..Selection::caret(offset) }
    }

    /// The start of the grapheme under `x`, or of the nearest one.
    pub fn grapheme_at(&self, x: f32) -> usize {
        self.stops.iter().rfind(|stop| stop.x <= x).map_or(self.row.range.start, |stop| stop.offset)
    }
}

fn styled(ctx: &Context, document: &Document, text: &str, range: Range<usize>) -> LayoutJob {
    let (palette, font) = (theme::palette(ctx), plain_font(ctx));
    // A fixed height keeps the baseline still when a taller fallback face joins the row.
    let line_height = Some(ctx.fonts_mut(|fonts| fonts.row_height(&font)));
    let mut job = LayoutJob { keep_trailing_whitespace: true, ..LayoutJob::default() };
    let mut append_until = |offset: usize, highlight: Option<Highlight>| {
        let (start, end) = (job.text.len(), offset.saturating_sub(range.start));
        let end = text.floor_char_boundary(end);
        if start < end || (text.is_empty() && job.sections.is_empty()) {
            let format =
                TextFormat { line_height, ..format(&palette, face(ctx), font.size, highlight) };
            job.append(text.slice(start..end), 0.0, format);
        }
    };
    for (place, highlight) in document.annotations.highlights(range.clone()) {
        append_until(place.start, None);
        append_until(place.end, Some(highlight));
    }
    append_until(range.end, None);
    job
}

fn format(palette: &Palette, face: Face, size: f32, highlight: Option<Highlight>) -> TextFormat {
    use Highlight::{Bold, BoldItalic, Comment, Heading, Italic};
    let bold = matches!(highlight, Some(Heading | Bold | BoldItalic));
    let italic = matches!(highlight, Some(Comment | Italic | BoldItalic));
    let color = highlight.map_or(palette.ink, |highlight| palette.highlight(highlight));
    TextFormat::simple(FontId::new(size, face.family(bold, italic)), color)
}
