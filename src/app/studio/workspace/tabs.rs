//! A tab for each open file.

use egui::accesskit::Role;
use egui::{Align, Button, Layout, ScrollArea, Ui, WidgetInfo};

use crate::app::host::Host;
use crate::app::studio::{Project, SourceLocation};
use crate::app::widgets;

/// Fills what is left of the header. Returns the file whose tab was clicked.
pub fn ui(ui: &mut Ui, project: &mut Project) -> Option<SourceLocation> {
    let (mut chosen, mut closed) = (None, None);
    let active = &project.active().path;
    let memory = ui.make_persistent_id("active tab");
    let is_newly_active = ui.data(|data| data.get_temp(memory)).as_ref() != Some(active);
    ui.data_mut(|data| data.insert_temp(memory, active.clone()));

    let tabs = |ui: &mut Ui| {
        let may_close = project.tabs().count() > 1;
        for document in project.tabs() {
            let (path, is_active) = (&document.path, document.path == *active);
            let name = format!("{}{}", path.file_name(), document.unsaved_sign());
            let tab = ui.add(Button::selectable(is_active, name)).on_hover_text(path.as_str());
            tab.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_active, document.label()));
            if tab.clicked() {
                chosen = Some(SourceLocation { file: path.clone(), range: None });
            }
            let mut seen = tab.rect;
            if is_active && may_close {
                let close = ui.add(widgets::flat_button("×"));
                let label = format!("Close {path}");
                close.widget_info(|| WidgetInfo::labeled(Role::Button, true, &label));
                seen = seen.union(close.rect);
                closed = closed.take().or(close.clicked().then(|| path.clone()));
            }
            if tab.middle_clicked() {
                closed = Some(path.clone());
            }
            if is_active && is_newly_active {
                ui.scroll_to_rect(seen, None);
            }
        }
    };
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.style_mut().always_scroll_the_only_direction = true;
        let bar = egui::scroll_area::ScrollBarVisibility::AlwaysHidden;
        let area = ScrollArea::horizontal().id_salt("tabs").scroll_bar_visibility(bar);
        area.content_margin(0).show(ui, tabs);
    });
    if let Some(path) = closed {
        project.close(&path);
    }
    chosen
}

/// Moves `by` tabs to the right, wrapping around.
pub fn turn(project: &mut Project, by: isize, host: &Host) {
    let tabs: Vec<_> = project.tabs().map(|document| &document.path).collect();
    let Some(now) = tabs.iter().position(|path| **path == project.active().path) else { return };
    let file = tabs[(now as isize + by).rem_euclid(tabs.len() as isize) as usize].clone();
    project.show(SourceLocation { file, range: None }, host);
}
