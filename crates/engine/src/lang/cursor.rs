//! A place in the source from which winnow parsers are tried, and the tokens that all
//! languages share.

use std::marker::PhantomData;
use std::ops::Range;

use winnow::combinator::{not, opt, terminated};
use winnow::error::EmptyError;
use winnow::stream::{Location, Stream};
use winnow::token::{one_of, take_while};
use winnow::{LocatingSlice, Parser};

use crate::program::{Name, Notation, is_mark};
use crate::source::{Code, Diagnostic, Slice, Span, Spanned, limits, normalize};

pub type Input<'s> = LocatingSlice<&'s str>;
pub type Lexed<T> = Result<T, EmptyError>;
pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub trait Token<'s, T>: Parser<Input<'s>, T, EmptyError> {}

impl<'s, T, P: Parser<Input<'s>, T, EmptyError>> Token<'s, T> for P {}

/// What sets one language's cursor apart from another's.
pub trait Dialect: Clone {
    /// What an expression ends with, to complete "before the end of …".
    const UNIT: &'static str;

    /// How many bytes of white space and comments `rest` starts with.
    fn gap(rest: &str, in_brackets: bool) -> usize;

    /// The hint for an unexpected token. `found` is empty at the end of the input.
    fn hint(found: &str) -> &'static str;

    /// What this language has for an unexpected token that is another language's.
    fn meant_by(found: &str) -> Option<&'static str>;
}

#[derive(Clone)]
pub struct Cursor<'s, L> {
    input: Input<'s>,
    /// How deep the tree is here.
    pub depth: usize,
    pub in_brackets: bool,
    /// Whether the expression stands in prose, with nothing to mark its end.
    pub in_text: bool,
    pub notation: &'s Notation,
    language: PhantomData<L>,
}

impl<'s, L: Dialect> Cursor<'s, L> {
    pub fn new(text: &'s str, range: Range<usize>, depth: usize) -> Self {
        let mut input = LocatingSlice::new(text.slice(..range.end));
        input.next_slice(range.start);
        let notation = Notation::PLAIN;
        Self { input, depth, in_brackets: false, in_text: false, notation, language: PhantomData }
    }

    pub fn with_notation(self, notation: &'s Notation) -> Self {
        Self { notation, ..self }
    }

    pub fn position(&self) -> usize {
        self.input.current_token_start()
    }

    /// An empty span at the cursor.
    pub fn here(&self) -> Span {
        Span::new(self.position(), self.position())
    }

    pub fn rest(&self) -> &'s str {
        *self.input
    }

    pub fn advance(&mut self, bytes: usize) {
        self.input.next_slice(bytes);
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
        self.advance(L::gap(self.rest(), self.in_brackets));
    }

    /// Runs `inner` one level further down the tree, if the limit allows.
    pub fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            return Err(Box::new(too_deep(self.here())));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    /// The error for finding something other than `wanted` here.
    pub fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let mut ahead = self.clone();
        ahead.skip_space();
        let (rest, start) = (ahead.rest(), ahead.position());
        let found = ahead.touch(identifier).map(|word| word.value).unwrap_or_else(|| {
            let pair = ["==", "&&", "||", "+=", "-="].into_iter().find(|it| rest.starts_with(it));
            pair.unwrap_or(rest.slice(..rest.chars().next().map_or(0, char::len_utf8)).trim_end())
        });
        let hint = match found {
            "“" | "”" | "„" | "«" | "»" | "‘" | "’" => {
                "These are curly quotes, as a word processor makes them. Type straight ones: \"…\"."
            }
            "'" => "Text goes between double quotes: \"…\".",
            "\"" => "Close the text with another `\"`.",
            _ => L::hint(found),
        };
        let message = match found {
            "" => format!("expected {wanted} before the end of the {}", L::UNIT),
            _ => format!("expected {wanted}, but found `{found}`"),
        };
        let span = Span::new(start, start + found.len());
        let mistake = Diagnostic::new(Code::Syntax, span, message, hint);
        Box::new(match L::meant_by(found) {
            Some("") => mistake.with_removal(span, found),
            // `a&&b` must not become one word.
            Some(word) if word.starts_with(starts_name) => {
                let mut whole = self.input;
                whole.reset_to_start();
                let is_tight = !whole.slice(..start).ends_with(' ');
                let space = |is_needed| if is_needed { " " } else { "" };
                let after = space(!rest.slice(found.len()..).starts_with(' '));
                mistake.with_replacement(span, format!("{}{word}{after}", space(is_tight)))
            }
            Some(sign) => mistake.with_replacement(span, sign),
            None if found.starts_with(is_quotation_mark) => {
                mistake.with_edits("Put the text in straight quotes", straightened(rest, start))
            }
            None => mistake,
        })
    }
}

