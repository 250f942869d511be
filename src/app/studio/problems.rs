//! The list of the story's mistakes.

use egui::{Align, Layout, Rect, Role, Ui, UiBuilder, WidgetInfo, vec2};
use rea_analysis::symbols::may_have_fix;
use rea_engine::program::Located;
use rustc_hash::FxHashSet;

use super::SourceLocation;
use crate::app::command::{Commands, StudioCommand, WriteCommand};
use crate::app::theme::{self, desk};
use crate::app::widgets;

/// The checker's problems, then each run-time fault of the replay that is not already among them.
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
            let noun = widgets::severity_name(severity(&alike[0])).to_lowercase();
            widgets::counted(alike.len(), &noun)
        });
        self.summary = counts.collect::<Vec<_>>().join(", ");
    }

    pub fn summary(&self) -> &str {
        &self.summary
    }

    pub fn ui(
        &self,
        ui: &mut Ui,
        names_files: bool,
        commands: &mut Commands<StudioCommand>,
    ) -> Option<SourceLocation> {
        if self.listed.is_empty() {
            widgets::placeholder(ui, "No problems found.");
        }
        let mut place = None;
        widgets::list(ui, "problems", desk::PROBLEM_ROW, self.listed.len(), |ui, index| {
            let problem = &self.listed[index];
            let is_fix_clicked = may_have_fix(&problem.diagnostic) && fix_button(ui, problem);
            if is_fix_clicked {
                commands.give(WriteCommand::Fix);
            }
            if row(ui, problem, names_files) || is_fix_clicked {
                let range = Some(problem.diagnostic.span.range());
                place = Some(SourceLocation { file: problem.file.clone(), range });
            }
        });
        place
    }
}

/// Takes its room from the right end of the row that follows. Returns whether it was clicked.
fn fix_button(ui: &mut Ui, problem: &Located) -> bool {
    let row = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), desk::PROBLEM_ROW));
    let room = UiBuilder::new().max_rect(row.with_max_x(row.right() - desk::INSET));
    let mut side = ui.new_child(room.layout(Layout::right_to_left(Align::Center)));
    side.spacing_mut().button_padding = desk::TOOL_PADDING;
    let button = side.button("Fix…");
    button.widget_info(|| {
        WidgetInfo::labeled(Role::Button, true, format!("Fix line {}", problem.line))
    });
    ui.set_max_width(button.rect.left() - row.left());
    button.clicked()
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, problem: &Located, names_file: bool) -> bool {
    let Located { file, line, diagnostic, .. } = problem;
    let severity = diagnostic.code.severity();
    let (noun, [message, hint]) = (widgets::severity_name(severity), widgets::wording(diagnostic));
    let whole = format!("{noun} in {file}, line {line}: {message} {hint}");
    let detail = if names_file { format!("In {file}. {hint}") } else { hint };
    let cells = [noun, &format!("Line {line}"), &message, &detail];
    let color = theme::palette(ui.ctx()).severity(severity);
    let (row, is_cut) = widgets::finding_row(ui, &whole, desk::PROBLEM_PLACE, color, cells);
    if is_cut { row.on_hover_text(whole) } else { row }.clicked()
}
