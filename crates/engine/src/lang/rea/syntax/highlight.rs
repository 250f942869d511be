//! Colours for the editor, read off the tree.

use super::{Argument, Clause, Command, Expression, ExpressionKind, Head, Keyword, Node, NodeKind};
use crate::program::Value;
use crate::source::{Highlight, Span, flatten_highlights};

/// The spans are sorted and do not overlap.
pub fn highlights(nodes: &[Node]) -> Vec<(Span, Highlight)> {
    let mut painter = Painter::default();
    painter.nodes(nodes);
    flatten_highlights(painter.layers)
}

/// Collects spans that may nest: the innermost one shows.
#[derive(Default)]
struct Painter {
    layers: Vec<(Span, Highlight)>,
}

impl Painter {
    fn paint(&mut self, span: Span, highlight: Highlight) {
        self.layers.push((span, highlight));
    }

    fn nodes(&mut self, nodes: &[Node]) {
        let mut styles = Vec::new();
        for node in nodes {
            let inherited = styles.last().copied().unwrap_or_default();
            match &node.value {
                NodeKind::StyleStart(style) => styles.push(style.with(inherited)),
                NodeKind::StyleEnd => _ = styles.pop(),
                NodeKind::Text => match (inherited.bold, inherited.italic) {
                    (true, true) => self.paint(node.span, Highlight::BoldItalic),
                    (true, false) => self.paint(node.span, Highlight::Bold),
                    (false, true) => self.paint(node.span, Highlight::Italic),
                    (false, false) => {}
                },
                _ => {}
            }
            self.node(node);
        }
    }

    fn node(&mut self, Node { value, span }: &Node) {
        let outer = match value {
            NodeKind::Text | NodeKind::LineEnd | NodeKind::BlankLine | NodeKind::Mistake(_) => {
                return;
            }
            NodeKind::Command(command) => return self.command(command),
            NodeKind::Rules(block) => {
                self.paint(*span, Highlight::Punctuation);
                return self.layers.extend(&block.highlights);
            }
            NodeKind::Option(option) => {
                self.paint(option.marker, Highlight::Flow);
                let conditions = Span { start: option.marker.end, end: option.button.start };
                self.paint(conditions, Highlight::Punctuation);
                self.paint(option.button, Highlight::Bold);
                option.conditions.iter().for_each(|condition| self.expression(condition));
                self.nodes(&option.before);
                self.nodes(&option.label);
                return self.nodes(&option.body);
            }
            NodeKind::Code(_) | NodeKind::Verbatim(_) => Highlight::Verbatim,
            NodeKind::Heading { .. } => Highlight::Heading,
            NodeKind::Speaker(_) | NodeKind::Card { .. } => Highlight::Speaker,
            NodeKind::Field(field) => {
                self.paint(field.name.span, Highlight::Keyword);
                match (&field.text, &field.condition) {
                    (Some(text), _) => self.nodes(text),
                    (None, None) => self.paint(field.written.span, Highlight::Constant),
                    (None, Some(_)) => {}
                }
                if let Some(condition) = &field.condition {
                    self.expression(condition);
                }
                return;
            }
            NodeKind::Anchor(_) | NodeKind::NoteReference(_) => Highlight::Anchor,
            NodeKind::Gather | NodeKind::Jump(_) | NodeKind::Tunnel(_) | NodeKind::LeaveTunnel => {
                Highlight::Flow
            }
            NodeKind::Comment => Highlight::Comment,
            _ => Highlight::Punctuation,
        };
        self.paint(*span, outer);
        match value {
            NodeKind::Jump(target) | NodeKind::Tunnel(target) => {
                self.paint(target.span, Highlight::Anchor)
            }
            NodeKind::Link { text, anchor } => {
                self.embedded(text);
                self.paint(anchor.span, Highlight::Anchor);
            }
            NodeKind::Footnote { text, note } => {
                self.embedded(text);
                self.embedded(note);
            }
            NodeKind::StoryLink { text, .. } => self.embedded(text),
            NodeKind::Hint { text, hints } => {
                self.embedded(text);
                hints.iter().for_each(|(_, hint)| self.embedded(hint));
            }
            NodeKind::NoteDefinition { note, .. } => self.embedded(note),
            NodeKind::Media(media) => {
                self.embedded(&media.text);
                self.paint(media.path.span, Highlight::Path);
                self.arguments(&media.arguments);
            }
            NodeKind::Print { value, .. } => self.expression(value),
            NodeKind::Vary { alternatives, .. } => {
                alternatives.iter().for_each(|it| self.embedded(it))
            }
            _ => {}
        }
    }