fn is_single_quote(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’')
}

fn is_quotation_mark(c: char) -> bool {
    is_single_quote(c) || matches!(c, '"' | '“' | '”' | '„' | '«' | '»')
}

/// The edits that put each quotation in `code` between straight double quotes. `code` starts at
/// the byte `start`.
fn straightened(code: &str, start: usize) -> Vec<(Span, String)> {
    let mut line = code.lines().next().unwrap_or_default();
    let (mut edits, mut opener) = (Vec::new(), None);
    for (at, c) in line.char_indices() {
        let end = at + c.len_utf8();
        let is_apostrophe = is_single_quote(c) && line.slice(end..).starts_with(continues_name);
        match opener {
            _ if c == '}' => {
                line = line.slice(..at);
                break;
            }
            None if is_quotation_mark(c) => opener = Some(c),
            Some(first) if is_quotation_mark(c) && !is_apostrophe => {
                if is_single_quote(first) != is_single_quote(c) {
                    continue;
                }
                opener = None;
            }
            _ => continue,
        }
        if c != '"' {
            edits.push((Span::new(start + at, start + end), "\"".into()));
        }
    }
    if opener.is_some() {
        let end = start + line.trim_end().len();
        edits.push((Span::new(end, end), "\"".into()));
    }
    edits
}

/// A failed parse.
pub fn fail<T>(code: Code, span: Span, message: impl Into<String>, hint: &str) -> Parsed<T> {
    Err(Box::new(Diagnostic::new(code, span, message, hint)))
}

pub fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this passes the limit of {} levels of nesting", limits::NESTING);
    Diagnostic::new(Code::Limit, span, message, "Move the inner part to a scene or function.")
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Persian and Indic words have joiners in them, and Catalan and Japanese ones a raised dot.
pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\u{200c}' | '\u{200d}' | '·' | '・') || is_mark(c)
}

/// The signs without width that editors and chat programs put into text, mostly for its direction.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// White space inside a line, or a sign without width.
pub fn is_blank(c: char) -> bool {
    is_space(c) || is_invisible(c)
}

/// White space inside a line, no-break spaces included.
pub fn is_space(c: char) -> bool {
    c != '\n' && c.is_whitespace()
}

/// How far `indentation` reaches. A tab counts as four spaces.
pub fn width(indentation: &str) -> usize {
    indentation.chars().map(|c| if c == '\t' { 4 } else { usize::from(!is_invisible(c)) }).sum()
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

pub fn ascii_name(input: &mut Input) -> Lexed<Name> {
    let rest = take_while(0.., |c: char| c.is_ascii_alphanumeric() || c == '_');
    let first = one_of(|c: char| c.is_ascii_alphabetic() || c == '_');
    (first, rest).take().map(Name::from).parse_next(input)
}

/// `text` as a whole word.
pub fn word<'s>(text: &'static str) -> impl Token<'s, &'s str> {
    terminated(text, not(one_of(|c| continues_name(c) || c == '.')))
}

/// A single `=`.
pub fn equals(input: &mut Input) -> Lexed<()> {
    ('=', not('=')).void().parse_next(input)
}
