//! The bar above the editor, and the list of matches under it.

use egui::accesskit::Role;
use egui::{Frame, Id, Key, Panel, Response, RichText, TextEdit, TextStyle, Ui, WidgetInfo, vec2};

use super::{Act, Find, tally};
use crate::app::host::Host;
use crate::app::studio::{Project, SourceLocation};
use crate::app::theme::{self, desk};
use crate::app::widgets;

impl Find {
    pub fn ui(&mut self, ui: &mut Ui, project: &mut Project, host: &Host) {
        if !self.is_open {
            return;
        }
        let mut closes =
            ui.input(|input| input.key_pressed(Key::Escape)) && !widgets::is_modal_open(ui.ctx());
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).desk).inner_margin(desk::BAR_MARGIN);
        Panel::top("find").resizable(false).frame(frame).show(ui, |ui| {
            ui.spacing_mut().button_padding = desk::TOOL_PADDING;
            ui.spacing_mut().item_spacing = desk::FIND_GAP;
            ui.horizontal_wrapped(|ui| closes |= self.query_row(ui));
            if self.shows_replace {
                ui.horizontal_wrapped(|ui| self.replace_row(ui));
            }
            ui.horizontal_wrapped(|ui| self.options_row(ui, project));
            if let Some(unread) = self.found.unread.first() {
                widgets::warning_label(ui, widgets::sentence(unread));
            }
            if self.in_all_files {
                self.results(ui, project, host);
            }
        });
        if closes {
            self.close(project);
        }
    }

    /// Returns whether the bar is to be closed.
    fn query_row(&mut self, ui: &mut Ui) -> bool {
        if std::mem::take(&mut self.wants_focus) {
            widgets::focus_and_select(ui.ctx(), Id::unique("Find"), &self.query.text);
        }
        let (field, is_entered) = field(ui, "Find", &mut self.query.text);
        let is_back = ui.input(|input| input.modifiers.shift);
        if field.changed() {
            self.due = Some(Act::Nearest);
        }
        if ui.button("Previous").clicked() || (is_entered && is_back) {
            self.due = Some(Act::Previous);
        }
        if ui.button("Next").clicked() || (is_entered && !is_back) {
            self.due = Some(Act::Next);
        }
        let close = ui.add(widgets::flat_button("×"));
        close.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Close the search"));
        close.clicked()
    }

    fn replace_row(&mut self, ui: &mut Ui) {
        let (_, is_entered) = field(ui, "Replace with", &mut self.replacement);
        if ui.button("Replace").clicked() || is_entered {
            self.due = Some(Act::Replace);
        }
        if ui.button("Replace all").clicked() {
            self.due = Some(Act::ReplaceAll);
        }
    }

    fn options_row(&mut self, ui: &mut Ui, project: &Project) {
        ui.checkbox(&mut self.query.matches_case, "Match case");
        ui.checkbox(&mut self.query.is_whole_word, "Whole word");
        ui.checkbox(&mut self.in_all_files, "All files");
        let status = match (self.found.count(), self.current(project)) {
            _ if self.query.text.is_empty() => return,
            (0, _) if self.searching.is_some() => return,
            (0, _) => "No matches".into(),
            (count, Some(number)) => format!("{} of {count}", number + 1),
            (count, None) => tally(count, self.found.files.len()),
        };
        widgets::status(ui, RichText::new(status).weak());
    }

    fn results(&self, ui: &mut Ui, project: &mut Project, host: &Host) {
        let (count, current) = (self.found.count(), self.current(project));
        let height = count.min(desk::FIND_ROWS) as f32 * desk::ROW;
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            widgets::list(ui, "matches", desk::ROW, count, |ui, number| {
                let Some((hits, index)) = self.found.nth(number) else { return };
                let label = hits.describe(index);
                let (row, room) = widgets::row(ui, desk::ROW, current == Some(number), &label);
                widgets::line(ui, room, &label, TextStyle::Body, theme::palette(ui.ctx()).ink);
                if row.clicked() {
                    let range = Some(hits.ranges[index].clone());
                    project.show(SourceLocation { file: hits.path.clone(), range }, host);
                }
            });
        });
    }
}

/// Also returns whether Enter was pressed in it, which leaves the focus there.
fn field(ui: &mut Ui, label: &str, text: &mut String) -> (Response, bool) {
    let width = ui.available_width() * desk::FIND_FIELD_SHARE;
    let edit = TextEdit::singleline(text).id(Id::unique(label)).hint_text(label).return_key(None);
    let response = ui.add(edit.desired_width(width));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(label));
    let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    (response, is_entered)
}
