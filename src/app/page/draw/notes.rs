//! Footnotes and hints, which open beside their words.

use ecow::EcoString;
use egui::{Popup, PopupKind, RectAlign, Role, Ui};
use rea_engine::program::{Note, Run, plain_text};

use super::spots::{Sensed, Words};
use super::{Renderer, styled_label};
use crate::app::page::column::Column;
use crate::app::page::passage::{Passage, TextKind};
use crate::app::theme::page;

impl Renderer<'_> {
    pub(super) fn note(&self, ui: &Ui, words: &Words<'_>, Note(note): &Note) {
        let named = Words { text: &plain_text(note), rects: words.rects.clone(), ..*words };
        if let Some(sensed) = self.sense(ui, &named, Role::Button, "Note: ") {
            self.aside(ui, &sensed, std::iter::once(note.clone()));
        }
    }

    pub(super) fn hint(&self, ui: &Ui, words: &Words<'_>, hints: &[(u8, EcoString)]) {
        if self.hints_on_show(hints).next().is_some()
            && let Some(sensed) = self.sense(ui, words, Role::Button, "Hint: ")
        {
            self.aside(ui, &sensed, self.hints_on_show(hints).map(|hint| vec![Run::plain(hint)]));
        }
    }

    pub(super) fn hints_on_show<'h>(
        &self,
        hints: &'h [(u8, EcoString)],
    ) -> impl Iterator<Item = &'h str> {
        let wanted = self.scene.hint_level;
        hints.iter().filter(move |(level, _)| *level <= wanted).map(|(_, hint)| hint.as_str())
    }

    fn aside(&self, ui: &Ui, sensed: &Sensed, texts: impl Iterator<Item = Vec<Run>>) {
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
            .show(|ui| texts.for_each(|text| self.aside_text(ui, &text)));
    }

    fn aside_text(&self, ui: &mut Ui, runs: &[Run]) {
        let width = self.column.ems(page::NOTE_WIDTH).min(self.column.width);
        let setting = Passage::label(runs, TextKind::Note).setting(Column { width, ..self.column });
        styled_label(ui, runs, setting, self.palette.ink);
    }
}
