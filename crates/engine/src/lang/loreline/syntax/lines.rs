//! Narration, speech and options: where their text ends, and what may follow it.

use winnow::Parser as _;
use winnow::combinator::{alt, eof, preceded};
use winnow::token::take_while;

use super::parser::Parser;
use super::statement::{is_code, separator};
use super::text::Pieces;
use super::{Cursor, Expression, Line, Piece};
use crate::lang::cursor::{Parsed, continues_name, identifier, is_space, width, word};
use crate::program::Name;
use crate::source::{Code, Diagnostic, Highlight, Slice, Span, Spanned, normalize};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Continues on the following lines that have the same indentation.
    Narration,
    /// Continues on the following lines that are indented further.
    Speech,
    Option,
}

/// What follows a line's text.
struct Ending<'s> {
    id: Option<Spanned<Name>>,
    condition: Option<(Span, Expression)>,
    cursor: Cursor<'s>,
}

impl<'s> Parser<'s> {
    pub fn line(&mut self, kind: Kind, indent: usize) -> Parsed<Line> {
        self.skip_gap();
        if kind == Kind::Speech
            && let Some(next) = self.continuation(&self.cursor, kind, indent)
        {
            self.cursor = next;
        }
        let start = self.cursor.position();
        let mut ahead = self.cursor.clone();
        if ahead.rest().starts_with('"')
            && let Ok(pieces) = ahead.quoted(Pieces::prose())
            && let Some(ending) = self.ending(&ahead, kind).filter(|it| it.condition.is_none())
            && (kind == Kind::Option || !is_jump(&ending.cursor))
            && (ending.id.is_some() || self.continuation(&ahead, kind, indent).is_none())
        {
            return Ok(self.close(pieces, Span::new(start, ahead.position()), ending));
        }
        let mut pieces = Pieces::prose();
        loop {
            let (at, rest) = (self.cursor.position(), self.cursor.rest());
            if rest.starts_with("/*") && self.comment() {
                continue;
            }
            let may_end = rest.as_bytes().first().is_none_or(|next| b"\n/#{}- \t".contains(next));
            let Some(ending) = may_end.then(|| self.ending(&self.cursor, kind)).flatten() else {
                self.cursor.unquoted_piece(&mut pieces)?;
                continue;
            };
            self.check_ending(at, &ending);
            let goes_on = ending.id.is_none() && ending.condition.is_none();
            let Some(next) = self.continuation(&ending.cursor, kind, indent).filter(|_| goes_on)
            else {
                let span = Span::new(start, self.text.slice(..at).trim_end().len().max(start));
                return Ok(self.close(pieces.finish_trimmed(), span, ending));
            };
            self.skip_gap();
            pieces.trim_end();
            if !pieces.is_blank() {
                pieces.push("\n", at);
            }
            self.cursor = next;
        }
    }

    /// Warns where the end of a line is taken for a comment or an id, and was meant as text.
    fn check_ending(&mut self, at: usize, ending: &Ending) {
        let (message, hint, sign) = match &ending.id {
            None if self.text.slice(..at).ends_with(':')
                && self.text.slice(at..).starts_with("//") =>
            {
                ("the rest of this address is a comment, and is not shown", "Write `\\//`.", at)
            }
            Some(id) if id.value.bytes().all(|byte| byte.is_ascii_digit()) => {
                let sign = self.text.slice(id.span.range()).find('#').unwrap_or(0)
                    + id.span.start as usize;
                (
                    "this number is the line's id for translators, and is not shown",
                    "Write `\\#`.",
                    sign,
                )
            }
            _ => return,
        };
        let warning = Diagnostic::new(Code::Markup, sign..sign + 1, message, hint);
        self.diagnostics.push(warning.with_escapes([sign]));
    }

    fn close(&mut self, pieces: Vec<Piece>, span: Span, ending: Ending<'s>) -> Line {
        let Ending { id, condition, cursor } = ending;
        self.signs.extend(id.iter().map(|id| (id.span, Highlight::Comment)));
        self.signs.extend(condition.iter().map(|(keyword, _)| (*keyword, Highlight::Keyword)));
        self.cursor = cursor;
        let condition = condition.map(|(_, condition)| condition);
        Line { pieces, span, id: id.map(|id| id.value), condition }
    }

    /// Whether the text ends at `from`: at most an id and a condition come before the line's end.
    fn ending(&self, from: &Cursor<'s>, kind: Kind) -> Option<Ending<'s>> {
        let mut cursor = from.clone();
        let tag =
            || preceded('#', take_while(1.., |c| continues_name(c) || c == '-')).map(normalize);
        let mut id = cursor.take(tag());
        let is_apart = from.rest().starts_with(is_space)
            || self.text.slice(..from.position()).ends_with(is_space)
            || id.is_some();
        let condition = match cursor.take(word("if")).filter(|_| is_apart) {
            Some(keyword) => Some((keyword.span, cursor.expression().ok()?)),
            None => None,
        };
        id = id.or_else(|| cursor.take(tag()));
        let mut after = cursor.clone();
        let ends = after.clone().take(alt((eof, "\n", "//"))).is_some()
            || (self.braces > 0 && after.clone().take('}').is_some())
            || is_jump(&after)
            || (kind == Kind::Option && after.take(alt(("->", "{"))).is_some());
        ends.then_some(Ending { id, condition, cursor })
    }

    /// Where the text goes on, if `from` is at the end of a line and the next one continues it.
    fn continuation(&self, from: &Cursor<'s>, kind: Kind, indent: usize) -> Option<Cursor<'s>> {
        let mut next = from.clone();
        next.take(("//", take_while(0.., |c| c != '\n')));
        next.take('\n')?;
        let own = width(next.touch(take_while(0.., is_space))?.value);
        let rest = next.rest();
        let is_break = ["\n", "//", "/*"].iter().any(|it| rest.starts_with(it));
        let closes_block = self.braces > 0 && rest.starts_with('}');
        let is_text = !(rest.is_empty() || is_break || closes_block);
        let is_quoted = || {
            let mut ahead = next.clone();
            rest.starts_with('"')
                && ahead.quoted(Pieces::prose()).is_ok()
                && self.ending(&ahead, kind).is_some()
        };
        let continues = match kind {
            Kind::Narration => {
                own == indent
                    && is_text
                    && !is_code(&next)
                    && next.clone().touch(separator).is_none()
                    && !is_quoted()
            }
            Kind::Speech => own > indent && is_text,
            Kind::Option => false,
        };
        continues.then_some(next)
    }
}

/// Whether a jump comes next, and ends its line.
fn is_jump(from: &Cursor) -> bool {
    let mut ahead = from.clone();
    ahead.take("->").is_some()
        && ahead.take(alt((".", identifier))).is_some()
        && ahead.take(alt((eof, "\n", "//"))).is_some()
}
