//! Text as a search compares it: without case, accents, or the printer's quotation marks.

use std::ops::Range;

use icu::casemap::CaseMapper;
use icu::normalizer::DecomposingNormalizer;

pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    text.chars().for_each(|c| push_folded(c, &mut folded));
    folded
}

/// The bytes of `text` that each of these ranges of its folded form came from.
pub fn unfold(text: &str, ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let (mut folded, mut origins) = (String::new(), Vec::new());
    for (offset, c) in text.char_indices() {
        push_folded(c, &mut folded);
        origins.resize(folded.len(), offset);
    }
    let original = |range: Range<usize>| {
        let last = origins.get(range.end.checked_sub(1)?)?;
        let next = origins[range.end..].iter().find(|origin| *origin > last);
        Some(*origins.get(range.start)?..next.copied().unwrap_or(text.len()))
    };
    ranges.filter_map(original).collect()
}

fn push_folded(c: char, out: &mut String) {
    match c {
        _ if c.is_whitespace() => out.push(' '),
        _ if c.is_ascii() => out.push(c.to_ascii_lowercase()),
        '‘' | '’' => out.push('\''),
        '“' | '”' | '„' => out.push('"'),
        _ => {
            let mut bytes = [0; 4];
            let lower = CaseMapper::new().fold_string(c.encode_utf8(&mut bytes));
            let parts = DecomposingNormalizer::new_nfkd().normalize_iter(lower.chars());
            out.extend(parts.filter(|&part| !is_optional(part)).map(without_stroke));
        }
    }
}

/// Accents, Hebrew points, Arabic vowels and soft hyphens. The marks of Thai or kana, by contrast,
/// make another word.
fn is_optional(c: char) -> bool {
    let is_accent = matches!(c, '\u{ad}' | '\u{300}'..='\u{36f}');
    let is_point = matches!(c, '\u{591}'..='\u{5bd}' | '\u{5bf}' | '\u{5c1}' | '\u{5c2}');
    is_accent || is_point || matches!(c, '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}')
}

/// Unicode has no decomposition for these letters.
fn without_stroke(c: char) -> char {
    match c {
        'ø' => 'o',
        'ł' => 'l',
        'đ' => 'd',
        'ı' => 'i',
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use rea_engine::source::Slice;

    use super::*;

    #[test]
    fn a_match_is_traced_back_to_the_letters_it_came_from() {
        let cases = [
            ("Un CAFÉ noir", "cafe", "CAFÉ"),
            ("cafe\u{301}s", "café", "cafe\u{301}"),
            ("Die Straße da", "STRAS", "Straß"),
            ("in Łódź", "lodz", "Łódź"),
            ("I don’t", "n't", "n’t"),
            ("אמר שָׁלוֹם", "שלום", "שָׁלוֹם"),
        ];
        for (text, query, found) in cases {
            let (folded, query) = (fold(text), fold(query));
            let ranges = folded.match_indices(&query).map(|(at, it)| at..at + it.len());
            assert_eq!(text.slice(unfold(text, ranges)[0].clone()), found);
        }
        assert_ne!(fold("ป่า"), fold("ปา"));
    }
}
