//! Where a line breaks into rows.

use std::ops::Range;

use icu::segmenter::LineSegmenter;
use icu::segmenter::options::LineBreakOptions;
use rea_engine::source::Slice;
use ropey::Rope;
use unicode_segmentation::UnicodeSegmentation;

use super::text::{self, REACH};

/// A longer line is wrapped in pieces of about this many bytes, each starting a row, so that
/// showing a part of it never reads the whole.
const PIECE: usize = 4096;

/// The piece of `line` that holds `offset`.
pub fn piece_at(text: &Rope, line: &Range<usize>, offset: usize) -> Range<usize> {
    let start_of = |index: usize| {
        let nominal = line.start + index * PIECE;
        if index == 0 {
            return Some(line.start);
        }
        (nominal + REACH < line.end).then(|| {
            let from = text::snap(text, nominal);
            let space = text::slice(text, from..nominal + REACH).find(' ');
            space.map_or_else(|| text::next_grapheme(text, from), |space| from + space + 1)
        })
    };
    let index = (offset - line.start) / PIECE;
    match start_of(index) {
        Some(start) if start <= offset => start..start_of(index + 1).unwrap_or(line.end),
        end => start_of(index - 1).unwrap_or(line.start)..end.unwrap_or(line.end),
    }
}

/// The offsets at which the rows of `piece` start. The first row has `first_width` to fill and
/// the others `width`; `measure` gives the width of a grapheme.
pub fn row_starts(
    piece: &str,
    first_width: f32,
    width: f32,
    mut measure: impl FnMut(&str) -> f32,
) -> Vec<usize> {
    let cells: Vec<(usize, f32)> =
        piece.grapheme_indices(true).map(|(at, grapheme)| (at, measure(grapheme))).collect();
    let indentation = piece.len() - piece.trim_start().len();
    let mut breaks = None;
    let mut starts = vec![0];
    let (mut first, mut room) = (0, first_width);
    while let Some(overflow) = first_overflow(piece, &cells[first..], room) {
        let breaks = breaks.get_or_insert_with(|| word_breaks(piece));
        let at_word = (first + 1..=first + overflow).rfind(|&cell| {
            cells[cell].0 > indentation && breaks.binary_search(&cells[cell].0).is_ok()
        });
        first = at_word.unwrap_or(first + overflow);
        starts.push(cells[first].0);
        room = width;
    }
    starts
}

/// The first cell that does not fit. A row takes at least one, and a space may hang over.
fn first_overflow(piece: &str, cells: &[(usize, f32)], mut room: f32) -> Option<usize> {
    cells.iter().enumerate().position(|(index, &(at, width))| {
        let needed = if piece.slice(at..).starts_with(' ') { 0.0 } else { width };
        let overflows = index > 0 && needed > room;
        room -= width;
        overflows
    })
}

/// Unicode's places to break a line, less those that would split markup such as `->` or a path.
fn word_breaks(piece: &str) -> Vec<usize> {
    let is_graphic = |at: usize| piece.as_bytes().get(at).is_some_and(u8::is_ascii_graphic);
    LineSegmenter::new_for_non_complex_scripts(LineBreakOptions::default())
        .segment_str(piece)
        .filter(|&at| at > 0 && !(is_graphic(at - 1) && is_graphic(at)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(piece: &str, first_width: f32, width: f32) -> Vec<&str> {
        let mut starts = row_starts(piece, first_width, width, |_| 1.0);
        starts.push(piece.len());
        starts.windows(2).map(|pair| piece.slice(pair[0]..pair[1])).collect()
    }

    #[test]
    fn rows_break_between_words() {
        assert_eq!(rows("one two three", 7.0, 7.0), ["one two ", "three"]);
        assert_eq!(rows("  aa bb cc dd", 7.0, 4.0), ["  aa bb ", "cc ", "dd"]);
        assert_eq!(rows("wade -> ford", 6.0, 8.0), ["wade ", "-> ford"]);
        assert_eq!(rows("川を渡る。森", 4.0, 4.0), ["川を渡", "る。森"]);
        assert_eq!(rows("", 4.0, 4.0), [""]);
    }

    #[test]
    fn what_is_wider_than_a_row_breaks_anywhere() {
        assert_eq!(rows("  abcdefg", 4.0, 4.0), ["  ab", "cdef", "g"]);
        assert_eq!(rows("ab", 0.0, 0.0), ["a", "b"]);
        assert_eq!(rows("      ", 2.0, 2.0), ["   ", "   "]);
    }

    #[test]
    fn short_pieces_tile_a_long_line() {
        for unit in ["word ", "語", "\u{301}"] {
            let text = Rope::from_str(&unit.repeat(PIECE * 2));
            let line = 0..text.len_bytes();
            let mut start = 0;
            while start < line.end {
                let piece = piece_at(&text, &line, start);
                assert_eq!(piece.start, start);
                assert!(piece.len() < PIECE + 2 * REACH);
                assert_eq!(piece_at(&text, &line, piece.end - 1), piece);
                start = piece.end;
            }
            assert_eq!(piece_at(&text, &line, line.end).end, line.end);
        }
    }
}
