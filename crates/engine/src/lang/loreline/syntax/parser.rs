//! Lines, indentation and blocks.

use winnow::combinator::alt;

use super::{Cursor, SectionTree, StatementKind, comment_length};
use crate::lang::cursor::{Parsed, Token, is_space, too_deep, width, word};
use crate::program::Notation;
use crate::source::{Code, Diagnostic, Highlight, Slice, Span, Spanned, limits};

/// Parses the beat or function that `text` starts with, or else all up to the next one.
pub fn parse_section(text: &str, notation: &Notation) -> SectionTree {
    let mut statements = Vec::new();
    let cursor = Cursor::new(text, 0..text.len(), 0).with_notation(notation);
    let mut parser = Parser {
        text,
        cursor,
        line_start: 0,
        indent: None,
        braces: 0,
        in_function: false,
        diagnostics: Vec::new(),
        comments: Vec::new(),
        signs: Vec::new(),
    };
    let mut length = text.len();
    while parser.next_line().is_some() {
        let follows_definition = statements.last().is_some_and(|last: &Spanned<_>| {
            matches!(last.value, StatementKind::Beat(..) | StatementKind::Function { .. })
        });
        let starts_definition =
            parser.cursor.clone().touch(alt((word("beat"), word("function")))).is_some();
        if parser.line_start > 0
            && parser.starts_line()
            && (follows_definition || starts_definition)
        {
            length = parser.line_start;
            break;
        }
        statements.extend(parser.recovering(Parser::statement));
    }
    let Parser { diagnostics, comments, signs, .. } = parser;
    SectionTree { statements, diagnostics, comments, signs, length }
}

pub struct Parser<'s> {
    pub text: &'s str,
    pub cursor: Cursor<'s>,
    /// Where the line of the next statement starts, and its indentation once that is known.
    pub line_start: usize,
    indent: Option<usize>,
    /// How many blocks in braces are open.
    pub braces: usize,
    pub in_function: bool,
    pub diagnostics: Vec<Diagnostic>,
    pub comments: Vec<Span>,
    pub signs: Vec<(Span, Highlight)>,
}

impl<'s> Parser<'s> {
    /// Moves past blank lines and comments to the next statement, and gives its indentation.
    pub fn next_line(&mut self) -> Option<usize> {
        loop {
            self.skip_gap();
            if self.cursor.touch('\n').is_none() {
                break;
            }
            self.line_start = self.cursor.position();
            self.indent = None;
        }
        (!self.cursor.rest().is_empty()).then(|| self.indent())
    }

    /// The indentation of the line that the present statement is on.
    pub fn indent(&mut self) -> usize {
        let line = self.text.slice(self.line_start..);
        *self.indent.get_or_insert_with(|| {
            width(line.slice(..line.len() - line.trim_start_matches(is_space).len()))
        })
    }

    fn starts_line(&self) -> bool {
        self.text.slice(self.line_start..self.cursor.position()).trim_end().is_empty()
    }

    /// Moves past spaces and comments.
    pub fn skip_gap(&mut self) {
        loop {
            let rest = self.cursor.rest();
            self.cursor.advance(rest.len() - rest.trim_start_matches(is_space).len());
            if !self.comment() {
                return;
            }
        }
    }

    /// Moves past a comment, if one starts here.
    pub fn comment(&mut self) -> bool {
        let (rest, start) = (self.cursor.rest(), self.cursor.position());
        let Some(length) = comment_length(rest) else { return false };
        if rest.starts_with("/*") && (length < 4 || !rest.slice(..length).ends_with("*/")) {
            let (message, hint) = ("this comment is never closed", "End it with `*/`.");
            let opener = start..start + 2;
            let line_end = start + rest.find('\n').unwrap_or(rest.len());
            let mistake = Diagnostic::new(Code::UnclosedBlock, opener, message, hint);
            self.diagnostics.push(mistake.with_insertion(line_end, " */"));
        }
        self.comments.push(Span::new(start, start + length));
        self.cursor.advance(length);
        true
    }

