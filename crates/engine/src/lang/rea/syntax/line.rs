//! What the start of a line can mean.

use std::ops::{ControlFlow, Range};

use winnow::Parser as _;
use winnow::combinator::{alt, delimited, eof, not, opt, peek, repeat, terminated};
use winnow::token::{one_of, take_while};

use super::cursor::{
    Input, Lexed, Token, continues_name, is_blank, is_space, spaces, starts_name, width,
};
use super::parser::{List, Parser, Scope};
use super::{Node, NodeKind};
use crate::program::{Align, Name, ParagraphKind, slug};
use crate::source::{Code, Diagnostic, Slice, Spanned, normalize, normalize_prose};

impl<'s> Parser<'s> {
    /// Reads the start of a line, unless the line lies outside `scope`.
    pub(super) fn line(&mut self, list: &mut List, scope: Scope) -> ControlFlow<()> {
        let end = self.line_end(self.position);
        let whole = self.text.slice(self.position..end);
        let content = self.without_indentation(whole, end);
        if content.is_empty() {
            list.open_emphasis.clear();
            list.unindented = None;
            list.push(NodeKind::BlankLine, self.position..end);
            self.position = self.limit.min(end + 1);
            return ControlFlow::Continue(());
        }
        let line = end - content.len()..end;
        let indent = width(whole.slice(..whole.len() - content.len()));
        let option = self.option_marker(line.clone());
        let gather = self.gather_marker(line.clone()).filter(|_| ends_with_options(&list.nodes));
        let inside = match scope {
            Scope::Section => self.position == 0 || !self.starts_section(line.clone()),
            Scope::Block | Scope::Fields(_) => true,
            Scope::OptionBody { until, .. } if self.position < until => true,
            Scope::OptionBody { indent: outer, depth, .. } => {
                let levels = option.as_ref().or(gather.as_ref()).map_or(0, |found| found.value);
                indent > outer || levels > depth || content.starts_with("{//")
            }
        };
        if !inside {
            return ControlFlow::Break(());
        }
        self.position = line.start;
        self.line_content = line.start;
        self.at_line_start = false;
        if let Scope::Fields(owner) = scope
            && self.field(list, owner, line.clone())
        {
            return ControlFlow::Continue(());
        }
        if let Some(marker) = option {
            list.open_emphasis.clear();
            if let Scope::OptionBody { indent: outer, depth, .. } = scope
                && marker.value <= depth
            {
                self.check_nesting(marker.span, indent.saturating_sub(outer));
            }
            self.option(list, marker, indent);
        } else {
            if let Some(gather) = gather {
                self.check_gather(gather.span, end);
                list.push(NodeKind::Gather, gather.span);
                self.position = gather.span.end as usize;
                self.line_content = self.position;
            } else {
                self.check_prose(list, line);
            }
            self.line_form(list, self.position..end);
        }
        ControlFlow::Continue(())
    }

