//! Rea's tree as a manuscript.

use ecow::{EcoString, eco_format};

use super::syntax::{self, Clause, Command, Head, Keyword, Node, NodeKind, OptionNode, Tag};
use crate::lang::manuscript::{Choice, Lead, Piece};
use crate::program::{self, MediaKind, Notation, ParagraphKind, Style, Value};
use crate::source::{Slice, Span};

/// Of the section that `text` starts with.
pub fn of(text: &str, notation: &Notation) -> Vec<Piece> {
    Source(text).pieces(&syntax::parse_section(text, notation).nodes)
}

struct Source<'a>(&'a str);

impl Source<'_> {
    fn written(&self, span: Span) -> EcoString {
        self.0.slice(span.range()).into()
    }

    fn pieces(&self, mut nodes: &[Node]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while let Some(first) = nodes.first() {
            let mut taken = 1;
            if first.is_offer() {
                taken = nodes.iter().take_while(|it| it.is_filler() || it.is_offer()).count();
                pieces.push(Piece::Menu(self.offers(&nodes[..taken])));
            } else {
                self.add(first, &mut pieces);
            }
            nodes = &nodes[taken..];
        }
        pieces
    }

    fn offers(&self, nodes: &[Node]) -> Vec<Piece> {
        let offer = |node: &Node| match &node.value {
            NodeKind::Option(option) => Some(Piece::Choice(self.choice(option).into())),
            NodeKind::Command(command) => {
                let branch = |it: &Clause| (self.lead(&it.tag), self.offers(&it.body));
                Some(Piece::Branches(command.clauses().map(branch).collect()))
            }
            _ => None,
        };
        nodes.iter().filter_map(offer).collect()
    }

    fn choice(&self, option: &OptionNode) -> Choice {
        let (before, mut body) = (self.pieces(&option.before), self.pieces(&option.body));
        // The words before the brackets also start the sentence that goes on after them.
        if matches!(body.first(), Some(Piece::Text(text)) if !text.trim().is_empty()) {
            body.splice(..0, before.clone());
        }
        Choice {
            label: [before, self.pieces(&option.label)].concat(),
            conditions: option.conditions.iter().map(|it| self.written(it.span)).collect(),
            is_once: !option.repeatable,
            body,
        }
    }

    fn add(&self, node: &Node, out: &mut Vec<Piece>) {
        let aside = |kind: EcoString, nodes| Piece::Aside { kind, text: self.pieces(nodes) };
        let note =
            |name: &Option<EcoString>| eco_format!("note {}", name.as_deref().unwrap_or("*"));
        match &node.value {
            NodeKind::Text => out.push(Piece::Text(self.written(node.span))),
            NodeKind::Code(code) => {
                let mono = Piece::Style(Style { mono: true, ..Style::default() });
                out.extend([mono, Piece::Text(self.written(*code)), Piece::StyleEnd]);
            }
            NodeKind::Verbatim(lines) => {
                let text = Piece::Text(self.written(*lines));
                out.extend([Piece::Line(ParagraphKind::Verbatim), text, Piece::ParagraphEnd]);
            }
            NodeKind::LineEnd => out.push(Piece::LineEnd),
            NodeKind::BlankLine | NodeKind::Gather => out.push(Piece::ParagraphEnd),
            NodeKind::Prefix(kind) => out.push(Piece::Line(kind.clone())),
            NodeKind::Heading { level, .. } => {
                let heading = Piece::Line(ParagraphKind::Heading { level: *level });
                out.extend([Piece::Anchor(node.span.start), heading]);
            }
            NodeKind::Speaker(id) => out.push(Piece::Speaker(id.clone())),
            NodeKind::Anchor(_) => out.push(Piece::Anchor(node.span.start)),
            NodeKind::Rule(_) => out.push(Piece::Rule),
            NodeKind::StyleStart(style) => out.push(Piece::Style(*style)),
            NodeKind::StyleEnd => out.push(Piece::StyleEnd),
            NodeKind::Link { text, anchor } => {
                out.push(Piece::Link { text: self.pieces(text), to: anchor.value.clone() })
            }
            NodeKind::StoryLink { text, .. } => out.extend(self.pieces(text)),
            NodeKind::Footnote { text, note } => {
                out.extend(self.pieces(text));
                out.push(aside("note".into(), note));
            }
            NodeKind::Hint { text, hints } => {
                out.extend(self.pieces(text));
                out.extend(hints.iter().map(|(_, hint)| aside("hint".into(), hint)));
            }
            NodeKind::Card { id, prefix } if ["@", "$", "&"].contains(&prefix.as_str()) => {
                out.push(Piece::Card(id.clone()))
            }
            NodeKind::Card { .. } => out.push(Piece::Text(self.written(node.span))),
            NodeKind::Field(field) => {
                let written = || vec![Piece::Text(field.written.value.clone())];
                let text = field.text.as_ref().map_or_else(written, |it| self.pieces(it));
                out.extend([Piece::Aside { kind: field.name.value.clone(), text }, Piece::LineEnd]);
            }
            NodeKind::NoteReference(name) => out.push(aside(note(name), &[])),
            NodeKind::NoteDefinition { name, note: text } => out.push(aside(note(name), text)),
            NodeKind::Media(media) => out.push(Piece::Media {
                kind: match media.command {
                    program::Command::Image => MediaKind::Image,
                    program::Command::Audio => MediaKind::Audio,
                    _ => MediaKind::Video,
                },
                path: media.path.value.clone(),
                text: self.pieces(&media.text),
            }),
            NodeKind::Jump(target) => out.push(Piece::Jump(target.value.clone())),
            NodeKind::Tunnel(target) => out.push(Piece::Visit(target.value.clone())),
            NodeKind::LeaveTunnel => out.push(Piece::Return),
            NodeKind::Print { value, .. } => out.push(Piece::Value(self.written(value.span))),
            NodeKind::Vary { mode, alternatives } => out.push(Piece::Vary {
                mode: Some(*mode),
                alternatives: alternatives.iter().map(|it| self.pieces(it)).collect(),
            }),
            NodeKind::Command(command) => self.add_command(command, out),
            NodeKind::Rules(_) => out.push(Piece::Command(self.written(node.span))),
            NodeKind::Option(_) | NodeKind::Comment | NodeKind::Mistake(_) => {}
        }
    }

    fn add_command(&self, command: &Command, out: &mut Vec<Piece>) {
        let Clause { tag, body } = &*command.first;
        let plain = Style::default();
        let style = match command.keyword() {
            Keyword::Underline => Some(Style { underline: true, ..plain }),
            Keyword::Strike => Some(Style { strike: true, ..plain }),
            Keyword::Mono => Some(Style { mono: true, ..plain }),
            Keyword::Format | Keyword::Raw | Keyword::Voice => Some(plain),
            _ => None,
        };
        if let Some(style) = style {
            out.push(Piece::Style(style));
            out.extend(self.pieces(body));
            return out.push(Piece::StyleEnd);
        }
        match (command.keyword(), &tag.head, quoted(tag, None)) {
            (Keyword::Set, Head::Assignment { target, keys, value }, _) if keys.is_empty() => {
                let [name, value] = [target.span, value.span].map(|span| self.written(span));
                out.push(Piece::Set { name, value });
            }
            (Keyword::Include, _, Some(path)) => out.push(Piece::Include(path)),
            (Keyword::Caption, _, Some(text)) => {
                out.extend([Piece::Line(ParagraphKind::Caption), Piece::Text(text), Piece::LineEnd])
            }
            (Keyword::Image, ..) if let Some(path) = quoted(tag, Some("src")) => {
                let text = Vec::from_iter(quoted(tag, Some("alt")).map(Piece::Text));
                out.push(Piece::Media { kind: MediaKind::Image, path, text });
            }
            // These mean nothing on paper.
            (Keyword::Strict | Keyword::Use | Keyword::Unknown, ..) => {}
            (Keyword::Stop | Keyword::Vibrate | Keyword::Save | Keyword::Undo, ..) => {}
            _ if body.is_empty() && command.rest.is_empty() => {
                out.push(Piece::Command(self.inside(tag)))
            }
            _ => {
                out.extend(naming(command));
                let branch = |it: &Clause| (self.lead(&it.tag), self.pieces(&it.body));
                out.push(Piece::Branches(command.clauses().map(branch).collect()));
            }
        }
    }

    fn lead(&self, tag: &Tag) -> Lead {
        match (tag.keyword.value, &tag.head) {
            (Keyword::If | Keyword::Else, Head::Expression(it)) => Lead::If(self.written(it.span)),
            (Keyword::Else | Keyword::Default, _) => Lead::Otherwise,
            (Keyword::Once, _) => Lead::FirstTime,
            (Keyword::Then, _) => Lead::Later,
            _ => Lead::Command(self.inside(tag)),
        }
    }

    fn inside(&self, tag: &Tag) -> EcoString {
        let written = self.0.slice(tag.span.range());
        let inside =
            written.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(written);
        inside.trim().trim_end_matches(" begin").into()
    }
}

/// The text that a tag gives for the attribute `name`, or without a name.
fn quoted(tag: &Tag, name: Option<&str>) -> Option<EcoString> {
    let mut arguments = tag.arguments.iter();
    let own = arguments.find(|it| it.name.as_ref().map(|name| name.value.as_str()) == name)?;
    own.value.literal().and_then(Value::as_str).map(Into::into)
}

fn naming(command: &Command) -> Option<Piece> {
    let Clause { tag, body } = &*command.first;
    let id = tag.arguments.get(1).filter(|_| command.keyword() == Keyword::Define)?;
    let name = body.iter().filter_map(Node::as_field).find(|it| it.name.value == "name")?;
    Some(Piece::Naming { id: id.value.variable()?.clone(), name: name.written.value.clone() })
}
