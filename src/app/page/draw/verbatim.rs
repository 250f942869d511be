//! Preformatted text, which never wraps. Its box grows out of the column, and then scrolls sideways.

use egui::{EventFilter, Id, Key, Pos2, Rect, Role, Sense, Ui, vec2};

use super::{Renderer, announce};
use crate::app::page::passage::{Passage, TextKind};
use crate::app::theme::{CORNER_RADIUS, page};

impl Renderer<'_> {
    /// How much wider than the column its box is, and how much wider still its text.
    fn overflow(&mut self, text: &Passage) -> (f32, f32) {
        if text.kind != TextKind::Verbatim {
            return (0.0, 0.0);
        }
        let insets = text.insets(self.column);
        let excess =
            self.layout(text).width().ceil() + insets.left + insets.right - self.column.width;
        let spare = self.room - 2.0 * self.column.ems(page::SIDE_MARGIN) - self.column.width;
        let wider = excess.min(spare).max(0.0);
        (wider, (excess - wider).max(0.0))
    }

    fn scrolled(&self, text: &Passage, most: f32) -> f32 {
        let scrolled = self.ctx.data(|data| data.get_temp(self.id.with(("scrolled", text.id))));
        scrolled.unwrap_or(0.0_f32).min(most)
    }

    /// What a row's text covers.
    pub(super) fn text_box(&mut self, text: &Passage, row: Rect) -> Rect {
        row.expand2(vec2((self.overflow(text).0 / 2.0).round(), 0.0))
    }

    /// Where a row's text starts.
    pub(super) fn origin(&mut self, text: &Passage, row: Rect) -> Pos2 {
        let origin = text.insets(self.column).origin_in(self.text_box(text, row));
        match self.overflow(text) {
            (_, 0.0) => origin,
            (_, hidden) => origin - vec2(self.scrolled(text, hidden).round(), 0.0),
        }
    }

    /// A bar under text that is wider than its box. The wheel and the arrow keys move it too.
    pub(super) fn side_scroll(&mut self, ui: &Ui, id: Id, text: &Passage, row: Rect) {
        let (_, hidden) = self.overflow(text);
        if hidden == 0.0 {
            return;
        }
        let area = self.text_box(text, row);
        let track = area.with_min_y(area.bottom() - 2.0 * page::SIDE_SCROLL_POINTS);
        let response = ui.interact(track, id.with("sideways"), Sense::click_and_drag());
        announce(&response, Role::ScrollBar, || "Scroll sideways".into());
        let share = area.width() / (area.width() + hidden);
        let before = self.scrolled(text, hidden);
        let mut scrolled = before + response.drag_delta().x / share;
        if ui.rect_contains_pointer(area) {
            scrolled -= ui.input(|input| input.smooth_scroll_delta.x);
        }
        if response.has_focus() {
            let filter = EventFilter { horizontal_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
            let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
            scrolled += steps * self.column.ems(page::ARROW_KEY_STEP);
        }
        let scrolled = scrolled.clamp(0.0, hidden);
        if scrolled != before {
            ui.data_mut(|data| data.insert_temp(self.id.with(("scrolled", text.id)), scrolled));
        }
        let size = vec2(share * track.width(), page::SIDE_SCROLL_POINTS);
        let thumb = Rect::from_min_size(track.left_center() + vec2(scrolled * share, 0.0), size);
        let is_active = response.hovered() || response.dragged() || response.has_focus();
        let color = if is_active { self.palette.accent } else { self.palette.faint_ink };
        ui.painter().rect_filled(thumb, CORNER_RADIUS, color.gamma_multiply(page::RULE_OPACITY));
    }
}
