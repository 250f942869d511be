//! Reads a module. After a mistake it goes on from the next `;` or `}`.

mod declaration;
mod expression;
mod highlight;
mod statement;
mod token;
mod tree;

pub use highlight::highlights;
use token::{Pscal, keyword};
pub use tree::*;

use crate::lang::cursor::{Cursor, Parsed, Token, too_deep};
use crate::source::{Code, Diagnostic, Span, limits};

struct Parser<'s> {
    cursor: Cursor<'s, Pscal>,
    diagnostics: Vec<Diagnostic>,
    divisions: Vec<u32>,
}

pub fn parse(text: &str) -> Tree {
    let start = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let cursor = Cursor::new(text, start..text.len(), 0);
    let mut parser = Parser { cursor, diagnostics: Vec::new(), divisions: Vec::new() };
    let (mut items, mut imports) = (Vec::new(), Vec::new());
    while !parser.is_at_end() {
        if let Some(stray) = parser.cursor.take('}') {
            let hint = "Remove it, or look for a missing `{` above.";
            let mistake =
                Diagnostic::new(Code::Syntax, stray.span, "this `}` closes nothing", hint);
            parser.diagnostics.push(mistake);
        } else if parser.take("#import") {
            imports.extend(parser.recovering(Parser::imports).into_iter().flatten());
        } else {
            items.extend(parser.recovering(Parser::items).into_iter().flatten());
        }
    }
    let Parser { mut diagnostics, divisions, .. } = parser;
    diagnostics.extend(highlight::unclosed_comment(text, &divisions));
    Tree { imports, items, diagnostics, divisions }
}

impl<'s> Parser<'s> {
    fn is_at_end(&self) -> bool {
        self.sees(winnow::combinator::eof)
    }

    fn sees<T>(&self, token: impl Token<'s, T>) -> bool {
        self.cursor.clone().take(token).is_some()
    }

    fn take<T>(&mut self, token: impl Token<'s, T>) -> bool {
        self.cursor.take(token).is_some()
    }

    fn keyword(&mut self, word: &'static str) -> bool {
        self.take(keyword(word))
    }

    fn expect(&mut self, sign: char) -> Parsed<()> {
        if self.take(sign) {
            return Ok(());
        }
        let mut mistake = self.cursor.unexpected(&format!("`{sign}`"));
        if sign == ';' {
            // It is missing from the end of this statement, not from the start of the next.
            mistake.span = self.cursor.here();
            mistake.hint = "End each statement with `;`.".into();
            mistake.repairs.clear();
            *mistake = mistake.with_insertion(self.cursor.position(), ";");
        }
        Err(mistake)
    }

    /// Where the next token starts.
    fn start(&mut self) -> usize {
        self.cursor.skip_space();
        self.cursor.position()
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.cursor.position())
    }

    /// Counts one more level of nesting. The caller must restore the depth.
    fn descend(&mut self) -> Parsed<()> {
        self.cursor.depth += 1;
        let here = self.cursor.here();
        if self.cursor.depth > limits::NESTING { Err(too_deep(here).into()) } else { Ok(()) }
    }

    fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.cursor.depth;
        let parsed = self.descend().and_then(|()| inner(self));
        self.cursor.depth = depth;
        parsed
    }

    /// Items with commas between them, up to `closer`.
    fn list<T>(&mut self, closer: char, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(closer) {
            items.push(item(self)?);
            if !self.take(',') {
                self.expect(closer)?;
                break;
            }
        }
        Ok(items)
    }

    /// Each of the things between a pair of braces.
    fn braced<T>(&mut self, one: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (open, mut all) = (self.start(), Vec::new());
        self.expect('{')?;
        self.deeper(|it| {
            while !it.take('}') {
                if it.is_at_end() {
                    let (message, hint) = ("this `{` is never closed", "Add a `}`.");
                    let brace = open..open + 1;
                    let mistake = Diagnostic::new(Code::Syntax, brace, message, hint);
                    it.diagnostics.push(mistake.with_insertion(it.cursor.position(), "\n}"));
                    break;
                }
                all.extend(it.recovering(&one));
            }
            Ok(all)
        })
    }

    /// Parses `one`. After a mistake, reports it and skips to the end of the statement or block.
    fn recovering<T>(&mut self, one: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let mistake = match one(self) {
            Ok(parsed) => return Some(parsed),
            Err(mistake) => mistake,
        };
        self.diagnostics.push(*mistake);
        let mut open = 0;
        while !(open == 0 && self.sees('}'))
            && let Some(found) = self.cursor.take(token::any_token)
        {
            match found.value {
                "{" => open += 1,
                "}" => open -= 1,
                _ => {}
            }
            if open == 0 && matches!(found.value, ";" | "}") {
                break;
            }
        }
        None
    }
}
