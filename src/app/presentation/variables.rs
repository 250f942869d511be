//! A presentation's panel of variables, with what the last move changed.

use egui::{FontId, Frame, RichText, Role, ScrollArea, TextWrapMode, Ui, WidgetInfo};

use crate::app::stage::Stage;
use crate::app::theme::{self, CORNER_RADIUS, Face, desk};
use crate::app::variables::{VariableRow, variable_rows};
use crate::app::widgets;

/// More would not fit on a screen. Variables that changed are the last to be left out.
const MOST_SHOWN: usize = 100;

#[derive(Default)]
pub struct Variables {
    rows: Vec<VariableRow>,
    /// The revision of the stage that they are from.
    revision: Option<u64>,
}

impl Variables {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) {
        let is_due =
            stage.reading().prompt().is_some() && self.revision != Some(stage.session.revision());
        if is_due {
            self.rows = variable_rows(stage.reading());
            self.revision = Some(stage.session.revision());
            self.rows.truncate(MOST_SHOWN);
            self.rows.sort_by(|a, b| a.name.cmp(&b.name));
        }
        let size = (ui.available_width() * desk::CLASS_TEXT_SHARE).round();
        let title = Face::Serif.bold(size * desk::CLASS_TITLE);
        let inset = Frame::NONE.inner_margin(desk::BANNER_MARGIN);
        inset.show(ui, |ui| ui.label(RichText::new("Variables").font(title)));
        if self.rows.is_empty() {
            inset.show(ui, |ui| ui.label(RichText::new("None set so far.").size(size).weak()));
        }
        let first_change = self.rows.iter().position(|row| row.was.is_some());
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (index, row) in self.rows.iter().enumerate() {
                let shown = row.ui(ui, size);
                if is_due && first_change == Some(index) {
                    shown.scroll_to_me(None);
                }
            }
        });
    }
}

impl VariableRow {
    fn ui(&self, ui: &mut Ui, size: f32) -> egui::Response {
        let palette = theme::palette(ui.ctx());
        let text = |words: &str, bold| {
            RichText::new(words).font(FontId::new(size, Face::Mono.family(bold, false)))
        };
        let add = |ui: &mut Ui, text| _ = widgets::story_label(ui, text, TextWrapMode::Wrap);
        let fill = if self.was.is_some() { palette.selection } else { palette.desk };
        let frame = Frame::NONE.fill(fill).corner_radius(CORNER_RADIUS);
        let shown = frame.inner_margin(desk::BANNER_MARGIN).show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.spacing_mut().item_spacing.y = desk::TOOL_GAP;
            add(ui, text(&self.name, false).color(palette.variable));
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                if let Some(was) = &self.was {
                    add(ui, text(&format!("{was} → "), false).weak());
                }
                add(ui, text(&self.value, self.was.is_some()));
            });
        });
        shown.response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, self.sentence()));
        shown.response
    }
}
