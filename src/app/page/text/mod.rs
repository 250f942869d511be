//! Sets styled text in lines, in any script.
//!
//! egui shapes a word well, but knows neither where lines may break nor how to order words of
//! different directions. So text is cut into word-sized [`pieces`] for egui to shape, and
//! [`lines`] places them.

mod cache;
mod lines;
mod pieces;
mod places;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use ecow::EcoString;
use egui::epaint::text::FontsView;
use egui::{Galley, Rangef, Rect};
use rea_engine::program::{Align, Run, Style, plain_text};
use unicode_bidi::Level;

pub use self::cache::LayoutCache;
use crate::app::theme::{Face, page};

/// Everything apart from the text that decides a layout. Colours are chosen when it is painted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    pub size: f32,
    pub line_height: f32,
    pub width: f32,
    pub face: Face,
    /// Underlies the style of each run.
    pub style: Style,
    pub align: Align,
    pub right_to_left: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Letters,
    Space,
    LineBreak,
    /// A note's marker, which is no part of the text.
    Marker,
    /// Room for a button's edge, or for the mark of a cycling word.
    Padding,
}

/// At most a word, in one style, font and direction.
pub struct Piece {
    pub kind: PieceKind,
    /// Its bytes in [`TextLayout::text`].
    pub range: Range<usize>,
    pub run: usize,
    pub level: Level,
    pub may_start_line: bool,
    pub galley: Arc<Galley>,
    pub x: f32,
    pub width: f32,
}

/// From the top of a galley down to its baseline.
pub fn ascent(galley: &Galley) -> f32 {
    galley.rows.first().and_then(|row| row.glyphs.first()).map_or(0.0, |glyph| glyph.pos.y)
}

/// Neighbouring runs with the same role, such as a link, or a note with its marker.
pub struct Spot {
    pub runs: Range<usize>,
    /// The bytes of [`TextLayout::text`] that it shows, if any.
    pub range: Option<Range<usize>>,
    /// What it covers on each line.
    pub rects: Vec<Rect>,
}

pub struct TextLayout {
    pub text: EcoString,
    pub setting: Setting,
    /// The pieces of each line, from left to right.
    pub lines: Vec<Vec<Piece>>,
    pub spots: Vec<Spot>,
}

impl TextLayout {
    pub fn new(fonts: &mut FontsView<'_>, runs: &[Run], setting: Setting) -> Self {
        let text = plain_text(runs);
        let lines = lines::fill(pieces::cut(fonts, &text, runs, &setting), &setting);
        let spots = find_spots(runs, &lines, setting.line_height);
        Self { text, setting, lines, spots }
    }

    pub fn height(&self) -> f32 {
        self.lines.len() as f32 * self.setting.line_height
    }

    /// The width of the longest line.
    pub fn width(&self) -> f32 {
        let width = |line: &Vec<Piece>| line.iter().map(|piece| piece.width).sum();
        self.lines.iter().map(width).fold(0.0, f32::max)
    }

    pub fn baseline(&self, line: usize) -> f32 {
        ((line as f32 + 0.5) * self.setting.line_height + page::BASELINE * self.setting.size)
            .round()
    }

    /// The lines that reach into `span`, which is measured from the top of the text.
    pub fn lines_in(&self, span: Rangef) -> Range<usize> {
        let line = |y: f32| ((y / self.setting.line_height) as usize).min(self.lines.len());
        line(span.min)..line(span.max + self.setting.line_height)
    }
}

fn find_spots(runs: &[Run], lines: &[Vec<Piece>], line_height: f32) -> Vec<Spot> {
    let mut spots = Vec::new();
    let mut run = 0;
    for group in runs.chunk_by(|a, b| a.role == b.role) {
        if group[0].role.is_some() {
            spots.push(Spot { runs: run..run + group.len(), range: None, rects: Vec::new() });
        }
        run += group.len();
    }
    for (index, line) in lines.iter().enumerate() {
        let top = index as f32 * line_height;
        for piece in line {
            let found = spots.partition_point(|spot| spot.runs.end <= piece.run);
            let Some(spot) = spots.get_mut(found).filter(|spot| spot.runs.contains(&piece.run))
            else {
                continue;
            };
            let range = spot.range.get_or_insert(piece.range.clone());
            *range = range.start.min(piece.range.start)..range.end.max(piece.range.end);
            let rect =
                Rect::from_x_y_ranges(piece.x..=piece.x + piece.width, top..=top + line_height);
            push_or_join(&mut spot.rects, rect);
        }
    }
    spots
}

/// Adds `rect`, or widens the last one if the two touch on the same line.
fn push_or_join(rects: &mut Vec<Rect>, rect: Rect) {
    match rects.last_mut() {
        Some(last) if last.top() == rect.top() && rect.left() - last.right() < 1.0 => *last |= rect,
        _ => rects.push(rect),
    }
}
