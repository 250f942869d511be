//! An option, as a numbered button as wide as the column.

use egui::{Color32, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo, pos2};
use rea_engine::program::plain_text;

use super::ink::Ink;
use super::{Renderer, announce, clickable};
use crate::app::page::Intent;
use crate::app::page::passage::Passage;
use crate::app::page::text::ascent;
use crate::app::theme::{CORNER_RADIUS, FOCUS_RING, HAIRLINE, page};

impl Renderer<'_> {
    pub(super) fn option(&mut self, ui: &Ui, index: usize, text: &Passage, rect: Rect) {
        let response = clickable(ui, rect, self.id.with(("option", index)));
        announce(&response, Role::Button, || plain_text(&text.runs).into());
        if response.clicked() {
            // Otherwise a second Enter would pick the next option to appear here before it is read.
            response.surrender_focus();
            self.intent = Some(Intent::Choose(index));
        }
        if !ui.is_rect_visible(rect) {
            return;
        }
        let (background, outline) = match self.scene.picked == Some(index) {
            true => (self.palette.selection, Stroke::new(FOCUS_RING, self.palette.accent)),
            false => self.button_look(&response),
        };
        ui.painter().rect(rect, CORNER_RADIUS, background, outline, StrokeKind::Inside);

        let layout = self.layout(text);
        let origin = text.insets(self.column).origin_in(rect);
        let ink = Ink { background, ..self.on_page(self.palette.ink) };
        self.paint(ui, &layout, &text.runs, origin, ink);

        let face = self.column.face;
        let font = face.bold(self.column.ems(page::OPTION_NUMBER * face.scale()));
        let number =
            ui.painter().layout_no_wrap((index + 1).to_string(), font, self.palette.accent);
        let middle = text.along(rect, self.column.ems(page::OPTION_GUTTER) / 2.0);
        let top = origin.y + layout.baseline(0) - ascent(&number);
        ui.painter().galley(pos2(middle - number.size().x / 2.0, top), number, self.palette.accent);
    }

    pub(super) fn barred(&mut self, ui: &Ui, index: usize, text: &Passage, rect: Rect) {
        let response = ui.interact(rect, self.id.with(("barred", index)), Sense::hover());
        response.widget_info(|| {
            let words = plain_text(&text.runs).replace("\n", ". ");
            WidgetInfo::labeled(Role::Button, false, format!("Not on offer: {words}"))
        });
        if !ui.is_rect_visible(rect) {
            return;
        }
        let (color, dash) = (self.palette.faint_ink, self.column.ems(page::DASH));
        let edge = rect.shrink(HAIRLINE / 2.0);
        let start = edge.left_top();
        let corners = [start, edge.right_top(), edge.right_bottom(), edge.left_bottom(), start];
        let pen = Stroke::new(HAIRLINE, color.gamma_multiply(page::RULE_OPACITY));
        ui.painter().extend(Shape::dashed_line(&corners, pen, dash, dash));
        self.quiet_text(ui, text, rect);
    }

    /// A button's fill and outline.
    pub(super) fn button_look(&self, response: &Response) -> (Color32, Stroke) {
        let palette = &self.palette;
        if response.has_focus() || response.is_pointer_button_down_on() {
            (palette.hover, Stroke::new(FOCUS_RING, palette.accent))
        } else if response.hovered() {
            (palette.hover, Stroke::new(HAIRLINE, palette.accent))
        } else {
            (palette.raised, Stroke::new(HAIRLINE, palette.line))
        }
    }
}
