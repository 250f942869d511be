//! An option, as a numbered button as wide as the column.

use egui::{Align2, Id, Vec2};
use egui::{Color32, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo, pos2};
use rea_engine::program::{self, plain_text};

use super::ink::{Activity, Ink};
use super::spots::Words;
use super::{Renderer, announce, clickable};
use crate::app::page::Intent;
use crate::app::page::passage::Passage;
use crate::app::page::text::{TextLayout, ascent};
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
        if !ui.is_rect_visible(rect) && text.runs.iter().all(|run| run.role.is_none()) {
            return;
        }
        let (background, outline) = match self.scene.picked == Some(index) {
            true => (self.palette.selection, Stroke::new(FOCUS_RING, self.palette.accent)),
            false => self.button_look(&response),
        };
        ui.painter().rect(rect, CORNER_RADIUS, background, outline, StrokeKind::Inside);

        let layout = self.layout(text);
        let origin = text.insets(self.column).origin_in(rect);
        let activity = self.label_spots(ui, response.id, text, &layout, rect);
        let ink = Ink { background, activity, color: self.palette.ink };
        self.paint(ui.painter(), &layout, &text.runs, origin, ink);

        let face = self.column.face;
        let font = face.bold(self.column.ems(page::OPTION_NUMBER * face.scale()));
        let number =
            ui.painter().layout_no_wrap((index + 1).to_string(), font, self.palette.accent);
        let middle = text.along(rect, self.column.ems(page::OPTION_GUTTER) / 2.0);
        let top = origin.y + layout.baseline(0) - ascent(&number);
        ui.painter().galley(pos2(middle - number.size().x / 2.0, top), number, self.palette.accent);
    }

    /// Lets the cards, hints and notes in a label open. One that is the whole label gets a button
    /// beside the option, since a click on the option must choose it.
    fn label_spots(
        &mut self,
        ui: &Ui,
        id: Id,
        text: &Passage,
        layout: &TextLayout,
        rect: Rect,
    ) -> Activity {
        let origin = text.insets(self.column).origin_in(rect);
        let mut activity = Activity::Past;
        for spot in &layout.spots {
            let Some(role) = text.runs[spot.runs.start].role.as_deref().filter(|it| self.opens(it))
            else {
                continue;
            };
            let mut words = Words::of(spot, layout, origin, id, 0, 0);
            if words.text.len() == layout.text.len() {
                let (x, size) = (
                    text.along(rect, rect.width() + self.column.ems(page::RESUME_GAP)),
                    self.column.em,
                );
                let button = Rect::from_center_size(pos2(x, rect.center().y), Vec2::splat(size));
                words.rects = vec![button];
                self.spot(ui, role, activity, &words);
                let (color, font) =
                    (self.palette.variable, self.column.face.bold(page::OPTION_NUMBER * size));
                ui.painter().circle_stroke(
                    button.center(),
                    size / 2.0,
                    Stroke::new(HAIRLINE, color),
                );
                ui.painter().text(button.center(), Align2::CENTER_CENTER, "i", font, color);
                activity = Activity::Inert;
            } else {
                self.spot(ui, role, activity, &words);
            }
        }
        activity
    }

    fn opens(&self, role: &program::Role) -> bool {
        match role {
            program::Role::Hint(hints) => self.hints_on_show(hints).next().is_some(),
            role => matches!(role, program::Role::Card(_) | program::Role::Note(_)),
        }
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
