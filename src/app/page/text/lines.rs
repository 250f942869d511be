//! Fills lines with pieces, and puts each line in the order in which it is seen.

use rea_engine::program::Align;
use unicode_bidi::BidiInfo;

use super::{Piece, PieceKind, Setting};

pub fn fill(pieces: Vec<Piece>, setting: &Setting) -> Vec<Vec<Piece>> {
    let needs = room_needed(&pieces, setting.width);
    let mut lines = Vec::new();
    let mut line = Vec::new();
    let mut used = 0.0;
    for (piece, need) in pieces.into_iter().zip(needs) {
        let is_break = piece.kind == PieceKind::LineBreak;
        if is_break || (need > 0.0 && used > 0.0 && used + need > setting.width) {
            lines.push(arrange(std::mem::take(&mut line), setting));
            used = 0.0;
        }
        if !is_break {
            used += piece.width;
            line.push(piece);
        }
    }
    if !line.is_empty() {
        lines.push(arrange(line, setting));
    }
    lines
}

/// How much of a line must be left for each piece to go on it. The first piece of a word asks
/// for the whole word, unless no line could hold that. Spaces ask for nothing: they may hang.
fn room_needed(pieces: &[Piece], line_width: f32) -> Vec<f32> {
    let mut needs = Vec::with_capacity(pieces.len());
    for word in pieces.chunk_by(|_, next| !next.may_start_line) {
        let whole = width(&word[..inked_length(word)]);
        needs.extend(word.iter().enumerate().map(|(index, piece)| match index {
            0 if whole <= line_width => whole,
            _ if whole > line_width && is_ink(piece) => piece.width,
            _ => 0.0,
        }));
    }
    needs
}

fn arrange(mut line: Vec<Piece>, setting: &Setting) -> Vec<Piece> {
    line.truncate(inked_length(&line));
    let spare = setting.width - width(&line);
    let mut x = match setting.align {
        Align::Left => 0.0,
        Align::Center => spare / 2.0,
        Align::Right => spare,
    };
    let levels: Vec<_> = line.iter().map(|piece| piece.level).collect();
    for index in BidiInfo::reorder_visual(&levels) {
        line[index].x = x;
        x += line[index].width;
    }
    line.sort_by(|a, b| a.x.total_cmp(&b.x));
    line
}

fn is_ink(piece: &Piece) -> bool {
    matches!(piece.kind, PieceKind::Letters | PieceKind::Marker | PieceKind::Padding)
}

/// The number of pieces without the blank ones at the end.
fn inked_length(pieces: &[Piece]) -> usize {
    pieces.iter().rposition(is_ink).map_or(0, |last| last + 1)
}

fn width(pieces: &[Piece]) -> f32 {
    pieces.iter().map(|piece| piece.width).sum()
}
