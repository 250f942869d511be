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

    let selected = buffer.excerpt(range.clone());
    let parts =
        selected.split('\n').enumerate().map(|(index, line)| split(line, index > 0 || starts_line));
    let parts = Vec::from_iter(parts);
    let inside = |words: &'_ str| Some(words.strip_prefix(open)?.strip_suffix(close)?.to_owned());
    let is_marked = parts.iter().all(|[_, words, _]| words.is_empty() || inside(words).is_some());
    let lines = parts.iter().map(|[before, words, after]| match *words {
        "" => format!("{before}{after}"),
        _ if is_marked => format!(
            "{before}{}{after}",
            inside(words).unwrap_or_default().replace(open, "").replace(close, "")
        ),
        _ => format!("{before}{open}{}{close}{after}", inside(words).unwrap_or(words.to_string())),
    });
    let text = Vec::from_iter(lines).join("\n");
    Insertion { range, fields: vec![Field { range: 0..text.len(), wants_names: false }], text }
}

/// The signs work only at the edges of words, in scripts that put spaces between them.
fn whole_words(buffer: &Buffer, range: Range<usize>) -> Range<usize> {
    let is_letter = |c: char| c.is_alphanumeric() && c < '\u{e00}';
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
fn split(line: &str, is_whole: bool) -> [&str; 3] {
    let mut words = line.trim();
    let is_sign = |word: &str| {
        word.chars().all(|c| "#*+-|=><".contains(c))
            || (word.starts_with('@') && word.ends_with(':'))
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
