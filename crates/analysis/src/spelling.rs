//! Which words of a story have a spelling to check.

use std::ops::Range;

use rea_engine::source::Highlight;
use unicode_segmentation::UnicodeSegmentation;

/// Anything longer is no word, and finding suggestions for it would be slow.
const LONGEST_WORD: usize = 64;

/// The words of prose in `text`, which starts at the offset `start` of a file with `highlights`.
pub fn prose_words<'a>(
    text: &'a str,
    start: usize,
    highlights: &'a [(Range<usize>, Highlight)],
) -> impl Iterator<Item = (Range<usize>, &'a str)> {
    use Highlight::{Bold, BoldItalic, Heading, Italic};
    text.unicode_word_indices().filter_map(move |(index, word)| {
        // Underscores around a word are emphasis.
        let index = start + index + word.len() - word.trim_start_matches('_').len();
        let word = word.trim_matches('_');
        let range = index..index + word.len();
        let later = &highlights[highlights.partition_point(|(it, _)| it.end <= range.start)..];
        let mut over = later.iter().take_while(|(it, _)| it.start < range.end);
        let is_word = (1..=LONGEST_WORD).contains(&word.len())
            && !word.contains(|c: char| c.is_numeric() || matches!(c, '_' | '.' | ':'));
        (is_word && over.all(|(_, it)| matches!(it, Heading | Italic | Bold | BoldItalic)))
            .then_some((range, word))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_not_prose() {
        let highlights = [(14..20, Highlight::Variable), (22..26, Highlight::Italic)];
        let words = prose_words("The {gold} _isnt_ 2d6", 10, &highlights);
        assert_eq!(Vec::from_iter(words), [(10..13, "The"), (22..26, "isnt")]);
    }
}
