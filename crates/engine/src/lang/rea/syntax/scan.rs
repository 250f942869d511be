//! Looks ahead for where a brace or bracket closes.

use winnow::Parser as _;

use super::cursor::Cursor;
use super::expression::{quoted, regex};
use super::parser::Parser;
use crate::source::Slice;

/// Where a pair of braces closes, and the `|` signs directly inside it.
pub struct Braces {
    pub close: usize,
    pub bars: Vec<usize>,
}

impl Parser<'_> {
    /// The braces that open at `open`. They may span lines, but not paragraphs.
    pub(super) fn braces(&mut self, open: usize) -> Option<Braces> {
        // Varying text may hold a lone quote, so it is read again without regard to strings.
        self.scan_braces(open, true).or_else(|| self.scan_braces(open, false))
    }

    /// Like `braces`, for free text.
    pub(super) fn remark_end(&mut self, open: usize) -> Option<usize> {
        let line = self.text.slice(open..self.line_end(open));
        let last_on_line = || line.rfind('}').map(|at| open + at);
        let balanced = self.scan_braces(open, false).map(|braces| braces.close);
        match balanced {
            Some(close) if close < open + line.len() => Some(close),
            _ => last_on_line().or(balanced),
        }
    }

    pub(super) fn scan_braces(&mut self, open: usize, as_code: bool) -> Option<Braces> {
        if !self.may_look_ahead() {
            return None;
        }
        let bytes = &self.text.as_bytes()[..self.limit];
        let mut at = open;
        let mut depth = 0;
        let mut bars = Vec::new();
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'{' => depth += 1,
                b'}' if depth == 1 => return Some(Braces { close: at, bars }),
                b'}' => depth -= 1,
                b'|' if depth == 1 => bars.push(at),
                b'\\' if bytes.get(at + 1) != Some(&b'\n') => at += 1,
                b'\n' if ends_paragraph(self.text.slice(at + 1..self.limit)) => break,
                b'"' | b'/' if as_code && starts_literal(self.text.slice(open..at), byte) => {
                    let mut cursor = Cursor::new(self.text, at..self.limit, 0);
                    let closed = match byte {
                        b'"' => cursor.touch(quoted.void()),
                        _ => cursor.touch(regex.void()),
                    };
                    if closed.is_none() {
                        at = self.line_end(at);
                        break;
                    }
                    at = cursor.position() - 1;
                }
                _ => {}
            }
            at += 1;
        }
        self.wasted_lookahead += at - open;
        None
    }

    /// Failed searches are rationed, so that no text takes more than linear time.
    pub(super) fn may_look_ahead(&self) -> bool {
        self.wasted_lookahead <= 16 * self.position + (1 << 16)
    }

    /// The `]` that closes the bracket at `open`, on the same line and with no `[` between.
    pub(super) fn bracket_end(&mut self, open: usize) -> Option<usize> {
        self.find_outside_commands(open + 1, |rest| rest.starts_with(['[', ']']))
            .filter(|found| self.text.as_bytes()[*found] == b']')
    }

    /// The first place on this line, outside braces and escapes, from which the rest is `wanted`.
    /// Letters, digits and spaces are skipped, so `wanted` must look for something else.
    pub(super) fn find_outside_commands(
        &mut self,
        from: usize,
        wanted: impl Fn(&str) -> bool,
    ) -> Option<usize> {
        let mut at = from;
        loop {
            let words = self.text.as_bytes()[at..self.limit].iter();
            at += words.take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b' ').count();
            let rest = self.text.slice(at..self.limit);
            let mut characters = rest.chars();
            match characters.next()? {
                '\n' => return None,
                _ if wanted(rest) => return Some(at),
                '{' => at = self.braces(at).map_or(at, |braces| braces.close) + 1,
                '\\' => {
                    at += 1 + characters.next().filter(|c| *c != '\n').map_or(0, char::len_utf8)
                }
                other => at += other.len_utf8(),
            }
        }
    }
}

/// A `/` starts a regex only where a value is expected.
fn starts_literal(before: &str, byte: u8) -> bool {
    let before = before.trim_end();
    let follows_event = ["{on ", "{hook "].iter().any(|start| before.starts_with(start))
        && before.split(' ').nth(3).is_none()
        && !before.contains(" when");
    byte == b'"'
        || follows_event
        || before.ends_with(['=', '(', '[', ',', '?', ':'])
        || before.ends_with("matches")
}

/// Stopping at anything that could start a section keeps sections independent.
fn ends_paragraph(next_line: &str) -> bool {
    let content = next_line.trim_start_matches(super::cursor::is_blank);
    content.is_empty() || content.starts_with(['\n', '#']) || content.starts_with("[#")
}
