//! The button beside an earlier answer that takes the reader back to its choice.

use egui::{Align2, Id, Rect, Role, StrokeKind, Ui, Vec2, pos2};
use rea_engine::program::{Block, plain_text};

use super::{Renderer, announce, clickable};
use crate::app::page::Intent;
use crate::app::page::passage::Passage;
use crate::app::theme::{CORNER_RADIUS, Face, page};

const HINT: &str = "Go back to this choice";

impl Renderer<'_> {
    pub(super) fn back_button(&mut self, ui: &Ui, id: Id, block: usize, text: &Passage, row: Rect) {
        // An answer that the story repeats is shown by the block after it.
        let is_own = matches!(self.scene.blocks.get(block), Some(Block::Answer(_)));
        let block = block.saturating_sub(usize::from(!is_own));
        if !(self.scene.can_go_back_to)(block) {
            return;
        }
        let side = self.column.ems(page::WAY_BACK);
        let y = row.top() + text.setting(self.column).line_height / 2.0;
        let center = pos2(text.along(row, row.width() - side / 2.0), y);
        let button = Rect::from_center_size(center, Vec2::splat(side));
        let response = clickable(ui, button, id.with("back")).on_hover_text(HINT);
        announce(&response, Role::Button, || format!("Go back to: {}", plain_text(&text.runs)));
        if response.clicked() {
            self.intent = Some(Intent::GoBack(block));
        }
        let mut color = self.palette.faint_ink;
        if response.hovered() || response.has_focus() {
            let (fill, outline) = self.button_look(&response);
            ui.painter().rect(button, CORNER_RADIUS, fill, outline, StrokeKind::Inside);
            color = self.palette.accent;
        }
        if response.has_focus() && !response.hovered() && ui.is_rect_visible(button) {
            response.show_tooltip_text(HINT);
        }
        let font = Face::Sans.font(self.column.ems(page::CAPTION.size));
        ui.painter().text(center, Align2::CENTER_CENTER, "↩", font, color);
    }
}
