//! Counts the words that are written for the reader.

use std::ops::Range;

use rea_engine::program::{Language, SourceFile};
use rea_engine::source::Highlight;

/// The words of prose in `range`. The file must have been compiled with highlights.
pub fn count_words(file: &SourceFile, range: Range<usize>) -> usize {
    let shows_headings = Language::of(&file.path).traits().has_headings;
    let is_prose = |highlight| match highlight {
        Highlight::Italic | Highlight::Bold | Highlight::BoldItalic | Highlight::Verbatim => true,
        Highlight::Heading => shows_headings,
        _ => false,
    };
    let code = file.chunks.iter().flat_map(|placed| {
        let code = placed.chunk.highlights.iter().filter(|(_, highlight)| !is_prose(*highlight));
        code.map(|(span, _)| span.shifted(placed.start).range())
    });
    let mut count = 0;
    let mut is_in_word = false;
    let mut done = range.start;
    let within = code.filter(|code| code.end > range.start && code.start < range.end);
    for code in within.chain(std::iter::once(range.end..range.end)) {
        for c in file.text.get(done..code.start).unwrap_or_default().chars() {
            if c.is_whitespace() || matches!(c, '—' | '|') {
                is_in_word = false;
            } else if c.is_alphanumeric() {
                count += usize::from(!is_in_word || stands_alone(c));
                is_in_word = !stands_alone(c);
            }
        }
        // A single markup character may stand inside a word, but anything longer ends it.
        is_in_word &= code.len() <= 1;
        done = done.max(code.end);
    }
    count
}

/// Chinese and Japanese have no spaces, and are counted by the character.
fn stands_alone(c: char) -> bool {
    matches!(c, '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}')
}
