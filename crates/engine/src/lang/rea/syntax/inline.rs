//! What can stand inside a line: text, escapes, emphasis, code and jumps.

use winnow::Parser as _;
use winnow::combinator::{alt, opt, preceded};
use winnow::token::take_while;

use super::cursor::{continues_name, is_space, spaces};
use super::parser::{List, Parser};
use super::{Node, NodeKind};
use crate::program::{Style, slug};
use crate::source::{Spanned, limits};

impl Parser<'_> {
    /// Reads the next piece of a line.
    pub(super) fn inline(&mut self, list: &mut List) {
        let (start, rest) = (self.position, self.rest());
        match rest.as_bytes()[0] {
            b'\n' => {
                list.push(NodeKind::LineEnd, start..start + 1);
                self.position = start + 1;
                self.at_line_start = true;
            }
            b'{' => self.tag(list),
            b'[' => self.bracket(list),
            b'\\' => self.escape(list),
            b'`' => self.code(list),
            sign @ (b'*' | b'_') => self.emphasis(list, sign),
            b'-' => match self.jump_at(start) {
                Some(jump) => {
                    self.position = jump.span.end as usize;
                    list.nodes.push(jump);
                }
                None => self.text(list, 1),
            },
            _ => self.text(list, plain_length(rest.as_bytes())),
        }
    }

    /// Takes the next `length` bytes as they are.
    pub(super) fn text(&mut self, list: &mut List, length: usize) {
        let (start, end) = (self.position, self.position + length);
        self.position = end;
        if self.rest().starts_with('\n') && self.text[start..end].trim().is_empty() {
            return;
        }
        let newest_sign = list.open_emphasis.last().map(|(_, index)| index + 1);
        let count = list.nodes.len();
        match list.nodes.last_mut() {
            Some(Node { value: NodeKind::Text, span })
                if span.end as usize == start && newest_sign != Some(count) =>
            {
                span.end = end as u32;
            }
            _ => list.push(NodeKind::Text, start..end),
        }
    }

    fn escape(&mut self, list: &mut List) {
        let after = &self.rest()[1..];
        if let Some(next_line) = after.trim_start_matches(is_space).strip_prefix('\n') {
            let joined = next_line.trim_start_matches(is_space);
            // A blank line still ends the paragraph.
            let ends = joined.starts_with('\n');
            self.position = self.limit - if ends { next_line.len() + 1 } else { joined.len() };
            return;
        }
        if after.starts_with(|c: char| c.is_ascii_punctuation()) {
            self.position += 1;
        }
        self.text(list, 1);
    }

    fn code(&mut self, list: &mut List) {
        let run_at =
            |at: usize| self.text[at..self.limit].bytes().take_while(|b| *b == b'`').count();
        let (start, fence) = (self.position, run_at(self.position));
        let mut at = start + fence;
        while self.may_look_ahead() {
            at += self.text[at..self.limit].find(['`', '\n']).unwrap_or(self.limit - at);
            match run_at(at) {
                0 => break,
                run if run == fence => {
                    list.push(NodeKind::Code((start + fence..at).into()), start..at + fence);
                    self.position = at + fence;
                    return;
                }
                run => at += run,
            }
        }
        self.wasted_lookahead += at - start;
        self.text(list, fence);
    }

    fn emphasis(&mut self, list: &mut List, sign: u8) {
        let at = self.position;
        let before = self.text[..at].chars().next_back();
        let after = self.rest()[1..].chars().next();
        let touches = |side: Option<char>| side.is_some_and(|c| !c.is_whitespace());
        let in_word = |side: Option<char>| sign == b'_' && side.is_some_and(char::is_alphanumeric);
        let opener = list.open_emphasis.iter().rposition(|(open, _)| *open == sign);
        let encloses_text = |opener: &usize| list.open_emphasis[*opener].1 + 1 < list.nodes.len();
        if let Some(opener) =
            opener.filter(encloses_text).filter(|_| touches(before) && !in_word(after))
        {
            let style = Style { bold: sign == b'*', italic: sign == b'_', ..Style::default() };
            list.nodes[list.open_emphasis[opener].1].value = NodeKind::StyleStart(style);
            list.open_emphasis.truncate(opener);
            list.push(NodeKind::StyleEnd, at..at + 1);
        } else if touches(after) && !in_word(before) && list.open_emphasis.len() < limits::NESTING {
            list.open_emphasis.push((sign, list.nodes.len()));
            list.push(NodeKind::Text, at..at + 1);
        } else {
            return self.text(list, 1);
        }
        self.position += 1;
    }

    /// The jump that starts at `start`, if nothing but commands follows it on its line.
    pub(super) fn jump_at(&self, start: usize) -> Option<Node> {
        let mut cursor = self.cursor(start..self.limit);
        let arrow = cursor.touch(alt(("->->", "->")))?;
        cursor.touch(spaces);
        // At the start of a line or in braces it is surely a jump, so the target may have spaces.
        let starts_line = start == self.line_content || self.text[..start].ends_with('{');
        let in_target = |c: char| match starts_line {
            true => !matches!(c, '{' | '\n'),
            false => continues_name(c) || c == '-',
        };
        let written = cursor.touch(preceded(opt('#'), take_while(1.., in_target)).map(slug));
        let after = cursor.rest().trim_start_matches(is_space);
        if !(after.is_empty() || after.starts_with(['\n', '{'])) {
            return None;
        }
        let span = start..cursor.position();
        let kind = match (arrow.value, written.filter(|target| !target.value.is_empty())) {
            ("->", Some(target)) => NodeKind::Jump(target),
            ("->", None) => return None,
            (_, Some(target)) => NodeKind::Tunnel(target),
            (_, None) => NodeKind::LeaveTunnel,
        };
        Some(Spanned::new(kind, span))
    }
}

/// How far it is to the next sign that may be markup.
fn plain_length(bytes: &[u8]) -> usize {
    // Branch-free, so that the compiler tests 16 bytes at once.
    let is_special = |byte: &u8| b"\n{[\\`*_-".iter().fold(false, |is, sign| is | (sign == byte));
    let is_plain =
        |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | is_special(byte));
    let skipped = 16 * bytes.as_chunks().0.iter().take_while(is_plain).count();
    bytes[skipped..].iter().position(is_special).map_or(bytes.len(), |at| skipped + at)
}
