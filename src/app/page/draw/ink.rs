//! Paints laid-out text.

use egui::emath::GuiRounding;
use egui::{Color32, Pos2, Rangef, Shape, Stroke, Ui, pos2};

use super::Drawer;
use crate::app::page::text::{PieceKind, TextLayout, ascent};
use crate::app::theme::{HAIRLINE, page};
use crate::program::{Role, Run};

#[derive(Clone, Copy)]
pub struct Ink {
    /// For text that has no colour of its own.
    pub color: Color32,
    pub background: Color32,
    pub shows_links: bool,
}

impl Drawer<'_> {
    pub(super) fn on_page(&self, color: Color32) -> Ink {
        Ink { color, background: self.palette.page, shows_links: false }
    }

    /// Paints the visible lines of `layout`, which was made from `runs`.
    pub(super) fn paint(&self, ui: &Ui, layout: &TextLayout, runs: &[Run], origin: Pos2, ink: Ink) {
        let clip = ui.clip_rect();
        let (size, scale) = (layout.setting.size, ui.pixels_per_point());
        let mut shapes = Vec::new();
        for line in layout.lines_in(Rangef::new(clip.top() - origin.y, clip.bottom() - origin.y)) {
            let baseline = origin.y + layout.baseline(line);
            for stretch in layout.lines[line].chunk_by(|a, b| a.run == b.run) {
                let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
                let run = &runs[first.run];
                let is_link =
                    ink.shows_links && matches!(run.role.as_deref(), Some(Role::Link { .. }));
                let color = match run.style.color {
                    Some(own) => self.palette.legible(own, ink.background),
                    None if is_link => self.palette.accent,
                    None => ink.color,
                };
                for piece in stretch {
                    let color = match piece.kind {
                        PieceKind::Letters => color,
                        PieceKind::Marker => self.palette.accent,
                        PieceKind::Space | PieceKind::LineBreak => continue,
                    };
                    let corner = pos2(origin.x + piece.x, baseline - ascent(&piece.galley));
                    shapes.push(Shape::galley(corner, piece.galley.clone(), color));
                }
                let span = Rangef::new(origin.x + first.x, origin.x + last.x + last.width);
                let mut stroke = |drop: f32| {
                    let y = (baseline + drop * size).round_to_pixel_center(scale);
                    shapes.push(Shape::hline(span, y, Stroke::new(HAIRLINE, color)));
                };
                if run.style.underline || is_link {
                    stroke(page::UNDERLINE_DROP);
                }
                if run.style.strike {
                    stroke(-page::STRIKE_RISE);
                }
            }
        }
        ui.painter().extend(shapes);
    }
}
