//! Loreline's tree as a manuscript.

use ecow::{EcoString, eco_format};

use super::syntax::{
    self, Block, Expression, ExpressionKind, Line, MenuItem, PieceKind, Statement, StatementKind,
};
use crate::lang::manuscript::{Choice, Lead, Piece};
use crate::program::{BinaryOp, END, Name, Notation, Style};
use crate::source::{Slice, Span};

/// Of the section that `text` starts with.
pub fn of(text: &str, notation: &Notation) -> Vec<Piece> {
    Source(text).pieces(&syntax::parse_section(text, notation).statements)
}

struct Source<'a>(&'a str);

impl Source<'_> {
    fn written(&self, span: Span) -> EcoString {
        self.0.slice(span.range()).trim().into()
    }

    fn condition(&self, condition: &Expression) -> EcoString {
        self.written(condition.span)
    }

    fn pieces(&self, block: &Block) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for statement in block {
            self.add(statement, &mut pieces);
            pieces.push(Piece::ParagraphEnd);
        }
        pieces
    }

    fn add(&self, statement: &Statement, out: &mut Vec<Piece>) {
        let under = |condition: &Option<Expression>, pieces| match condition {
            Some(it) => vec![Piece::Branches(vec![(Lead::If(self.condition(it)), pieces)])],
            None => pieces,
        };
        match &statement.value {
            StatementKind::Line { speaker, line } => {
                let speaker = speaker.iter().map(|it| Piece::Speaker(it.value.clone()));
                let said = speaker.chain(self.line(line)).chain([Piece::ParagraphEnd]).collect();
                out.extend(under(&line.condition, said));
            }
            StatementKind::Choice(items) => {
                let offer = |item: &MenuItem| match item {
                    MenuItem::Option { label, once, body, .. } => {
                        vec![Piece::Choice(Box::new(Choice {
                            label: self.line(label),
                            conditions: label
                                .condition
                                .iter()
                                .map(|it| self.condition(it))
                                .collect(),
                            is_once: *once,
                            body: self.pieces(body),
                        }))]
                    }
                    MenuItem::Insertion(beat, condition) => {
                        under(condition, vec![Piece::Visit(beat.value.clone())])
                    }
                };
                out.push(Piece::Menu(items.iter().flat_map(offer).collect()));
            }
            StatementKind::If(branches) => {
                let branch = |(condition, block): &(Option<Expression>, Block)| {
                    let lead = condition.as_ref().map(|it| Lead::If(self.condition(it)));
                    (lead.unwrap_or(Lead::Otherwise), self.pieces(block))
                };
                out.push(Piece::Branches(branches.iter().map(branch).collect()));
            }
            StatementKind::Alternatives(mode, blocks) => {
                let alternatives = blocks.iter().map(|block| self.pieces(block)).collect();
                out.push(Piece::Vary { mode: *mode, alternatives });
            }
            StatementKind::Goto(beat) => {
                out.push(Piece::Jump(beat.as_ref().map_or(END.into(), |it| it.value.clone())))
            }
            StatementKind::Expression(action) => out.push(self.action(action)),
            StatementKind::State { fields, .. } => {
                for (name, value) in fields {
                    out.push(Piece::Set {
                        name: name.value.clone(),
                        value: self.written(value.span),
                    });
                }
            }
            StatementKind::Character(id, fields) => {
                for (field, value) in fields {
                    let text: EcoString = self.written(value.span).trim_matches('"').into();
                    if field.value == "name" {
                        out.push(Piece::Naming { id: id.value.clone(), name: text.clone() });
                    }
                    let kind = eco_format!("{}’s {}", id.value, field.value);
                    out.extend([
                        Piece::Aside { kind, text: vec![Piece::Text(text)] },
                        Piece::LineEnd,
                    ]);
                }
            }
            StatementKind::Beat(name, body) => {
                out.push(Piece::Anchor(name.span.start));
                out.extend(self.pieces(body));
                out.push(Piece::Return);
            }
            StatementKind::Import(_) => {}
            _ => out.push(Piece::Command(self.written(statement.span))),
        }
    }

    fn action(&self, action: &Expression) -> Piece {
        match &action.value {
            ExpressionKind::Call(name, arguments) if arguments.is_empty() => {
                Piece::Visit(Name::clone(&name.value))
            }
            ExpressionKind::Assign { target, operator, value, .. } => {
                let (name, value) = (self.written(target.span), self.written(value.span));
                let value = match operator {
                    None => value,
                    _ if ["++", "--"].contains(&value.as_str()) => {
                        eco_format!("{name} {} 1", value.slice(..1))
                    }
                    Some(BinaryOp::Add | BinaryOp::Increase) => eco_format!("{name} + {value}"),
                    Some(BinaryOp::Subtract | BinaryOp::Decrease) if !value.contains(' ') => {
                        eco_format!("{name} - {value}")
                    }
                    Some(_) => return Piece::Command(self.written(action.span)),
                };
                Piece::Set { name, value }
            }
            _ => Piece::Command(self.written(action.span)),
        }
    }

    fn line(&self, line: &Line) -> Vec<Piece> {
        let mut style = Style::default();
        let mut pieces = vec![Piece::Style(style)];
        for piece in &line.pieces {
            match &piece.value {
                PieceKind::Text(text) => pieces.push(Piece::Text(text.clone())),
                PieceKind::Value(value) => pieces.push(Piece::Value(self.written(value.span))),
                PieceKind::Plural(one, many) => {
                    pieces.push(Piece::Text(eco_format!("{one}/{many}")))
                }
                PieceKind::Tag(_) => {
                    if style.follow_tag(self.written(piece.span).trim_matches(['<', '>'])) {
                        pieces.extend([Piece::StyleEnd, Piece::Style(style)]);
                    }
                }
            }
        }
        pieces.push(Piece::StyleEnd);
        pieces
    }
}
