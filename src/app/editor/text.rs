//! Boundaries in a rope, by byte offset. No search reads far, however long a line is.

use std::borrow::Cow;
use std::ops::Range;

use ropey::Rope;
use unicode_segmentation::UnicodeSegmentation;

/// How many bytes are read in search of a boundary.
pub const REACH: usize = 256;

/// The character boundary at or before `offset`, within the text.
pub fn snap(text: &Rope, offset: usize) -> usize {
    text.char_to_byte(text.byte_to_char(offset.min(text.len_bytes())))
}

/// The nearest valid range.
pub fn snap_range(text: &Rope, range: Range<usize>) -> Range<usize> {
    snap(text, range.start)..snap(text, range.end.max(range.start))
}

pub fn slice(text: &Rope, range: Range<usize>) -> Cow<'_, str> {
    text.byte_slice(snap_range(text, range)).into()
}

/// Makes every line end a `\n`.
pub fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The line that holds `offset`, without its line end.
pub fn line_at(text: &Rope, offset: usize) -> Range<usize> {
    let line = text.byte_to_line(offset);
    let has_line_end = line + 1 < text.len_lines();
    text.line_to_byte(line)..text.line_to_byte(line + 1) - usize::from(has_line_end)
}

/// The spaces and tabs that open the line starting at `line_start`.
pub fn indentation(text: &Rope, line_start: usize) -> String {
    let blanks = text.bytes_at(line_start).take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.take(REACH).map(char::from).collect()
}

/// The line and the character in it, both from 0.
pub fn position(text: &Rope, offset: usize) -> (usize, usize) {
    let line = text.byte_to_line(offset);
    (line, text.byte_to_char(offset) - text.line_to_char(line))
}

/// The offset nearest to a `position`.
pub fn offset_at(text: &Rope, (line, column): (usize, usize)) -> usize {
    let line = line_at(text, text.line_to_byte(line.min(text.len_lines() - 1)));
    let wanted = text.byte_to_char(line.start) + column;
    text.char_to_byte(wanted.min(text.byte_to_char(line.end)))
}

fn before(text: &Rope, offset: usize) -> Cow<'_, str> {
    slice(text, offset.saturating_sub(REACH)..offset)
}

fn after(text: &Rope, offset: usize) -> Cow<'_, str> {
    slice(text, offset..offset + REACH)
}

pub fn previous_grapheme(text: &Rope, offset: usize) -> usize {
    offset - before(text, offset).graphemes(true).next_back().map_or(0, str::len)
}

pub fn next_grapheme(text: &Rope, offset: usize) -> usize {
    offset + after(text, offset).graphemes(true).next().map_or(0, str::len)
}

pub fn previous_word_start(text: &Rope, offset: usize) -> usize {
    offset - word_step(before(text, offset).split_word_bounds().rev())
}

pub fn next_word_end(text: &Rope, offset: usize) -> usize {
    offset + word_step(after(text, offset).split_word_bounds())
}

/// The length of any blanks and the word after them. A line end is a step of its own.
fn word_step<'a>(segments: impl Iterator<Item = &'a str>) -> usize {
    let mut length = 0;
    for segment in segments {
        if segment == "\n" {
            return length.max(1);
        }
        length += segment.len();
        if !segment.trim().is_empty() {
            break;
        }
    }
    length
}

fn is_blank(text: &Rope, line: usize) -> bool {
    text.line(line).chars().all(char::is_whitespace)
}

/// As in a word processor, each line that has text is a paragraph.
pub fn previous_paragraph(text: &Rope, offset: usize) -> usize {
    let mut earlier = (0..=text.byte_to_line(offset.saturating_sub(1))).rev();
    earlier.find(|line| !is_blank(text, *line)).map_or(0, |line| text.line_to_byte(line))
}

pub fn next_paragraph(text: &Rope, offset: usize) -> usize {
    let mut later = text.byte_to_line(offset) + 1..text.len_lines();
    later
        .find(|line| !is_blank(text, *line))
        .map_or(text.len_bytes(), |line| text.line_to_byte(line))
}

/// The word, sign or run of spaces at `offset`; at the end of a line, the last one.
pub fn word_at(text: &Rope, offset: usize) -> Range<usize> {
    let line = line_at(text, offset);
    let start = snap(text, offset.saturating_sub(REACH).max(line.start));
    slice(text, start..line.end.min(offset + REACH))
        .split_word_bound_indices()
        .map(|(index, word)| start + index..start + index + word.len())
        .take_while(|word| word.start <= offset)
        .last()
        .unwrap_or(offset..offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_line_feed_ends_a_line() {
        let text = Rope::from_str("a\u{2028}b\u{c}c\u{85}\nd");
        assert_eq!(text.len_lines(), 2);
        assert_eq!(line_at(&text, 0), 0..9);
        assert_eq!(line_at(&text, 11), 10..11);
    }

    #[test]
    fn a_grapheme_is_one_step() {
        let text = Rope::from_str("e\u{301}🇸🇰🇨🇿");
        assert_eq!([0, 3, 11, 19].map(|at| next_grapheme(&text, at)), [3, 11, 19, 19]);
        assert_eq!([0, 3, 11, 19].map(|at| previous_grapheme(&text, at)), [0, 0, 3, 11]);
    }

    #[test]
    fn word_steps_skip_blanks_and_stop_at_line_ends() {
        let text = Rope::from_str("I don't  \n  go");
        assert_eq!([0, 1, 7, 9, 10].map(|at| next_word_end(&text, at)), [1, 7, 9, 10, 14]);
        assert_eq!([14, 12, 10, 9].map(|at| previous_word_start(&text, at)), [12, 10, 9, 2]);
        assert_eq!([4, 14].map(|at| word_at(&text, at)), [2..7, 12..14]);
    }
}
