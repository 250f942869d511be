//! Converts between byte offsets in laid-out text and positions on its lines.

use std::ops::Range;

use egui::text::CCursor;
use egui::{Pos2, Rangef, Rect};
use rea_engine::source::Slice;
use unicode_segmentation::UnicodeSegmentation;

use super::{Piece, TextLayout, push_or_join};

impl TextLayout {
    /// The boundary between characters that is nearest to `place`.
    pub fn byte_at(&self, place: Pos2) -> usize {
        if place.y < 0.0 {
            return 0;
        }
        let mut from_here = self.lines.iter().skip((place.y / self.setting.line_height) as usize);
        let Some(line) = from_here.find(|line| !line.is_empty()) else {
            return self.text.len();
        };
        let piece = &line[line.partition_point(|piece| piece.x <= place.x).saturating_sub(1)];
        let starts = self.text.slice(piece.range.clone()).grapheme_indices(true);
        let bytes = starts.map(|(offset, _)| piece.range.start + offset).chain([piece.range.end]);
        let distance = |byte: &usize| (self.x_of(piece, *byte) - place.x).abs();
        bytes.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(piece.range.start)
    }

    /// What `bytes` cover. In text of two directions, that can be several parts of a line.
    pub fn rects_of(&self, bytes: &Range<usize>) -> Vec<Rect> {
        let mut rects: Vec<Rect> = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let top = index as f32 * self.setting.line_height;
            for piece in line {
                let shared = bytes.start.max(piece.range.start)..bytes.end.min(piece.range.end);
                if shared.is_empty() {
                    continue;
                }
                let [a, b] = [shared.start, shared.end].map(|byte| self.x_of(piece, byte));
                let across = Rangef::new(a.min(b), a.max(b));
                let rect = Rect::from_x_y_ranges(across, top..=top + self.setting.line_height);
                push_or_join(&mut rects, rect);
            }
        }
        rects
    }

    fn x_of(&self, piece: &Piece, byte: usize) -> f32 {
        let count = |end| self.text.get(piece.range.start..end).map_or(0, |it| it.chars().count());
        let (before, all) = (count(byte), count(piece.range.end));
        piece.x
            + if piece.level.is_rtl() {
                // egui cannot say where in such a word a letter is.
                piece.width * (1.0 - before as f32 / all.max(1) as f32)
            } else if before == all {
                piece.width
            } else {
                piece.galley.pos_from_cursor(CCursor::new(before)).left()
            }
    }
}
