//! Pairs commands with their `{end …}`, and recovers when they do not pair.

use std::ops::Range;

use winnow::combinator::opt;

use super::cursor::{identifier, spaces};
use super::keyword::Pairing;
use super::parser::{Closer, List, Parser, Scope};
use super::tag::body_start;
use super::{Argument, Clause, Command, Keyword, Node, NodeKind, Tag};
use crate::lang::rules;
use crate::source::{Code, Diagnostic, Slice, Span, Spanned};

impl<'s> Parser<'s> {
    pub(super) fn command(&mut self, list: &mut List, whole: Range<usize>, inner: Range<usize>) {
        let begin = body_start(self.text.slice(inner.clone())).map(|at| inner.start + at);
        let mut cursor = self.cursor(inner.start..begin.unwrap_or(inner.end));
        let Some(written) = cursor.touch(identifier) else { return };
        if written.value == "end" {
            return self.end(list, cursor.rest().trim(), whole.into());
        }
        let keyword = Keyword::find(written.value).unwrap_or(Keyword::Unknown);
        let mut tag = Tag::bare(keyword, whole.into());
        tag.keyword.span = written.span;
        tag.opens = begin.is_some();
        if keyword == Keyword::Unknown {
            let mistake = self.unknown_command(written.clone());
            self.report(list, mistake);
        } else {
            self.read_tag(list, &mut tag, cursor);
        }
        match keyword.pairing() {
            Pairing::Divides(owner) => self.divide(list, tag, owner),
            _ if keyword == Keyword::Raw && tag.opens => self.raw(list, tag),
            _ if keyword == Keyword::Rules && tag.opens => self.rules(list, tag),
            _ if tag.opens => self.block(list, tag, written.value),
            _ => self.finish(list, Clause { tag, body: Vec::new() }, Vec::new(), None),
        }
    }

    fn block(&mut self, list: &mut List, tag: Tag, name: &'s str) {
        let index = self.open_blocks.len();
        self.open_blocks.push((tag.keyword.value, name));
        let keyword = tag.keyword.value;
        self.at_line_start = keyword.fields().is_some();
        let scope = if self.at_line_start { Scope::Fields(keyword) } else { Scope::Block };
        let first = Clause { tag, body: self.nodes(scope) };
        let mut rest = Vec::new();
        let end = loop {
            match self.closer.take() {
                Some(Closer::Clause(tag)) => {
                    rest.push(Clause { tag, body: self.nodes(Scope::Block) })
                }
                Some(Closer::End { block, span }) if block == index => break Some(span),
                outer => {
                    self.closer = outer;
                    self.report(list, unclosed(name, first.tag.span));
                    break None;
                }
            }
        };
        self.open_blocks.pop();
        self.finish(list, first, rest, end);
    }

    /// Moves a paired command's `content=` to the start of its body.
    fn unfold_content(&self, Clause { tag, body }: &mut Clause) {
        let is_content = |it: &Argument| it.name.as_ref().is_some_and(|it| it.value == "content");
        let keyword = tag.keyword.value;
        let index = tag.arguments.iter().position(is_content);
        let Some(index) = index.filter(|_| keyword.pairing() != Pairing::Single) else { return };
        let value = tag.arguments.remove(index).value;
        let span = value.span;
        tag.content = Some(span);
        // The bars of a cycle are looked for in its text.
        let node = if keyword == Keyword::Cycle
            && value.literal().is_some()
            && self.text.slice(span.range()).starts_with('"')
        {
            Spanned::new(NodeKind::Text, span.start as usize + 1..span.end as usize - 1)
        } else {
            Spanned::new(NodeKind::Print { value, alone: false }, span)
        };
        body.insert(0, node);
    }

    fn finish(&mut self, list: &mut List, mut first: Clause, rest: Vec<Clause>, end: Option<Span>) {
        self.unfold_content(&mut first);
        let span = first.tag.span.start as usize..self.position;
        match first.tag.keyword.value {
            Keyword::Unknown => self.remarks.push(span.clone().into()),
            Keyword::Lock => self.locks.push(first.tag.span),
            _ => {}
        }
        list.push(NodeKind::Command(Command { first: Box::new(first), rest, end }), span);
    }

