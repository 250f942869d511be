//! What can stand inside a line: text, escapes, emphasis, code and jumps.

use super::cursor::is_space;
use super::parser::{List, Parser};
use super::{Keyword, Node, NodeKind};
use crate::source::Slice;

impl Parser<'_> {
    /// Reads the next piece of a line.
    pub(super) fn inline(&mut self, list: &mut List) {
        let (start, rest) = (self.position, self.rest());
        match rest.as_bytes()[0] {
            b'\n' => {
                self.position = start + 1;
                if self.joins_next_line {
                    self.joins_next_line = self.is_silent_line();
                } else {
                    list.push(NodeKind::LineEnd, start..start + 1);
                }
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
        if self.rest().starts_with('\n') && self.text.slice(start..end).trim().is_empty() {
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
        let after = self.rest().slice(1..);
        if let Some(next_line) = after.trim_start_matches(is_space).strip_prefix('\n') {
            let joined = next_line.trim_start_matches(is_space);
            // A blank line still ends the paragraph.
            let ends = joined.starts_with('\n');
            self.position = self.limit - if ends { next_line.len() + 1 } else { joined.len() };
            self.joins_next_line = !ends && self.is_silent_line();
            return;
        }
        if after.starts_with(|c: char| c.is_ascii_punctuation()) {
            self.position += 1;
        }
        self.text(list, 1);
    }

    /// Whether the rest of the line holds commands that show nothing, and nothing else.
    fn is_silent_line(&mut self) -> bool {
        let (mut at, mut has_commands) = (self.position, false);
        loop {
            let rest = self.text.slice(at..self.limit).trim_start_matches(is_space);
            let open = self.limit - rest.len();
            let braces = rest.starts_with('{').then(|| self.braces(open)).flatten();
            let Some(braces) = braces.filter(|it| it.bars.is_empty()) else {
                return has_commands && rest.starts_with('\n');
            };
            let name =
                rest.slice(1..).trim_start().split([' ', ':', '}']).next().unwrap_or_default();
            let is_silent = name.starts_with("//")
                || name == "end"
                || Keyword::find(name).is_some_and(Keyword::is_silent);
            if !is_silent {
                return false;
            }
            has_commands = true;
            at = braces.close + 1;
        }
    }

    fn code(&mut self, list: &mut List) {
        let run_at =
            |at: usize| self.text.slice(at..self.limit).bytes().take_while(|b| *b == b'`').count();
        let (start, fence) = (self.position, run_at(self.position));
        let mut at = start + fence;
        while self.may_look_ahead() {
            at += self.text.slice(at..self.limit).find(['`', '\n']).unwrap_or(self.limit - at);
            match run_at(at) {
                0 => break,
                run if run == fence => {
                    list.push(NodeKind::Code((start + fence..at).into()), start..at + fence);
                    self.check_code(start..at + fence, fence);
                    self.position = at + fence;
                    return;
                }
                run => at += run,
            }
        }
        self.wasted_lookahead += at - start;
        self.text(list, fence);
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
