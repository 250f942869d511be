//! The headings of the file being edited.

use egui::{TextStyle, Ui};
use rea_engine::lang::is_module;
use rea_engine::program::Language;

use super::findings::Findings;
use super::{Project, SourceLocation};
use crate::app::theme::{self, desk};
use crate::app::widgets;

pub fn ui(ui: &mut Ui, project: &Project, findings: &Findings) -> Option<SourceLocation> {
    let document = project.active();
    let (headings, caret) = (findings.outline(&document.path), document.buffer.selection().start);
    let passed = headings.partition_point(|heading| heading.start <= caret);
    let top_level = headings.iter().map(|heading| heading.level).min().unwrap_or_default();

    widgets::header(ui, "Outline", |_| {});
    if headings.is_empty() {
        let hint = match Language::of(&document.path) {
            Language::Rea if is_module(&document.path) => "A module has no headings.",
            Language::Loreline => "Beats are listed here.",
            Language::Rea => "Lines that start with # are listed here.",
        };
        widgets::placeholder(ui, hint);
    }
    let mut place = None;
    widgets::list(ui, "headings", desk::ROW, headings.len(), |ui, index| {
        let heading = &headings[index];
        if entry(ui, &heading.title, heading.level - top_level, index + 1 == passed) {
            let range = Some(heading.start..heading.start);
            place = Some(SourceLocation { file: document.path.clone(), range });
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
