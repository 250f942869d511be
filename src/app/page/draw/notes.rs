//! Footnotes and hints, which open beside their words.

use ecow::EcoString;
use egui::{Popup, PopupKind, Pos2, RectAlign, Role, Sense, Ui, vec2};
use rea_engine::program::Run;

use super::spots::{Sensed, Words};
use super::{Renderer, announce};
use crate::app::page::column::Column;
use crate::app::page::passage::{Passage, TextKind};
use crate::app::page::text::TextLayout;
use crate::app::theme::page;

impl Renderer<'_> {
    pub(super) fn note(&self, ui: &Ui, words: &Words<'_>, note: &str) {
        let named = Words { text: note, rects: words.rects.clone(), ..*words };
        if let Some(sensed) = self.sense(ui, &named, Role::Button, "Note: ") {
            self.aside(ui, &sensed, std::iter::once(note));
        }
    }

    pub(super) fn hint(&self, ui: &Ui, words: &Words<'_>, hints: &[(u8, EcoString)]) {
        if self.hints_on_show(hints).next().is_some()
            && let Some(sensed) = self.sense(ui, words, Role::Button, "Hint: ")
        {
            self.aside(ui, &sensed, self.hints_on_show(hints));
        }
    }

    pub(super) fn hints_on_show<'h>(
        &self,
        hints: &'h [(u8, EcoString)],
    ) -> impl Iterator<Item = &'h str> {
        let wanted = self.scene.hint_level;
        hints.iter().filter(move |(level, _)| *level <= wanted).map(|(_, hint)| hint.as_str())
    }

    fn aside<'t>(&self, ui: &Ui, sensed: &Sensed, texts: impl Iterator<Item = &'t str>) {
        // A click takes the focus, which keeps the pop-up open until Escape or a click elsewhere.
        if sensed.clicked {
            sensed.first().request_focus();
        }
        let is_wanted = sensed.hovered || sensed.first().has_focus();
        Popup::from_response(sensed.first())
            .kind(PopupKind::Tooltip)
            .align(RectAlign::BOTTOM)
            .gap(self.column.ems(page::NOTE_GAP))
            .interactable(false)
            .open(is_wanted && ui.is_rect_visible(sensed.first().rect))
            .show(|ui| texts.for_each(|text| self.aside_text(ui, text)));
    }

    fn aside_text(&self, ui: &mut Ui, words: &str) {
        let width = self.column.ems(page::NOTE_WIDTH).min(self.column.width);
        let text = Passage::label(&[Run::plain(words)], TextKind::Note);
        let setting = text.setting(Column { width, ..self.column });
        let layout = ui.fonts_mut(|fonts| TextLayout::new(fonts, &text.runs, setting));
        let (rect, response) =
            ui.allocate_exact_size(vec2(layout.width(), layout.height()), Sense::hover());
        announce(&response, Role::Label, || layout.text.to_string());
        let left = if text.right_to_left { rect.right() - setting.width } else { rect.left() };
        let origin = Pos2::new(left, rect.top());
        self.paint(ui, &layout, &text.runs, origin, self.on_page(self.palette.ink));
    }
}
