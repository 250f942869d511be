//! Makes the selected words bold or italic, or plain again.

use std::ops::Range;

use rea_engine::source::Slice;

use crate::app::editor::{Buffer, Field, Insertion};

/// `pattern` has one place to fill, between the two signs.
pub fn toggle(pattern: &str, buffer: &Buffer) -> Insertion {
    let open = pattern.split('«').next().unwrap_or_default();
    let close = pattern.rsplit('»').next().unwrap_or_default();
    let (selection, caret) = (buffer.selection(), buffer.selection().start);
    let holds = |range: Range<usize>, sign| buffer.excerpt(range) == sign;
    let follows_word = buffer.line_so_far().ends_with(|c: char| !c.is_whitespace());
    // As in a word processor, the key that started bold text ends it.
    if selection.is_empty() && follows_word && holds(caret..caret + close.len(), close) {
        let range = caret + close.len()..caret + close.len();
        return Insertion { range, ..Insertion::default() };
    }
    let range = whole_words(buffer, selection);
    if range.is_empty() {
        let mut insertion = Insertion { range, ..Insertion::default() };
        insertion.push_pattern(pattern, "", "");
        insertion.push_end();
        return insertion;
    }
    let outer = range.start.saturating_sub(open.len())..range.end + close.len();
    let is_inside = holds(outer.start..range.start, open) && holds(range.end..outer.end, close);
    let range = if is_inside { outer } else { range };
    let starts_line =
        buffer.excerpt(buffer.line_at(range.start).start..range.start).trim().is_empty();

    // Rea puts a sign before a speaker, and Loreline, which has tags for emphasis, does not.
    let speaker_sign = if open.starts_with('<') { "" } else { "@" };
    let selected = buffer.excerpt(range.clone());
    let parts = selected
        .split('\n')
        .enumerate()
        .map(|(index, line)| split(line, index > 0 || starts_line, speaker_sign));
    let parts = Vec::from_iter(parts);
    let has_marks = |words: &str| words.strip_prefix(open).is_some_and(|it| it.ends_with(close));
    let is_marked = parts.iter().all(|[_, words, _]| words.is_empty() || has_marks(words));
    let lines = parts.iter().map(|[before, words, after]| {
        let plain = without_marks(words, open, close);
        match is_marked || plain.is_empty() {
            true => format!("{before}{plain}{after}"),
            false => format!("{before}{open}{plain}{close}{after}"),
        }
    });
    let text = Vec::from_iter(lines).join("\n");
    Insertion { range, fields: vec![Field { range: 0..text.len(), wants_names: false }], text }
}

/// Takes out each pair of signs that stands around words. One in `2*3` or `has_key` is no mark.
fn without_marks(words: &str, open: &str, close: &str) -> String {
    let is_in_word = |c: char| is_letter(c) || c == '\\';
    let (mut plain, mut rest) = (String::new(), words);
    loop {
        let opens = |at: &usize| {
            !rest.slice(..*at).ends_with(is_in_word)
                && !rest.slice(at + open.len()..).starts_with(' ')
        };
        let Some(start) = rest.match_indices(open).map(|(at, _)| at).find(opens) else { break };
        let inside = rest.slice(start + open.len()..);
        let closes = |at: &usize| {
            *at > 0
                && !inside.slice(..*at).ends_with([' ', '\\'])
                && !inside.slice(at + close.len()..).starts_with(is_letter)
        };
        let Some(end) = inside.match_indices(close).map(|(at, _)| at).find(closes) else { break };
        plain.extend([rest.slice(..start), inside.slice(..end)]);
        rest = inside.slice(end + close.len()..);
    }
    plain + rest
}

/// Of a script that puts spaces between its words. Thai is the first that does not.
fn is_letter(c: char) -> bool {
    c.is_alphanumeric() && c < '\u{e00}'
}

/// The signs work only at the edges of words.
fn whole_words(buffer: &Buffer, range: Range<usize>) -> Range<usize> {
    let word_around = |at: usize| {
        let line = buffer.line_at(at);
        let (before, after) = (buffer.excerpt(line.start..at), buffer.excerpt(at..line.end));
        let left = before.len() - before.trim_end_matches(is_letter).len();
        let right = after.len() - after.trim_start_matches(is_letter).len();
        if left > 0 && right > 0 { at - left..at + right } else { at..at }
    };
    word_around(range.start).start..word_around(range.end).end
}

/// A line's prose, with the spaces and the signs before it and after it.
fn split<'a>(line: &'a str, is_whole: bool, speaker_sign: &str) -> [&'a str; 3] {
    let mut words = line.trim();
    let is_sign = |word: &str| {
        word.chars().all(|c| "#*+-|=><".contains(c))
            || (word.starts_with(speaker_sign) && word.ends_with(':'))
    };
    let is_command = words.starts_with("->") || (words.starts_with('{') && words.ends_with('}'));
    if is_whole && is_command {
        return [line, "", ""];
    }
    while let Some((_, rest)) =
        words.split_once(' ').filter(|(first, _)| is_whole && is_sign(first))
    {
        words = rest.trim_start();
    }
    let mut start = line.trim_end().len() - words.len();
    words = words.split(" ->").next().unwrap_or(words);
    if let Some(label) = words
        .strip_prefix('[')
        .and_then(|it| it.strip_suffix(']'))
        .filter(|it| !it.contains(['[', '<', '>']))
    {
        start += 1;
        words = label;
    }
    [line.slice(..start), words, line.slice(start + words.len()..)]
}
