//! Paints laid-out text.

use egui::emath::GuiRounding;
use egui::{Color32, Painter, Pos2, Rangef, Sense, Shape, Stroke, Ui, pos2, vec2};
use rea_engine::program::{Align, Role, Run};

use super::{Renderer, announce};
use crate::app::page::passage::{Passage, TextKind};
use crate::app::page::text::{PieceKind, Setting, TextLayout, ascent};
use crate::app::theme::{self, HAIRLINE, page};

#[derive(Clone, Copy)]
pub struct Ink {
    /// For text that has no colour of its own.
    pub color: Color32,
    pub background: Color32,
    pub activity: Activity,
}

/// How much the text responds to the reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    /// Not at all, as in the label of an option.
    Inert,
    /// Cards, notes and hints open, but nothing moves the story.
    Past,
    Live,
}

#[derive(Clone, Copy)]
enum Underline {
    Solid,
    Dashed,
    Dotted,
}

impl Renderer<'_> {
    pub(super) fn on_page(&self, color: Color32) -> Ink {
        Ink { color, background: self.palette.page, activity: Activity::Inert }
    }

    /// The colour and the underline by which a role is recognised.
    fn look(&self, role: &Role, ink: Ink) -> Option<(Color32, Option<Underline>)> {
        let palette = &self.palette;
        Some(match (role, ink.activity) {
            (_, Activity::Inert) => return None,
            (Role::Card(_), _) => (palette.variable, Some(Underline::Dotted)),
            (Role::Hint(hints), _) if self.hints_on_show(hints).next().is_some() => {
                (palette.literal, Some(Underline::Dotted))
            }
            (Role::Button { .. }, Activity::Past) => (palette.faint_ink, None),
            (_, Activity::Past) => return None,
            (Role::Link { .. } | Role::Story(_), _) => (palette.accent, Some(Underline::Solid)),
            (Role::Button { .. }, _) => (palette.accent, None),
            (Role::Cycle { .. }, _) => (palette.accent, Some(Underline::Dashed)),
            (Role::Target(_), _) if !self.scene.verbs.is_empty() => {
                (palette.keyword, Some(Underline::Dashed))
            }
            _ => return None,
        })
    }

    pub(super) fn paint(
        &self,
        painter: &Painter,
        layout: &TextLayout,
        runs: &[Run],
        origin: Pos2,
        ink: Ink,
    ) {
        paint(painter, layout, runs, origin, ink, |role| self.look(role, ink));
    }
}

/// Text with its styles, in a pop-up. It runs in the direction of its first letter.
pub fn styled_label(ui: &mut Ui, runs: &[Run], setting: Setting, color: Color32) {
    let text = Passage::label(runs, TextKind::Note);
    let align = if text.right_to_left { Align::Right } else { Align::Left };
    let setting = Setting { align, right_to_left: text.right_to_left, ..setting };
    let layout = ui.fonts_mut(|fonts| TextLayout::new(fonts, &text.runs, setting));
    let (rect, response) =
        ui.allocate_exact_size(vec2(layout.width(), layout.height()), Sense::hover());
    announce(&response, egui::Role::Label, || layout.text.to_string());
    let left = if text.right_to_left { rect.right() - setting.width } else { rect.left() };
    let ink = Ink { color, background: theme::palette(ui.ctx()).page, activity: Activity::Inert };
    paint(ui.painter(), &layout, &text.runs, pos2(left, rect.top()), ink, |_| None);
}

/// Paints the visible lines of `layout`, which was made from `runs`.
fn paint(
    painter: &Painter,
    layout: &TextLayout,
    runs: &[Run],
    origin: Pos2,
    ink: Ink,
    look: impl Fn(&Role) -> Option<(Color32, Option<Underline>)>,
) {
    let (clip, palette) = (painter.clip_rect(), theme::palette(painter.ctx()));
    let (size, scale) = (layout.setting.size, painter.pixels_per_point());
    let mut shapes = Vec::new();
    for line in layout.lines_in(Rangef::new(clip.top() - origin.y, clip.bottom() - origin.y)) {
        let baseline = origin.y + layout.baseline(line);
        for stretch in layout.lines[line].chunk_by(|a, b| a.run == b.run) {
            let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
            let run = &runs[first.run];
            let look = run.role.as_deref().and_then(&look);
            let color = match run.style.color {
                Some(own) => palette.legible(own, ink.background),
                None => look.map_or(ink.color, |(color, _)| color),
            };
            for piece in stretch {
                let color = match piece.kind {
                    PieceKind::Letters => color,
                    PieceKind::Marker => palette.accent,
                    PieceKind::Padding
                        if matches!(run.role.as_deref(), Some(Role::Cycle { .. })) =>
                    {
                        let x = origin.x + piece.x + piece.width / 2.0;
                        let middle = pos2(x, baseline - page::BASELINE * size);
                        let color = look.map_or(palette.line, |_| color);
                        shapes.extend(arrowheads(middle, page::CYCLE_MARK * size, color));
                        continue;
                    }
                    PieceKind::Padding | PieceKind::Space | PieceKind::LineBreak => continue,
                };
                let corner = pos2(origin.x + piece.x, baseline - ascent(&piece.galley));
                shapes.push(Shape::galley(corner, piece.galley.clone(), color));
            }
            let span = Rangef::new(origin.x + first.x, origin.x + last.x + last.width);
            let mut stroke = |drop: f32, kind: Underline| {
                let y = (baseline + drop * size).round_to_pixel_center(scale);
                let ends = [pos2(span.min.round(), y), pos2(span.max, y)];
                let (pen, dash) = (Stroke::new(HAIRLINE, color), (page::DASH * size).round());
                shapes.extend(match kind {
                    Underline::Solid => vec![Shape::hline(span, y, pen)],
                    Underline::Dashed => Shape::dashed_line(&ends, pen, dash, dash / 2.0),
                    Underline::Dotted => Shape::dotted_line(&ends, color, dash, page::DOT_POINTS),
                });
            };
            let own = run.style.underline.then_some(Underline::Solid);
            if let Some(kind) = look.and_then(|(_, underline)| underline).or(own) {
                stroke(page::UNDERLINE_DROP, kind);
            }
            if run.style.strike {
                stroke(-page::STRIKE_RISE, Underline::Solid);
            }
        }
    }
    painter.extend(shapes);
}

/// One pointing up and one down: the sign that a word can be changed.
fn arrowheads(middle: Pos2, half: f32, color: Color32) -> [Shape; 2] {
    [-1.0, 1.0].map(|way| {
        let corners = [vec2(-1.0, 0.5 * way), vec2(0.0, 1.5 * way), vec2(1.0, 0.5 * way)];
        let points = corners.map(|corner| middle + corner * half);
        Shape::line(points.into(), Stroke::new(page::MARK_POINTS, color))
    })
}
