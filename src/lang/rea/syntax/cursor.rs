//! A place in the source from which winnow parsers are tried, and the smallest of them.

use std::ops::Range;

use ecow::eco_format;
use icu::properties::CodePointMapData;
use icu::properties::props::{GeneralCategory, GeneralCategoryGroup};
use winnow::combinator::{not, opt, repeat, terminated};
use winnow::error::EmptyError;
use winnow::stream::{Location, Stream};
use winnow::token::{one_of, take_while};
use winnow::{LocatingSlice, Parser};

use crate::program::{Name, is_mark};
use crate::source::{Code, Diagnostic, Span, Spanned, normalize};

pub type Input<'s> = LocatingSlice<&'s str>;
pub type Lexed<T> = Result<T, EmptyError>;
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub trait Token<'s, T>: Parser<Input<'s>, T, EmptyError> {}

impl<'s, T, P: Parser<Input<'s>, T, EmptyError>> Token<'s, T> for P {}

#[derive(Clone)]
pub struct Cursor<'s> {
    input: Input<'s>,
    /// How deep the tree is here.
    pub depth: usize,
}

impl<'s> Cursor<'s> {
    pub fn new(text: &'s str, range: Range<usize>, depth: usize) -> Self {
        let mut input = LocatingSlice::new(&text[..range.end]);
        input.next_slice(range.start);
        Self { input, depth }
    }

    pub fn position(&self) -> usize {
        self.input.current_token_start()
    }

    pub fn rest(&self) -> &'s str {
        *self.input
    }

    /// Takes `token` if it comes next, with nothing before it.
    pub fn touch<T>(&mut self, token: impl Token<'s, T>) -> Option<Spanned<T>> {
        let (value, range) = opt(token.with_span()).parse_next(&mut self.input).ok()??;
        Some(Spanned::new(value, range))
    }

    /// Takes `token` if it comes next, after any white space.
    pub fn take<T>(&mut self, token: impl Token<'s, T>) -> Option<Spanned<T>> {
        let before = self.input;
        self.skip_space();
        let taken = self.touch(token);
        if taken.is_none() {
            self.input = before;
        }
        taken
    }

    pub fn expect<T>(&mut self, token: impl Token<'s, T>, wanted: &str) -> Parsed<Spanned<T>> {
        self.take(token).ok_or_else(|| self.unexpected(wanted))
    }

    pub fn skip_space(&mut self) {
        self.touch(take_while(0.., char::is_whitespace));
    }

    pub fn at_end(&self) -> bool {
        self.rest().trim_start().is_empty()
    }

    /// The error for finding something other than `wanted` here.
    pub fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let mut ahead = self.clone();
        ahead.skip_space();
        let (rest, start) = (ahead.rest(), ahead.position());
        let found = ahead.touch(identifier).map(|word| word.value).unwrap_or_else(|| {
            let pair = ["==", "&&", "||", "+=", "-="].into_iter().find(|it| rest.starts_with(it));
            pair.unwrap_or(&rest[..rest.chars().next().map_or(0, char::len_utf8)])
        });
        let hint = match found {
            "“" | "”" | "„" | "«" | "»" | "‘" | "’" => {
                "These are curly quotes, as a word processor makes them. Type straight ones: \"…\"."
            }
            "'" => "Text goes between double quotes: \"…\".",
            "\"" => "Close the text with another `\"`.",
            "==" => "Compare with a single `=`.",
            "&&" | "&" => "Write `and`.",
            "||" | "|" => "Write `or`.",
            "+=" | "-=" => "Write it out, as in `{set gold = gold + 1}`.",
            "" => "Finish the command before its closing brace.",
            _ => "Text needs double quotes. To show a brace as it is, write `\\{`.",
        };
        let message = match found {
            "" => format!("expected {wanted} before the end of the command"),
            _ => format!("expected {wanted}, but found `{found}`"),
        };
        let span = Span::new(start, start + found.len().max(1));
        Box::new(Diagnostic::new(Code::Syntax, span, message, hint))
    }
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_mark(c)
}

/// Emoji and other signs beyond ASCII, with what joins and varies them.
pub fn is_mark_or_symbol(c: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    !c.is_ascii()
        && (is_mark(c) || c == '\u{200d}' || GeneralCategoryGroup::Symbol.contains(category))
}

/// White space inside a line, no-break spaces included.
pub fn is_space(c: char) -> bool {
    c != '\n' && c.is_whitespace()
}

pub fn spaces<'s>(input: &mut Input<'s>) -> Lexed<&'s str> {
    take_while(1.., is_space).parse_next(input)
}

pub fn identifier<'s>(input: &mut Input<'s>) -> Lexed<&'s str> {
    (one_of(starts_name), take_while(0.., continues_name)).take().parse_next(input)
}

pub fn name(input: &mut Input) -> Lexed<Name> {
    identifier.map(normalize).parse_next(input)
}

/// `player.bag.0`
pub fn path(input: &mut Input) -> Lexed<Name> {
    let further = repeat::<_, _, (), _, _>(0.., ('.', take_while(1.., continues_name)));
    (identifier, further).take().map(|path| short_form(normalize(path))).parse_next(input)
}

/// Rea's later edition has longer names for the same things.
fn short_form(path: Name) -> Name {
    let starts = |path: &str, domain: &str| {
        path.strip_prefix(domain).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    if ["story.reader.inventory", "story.reader.coins", "story.reader.coinNames"]
        .iter()
        .any(|long| starts(&path, long))
    {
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

/// `text` as a whole word.
pub fn word<'s>(text: &'static str) -> impl Token<'s, &'s str> {
    terminated(text, not(one_of(|c| continues_name(c) || c == '.')))
}

/// A single `=`.
pub fn equals(input: &mut Input) -> Lexed<()> {
    ('=', not('=')).void().parse_next(input)
}
