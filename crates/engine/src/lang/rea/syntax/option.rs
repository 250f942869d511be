//! Options: `* {condition} before[label]after`, and the lines under them.

use std::ops::Range;

use winnow::token::one_of;

use super::cursor::{is_space, spaces};
use super::line::repeated;
use super::parser::{List, Parser, Scope};
use super::{Expression, Node, NodeKind, OptionNode};
use crate::source::{Code, Diagnostic, Slice, Span, Spanned};

/// A limit on the brackets in a label keeps the search for its end linear.
const DEEPEST_BRACKETS: usize = 3;

impl Parser<'_> {
    /// The markers that start `line` and how many they are, if it is an option.
    pub(super) fn option_marker(&self, line: Range<usize>) -> Option<Spanned<usize>> {
        let mut cursor = self.cursor(line);
        let marker = cursor.touch(repeated(one_of(['*', '+'])))?;
        // Many manuscripts use a row of stars as a scene break, so that is not an option.
        (!matches!(cursor.rest().trim(), "" | "*" | "+")).then_some(marker)
    }

    pub(super) fn option(&mut self, list: &mut List, marker: Spanned<usize>, indent: usize) {
        self.position = marker.span.end as usize;
        let mut mistakes = List::default();
        let mut conditions = self.conditions(&mut mistakes);
        let hidden = self.cursor(self.position..self.limit).touch(("hidden", spaces));
        if let Some(word) = &hidden {
            self.position = word.span.end as usize;
            conditions.extend(self.conditions(&mut mistakes));
        }
        let hidden = hidden.is_some();
        let start = self.position;
        let fallback = self.rest().starts_with("->");
        let mut before = Vec::new();
        let mut label = Vec::new();
        let mut body = Vec::new();
        if self.rest().starts_with("[&")
            && let Some(close) = self.bracket_end(start)
            && self.is_markup(start..close + 1)
        {
            // An action card that starts the option is its label.
            label = self.fragment(start..close + 1);
            self.position = close + 1;
        } else if let Some(brackets) = self.label_brackets() {
            before = self.fragment(start..brackets.start);
            label = self.fragment(brackets.start + 1..brackets.end - 1);
            self.position = brackets.end;
        } else if fallback {
            let end = self.line_end(start);
            self.position += if self.text.slice(start + 2..end).trim().is_empty() { 2 } else { 0 };
        } else {
            self.position = self.button_end();
            before = self.fragment(self.trimmed(start..self.position));
            // Commands, jumps and media on the line run only once the option is chosen.
            body = before.extract_if(.., |node| is_action(node)).collect();
        }
        let button = Span::from(self.trimmed(start..self.position));
        if !fallback && before.is_empty() && label.is_empty() {
            let hint = "Write the words for its button, as in `* [Wait]`.";
            let span = marker.span.to(button);
            let mistake = Diagnostic::new(Code::Syntax, span, "this option has no text", hint);
            self.report(&mut mistakes, mistake);
        }
        let (depth, until) = (marker.value, self.minified_body_end(marker.value));
        body.extend(self.nodes(Scope::OptionBody { indent, depth, until }));
        body.splice(..0, mistakes.nodes);
        let repeatable = self.text.slice(marker.span.range()).trim_end().ends_with('+');
        let (span, marker) = (marker.span.start as usize..self.position, marker.span);
        let option = OptionNode {
            marker,
            repeatable,
            fallback,
            hidden,
            conditions,
            button,
            before,
            label,
            body,
        };
        self.check_split_group(list, &option);
        list.push(NodeKind::Option(Box::new(option)), span);
    }

    /// Without indentation, an option's body runs up to the next option or gather that is not
    /// inside it. If there is none, it ends with its paragraph.
    fn minified_body_end(&mut self, depth: usize) -> usize {
        if !self.notation.is_minified {
            return 0;
        }
        let (mut start, mut paragraph_end) = (self.line_end(self.position) + 1, None);
        while start < self.limit {
            let line = start..self.line_end(start);
            let marker = self.option_marker(line.clone()).or(self.gather_marker(line.clone()));
            match self.text.slice(line.clone()) {
                _ if marker.is_some_and(|it| it.value <= depth) => return start,
                _ if self.starts_section(line.clone()) => break,
                text if text.trim().is_empty() => _ = paragraph_end.get_or_insert(start),
                // The tool has kept the indentation after all.
                text if text.starts_with(is_space) => return 0,
                _ => {}
            }
            start = line.end + 1;
        }
        paragraph_end.unwrap_or(start)
    }

    fn conditions(&mut self, mistakes: &mut List) -> Vec<Expression> {
        let mut conditions = Vec::new();
        while self.rest().starts_with('{') {
            let open = self.position;
            let Some(braces) = self.braces(open) else { break };
            let inner = open + 1..braces.close;
            let varies =
                !braces.bars.is_empty() && !self.text.slice(inner.clone()).contains(" || ");
            if varies || self.is_command(inner.clone()) {
                break;
            }
            conditions.push(self.condition(mistakes, inner));
            self.check_condition(open..braces.close + 1);
            let after = self.text.slice(braces.close + 1..self.limit).trim_start_matches(is_space);
            self.position = self.limit - after.len();
        }
        conditions
    }

    /// The first brackets on the line that mean nothing else.
    fn label_brackets(&mut self) -> Option<Range<usize>> {
        let mut from = self.position;
        loop {
            let open = self.find_outside_commands(from, |rest| rest.starts_with('['))?;
            let close = match self.bracket_end(open) {
                Some(close) => Some(close).filter(|close| !self.is_markup(open..close + 1)),
                None if self.gate_at(open).is_some() => return None,
                None => self.end_around_brackets(open),
            };
            match close {
                Some(close) => return Some(open..close + 1),
                None => from = open + 1,
            }
        }
    }

    /// The `]` that closes the bracket at `open`, past any cards, hints or other brackets in it.
    fn end_around_brackets(&mut self, open: usize) -> Option<usize> {
        let (mut at, mut depth) = (open, 1);
        while (1..=DEEPEST_BRACKETS).contains(&depth) {
            at = self.find_outside_commands(at + 1, |rest| rest.starts_with(['[', ']']))?;
            depth = if self.text.slice(at..).starts_with('[') { depth + 1 } else { depth - 1 };
        }
        (depth == 0).then_some(at)
    }

    /// The end of the line, or the start of the jump that ends it.
    fn button_end(&mut self) -> usize {
        let mut from = self.position;
        while let Some(arrow) = self.find_outside_commands(from, |rest| rest.starts_with("->")) {
            if self.jump_at(arrow).is_some() {
                return arrow;
            }
            from = arrow + 2;
        }
        self.line_end(self.position)
    }
}

fn is_action(node: &Node) -> bool {
    match &node.value {
        NodeKind::Command(command) => !command.first.tag.opens,
        NodeKind::Jump(_) | NodeKind::Tunnel(_) | NodeKind::LeaveTunnel => true,
        NodeKind::Anchor(_) | NodeKind::Media(_) => true,
        _ => false,
    }
}
