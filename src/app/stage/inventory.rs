//! What the reader carries, in a panel that floats over the corner of the page.

use egui::{Button, Frame, Popup, PopupCloseBehavior, RectAlign, RichText, Ui, vec2};

use super::Stage;
use crate::app::page::card;
use crate::app::theme::{self, desk};
use crate::app::widgets;

impl Stage {
    /// The Inventory button and its panel, which opens above `floor` so as not to hide a countdown.
    pub(super) fn inventory(&mut self, ui: &mut Ui, floor: f32) {
        let button = ui.add(Button::new("Inventory").selected(self.shows_inventory));
        let mut is_open = self.shows_inventory != button.clicked();
        // Escape closes a card first.
        let holds_card = is_open && Popup::is_any_open(ui.ctx());
        Popup::from_response(&button)
            .anchor(button.rect.with_min_y(floor))
            .open_bool(&mut is_open)
            .close_behavior(PopupCloseBehavior::IgnoreClicks)
            .align(RectAlign::TOP_END)
            .gap(desk::INSET + desk::POPUP_GAP)
            .frame(widgets::popup_frame(ui.ctx()))
            .show(|ui| widgets::popup_body(ui, desk::INVENTORY_WIDTH, |ui| self.belongings(ui)));
        self.shows_inventory = is_open || holds_card;
    }

    fn belongings(&mut self, ui: &mut Ui) {
        let view = self.session.view();
        ui.spacing_mut().button_padding = desk::TOOL_PADDING;
        ui.spacing_mut().item_spacing.y = desk::TOOL_GAP;
        if !view.inventory.is_empty() {
            ui.weak("You carry");
        }
        for (id, count) in &view.inventory {
            let card = self.session.card(id);
            let name = widgets::capitalised(&card.name);
            let label = if *count > 1 { format!("{name} × {count}") } else { name };
            if card.fields.is_empty() && card.image.is_none() {
                plain_row(ui, label);
                continue;
            }
            let text = RichText::new(widgets::in_visual_order(&label))
                .color(theme::palette(ui.ctx()).variable);
            let row = Button::new(text).right_text("").truncate().frame_when_inactive(false);
            let row = row.min_size(vec2(ui.available_width(), 0.0));
            let mut row = ui.add(row).accessible_name(label);
            if row.gained_focus() {
                row.scroll_to_me(None);
            }
            // The card stands clear of the panel.
            row.interact_rect = row.rect + desk::POPUP_MARGIN;
            card::popup(&row, row.clicked(), RectAlign::LEFT_END, &mut self.media, || card);
        }
        if !view.coins.is_empty() {
            if !view.inventory.is_empty() {
                ui.add_space(desk::GAP);
            }
            ui.weak("Purse");
            let coins = view.coins.iter().map(|(name, count)| format!("{count} {name}"));
            plain_row(ui, coins.collect::<Vec<_>>().join(", "));
        }
    }
}

fn plain_row(ui: &mut Ui, text: String) {
    let label = |ui: &mut Ui| widgets::story_label(ui, text.into(), egui::TextWrapMode::Wrap);
    Frame::NONE.inner_margin(desk::TOOL_PADDING).show(ui, label);
}
