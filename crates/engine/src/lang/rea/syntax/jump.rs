//! Which arrows are jumps.

use winnow::combinator::{alt, delimited, eof, opt, peek, preceded};
use winnow::token::take_while;

use super::bracket::names_part;
use super::cursor::{continues_name, is_blank, spaces};
use super::parser::Parser;
use super::{Keyword, Node, NodeKind};
use crate::program::slug;
use crate::source::{Slice, Spanned};

const SENTENCE_ENDS: [char; 10] = ['.', '!', '?', '…', '"', '”', '»', '。', '！', '？'];

pub fn ends_sentence(text: &str) -> bool {
    text.trim_end().ends_with(SENTENCE_ENDS)
}

impl Parser<'_> {
    /// The jump that starts at `start`, if nothing but commands follows it on its line.
    pub(super) fn jump_at(&self, start: usize) -> Option<Node> {
        let mut cursor = self.cursor(start..self.limit);
        let arrow = cursor.touch(alt(("->->", "->")))?;
        cursor.touch(spaces);
        // At the start of a line or in braces it is surely a jump, so the target may have spaces.
        let is_sure = start == self.line_content || self.text.slice(..start).ends_with('{');
        let is_in_label = self.text.slice(self.limit..).starts_with(']');
        let in_target = |c: char| !matches!(c, '{' | '\n') && (is_sure || c != '>');
        let written = cursor.touch(preceded(opt('#'), take_while(1.., in_target)));
        let words = written.as_ref().map_or("", |it| it.value.trim_matches(is_blank));
        let is_one_word = words.chars().all(|c| continues_name(c) || c == '-');
        if is_in_label
            || cursor.rest().starts_with('>')
            || !(is_sure || is_one_word || self.spells_out_heading(start, words))
        {
            return None;
        }
        let trailing = written
            .as_ref()
            .filter(|_| !is_sure)
            .map_or(0, |it| it.value.len() - it.value.trim_end().len());
        let end = cursor.position() - trailing;
        let target = written.map(|it| Spanned::new(slug(it.value), it.span.start as usize..end));
        let kind = match (arrow.value, target.filter(|target| !target.value.is_empty())) {
            ("->", Some(target)) => NodeKind::Jump(target),
            ("->", None) => return None,
            (_, Some(target)) => NodeKind::Tunnel(target),
            (_, None) => NodeKind::LeaveTunnel,
        };
        Some(Spanned::new(kind, start..end))
    }

    /// Whether the `words` after an arrow inside a line are plainly a heading, and not prose.
    fn spells_out_heading(&self, arrow: usize, words: &str) -> bool {
        let before = self.text.slice(self.line_content.min(arrow)..arrow).trim_end();
        let is_option = before.starts_with("* ") || before.starts_with("+ ");
        let is_title = match words.rsplit_once(' ') {
            Some((_, last)) => !last.starts_with(char::is_lowercase) && !last.ends_with('.'),
            None => true,
        };
        let last_tag = before.strip_suffix('}').and_then(|it| it.rsplit_once('{'));
        let last_word = last_tag.and_then(|(_, tag)| tag.split(' ').next());
        let follows_markup = (is_option && before.ends_with(']'))
            || last_word.is_some_and(|word| word == "end" || Keyword::find(word).is_some());
        !self.in_fragment()
            && (follows_markup || (is_title && (is_option || ends_sentence(before))))
    }

    /// The `[[ part.rea ]]` at `start`, if nothing but commands follows it on its line.
    pub(super) fn gate_at(&self, start: usize) -> Option<Node> {
        let alone = peek((opt(spaces), alt((eof, "\n", "{"))));
        let inside = take_while(1.., |c| !matches!(c, '[' | ']' | '\n'));
        let gate = self.cursor(start..self.limit).touch(delimited("[[", inside, ("]]", alone)))?;
        let span = gate.span.range();
        let target = || self.part_target(self.trimmed(span.start + 2..span.end - 2));
        names_part(gate.value.trim()).then(|| Spanned::new(NodeKind::Jump(target()), gate.span))
    }
}
