//! Cuts text into pieces and has egui shape each one.

use std::ops::Range;
use std::sync::Arc;

use egui::epaint::text::FontsView;
use egui::{Color32, FontId, Galley};
use icu::segmenter::LineSegmenter;
use rea_engine::program::{Role, Run, Style};
use rea_engine::source::Slice;
use unicode_bidi::{BidiClass, BidiInfo, Level, bidi_class};
use unicode_segmentation::UnicodeSegmentation;

use super::{Piece, PieceKind, Setting};
use crate::app::bidi::mirrored;
use crate::app::theme::{Face, page};

const SOFT_HYPHEN: char = '\u{ad}';

/// The pieces of `runs`, whose joined text is `text`, in reading order.
pub fn cut(fonts: &mut FontsView<'_>, text: &str, runs: &[Run], setting: &Setting) -> Vec<Piece> {
    let base = if setting.right_to_left { Level::rtl() } else { Level::ltr() };
    let mut breaks = vec![false; text.len() + 1];
    for offset in LineSegmenter::new_auto(Default::default()).segment_str(text) {
        // A soft hyphen is not a place to break, because no hyphen would be drawn.
        breaks[offset] = !text.slice(..offset).ends_with(SOFT_HYPHEN);
    }
    let levels = BidiInfo::new(text, Some(base)).levels;
    let mut cutter =
        Cutter { fonts, text, levels, breaks, width: setting.width, pieces: Vec::new() };

    let (mut start, mut index) = (0, 0);
    for group in runs.chunk_by(|a, b| a.role == b.role) {
        let end = start + group.iter().map(|run| run.text.len()).sum::<usize>();
        let role = group[0].role.as_deref();
        let is_button = start < end && matches!(role, Some(Role::Button { .. }));
        if is_button {
            cutter.pad(start, index, cutter.levels[start], page::BUTTON_PADDING * setting.size);
            cutter.breaks[start..end].fill(false);
        }
        let size = setting.size * if is_button { page::BUTTON_SCALE } else { 1.0 };
        for run in group {
            let bytes = start..start + run.text.len();
            cutter.add_run(bytes, index, &font(setting.face, setting.style.with(run.style), size));
            start += run.text.len();
            index += 1;
        }
        let level = cutter.pieces.last().map_or(base, |piece| piece.level);
        let room = match role {
            Some(Role::Note(_)) => {
                let bold = Style { bold: true, ..Style::default() };
                let galley =
                    cutter.shape(page::NOTE_MARKER, &font(setting.face, bold, setting.size));
                cutter.push(PieceKind::Marker, end..end, index - 1, level, galley);
                continue;
            }
            Some(Role::Cycle { .. }) => page::CYCLE_ROOM,
            _ if is_button => page::BUTTON_PADDING,
            _ => continue,
        };
        // The room after a word stays on that word's line.
        let may_break = std::mem::take(&mut cutter.breaks[end]);
        cutter.pad(end, index - 1, level, room * setting.size);
        cutter.breaks[end] = may_break;
    }
    cutter.pieces
}

fn font(face: Face, style: Style, size: f32) -> FontId {
    let face = if style.mono { Face::Mono } else { face };
    FontId::new(size * face.scale(), face.family(style.bold, style.italic))
}

/// Neighbouring characters go in one piece only if they agree in all of this.
#[derive(Clone, Copy, PartialEq)]
struct Traits {
    kind: PieceKind,
    level: Level,
    /// The metrics of a fallback font, which egui does not name. `None` for the run's own font.
    fallback_font: Option<(f32, f32)>,
    stands_alone: bool,
}

struct Cutter<'a, 'fonts> {
    fonts: &'a mut FontsView<'fonts>,
    text: &'a str,
    /// The direction of each byte, and whether a line may start at it.
    levels: Vec<Level>,
    breaks: Vec<bool>,
    width: f32,
    pieces: Vec<Piece>,
}

