//! Lines of text, and their translations.

use super::Compiler;
use crate::lang::loreline::syntax::{Line, Piece, PieceKind, parse_translation};
use crate::program::{LorelineOp, Name, Op};
use crate::source::{Diagnostic, Highlight, Spanned};

impl Compiler<'_> {
    pub(super) fn say(&mut self, speaker: Option<&Spanned<Name>>, line: &Line) {
        let skip = line.condition.as_ref().map(|condition| self.test(condition));
        if let Some(Spanned { value, span }) = speaker {
            self.emit(Op::Speaker(value.clone()), *span);
            if self.beats.is_empty() {
                self.speakers.entry(value.clone()).or_insert(*span);
            }
        }
        self.captured_line(line);
        self.emit_loreline(LorelineOp::Say, line.span);
        self.chunk.land(skip);
    }

    /// Writes a line, or its translation, into a capture that it leaves open.
    pub(super) fn captured_line(&mut self, line: &Line) {
        self.emit(Op::Capture, line.span);
        let found = line.id.as_ref().and_then(|id| self.translations?.get(id));
        match found.map(|(file, text)| {
            (
                file,
                parse_translation(text, self.notation.unwrap_or(crate::program::Notation::PLAIN)),
            )
        }) {
            Some((_, Ok(pieces))) => {
                self.translated = Some(line.span);
                self.pieces(&pieces);
                self.translated = None;
            }
            Some((file, Err(mistake))) => {
                let message = format!("in this line's translation, in {file}: {}", mistake.message);
                self.chunk.diagnostics.push(Diagnostic {
                    span: line.span,
                    message,
                    repairs: Vec::new(),
                    remedy: None,
                    ..*mistake
                });
                self.pieces(&line.pieces);
            }
            None => self.pieces(&line.pieces),
        }
    }

    pub(super) fn pieces(&mut self, pieces: &[Piece]) {
        for &Spanned { ref value, span } in pieces {
            match value {
                PieceKind::Text(text) => _ = self.emit(Op::Text(text.clone()), span),
                PieceKind::Value(value) => {
                    self.paint(span, Highlight::Punctuation);
                    self.expression(value);
                    self.emit(Op::Print, span);
                }
                PieceKind::Tag(inner) => {
                    self.paint(span, Highlight::Keyword);
                    self.emit(Op::Capture, span);
                    self.pieces(inner);
                    self.emit_loreline(LorelineOp::Tag, span);
                }
                PieceKind::Plural(one, many) => {
                    self.emit_loreline(LorelineOp::WasOne, span);
                    let to_many = self.emit(Op::JumpUnless(0), span);
                    self.emit(Op::Text(one.clone()), span);
                    let done = self.emit(Op::Jump(0), span);
                    self.chunk.land([to_many]);
                    self.emit(Op::Text(many.clone()), span);
                    self.chunk.land([done]);
                }
            }
        }
    }
}
