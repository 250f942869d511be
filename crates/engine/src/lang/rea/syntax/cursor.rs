//! Rea's cursor, and the tokens that only Rea has.

use ecow::eco_format;
use icu::properties::CodePointMapData;
use icu::properties::props::{GeneralCategory, GeneralCategoryGroup};
use winnow::Parser;
use winnow::combinator::repeat;
use winnow::token::take_while;

pub use crate::lang::cursor::*;
use crate::program::{Name, is_mark};
use crate::source::normalize;

#[derive(Clone)]
pub struct Rea;

pub type Cursor<'s> = crate::lang::cursor::Cursor<'s, Rea>;

impl Dialect for Rea {
    const UNIT: &'static str = "command";

    fn gap(rest: &str, _: bool) -> usize {
        rest.len() - rest.trim_start().len()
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
}

impl Cursor<'_> {
    pub fn at_end(&self) -> bool {
        self.rest().trim_start().is_empty()
    }
}

/// Emoji and other signs beyond ASCII, with what joins and varies them.
pub fn is_mark_or_symbol(c: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    !c.is_ascii()
        && (is_mark(c) || c == '\u{200d}' || GeneralCategoryGroup::Symbol.contains(category))
}

/// `player.bag.0`
pub fn path(input: &mut Input) -> Lexed<Name> {
    let further = repeat::<_, _, (), _, _>(0.., ('.', take_while(1.., continues_name)));
    (identifier, further).take().map(|path| short_form(normalize(path))).parse_next(input)
}

/// Maps the longer variable names of Rea's later edition to the short ones.
fn short_form(path: Name) -> Name {
    let starts = |path: &str, domain: &str| {
        path.strip_prefix(domain).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let long_forms = ["story.reader.inventory", "story.reader.coins", "story.reader.coinNames"];
    if long_forms.iter().any(|long| starts(&path, long)) {
        return path["story.".len()..].into();
    }
    let Some(rest) = path.strip_prefix("context.") else { return path };
    match rest.strip_prefix("time.") {
        _ if ["reader", "story", "device", "group"].iter().any(|domain| starts(rest, domain)) => {
            rest.into()
        }
        Some(part) if starts(part, "now") => eco_format!("world.time{}", &part["now".len()..]),
        Some(part) => eco_format!("world.{part}"),
        None => eco_format!("world.{rest}"),
    }
}