impl Cutter<'_, '_> {
    fn add_run(&mut self, bytes: Range<usize>, run: usize, font: &FontId) {
        let mut open: Option<(Range<usize>, Traits)> = None;
        for (offset, cluster) in self.text.slice(bytes.clone()).grapheme_indices(true) {
            let range = bytes.start + offset..bytes.start + offset + cluster.len();
            let traits = self.traits(cluster, self.levels[range.start], font);
            if let Some((piece, shared)) = &mut open
                && *shared == traits
                && !traits.stands_alone
                && !self.breaks[range.start]
            {
                piece.end = range.end;
            } else if let Some((piece, traits)) = open.replace((range, traits)) {
                self.add_piece(piece, traits, run, font);
            }
        }
        if let Some((piece, traits)) = open {
            self.add_piece(piece, traits, run, font);
        }
    }

    fn traits(&mut self, cluster: &str, level: Level, font: &FontId) -> Traits {
        let first = cluster.chars().next().unwrap_or_default();
        let kind = match first {
            '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => PieceKind::LineBreak,
            ' ' | '\t' | '\u{3000}' => PieceKind::Space,
            _ => PieceKind::Letters,
        };
        // egui takes a piece's direction from its script, which is wrong for punctuation in
        // right-to-left text and for Arabic digits. One by one, they are put in order by us.
        let against_its_script = match bidi_class(first) {
            BidiClass::R | BidiClass::AL => level.is_ltr(),
            BidiClass::AN | BidiClass::EN if !first.is_ascii() => true,
            _ => level.is_rtl(),
        };
        let mut fallback_font = None;
        if kind == PieceKind::Letters && !cluster.is_ascii() {
            let own = self.font_heights("x", font);
            fallback_font = self.font_heights(cluster, font).filter(|&found| Some(found) != own);
        }
        let stands_alone = against_its_script || kind == PieceKind::LineBreak;
        Traits { kind, level, fallback_font, stands_alone }
    }

    fn font_heights(&mut self, cluster: &str, font: &FontId) -> Option<(f32, f32)> {
        let galley = self.shape(cluster, font);
        let glyph = galley.rows.first()?.glyphs.first()?;
        Some((glyph.font_face_ascent, glyph.font_face_height))
    }

    fn add_piece(&mut self, range: Range<usize>, traits: Traits, run: usize, font: &FontId) {
        let text = self.text.slice(range.clone());
        let galley = match traits.kind {
            PieceKind::LineBreak => self.shape("", font),
            _ if traits.stands_alone && traits.level.is_rtl() => self.shape(&mirrored(text), font),
            _ => self.shape(text, font),
        };
        if galley.intrinsic_size().x <= self.width {
            return self.push(traits.kind, range, run, traits.level, galley);
        }
        // A word longer than a line must be able to break anywhere.
        for (offset, cluster) in text.grapheme_indices(true) {
            let (start, galley) = (range.start + offset, self.shape(cluster, font));
            self.push(traits.kind, start..start + cluster.len(), run, traits.level, galley);
        }
    }

    fn pad(&mut self, at: usize, run: usize, level: Level, width: f32) {
        let (kind, galley) = (PieceKind::Padding, self.shape("", &FontId::default()));
        let (range, may_start_line) = (at..at, self.breaks[at]);
        self.pieces.push(Piece { kind, range, run, level, may_start_line, galley, x: 0.0, width });
    }

    fn shape(&mut self, text: &str, font: &FontId) -> Arc<Galley> {
        let visible = text.chars().filter(|&c| !is_invisible(c)).collect();
        self.fonts.layout_no_wrap(visible, font.clone(), Color32::PLACEHOLDER)
    }

    fn push(
        &mut self,
        kind: PieceKind,
        range: Range<usize>,
        run: usize,
        level: Level,
        galley: Arc<Galley>,
    ) {
        let may_start_line = kind != PieceKind::Marker && self.breaks[range.start];
        let width = galley.intrinsic_size().x;
        self.pieces.push(Piece { kind, range, run, level, may_start_line, galley, x: 0.0, width });
    }
}

/// Controls and marks of direction, for which a font might draw a box.
fn is_invisible(c: char) -> bool {
    let directs = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    directs || c == SOFT_HYPHEN || (c.is_control() && c != '\t')
}