    /// Prose inside markup, which would otherwise take the markup's colour.
    fn embedded(&mut self, nodes: &[Node]) {
        if let (Some(first), Some(last)) = (nodes.first(), nodes.last()) {
            self.paint(first.span.to(last.span), Highlight::Italic);
        }
        self.nodes(nodes);
    }

    fn command(&mut self, command: &Command) {
        for Clause { tag, body } in command.clauses() {
            self.braces(tag.span);
            self.paint(tag.keyword.span, Highlight::Keyword);
            match &tag.head {
                Head::None | Head::Broken => {}
                Head::Expression(value) => self.expression(value),
                Head::Assignment { target, keys, value } => {
                    self.paint(target.span, Highlight::Variable);
                    keys.iter().chain([value]).for_each(|it| self.expression(it));
                }
                Head::Each { item, items } => {
                    self.paint(item.span, Highlight::Variable);
                    self.expression(items);
                }
                Head::Signature { name, parameters } => {
                    self.paint(name.span, Highlight::Function);
                    for parameter in parameters {
                        self.paint(parameter.name.span, Highlight::Variable);
                        if let Some(default) = &parameter.default {
                            self.expression(default);
                        }
                    }
                }
            }
            self.arguments(&tag.arguments);
            if tag.keyword.value == Keyword::Raw {
                body.iter().for_each(|line| self.paint(line.span, Highlight::Verbatim));
            }
            self.nodes(body);
        }
        if let Some(end) = command.end {
            self.braces(end);
        }
    }

    /// Paints a whole tag as keywords, for words such as `in`. Names and values go on top.
    fn braces(&mut self, tag: Span) {
        self.paint(tag, Highlight::Punctuation);
        self.paint(Span { start: tag.start + 1, end: tag.end - 1 }, Highlight::Keyword);
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        for Argument { name, value } in arguments {
            if let Some(name) = name {
                self.paint(name.span.to(value.span), Highlight::Punctuation);
            }
            self.expression(value);
        }
    }

    fn expression(&mut self, Expression { value, span }: &Expression) {
        let highlight = match value {
            ExpressionKind::Literal(Value::Str(_)) => Highlight::String,
            ExpressionKind::Literal(_) => Highlight::Constant,
            ExpressionKind::Variable(_) => Highlight::Variable,
            _ => Highlight::Punctuation,
        };
        self.paint(*span, highlight);
        match value {
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_) => {}
            ExpressionKind::Array(items) => self.arguments(items),
            ExpressionKind::Call { function, arguments } => {
                self.paint(function.span, Highlight::Function);
                self.arguments(arguments);
            }
            ExpressionKind::Index { whole, keys } => {
                std::iter::once(&**whole).chain(keys).for_each(|it| self.expression(it));
            }
            ExpressionKind::Negate(inner) | ExpressionKind::Not(inner) => self.expression(inner),
            ExpressionKind::Chain { first, rest } => {
                self.expression(first);
                for (operator, operand) in rest {
                    self.paint(operator.span, Highlight::Keyword);
                    self.expression(operand);
                }
            }
            ExpressionKind::Conditional(parts) => parts.iter().for_each(|it| self.expression(it)),
        }
    }
}
