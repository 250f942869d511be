//! Rea as it is being typed.

use super::syntax::{Keyword, Pairing};
use crate::lang::aids::{Aids, Slot, Typing, is_name_part, last_word};
use crate::source::Slice;

pub struct ReaAids;

impl Aids for ReaAids {
    fn typing<'a>(&self, line: &'a str) -> Typing<'a> {
        let (head, word) = last_word(line);
        let markup = |slot, word| Typing { slot, word, is_markup: true };
        let prose = Typing { slot: Slot::Anything, word, is_markup: false };
        let bracket = unclosed(line, '[', ']');
        if let Some(media) = bracket.filter(|it| it.starts_with(['!', '?', '>']))
            && let Some((_, path)) = media.rsplit_once("< ")
        {
            return markup(Slot::Path, path);
        }
        if head.trim_end().ends_with("->") {
            // Alone, `->->` leaves a tunnel.
            let is_markup = !word.is_empty() || (head.ends_with(' ') && !head.ends_with("->-> "));
            return Typing { slot: Slot::Anchor, word, is_markup };
        }
        if bracket.is_some() && head.ends_with("> #") {
            return markup(Slot::Anchor, word);
        }
        if head.trim_start() == "@" || ["[@", "[$", "[&"].iter().any(|it| head.ends_with(it)) {
            return markup(Slot::Card, word);
        }
        let Some(tag) = unclosed(line, '{', '}') else { return prose };
        if let Some((before, text)) =
            tag.rsplit_once('"').filter(|_| tag.matches('"').count() % 2 == 1)
        {
            let is_path = ["src=", "poster=", "include "].iter().any(|it| before.ends_with(it));
            return if is_path { markup(Slot::Path, text) } else { prose };
        }
        let before = tag.slice(..tag.len() - word.len()).trim();
        let is_remark = matches!(before.split(' ').next(), Some("comment" | "todo" | "note"));
        match before {
            "" => markup(Slot::Command, word),
            "end" => markup(Slot::Block, word),
            "give" | "take" | "play" => markup(Slot::Card, word),
            _ if is_remark || before.contains('|') => prose,
            _ if before.ends_with("visited(") || before.ends_with("visit_count(") => {
                markup(Slot::Anchor, word)
            }
            _ => {
                Typing { slot: Slot::Value, word, is_markup: word.starts_with(char::is_alphabetic) }
            }
        }
    }

    fn indents_after(&self, line: &str) -> bool {
        let line = line.trim();
        let is_option = line.starts_with(['*', '+'])
            && line.trim_start_matches(['*', '+']).starts_with(' ')
            && line.ends_with(']');
        // An option with its text on the line is likely followed by another, which must not nest.
        is_option || is_else(line) || self.closer(line).is_some()
    }

    fn closer_of(&self, line: &str) -> Option<String> {
        let closed = || lone_tag(line)?.strip_prefix("end ");
        let name = if is_else(line) { "if" } else { closed()?.trim() };
        Some(format!("{{end {name}}}"))
    }

    fn closer(&self, text: &str) -> Option<String> {
        opened_last(text).map(|name| format!("{{end {name}}}"))
    }

    fn missing_closer(&self, before: &str, after: &str) -> Option<String> {
        let name = opened_last(before)?;
        let open = steps(before, name).fold(0, |depth, step| (depth + step).max(0));
        let depths = steps(after, name).scan(open, |depth, step| {
            *depth += step;
            Some(*depth)
        });
        self.closer(before).filter(|_| depths.min().is_none_or(|least| least > 0))
    }

    fn comment(&self) -> [&'static str; 2] {
        ["{comment begin}", "{end comment}"]
    }

    fn command_help(&self) -> &'static str {
        include_str!("commands.txt")
    }

    fn function_help(&self) -> &'static str {
        include_str!("functions.txt")
    }
}

/// What follows the last `open`, unless that is closed or escaped.
fn unclosed(line: &str, open: char, close: char) -> Option<&str> {
    let (before, inside) = line.rsplit_once(open)?;
    (!inside.contains(close) && !before.ends_with('\\')).then_some(inside)
}

/// What is between the braces of a tag that has its line to itself.
fn lone_tag(line: &str) -> Option<&str> {
    let inside = line.trim().strip_prefix('{')?.strip_suffix('}')?;
    (!inside.contains(['{', '}'])).then_some(inside.trim())
}

fn is_else(line: &str) -> bool {
    lone_tag(line).is_some_and(|tag| tag.split(' ').next() == Some("else"))
}

fn opened_last(text: &str) -> Option<&str> {
    opened_by(unclosed(text.trim_end().strip_suffix('}')?, '{', '}')?)
}

/// The block that a tag opens, given what is between its braces.
fn opened_by(tag: &str) -> Option<&str> {
    let head = tag.trim().strip_suffix("begin").filter(|head| head.ends_with([' ', ',']))?;
    let name = head.split(|c| !is_name_part(c)).next()?;
    (!matches!(Keyword::find(name)?.pairing(), Pairing::Divides(_))).then_some(name)
}

/// 1 for each tag that opens a block of this name, and -1 for each that closes one.
fn steps(text: &str, name: &str) -> impl Iterator<Item = i32> {
    let tags = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    tags.filter_map(move |tag| match tag.trim().strip_prefix("end ") {
        Some(closed) => (closed.trim() == name).then_some(-1),
        None => (opened_by(tag) == Some(name)).then_some(1),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_help() {
        let names = (&ReaAids as &dyn Aids).commands().map(|(name, _)| name);
        assert_eq!(Vec::from_iter(names), Keyword::NAMES);
    }
}
