//! The list of the story's mistakes.

use egui::{TextStyle, Ui, vec2};
use rea_engine::program::Located;
use rea_engine::source::Severity;
use rustc_hash::FxHashSet;

use super::SourceLocation;
use crate::app::theme::{self, desk};
use crate::app::widgets;

/// What the checks found, and then each fault of the replay that they did not foresee, once.
pub fn merged<'a>(
    checked: &'a [Located],
    faults: &'a [Located],
) -> impl Iterator<Item = &'a Located> {
    let kind = |it: &'a Located| (&it.file, it.line, it.diagnostic.code);
    let mut seen: FxHashSet<_> = checked.iter().map(kind).collect();
    checked.iter().chain(faults.iter().filter(move |fault| seen.insert(kind(fault))))
}

#[derive(Default)]
pub struct Problems {
    /// The gravest first.
    listed: Vec<Located>,
    summary: String,
}

impl Problems {
    pub fn merge(&mut self, checked: &[Located], faults: &[Located]) {
        let severity = |problem: &Located| problem.diagnostic.code.severity();
        self.listed = merged(checked, faults).cloned().collect();
        self.listed.sort_by_key(severity);
        let counts = self.listed.chunk_by(|a, b| severity(a) == severity(b)).map(|alike| {
            let plural = if alike.len() == 1 { "" } else { "s" };
            format!("{} {}{plural}", alike.len(), noun(severity(&alike[0])).to_lowercase())
        });
        self.summary = counts.collect::<Vec<_>>().join(", ");
    }

    pub fn summary(&self) -> &str {
        &self.summary
    }

    pub fn ui(&self, ui: &mut Ui, names_files: bool) -> Option<SourceLocation> {
        if self.listed.is_empty() {
            widgets::placeholder(ui, "No problems found.");
        }
        let mut place = None;
        widgets::list(ui, "problems", desk::PROBLEM_ROW, self.listed.len(), |ui, index| {
            let problem = &self.listed[index];
            if row(ui, problem, names_files) {
                let range = Some(problem.diagnostic.span.range());
                place = Some(SourceLocation { file: problem.file.clone(), range });
            }
        });
        place
    }
}

fn noun(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Info => "Note",
    }
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, problem: &Located, names_file: bool) -> bool {
    let Located { file, line, diagnostic, .. } = problem;
    let severity = diagnostic.code.severity();
    let (noun, [message, hint]) = (noun(severity), widgets::wording(diagnostic));
    let whole = format!("{noun} in {file}, line {line}: {message} {hint}");
    let (response, room) = widgets::row(ui, desk::PROBLEM_ROW, false, &whole);

    let palette = theme::palette(ui.ctx());
    let room = room.shrink2(vec2(0.0, desk::PROBLEM_PADDING));
    let (left, right) = room.split_left_right_at_x(room.left() + desk::PROBLEM_PLACE);
    let [left, right] = [left, right].map(|side| side.split_top_bottom_at_fraction(0.5));
    let detail = if names_file { format!("In {file}. {hint}") } else { hint };
    let cut = [
        widgets::line(ui, left.0, noun, TextStyle::Body, palette.severity(severity)),
        widgets::line(ui, left.1, &format!("Line {line}"), TextStyle::Small, palette.faint_ink),
        widgets::line(ui, right.0, &message, TextStyle::Body, palette.ink),
        widgets::line(ui, right.1, &detail, TextStyle::Small, palette.faint_ink),
    ];
    if cut.contains(&true) { response.on_hover_text(whole) } else { response }.clicked()
}
