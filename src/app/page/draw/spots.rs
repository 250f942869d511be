//! The parts of a paragraph that answer the reader: links and notes.

use egui::{
    CursorIcon, Id, Popup, PopupKind, Pos2, RectAlign, Response, Role, Sense, Stroke, StrokeKind,
    Ui, vec2,
};

use super::{Drawer, announce};
use crate::app::page::column::Column;
use crate::app::page::passage::{Passage, Voice};
use crate::app::page::text::{Spot, TextLayout};
use crate::app::theme::{CORNER_RADIUS, FOCUS_RING, page};
use crate::program::Run;

/// A spot as a widget, which may lie on several lines.
struct Target {
    /// The stretch that takes the focus.
    first: Response,
    hovered: bool,
    clicked: bool,
}

impl Drawer<'_> {
    /// Returns whether it was tapped.
    pub(super) fn link(
        &self,
        ui: &Ui,
        id: Id,
        layout: &TextLayout,
        spot: &Spot,
        origin: Pos2,
    ) -> bool {
        let Some(target) = self.target(ui, id, spot, origin) else { return false };
        let words = &layout.text[spot.range.clone().unwrap_or_default()];
        announce(&target.first, Role::Link, || words.to_owned());
        target.clicked
    }

    pub(super) fn note(&self, ui: &Ui, id: Id, spot: &Spot, origin: Pos2, note: &str) {
        let Some(target) = self.target(ui, id, spot, origin) else { return };
        announce(&target.first, Role::Button, || format!("Note: {note}"));
        // The focus holds the note open, until Escape or a click elsewhere.
        if target.clicked {
            target.first.request_focus();
        }
        let is_wanted = target.hovered || target.first.has_focus();
        Popup::from_response(&target.first)
            .kind(PopupKind::Tooltip)
            .align(RectAlign::BOTTOM)
            .gap(self.column.ems(page::NOTE_GAP))
            .interactable(false)
            .open(is_wanted && ui.is_rect_visible(target.first.rect))
            .show(|ui| self.note_text(ui, note));
    }

    fn note_text(&self, ui: &mut Ui, note: &str) {
        let width = self.column.ems(page::NOTE_WIDTH).min(self.column.width);
        let text = Passage::label(&[Run::plain(note)], Voice::Note);
        let setting = text.setting(Column { width, ..self.column });
        let layout = ui.fonts_mut(|fonts| TextLayout::new(fonts, &text.runs, setting));
        let (rect, response) =
            ui.allocate_exact_size(vec2(layout.width(), layout.height()), Sense::hover());
        announce(&response, Role::Label, || layout.text.to_string());
        let left = if text.right_to_left { rect.right() - setting.width } else { rect.left() };
        let origin = Pos2::new(left, rect.top());
        self.paint(ui, &layout, &text.runs, origin, self.on_page(self.palette.ink));
    }

    /// Senses a spot, and draws its hover and focus.
    fn target(&self, ui: &Ui, paragraph: Id, spot: &Spot, origin: Pos2) -> Option<Target> {
        let reach = vec2(self.column.ems(page::REACH), 0.0);
        let mut parts = Vec::new();
        for (index, rect) in spot.rects.iter().enumerate() {
            let rect = rect.translate(origin.to_vec2()).expand2(reach);
            let sense = if index == 0 { Sense::click() } else { Sense::CLICK };
            let part = ui.interact(rect, paragraph.with((spot.runs.start, index)), sense);
            parts.push(part.on_hover_cursor(CursorIcon::PointingHand));
        }
        let first = parts.first()?.clone();
        let hovered = parts.iter().any(Response::hovered);
        for part in &parts {
            if hovered {
                ui.painter().rect_filled(part.rect, CORNER_RADIUS, self.palette.hover);
            }
            if first.has_focus() {
                let ring = Stroke::new(FOCUS_RING, self.palette.accent);
                ui.painter().rect_stroke(part.rect, CORNER_RADIUS, ring, StrokeKind::Middle);
            }
        }
        Some(Target { first, hovered, clicked: parts.iter().any(Response::clicked) })
    }
}