    /// A sign without width counts as indentation before markup. Before prose, it sets the
    /// direction.
    fn without_indentation(&mut self, line: &'s str, end: usize) -> &'s str {
        let (content, visible) = (line.trim_start(), line.trim_start_matches(is_blank));
        if visible.len() == content.len() {
            return content;
        }
        let open = end - visible.len();
        let markup = ["* ", "+ ", "-", "#", "@", "|", "=", "<", ">", "[#", "[[", "[^", "[!", "{//"];
        let is_markup = markup.iter().any(|start| visible.starts_with(start))
            || (visible.starts_with('{')
                && self.braces(open).is_some_and(|it| self.is_command(open + 1..it.close)));
        if is_markup { visible } else { content }
    }

    pub(super) fn gather_marker(&self, line: Range<usize>) -> Option<Spanned<usize>> {
        let end = line.end as u32;
        self.cursor(line).touch(repeated('-')).filter(|found| found.span.end < end)
    }

    pub(super) fn starts_section(&self, line: Range<usize>) -> bool {
        let opener = alt((heading.void(), super::bracket::anchor.void()));
        self.cursor(line).touch(opener).is_some()
    }

    /// Reads whatever makes the line something other than plain prose.
    fn line_form(&mut self, list: &mut List, line: Range<usize>) {
        let content = self.text.slice(line.clone()).trim_end();
        let mut cursor = self.cursor(line.clone());
        let consists_of = |sign| content.bytes().all(|byte| byte == sign);
        let (kind, span) = if content.starts_with(char::is_alphabetic) {
            return;
        } else if consists_of(b'`') {
            return self.fence(list, line, content);
        } else if consists_of(b'-') && content.len() <= 5 {
            self.position = line.end;
            return list.push(NodeKind::Rule(content.len() as u8), line);
        } else if consists_of(b'|') {
            self.position = line.end;
            return list.push(NodeKind::BlankLine, line);
        } else if let Some(level) = cursor.touch(heading) {
            let anchor = slug(cursor.rest());
            (NodeKind::Heading { level: level.value, anchor }, line.into())
        } else if let Some(prefix) = cursor.touch(prefix) {
            self.check_prefix(prefix.span);
            (NodeKind::Prefix(prefix.value), prefix.span)
        } else if let Some(speaker) = cursor.touch(delimited('@', speaker, speaker_end)) {
            (NodeKind::Speaker(speaker.value), speaker.span)
        } else if let Some(found) = cursor.touch(terminated(note_name, ':')) {
            let note = self.fragment(self.trimmed(cursor.position()..line.end));
            self.position = line.end;
            return list.push(NodeKind::NoteDefinition { name: found.value, note }, line);
        } else {
            return;
        };
        list.open_emphasis.clear();
        list.push(kind, span);
        self.position = cursor.position();
    }

    fn fence(&mut self, list: &mut List, line: Range<usize>, fence: &str) {
        let start = self.limit.min(line.end + 1);
        let mut at = start;
        while at < self.limit {
            let end = self.line_end(at);
            if self.text.slice(at..end).trim() == fence {
                self.position = end;
                let lines = start..start.max(at - 1);
                return list.push(NodeKind::Verbatim(lines.into()), line.start..end);
            }
            at = end + 1;
        }
        let hint = format!("End it with a line of `{fence}` alone.");
        let message = "this verbatim block is never closed";
        let rest = self.text.slice(line.end..self.limit).trim_end();
        let paragraph_end = line.end + rest.find("\n\n").unwrap_or(rest.len());
        let mistake = Diagnostic::new(Code::UnclosedBlock, line.clone(), message, hint);
        self.report(list, mistake.with_insertion(paragraph_end, format!("\n{fence}")));
        list.push(NodeKind::Verbatim((start..self.limit).into()), line.start..self.limit);
        self.position = self.limit;
    }
}

/// Whether a dash here would be a gather.
pub fn ends_with_options(nodes: &[Node]) -> bool {
    match nodes.iter().rfind(|node| !node.is_filler()).map(|node| &node.value) {
        Some(NodeKind::Option(_)) => true,
        Some(NodeKind::Command(command)) => {
            command.clauses().any(|clause| ends_with_options(&clause.body))
        }
        _ => false,
    }
}

/// How many times `sign` comes, each time followed by a space.
pub fn repeated<'s>(sign: impl Token<'s, char>) -> impl Token<'s, usize> {
    repeat(1.., (sign, spaces))
}

fn run_of<'s>(sign: char) -> impl Token<'s, u8> {
    let length = |run: &str| u8::try_from(run.len()).unwrap_or(u8::MAX);
    terminated(take_while(1.., sign), spaces).map(length)
}

/// An id, or a name of several words that are not in small letters.
fn speaker(input: &mut Input) -> Lexed<Name> {
    let word = || take_while(1.., |c| continues_name(c) || matches!(c, '-' | '\'' | '’'));
    let further = (opt('.'), ' ', not(one_of(char::is_lowercase)), word());
    let whole = (peek(one_of(starts_name)), word(), repeat::<_, _, (), _, _>(0..4, further));
    whole.take().map(normalize_prose).parse_next(input)
}

/// French has a space before its colon, and Chinese and Japanese have none after theirs.
fn speaker_end(input: &mut Input) -> Lexed<()> {
    let gap = alt((spaces.void(), peek(one_of(['"', '“', '„', '«', '「'])).void()));
    (opt(spaces), alt(((':', gap).void(), ('：', opt(spaces)).void()))).void().parse_next(input)
}

fn heading(input: &mut Input) -> Lexed<u8> {
    terminated(run_of('#'), peek(one_of(|c| !is_space(c)))).parse_next(input)
}

fn prefix(input: &mut Input) -> Lexed<ParagraphKind> {
    let aligned = |align| move |count: u8| ParagraphKind::Aligned { align, indent: count - 1 };
    let kind = alt((
        run_of('=').map(aligned(Align::Center)),
        run_of('>').map(aligned(Align::Right)),
        run_of('<').map(aligned(Align::Left)),
        run_of('|').map(|depth| ParagraphKind::Quote { depth }),
    ));
    terminated(kind, not(eof)).parse_next(input)
}

/// `[^name]`, or `[^]`.
pub fn note_name(input: &mut Input) -> Lexed<Option<Name>> {
    let name = take_while(1.., |c: char| !c.is_whitespace() && !matches!(c, '[' | ']'));
    delimited("[^", opt(name.map(normalize)), ']').parse_next(input)
}