    fn divide(&mut self, list: &mut List, tag: Tag, owner: Keyword) {
        if self.open_blocks.last().is_some_and(|(open, _)| open.divides_like(owner)) {
            self.closer = Some(Closer::Clause(tag));
            return;
        }
        let (name, owner_name) = (tag.keyword.value.name(), owner.name());
        let message = format!("`{name}` is not directly inside `{owner_name}`");
        let mistake = |hint| Diagnostic::new(Code::Misplaced, tag.span, message, hint);
        let mistake = match self.open_blocks.last() {
            Some((_, inner)) if self.open_blocks.iter().any(|(open, _)| *open == owner) => {
                mistake(format!("Close the `{inner}` above it first, with `{{end {inner}}}`."))
                    .with_insertion(tag.span.start as usize, format!("{{end {inner}}}\n"))
            }
            _ => mistake(format!(
                "Put it between `{{{owner_name} … begin}}` and `{{end {owner_name}}}`."
            )),
        };
        self.report(list, mistake);
    }

    fn end(&mut self, list: &mut List, name: &str, span: Span) {
        if let Some(block) = self.open_blocks.iter().rposition(|(_, open)| *open == name) {
            self.closer = Some(Closer::End { block, span });
            return;
        }
        // A misspelt name still closes the innermost block, or the rest of the file would be lost.
        let innermost = self.open_blocks.last().map(|(_, open)| *open);
        let meant = innermost
            .filter(|open| name.is_empty() || self.suggester.closest(name, [*open]).is_some());
        let written = self.text.slice(span.range());
        let message = format!("`{written}` matches no open block");
        let mistake = match meant {
            Some(open) => {
                self.closer = Some(Closer::End { block: self.open_blocks.len() - 1, span });
                let hint = format!("Did you mean `{{end {open}}}`?");
                Diagnostic::new(Code::Misplaced, span, message, hint)
                    .with_replacement(span, format!("{{end {open}}}"))
            }
            None => {
                let hint = format!("Remove it, or open the block above with `{{{name} … begin}}`.");
                Diagnostic::new(Code::Misplaced, span, message, hint).with_removal(span, written)
            }
        };
        self.report(list, mistake);
    }

    fn rules(&mut self, list: &mut List, tag: Tag) {
        let (content, end) = self.unparsed_body(list, "rules", tag.span);
        // Without its end, the rest of the story would be read as rules.
        let block = end.map(|_| Box::new(rules::parse(self.text, content.clone(), self.depth)));
        let body = Vec::from_iter(block.map(|it| Spanned::new(NodeKind::Rules(it), content)));
        self.finish(list, Clause { tag, body }, Vec::new(), end);
    }

    fn raw(&mut self, list: &mut List, tag: Tag) {
        let (content, end) = self.unparsed_body(list, "raw", tag.span);
        let mut body: Vec<Node> = Vec::new();
        let mut at = content.start;
        for (index, line) in self.text.slice(content).split_inclusive('\n').enumerate() {
            let text = line.trim_end_matches('\n');
            let blank = text.trim().is_empty() && index > 0;
            if !blank {
                body.push(Spanned::new(NodeKind::Text, at..at + text.len()));
            }
            if text.len() < line.len() {
                let kind = if blank { NodeKind::BlankLine } else { NodeKind::LineEnd };
                body.push(Spanned::new(kind, at + text.len()..at + line.len()));
            }
            at += line.len();
        }
        self.finish(list, Clause { tag, body }, Vec::new(), end);
    }

    /// Skips to after `{end NAME}`, and gives what lay before it and the span of that tag.
    pub(super) fn unparsed_body(
        &mut self,
        list: &mut List,
        name: &str,
        tag: Span,
    ) -> (Range<usize>, Option<Span>) {
        let start = self.position;
        let mut depth = 1;
        for at in memchr::memchr_iter(b'{', self.rest().as_bytes()).map(|at| start + at) {
            let words = ('{', opt(spaces), identifier, spaces, identifier, opt(spaces), '}');
            let Some(found) = self.cursor(at..self.limit).touch(words) else { continue };
            match (found.value.2, found.value.4) {
                // Comments nest, so that a passage with one in it can be commented out.
                (opened, "begin") if opened == name && !matches!(name, "raw" | "rules") => {
                    depth += 1
                }
                ("end", closed) if closed == name => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                self.position = found.span.end as usize;
                return (start..at, Some(found.span));
            }
        }
        self.skip(list, start..self.limit, unclosed(name, tag));
        (start..self.limit, None)
    }
}

fn unclosed(name: &str, opening: Span) -> Diagnostic {
    let message = format!("the `{name}` block opened on this line is never closed");
    let hint = format!("Add `{{end {name}}}` where it should end.");
    Diagnostic::new(Code::UnclosedBlock, opening, message, hint)
}
