//! Sets text outside a story's page with the page's own type, so that every script comes out right.

use std::sync::Arc;

use ecow::EcoString;
use egui::{Color32, CursorIcon, Painter, Pos2, Rect, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use rea_engine::program::{Align, Role, Run, Style, plain_text};
use rea_engine::source::Slice;
use unicode_bidi::{Direction, get_base_direction};

use super::navigation;
use super::page::text::{LayoutCache, PieceKind, Setting, TextLayout, ascent};
use super::theme::shelf::Type;
use super::theme::{self, page};

#[derive(Default)]
pub struct Typesetter(LayoutCache);

impl Typesetter {
    pub fn begin_frame(&mut self, ui: &Ui) {
        self.0.begin_frame(ui.ctx());
    }

    pub fn set(&mut self, ui: &Ui, runs: &[Run], kind: Type, width: f32) -> Arc<TextLayout> {
        let right_to_left = get_base_direction(plain_text(runs).as_str()) == Direction::Rtl;
        let start = if right_to_left { Align::Right } else { Align::Left };
        let setting = Setting {
            face: theme::Face::Serif,
            size: kind.size,
            line_height: kind.line_height(),
            width,
            style: Style { bold: kind.bold, italic: kind.italic, ..Style::default() },
            align: if kind.centred { Align::Center } else { start },
            right_to_left,
        };
        let id = egui::util::hash((runs, setting.style, [kind.size, width].map(f32::to_bits)));
        self.0.get(ui.ctx(), id, runs, setting)
    }

    /// Paints as much of `text` as fits in `room`, and returns the room that is left under it.
    pub fn fit(&mut self, ui: &Ui, text: &str, kind: Type, room: Rect, color: Color32) -> Rect {
        let most_lines = (room.height() / kind.line_height()) as usize;
        let mut runs = [Run::plain(text)];
        let mut layout = self.set(ui, &runs, kind, room.width());
        if layout.lines.len() > most_lines {
            let pieces = layout.lines[..most_lines].iter().flatten();
            let mut kept = text.slice(..pieces.map(|it| it.range.end).max().unwrap_or(0)).chars();
            // Drop two characters to make room for the ellipsis, and then the rest of their word.
            kept.nth_back(1);
            let words = kept.as_str().rsplit_once(' ').map(|(words, _)| words);
            let words = words.filter(|words| 2 * words.len() > kept.as_str().len());
            runs = [Run::plain(format!("{}…", words.unwrap_or(kept.as_str())))];
            layout = self.set(ui, &runs, kind, room.width());
        }
        let painter = ui.painter().with_clip_rect(room.expand2(vec2(kind.size, 0.0)));
        paint(&painter, &layout, &runs, room.min, color);
        room.with_min_y(room.top() + layout.height())
    }

    /// A paragraph as wide as `ui`.
    pub fn label(&mut self, ui: &mut Ui, text: &str, kind: Type, color: Color32) {
        self.paragraph(ui, &[Run::plain(text)], kind, color);
    }

    /// Returns the address of the link that was clicked.
    pub fn paragraph(
        &mut self,
        ui: &mut Ui,
        runs: &[Run],
        kind: Type,
        color: Color32,
    ) -> Option<EcoString> {
        let layout = self.set(ui, runs, kind, ui.available_width());
        let size = vec2(ui.available_width(), layout.height());
        let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, &layout.text));
        paint(ui.painter(), &layout, runs, rect.min, color);
        let mut followed = None;
        for spot in &layout.spots {
            let Some(Role::Link { anchor, .. }) = runs[spot.runs.start].role.as_deref() else {
                continue;
            };
            for (line, part) in spot.rects.iter().enumerate() {
                let sense = if line == 0 { Sense::click() } else { Sense::CLICK };
                let id = response.id.with((spot.runs.start, line));
                let link = ui.interact(part.translate(rect.min.to_vec2()), id, sense);
                if line == 0 {
                    let words = || plain_text(&runs[spot.runs.clone()]);
                    link.widget_info(|| WidgetInfo::labeled(egui::Role::Link, true, words()));
                    navigation::show_focus(ui, &link, link.rect);
                }
                if link.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                    followed = Some(anchor.clone());
                }
            }
        }
        followed
    }
}

fn paint(painter: &Painter, layout: &TextLayout, runs: &[Run], origin: Pos2, color: Color32) {
    let (palette, clip) = (theme::palette(painter.ctx()), painter.clip_rect());
    for line in layout.lines_in((clip.top() - origin.y..=clip.bottom() - origin.y).into()) {
        let baseline = origin.y + layout.baseline(line);
        for piece in &layout.lines[line] {
            let (run, left) = (&runs[piece.run], origin.x + piece.x);
            let color = match (&run.role, run.style.mono) {
                (Some(_), _) => palette.accent,
                (None, true) => palette.variable,
                (None, false) => color,
            };
            if piece.kind == PieceKind::Letters {
                let corner = pos2(left, baseline - ascent(&piece.galley));
                painter.galley(corner, piece.galley.clone(), color);
            }
            let underline = run.role.is_some().then_some(page::UNDERLINE_DROP);
            let strike = run.style.strike.then_some(-page::STRIKE_RISE);
            for drop in underline.into_iter().chain(strike) {
                let y = baseline + drop * layout.setting.size;
                painter.hline(left..=left + piece.width, y, Stroke::new(theme::HAIRLINE, color));
            }
        }
    }
}
