//! Rea's cursor, and the tokens that only Rea has.

use ecow::eco_format;
use icu::properties::CodePointMapData;
use icu::properties::props::{GeneralCategory, GeneralCategoryGroup};
use winnow::Parser;
use winnow::combinator::repeat;
use winnow::token::take_while;

pub use crate::lang::cursor::*;
use crate::program::{Name, is_mark};
use crate::source::{Slice, Spanned, normalize};

#[derive(Clone)]
pub struct Rea;

pub type Cursor<'s> = crate::lang::cursor::Cursor<'s, Rea>;

impl Dialect for Rea {
    const UNIT: &'static str = "command";

    fn gap(rest: &str, _: bool) -> usize {
        rest.len() - rest.trim_start_matches(|c| c == '\n' || is_blank(c)).len()
    }

    fn hint(found: &str) -> &'static str {
        match found {
            "==" => "Compare with a single `=`.",
            "&&" | "&" => "Write `and`.",
            "||" | "|" => "Write `or`.",
            "+=" | "-=" => "Write it out, as in `{set gold = gold + 1}`.",
            "" => "Finish the command before its closing brace.",
            _ => "Text needs double quotes. To show a brace as it is, write `\\{`.",
        }
    }

    fn meant_by(found: &str) -> Option<&'static str> {
        match found {
            "==" => Some("="),
            "&&" | "&" => Some("and"),
            "||" | "|" => Some("or"),
            _ => None,
        }
    }
}

impl Cursor<'_> {
    pub fn at_end(&self) -> bool {
        Rea::gap(self.rest(), false) == self.rest().len()
    }

    /// The variable that a path in this story means.
    pub fn variable(&self, written: Spanned<Name>) -> Spanned<Name> {
        written.map(|path| short_form(self.notation.canonical(path)))
    }
}

/// Emoji and other signs beyond ASCII, with what joins and varies them.
pub fn is_mark_or_symbol(c: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    !c.is_ascii()
        && (is_mark(c) || c == '\u{200d}' || GeneralCategoryGroup::Symbol.contains(category))
}

/// Emoji may be names too.
fn is_name_part(c: char) -> bool {
    let category = || CodePointMapData::<GeneralCategory>::new().get(c);
    continues_name(c) || (!c.is_ascii() && category() == GeneralCategory::OtherSymbol)
}

/// A name may start with digits, unless it is a number with a unit or an operator after it.
fn first_segment<'s>(input: &mut Input<'s>) -> Lexed<&'s str> {
    let is_name = |word: &str| match word.trim_start_matches(char::is_numeric) {
        rest if rest.len() == word.len() => !word.starts_with(is_mark),
        rest => !["", "ms", "s", "m", "h", "d", "px", "and", "or", "in", "begin"].contains(&rest),
    };
    take_while(1.., is_name_part).verify(is_name).parse_next(input)
}

/// `player.bag.0`, as it is written.
pub fn written_path(input: &mut Input) -> Lexed<Name> {
    let further = repeat::<_, _, (), _, _>(0.., ('.', take_while(1.., is_name_part)));
    (first_segment, further).take().map(normalize).parse_next(input)
}

pub fn path(input: &mut Input) -> Lexed<Name> {
    written_path.map(short_form).parse_next(input)
}

/// The id of a card, which may have hyphens in it.
pub fn card_id(input: &mut Input) -> Lexed<Name> {
    let further = repeat::<_, _, (), _, _>(0.., ('-', take_while(1.., is_name_part)));
    (first_segment, further).take().map(normalize).parse_next(input)
}

/// Maps the longer variable names of Rea's later edition to the short ones.
fn short_form(path: Name) -> Name {
    let starts = |path: &str, domain: &str| {
        path.strip_prefix(domain).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let long_forms = ["story.reader.inventory", "story.reader.coins", "story.reader.coinNames"];
    if long_forms.iter().any(|long| starts(&path, long)) {
        return path.slice("story.".len()..).into();
    }
    let Some(rest) = path.strip_prefix("context.") else { return path };
    match rest.strip_prefix("time.") {
        // A story may have a `story.title` of its own, which must not hide the real one.
        _ if let Some(detail @ ("title" | "chapter" | "progress")) =
            rest.strip_prefix("story.") =>
        {
            eco_format!("story.meta.{detail}")
        }
        _ if ["reader", "story", "device", "group"].iter().any(|domain| starts(rest, domain)) => {
            rest.into()
        }
        Some(part) if starts(part, "now") => eco_format!("world.time{}", part.slice("now".len()..)),
        Some(part) => eco_format!("world.{part}"),
        None => eco_format!("world.{rest}"),
    }
}
