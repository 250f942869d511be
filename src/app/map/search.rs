//! Finds scenes by their titles, and by the options and conditions that lead to them.

use egui::{Align, Layout, RichText, Role, TextEdit, Ui, WidgetInfo};
use rea_analysis::map::StoryMap;

use crate::app::theme::{desk, map};
use crate::app::widgets;

const LABEL: &str = "Find a scene";

#[derive(Default)]
pub struct Search {
    pub wants_focus: bool,
    words: String,
    /// The matching scenes, sorted.
    found: Vec<usize>,
    /// The index in `found` of the match last shown.
    shown: usize,
}

impl Search {
    /// Returns the scene to go to: the first match while typing, and the next on Enter.
    pub fn ui(&mut self, ui: &mut Ui, map: &StoryMap) -> Option<usize> {
        let contents = |ui: &mut Ui| {
            let field = TextEdit::singleline(&mut self.words).hint_text(LABEL).id_salt(LABEL);
            let field = ui.add(field.margin(desk::TOOL_PADDING).desired_width(map::SEARCH_WIDTH));
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(LABEL));
            if std::mem::take(&mut self.wants_focus) {
                field.request_focus();
            }
            let is_entered = widgets::is_entered(&field);
            if field.changed() {
                self.refresh(map);
                let wanted = self.words.trim().to_lowercase();
                let is_exact = |it: &usize| map.scenes[*it].title.to_lowercase() == wanted;
                self.shown = self.found.iter().position(is_exact).unwrap_or(0);
            } else if is_entered {
                self.shown = (self.shown + 1) % self.found.len().max(1);
                field.request_focus();
            }
            if !self.words.trim().is_empty() {
                ui.add_space(desk::ROW_MARGIN);
                let count = match self.found.len() {
                    0 => "None".into(),
                    count => format!("{} of {count}", self.shown + 1),
                };
                let status = ui.label(RichText::new(&count).small().weak());
                status.widget_info(|| WidgetInfo::labeled(Role::Status, true, &count));
            }
            self.found.get(self.shown).copied().filter(|_| field.changed() || is_entered)
        };
        ui.with_layout(Layout::left_to_right(Align::Center), contents).inner
    }

    pub fn refresh(&mut self, map: &StoryMap) {
        let wanted = self.words.trim().to_lowercase();
        self.found.clear();
        self.shown = 0;
        if wanted.is_empty() {
            return;
        }
        let fits = |text: &str| text.to_lowercase().contains(&wanted);
        let titled = (0..map.scenes.len()).filter(|scene| fits(&map.scenes[*scene].title));
        let paths = map.paths.iter();
        let led_to =
            paths.filter(|it| it.ways.iter().any(|it| fits(&it.label) || fits(&it.condition)));
        self.found = titled.chain(led_to.map(|path| path.to)).collect();
        self.found.sort_unstable();
        self.found.dedup();
    }

    pub fn found(&self) -> &[usize] {
        &self.found
    }
}