    /// Takes a keyword or sign.
    pub fn sign<T>(
        &mut self,
        token: impl Token<'s, T>,
        highlight: Highlight,
    ) -> Option<Spanned<T>> {
        let found = self.cursor.take(token)?;
        self.signs.push((found.span, highlight));
        Some(found)
    }

    pub fn keyword(&mut self, keyword: &'static str) -> bool {
        self.sign(word(keyword), Highlight::Keyword).is_some()
    }

    pub fn at_line_end(&mut self) -> bool {
        self.skip_gap();
        let rest = self.cursor.rest();
        rest.is_empty() || rest.starts_with('\n') || (self.braces > 0 && rest.starts_with('}'))
    }

    pub fn end_line(&mut self) -> Parsed<()> {
        if self.at_line_end() { Ok(()) } else { Err(self.cursor.unexpected("the end of the line")) }
    }

    /// Parses one item. After a mistake, skips its line and the lines indented under it.
    pub fn recovering<T>(&mut self, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.cursor.clone();
        let indent = self.indent();
        let signs = self.signs.len();
        let comments = self.comments.len();
        let parsed = if self.cursor.depth >= limits::NESTING {
            Err(too_deep(start.here()).into())
        } else {
            item(self)
        };
        let mistake = match parsed {
            Ok(item) => return Some(item),
            Err(mistake) => *mistake,
        };
        // Going on from where it failed, and not from its start, keeps parsing linear.
        let failed_at = (mistake.span.start as usize).clamp(start.position(), self.text.len());
        self.diagnostics.push(mistake);
        self.signs.truncate(signs);
        self.comments.truncate(comments);
        self.cursor = start;
        self.cursor.advance(failed_at - self.cursor.position());
        loop {
            self.cursor.advance(self.cursor.rest().find('\n').unwrap_or(self.cursor.rest().len()));
            if self.next_line().is_none_or(|next| next <= indent) {
                return None;
            }
        }
    }

    /// The items under a header: in braces, or indented deeper than it.
    pub fn block<T>(
        &mut self,
        header: usize,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let brace = self.sign('{', Highlight::Punctuation);
        if brace.is_none() {
            self.end_line()?;
        }
        let mut items = Vec::new();
        self.cursor.depth += 1;
        self.braces += usize::from(brace.is_some());
        while let Some(indent) = self.next_line() {
            if (self.braces > 0 && self.cursor.rest().starts_with('}'))
                || (brace.is_none() && indent <= header)
            {
                break;
            }
            items.extend(self.recovering(&mut item));
        }
        self.cursor.depth -= 1;
        self.braces -= usize::from(brace.is_some());
        if let Some(brace) = brace
            && self.sign('}', Highlight::Punctuation).is_none()
        {
            let message = "the block opened on this line is never closed";
            let hint = "Add `}` where it should end.";
            let end = self.text.slice(..self.cursor.position()).trim_end().len();
            let mistake = Diagnostic::new(Code::UnclosedBlock, brace.span, message, hint);
            self.diagnostics.push(mistake.with_insertion(end, "\n}"));
        }
        Ok(items)
    }

    /// Takes `token` if it carries on the statement whose header had this indentation.
    pub fn continues_with<T>(&mut self, header: usize, token: impl Token<'s, T>) -> bool {
        // Looks ahead on a copy, so that nothing is consumed or reported if `token` is not there.
        // After a closing brace, it may be on the same line.
        let mut ahead = Self {
            diagnostics: Vec::new(),
            comments: Vec::new(),
            signs: Vec::new(),
            cursor: self.cursor.clone(),
            ..*self
        };
        let continues = ahead.next_line().is_some_and(|indent| indent >= header)
            && ahead.cursor.touch(token).is_some();
        if continues {
            self.next_line();
            let span = Span::new(self.cursor.position(), ahead.cursor.position());
            self.signs.push((span, Highlight::Keyword));
            self.cursor = ahead.cursor;
        }
        continues
    }
}
