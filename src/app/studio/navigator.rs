//! The story's files, and the headings of the one being edited.

use egui::{TextStyle, Ui, vec2};

use super::findings::Findings;
use super::{Place, Project};
use crate::app::theme::{self, desk};
use crate::app::widgets;

pub fn ui(ui: &mut Ui, project: &Project, findings: &Findings) -> Option<Place> {
    let file = files(ui, project, findings);
    let heading = ui.push_id("outline", |ui| outline(ui, project, findings));
    file.or(heading.inner)
}

fn files(ui: &mut Ui, project: &Project, findings: &Findings) -> Option<Place> {
    // A file that is no longer included may still hold unsaved text.
    let open = project.documents().iter().map(|document| &document.path);
    let strays = open.filter(|path| !findings.files.contains(path));
    let paths: Vec<_> = findings.files.iter().chain(strays).collect();

    widgets::header(ui, "Files", |_| {});
    let height = (paths.len() as f32 * desk::ROW).min(ui.available_height() * desk::FILES_SHARE);
    let mut place = None;
    ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
        widgets::list(ui, "files", desk::ROW, paths.len(), |ui, index| {
            let path = paths[index];
            let label = project.document(path).map_or_else(|| path.to_string(), |it| it.label());
            if entry(ui, &label, 0, *path == project.active().path) {
                place = Some(Place { file: path.clone(), range: None });
            }
        });
    });
    place
}

fn outline(ui: &mut Ui, project: &Project, findings: &Findings) -> Option<Place> {
    let document = project.active();
    let (headings, caret) = (findings.outline(&document.path), document.buffer.selection().start);
    let passed = headings.partition_point(|heading| heading.start <= caret);
    let top_level = headings.iter().map(|heading| heading.level).min().unwrap_or_default();

    widgets::header(ui, "Outline", |_| {});
    if headings.is_empty() {
        widgets::placeholder(ui, "Lines that start with # are listed here.");
    }
    let mut place = None;
    widgets::list(ui, "headings", desk::ROW, headings.len(), |ui, index| {
        let heading = &headings[index];
        if entry(ui, &heading.title, heading.level - top_level, index + 1 == passed) {
            let range = Some(heading.start..heading.start);
            place = Some(Place { file: document.path.clone(), range });
        }
    });
    place
}

/// Returns whether it was clicked.
fn entry(ui: &mut Ui, label: &str, depth: u8, selected: bool) -> bool {
    let (response, mut room) = widgets::row(ui, desk::ROW, selected, label);
    room.min.x += f32::from(depth.min(desk::DEEPEST_INDENT)) * desk::OUTLINE_INDENT;
    let is_cut = widgets::line(ui, room, label, TextStyle::Body, theme::palette(ui.ctx()).ink);
    if is_cut { response.on_hover_text(label) } else { response }.clicked()
}
