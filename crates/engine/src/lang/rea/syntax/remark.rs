//! Comments, todos and notes, which only the author sees.

use winnow::Parser as _;
use winnow::combinator::{alt, not, opt, peek};
use winnow::token::one_of;

use super::cursor::{identifier, spaces, word};
use super::keyword::Grammar;
use super::parser::{List, Parser};
use super::{Keyword, NodeKind};
use crate::source::{Code, Diagnostic, Slice, Span};

impl Parser<'_> {
    /// Reads a comment, todo or note if one starts here.
    pub(super) fn remark(&mut self, list: &mut List) -> bool {
        let open = self.position;
        let mut cursor = self.cursor(open + 1..self.limit);
        cursor.touch(spaces);
        let is_remark =
            |name: &&str| Keyword::find(name).is_some_and(|it| it.grammar() == Grammar::Remark);
        let text_follows = alt((':'.void(), (spaces, not(one_of(['+', '=', '?', '}']))).void()));
        let named =
            (identifier.verify(|name| is_remark(&name)), text_follows).map(|(name, ())| name);
        let Some(name) = cursor.touch(alt(("//", named))).map(|found| found.value) else {
            return false;
        };
        if matches!(name, "comment" | "note") && self.varies_in_sentence(open) {
            return false;
        }
        let opens =
            name != "//" && cursor.clone().touch((word("begin"), opt(spaces), peek('}'))).is_some();
        let close = self.remark_end(open);
        self.position = close.map_or_else(|| self.line_end(open), |close| close + 1);
        let tag = Span::new(open, self.position);
        let mut content = cursor.position()..close.unwrap_or(self.position);
        if close.is_none() {
            let message = "this comment is never closed";
            let mistake = Diagnostic::new(Code::Syntax, tag, message, "End it with `}`.");
            self.report(list, mistake.with_insertion(self.position, "}"));
        } else if opens {
            content = self.unparsed_body(list, name, tag).0;
        }
        let words: Vec<_> = self.text.slice(content).split_whitespace().take(40).collect();
        let reminder = match name {
            "todo" => Some((Code::Todo, "to do", "Remove the reminder once it is done.")),
            "note" => Some((Code::Note, "note", "Readers never see notes.")),
            _ => None,
        };
        if let Some((code, label, hint)) = reminder {
            let message = format!("{label}: {}", words.join(" "));
            self.diagnostics.push(Diagnostic::new(code, tag, message, hint));
        }
        self.remarks.push(Span::new(open, self.position));
        list.push(NodeKind::Comment, open..self.position);
        true
    }

    /// Whether the braces at `open` are words that vary, as in `You {comment on it|say nothing}.`
    fn varies_in_sentence(&mut self, open: usize) -> bool {
        let Some(braces) = self.scan_braces(open, false) else { return false };
        let is_tight = |bar: &usize| !self.text.slice(..*bar).ends_with([' ', '|']);
        let before = self.text.slice(self.line_content.min(open)..open).trim_end();
        let after = self.text.slice(braces.close + 1..self.limit);
        let is_in_sentence = before.ends_with(|c: char| c.is_alphanumeric() || c == ',')
            || after.starts_with([',', '.', '!', '?', ';']);
        let is_labelled =
            self.text.slice(open..).split(' ').next().is_some_and(|it| it.ends_with(':'));
        braces.bars.iter().any(is_tight) && is_in_sentence && !is_labelled
    }
}
