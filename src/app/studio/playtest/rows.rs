//! The rows of the Playtest and Routes tabs.

use egui::{Color32, TextStyle, Ui, vec2};

use crate::app::theme::{self, desk};
use crate::app::widgets;

/// A coloured word over a small one, beside a message over its detail. Returns whether it was
/// clicked.
pub fn row(ui: &mut Ui, label: &str, color: Color32, cells: [&str; 4]) -> bool {
    let (response, room) = widgets::row(ui, desk::PROBLEM_ROW, false, label);
    let (palette, [word, place, message, detail]) = (theme::palette(ui.ctx()), cells);
    let room = room.shrink2(vec2(0.0, desk::PROBLEM_PADDING));
    let (left, right) = room.split_left_right_at_x(room.left() + desk::FINDING_KIND);
    let [left, right] = [left, right].map(|side| side.split_top_bottom_at_fraction(0.5));
    let cut = [
        widgets::line(ui, left.0, word, TextStyle::Body, color),
        widgets::line(ui, left.1, place, TextStyle::Small, palette.faint_ink),
        widgets::line(ui, right.0, message, TextStyle::Body, palette.ink),
        widgets::line(ui, right.1, detail, TextStyle::Small, palette.faint_ink),
    ];
    let whole = || format!("{message}\n{detail}");
    if cut.contains(&true) { response.on_hover_text(whole()) } else { response }.clicked()
}
