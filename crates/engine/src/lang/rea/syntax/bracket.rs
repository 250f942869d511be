//! The forms in square brackets: anchors, links, footnotes and media.

use std::ops::Range;

use ecow::{EcoString, eco_format};
use winnow::Parser as _;
use winnow::combinator::{alt, delimited, eof, opt, peek};
use winnow::token::take_while;

use super::cursor::{
    Input, Lexed, card_id, equals, identifier, is_mark_or_symbol, spaces, starts_name, word,
};
use super::line::note_name;
use super::parser::{List, Parser};
use super::{MediaNode, Node, NodeKind};
use crate::program::{Command, Name, slug};
use crate::source::{Code, Diagnostic, Slice, Spanned, normalize};

/// Which form a pair of brackets has, with the ranges of its parts.
enum Form {
    Anchor(Name),
    NoteReference(Option<Name>),
    Media { command: Command, text: Range<usize>, rest: Range<usize> },
    Link { text: Range<usize>, anchor: Range<usize> },
    Footnote { text: Range<usize>, note: Range<usize> },
    Hint { text: Range<usize>, hints: Range<usize> },
    Card { prefix: EcoString, id: Name },
    PartLink { text: Range<usize>, part: Range<usize> },
    StoryLink { text: Range<usize>, id: Name },
    WebLink { text: Range<usize>, address: Range<usize> },
}

impl Parser<'_> {
    pub(super) fn bracket(&mut self, list: &mut List) {
        let open = self.position;
        if let Some(gate) = self.gate_at(open) {
            self.position = gate.span.end as usize;
            return list.nodes.push(gate);
        }
        let whole = self.bracket_end(open).map(|close| open..close + 1);
        let Some((form, whole)) = whole.and_then(|whole| Some((self.form(whole.clone())?, whole)))
        else {
            return self.text(list, 1);
        };
        let kind = match form {
            Form::Anchor(name) => NodeKind::Anchor(name),
            Form::NoteReference(name) => NodeKind::NoteReference(name),
            Form::Media { command, text, rest } => self.media(list, command, text, rest),
            Form::Link { text, anchor } => {
                let anchor =
                    Spanned::new(slug(self.text.slice(anchor.start + 1..anchor.end)), anchor);
                NodeKind::Link { text: self.fragment(text), anchor }
            }
            Form::Footnote { text, note } => {
                NodeKind::Footnote { text: self.fragment(text), note: self.fragment(note) }
            }
            Form::Hint { text, hints } => {
                NodeKind::Hint { text: self.fragment(text), hints: self.hints(hints) }
            }
            Form::PartLink { text, part } => {
                NodeKind::Link { text: self.fragment(text), anchor: self.part_target(part) }
            }
            Form::StoryLink { text, id } => NodeKind::StoryLink { text: self.fragment(text), id },
            Form::Card { prefix, id } => NodeKind::Card { prefix, id },
            Form::WebLink { text, address } => {
                let text = self.fragment(text);
                list.nodes.extend(text);
                let hint = "Link to a place in the story, as in `[text > #anchor]`.";
                let message = "a story cannot link to the web";
                let mistake = Diagnostic::new(Code::WebLink, address, message, hint);
                return self.skip(list, whole, mistake);
            }
        };
        self.position = whole.end;
        list.push(kind, whole);
    }

    /// Whether these brackets are more than text.
    pub(super) fn is_markup(&mut self, whole: Range<usize>) -> bool {
        match self.form(whole) {
            // Custom prefixes are not known while parsing, and `[✓Yes]` is more likely a label.
            Some(Form::Card { prefix, .. }) => matches!(prefix.as_str(), "@" | "$" | "&"),
            form => form.is_some(),
        }
    }

    /// `*gentle**plainer`: the count of stars is the level of the hint after them.
    fn hints(&mut self, mut range: Range<usize>) -> Vec<(u8, Vec<Node>)> {
        let mut hints: Vec<(u8, _)> = Vec::new();
        while let Some(stars) = self.cursor(range.clone()).touch(take_while(1.., '*')) {
            if hints.last().is_some_and(|(level, _)| usize::from(*level) >= stars.value.len()) {
                self.warn_of_repeated_hint(stars.span);
            }
            let start = stars.span.end as usize;
            let next = self.find_outside_commands(start, |rest| rest.starts_with(['*', ']']));
            range.start = next.map_or(range.end, |next| next.min(range.end));
            hints.push((stars.value.len().min(9) as u8, self.fragment(start..range.start)));
        }
        hints
    }

    fn form(&mut self, whole: Range<usize>) -> Option<Form> {
        let named = alt((anchor.map(Form::Anchor), note_name.map(Form::NoteReference), card));
        if let Some(found) = self.cursor(whole.clone()).touch(named) {
            let is_number =
                matches!(&found.value, Form::Anchor(it) if it.chars().all(char::is_numeric));
            let before =
                self.text.slice(self.line_content.min(whole.start)..whole.start).trim_end();
            // A gamebook's sections are numbered, but `shirt [#9]` is prose.
            let is_prose = is_number && !before.is_empty() && !before.ends_with([']', '}']);
            return (!is_prose).then_some(found.value);
        }
        let inner = whole.start + 1..whole.end - 1;
        let command = match self.text.as_bytes()[inner.start] {
            b'!' => Some(Command::Image),
            b'?' => Some(Command::Audio),
            b'>' => Some(Command::Video),
            _ => None,
        };
        if let Some(command) = command
            && let Some((text, rest)) = self.split(inner.start + 1..inner.end, '<')
            && !rest.is_empty()
        {
            return Some(Form::Media { command, text, rest });
        }
        let (text, target) = self.split(inner, '>')?;
        match self.text.slice(target.clone()) {
            it if it.starts_with('#') => Some(Form::Link { text, anchor: target }),
            it if it.starts_with('*') => Some(Form::Hint { text, hints: target }),
            it if it.starts_with('^') => {
                Some(Form::Footnote { text, note: target.start + 1..target.end })
            }
            it if ["http://", "https://", "www."].iter().any(|start| it.starts_with(start)) => {
                Some(Form::WebLink { text, address: target })
            }
            it if it.starts_with("reast://") => {
                Some(Form::StoryLink { text, id: it.slice("reast://".len()..).into() })
            }
            it if names_part(it) => Some(Form::PartLink { text, part: target }),
            _ => None,
        }
    }

    /// `PATH:ANCHOR`, with nothing after the colon for the part's start.
    pub(super) fn part_target(&self, written: Range<usize>) -> Spanned<Name> {
        let (path, anchor) = split_part(self.text.slice(written.clone()));
        Spanned::new(eco_format!("{}:{}", normalize(path), slug(anchor)), written)
    }

    /// What stands before and after the first `sign` in `range`, trimmed.
    fn split(&mut self, range: Range<usize>, sign: char) -> Option<(Range<usize>, Range<usize>)> {
        let found = self.find_outside_commands(range.start, |rest| rest.starts_with([sign, ']']));
        let at = found.filter(|at| *at < range.end)?;
        Some((self.trimmed(range.start..at), self.trimmed(at + 1..range.end)))
    }

    fn media(
        &mut self,
        list: &mut List,
        command: Command,
        text: Range<usize>,
        rest: Range<usize>,
    ) -> NodeKind {
        let breaks = self.text.slice(rest.clone()).char_indices();
        let path_end = breaks
            .filter(|(_, c)| *c == ',' || c.is_whitespace())
            .map(|(at, c)| (rest.start + at, rest.start + at + c.len_utf8()))
            .find(|(_, after)| self.cursor(*after..rest.end).touch(attribute_start).is_some())
            .map_or(rest.end, |(at, _)| at);
        let written = self.text.slice(rest.start..path_end).trim_end_matches([',', ' ']);
        let span = rest.start..rest.start + written.len();
        let path = Spanned::new(normalize(written.trim_matches('"')), span);
        let arguments = self.cursor(path_end..rest.end).arguments().unwrap_or_else(|mistake| {
            self.report(list, *mistake);
            Vec::new()
        });
        NodeKind::Media(Box::new(MediaNode { command, text: self.fragment(text), path, arguments }))
    }
}

