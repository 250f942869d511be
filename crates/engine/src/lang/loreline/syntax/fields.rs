//! The fields of state and characters, whose values need no quotes.

use winnow::Parser as _;
use winnow::combinator::{alt, eof, opt};

use super::expression::constant;
use super::parser::Parser;
use super::text::{Pieces, as_value};
use super::{Cursor, Expression, ExpressionKind as Kind, Field, comment_length, starts_section};
use crate::lang::cursor::{Parsed, identifier, is_space};
use crate::source::Spanned;

impl Parser<'_> {
    pub fn fields(&mut self, indent: usize) -> Parsed<Vec<Field>> {
        self.block(indent, |it| {
            let indent = it.indent();
            let null = Kind::Literal(Default::default());
            let (name, mut value) = it.cursor.field(|it| Ok(Spanned::new(null, it.here())))?;
            if it.at_line_end() {
                let nested = it.fields(indent)?;
                if !nested.is_empty() {
                    value.value = Kind::Map(nested);
                }
                return Ok((name, value));
            }
            // In braces, a comma or the closing brace ends a value too.
            let stops: &[char] = if it.braces > 0 { &['\n', ',', '}'] } else { &['\n'] };
            let value = it.cursor.unquoted_until(stops)?;
            if it.cursor.take(',').is_none() {
                it.end_line()?;
            }
            Ok((name, value))
        })
    }
}

impl Cursor<'_> {
    /// The rest of the line as a value.
    pub fn unquoted_value(&mut self) -> Parsed<Expression> {
        self.unquoted_until(&['\n'])
    }

    /// Text, unless all of it is a list, a map, a constant, a call or text in quotes.
    fn unquoted_until(&mut self, stops: &[char]) -> Parsed<Expression> {
        self.skip_space();
        let start = self.position();
        let kind = if self.touch('[').is_some() {
            Kind::List(self.listed(']', |it| it.unquoted_until(&[',', ']']))?)
        } else if self.touch('{').is_some() {
            Kind::Map(self.listed('}', |it| it.field(|it| it.unquoted_until(&['\n', ',', '}'])))?)
        } else if let Some(whole) = self.whole_value(stops) {
            whole.value
        } else {
            self.unquoted_text(stops)?
        };
        Ok(Spanned::new(kind, start..self.position()))
    }

    fn whole_value(&mut self, stops: &[char]) -> Option<Expression> {
        let start = alt(((opt('-'), constant).void(), '"'.void(), (identifier, '(').void()));
        self.clone().touch(start)?;
        let mut ahead = self.clone();
        ahead.in_brackets = false;
        let value = ahead.expression().ok().filter(|it| {
            matches!(it.value, Kind::Literal(_) | Kind::Text(_) | Kind::Call(..) | Kind::Access(..))
        })?;
        let mut after = ahead.clone();
        after.skip_space();
        if !after.rest().starts_with(stops) && after.touch(alt((eof, "\n", "//"))).is_none() {
            return None;
        }
        self.advance(ahead.position() - self.position());
        Some(value)
    }

    fn unquoted_text(&mut self, stops: &[char]) -> Parsed<Kind> {
        let mut pieces = Pieces::default();
        while !self.rest().is_empty() && !self.rest().starts_with(stops) {
            let rest = self.rest();
            match (comment_length(rest), rest.strip_prefix('\n')) {
                (Some(_), _) if stops.contains(&'\n') && rest.starts_with("//") => break,
                (Some(length), _) => self.advance(length),
                (None, Some(next)) if starts_section(next) => break,
                (None, Some(next)) => {
                    pieces.trim_end();
                    pieces.push("\n", self.position());
                    self.advance(rest.len() - next.trim_start_matches(is_space).len());
                }
                (None, None) => self.unquoted_piece(&mut pieces)?,
            }
        }
        Ok(as_value(pieces.finish_trimmed()))
    }
}