fn split_part(written: &str) -> (&str, &str) {
    let (path, anchor) = written.rsplit_once([':', '#']).unzip();
    (path.map_or(written, str::trim_end), anchor.unwrap_or_default())
}

pub fn names_part(written: &str) -> bool {
    split_part(written).0.to_ascii_lowercase().ends_with(".rea")
}

/// `[#name]`
pub fn anchor(input: &mut Input) -> Lexed<Name> {
    let written = take_while(1.., |c: char| !c.is_whitespace() && !matches!(c, '[' | ']'));
    delimited("[#", written.map(slug), ']').verify(|name: &str| !name.is_empty()).parse_next(input)
}

/// `[@id]`, `[$id]`, `[&id]`, or the same with a symbol that the story may make a prefix.
fn card(input: &mut Input) -> Lexed<Form> {
    let prefix = alt(("@", "$", "&", "%", "~", "+", "=", take_while(1..12, is_mark_or_symbol)));
    let form = |(prefix, id): (&str, Name)| Form::Card { prefix: prefix.into(), id };
    // `[$5k]` is a price.
    let is_card =
        |(prefix, id): &(&str, Name)| matches!(*prefix, "@" | "&") || id.starts_with(starts_name);
    delimited('[', (prefix, card_id).verify(is_card), ']').map(form).parse_next(input)
}

/// The start of the attributes after a path, which may itself contain spaces.
fn attribute_start(input: &mut Input) -> Lexed<()> {
    let flag = alt((word("loop"), word("autoplay"), word("muted")));
    let ended =
        peek(alt((eof, ",", (spaces, identifier, opt(spaces), alt((eof, ",", "="))).take())));
    alt(((identifier, opt(spaces), equals).void(), (flag, ended).void())).parse_next(input)
}
