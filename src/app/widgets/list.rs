//! Lists and their rows.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, Frame, Rect, Response, Role, ScrollArea, Sense, StrokeKind};
use egui::{TextStyle, Ui, WidgetInfo, pos2, vec2};

use super::{focus_ring, in_visual_order};
use crate::app::theme::{self, desk};

/// What an empty list says.
pub fn placeholder(ui: &mut Ui, text: &str) {
    Frame::NONE.inner_margin(vec2(desk::INSET, 0.0)).show(ui, |ui| ui.weak(text));
}

/// A list that lays out only the rows in view.
pub fn list(
    ui: &mut Ui,
    name: &str,
    height: f32,
    count: usize,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(name).auto_shrink(false).min_scrolled_height(0.0);
    area.content_margin(0).show_rows(ui, height, count, |ui, rows| {
        for index in rows {
            ui.push_id(index, |ui| row(ui, index));
        }
    });
}

/// A row of a list that can be clicked, and the room for its text.
pub fn row(ui: &mut Ui, height: f32, selected: bool, label: &str) -> (Response, Rect) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, selected, label));
    let (palette, shape) = (theme::palette(ui.ctx()), rect.shrink2(vec2(desk::ROW_MARGIN, 0.0)));
    if selected || response.hovered() {
        let fill = if selected { palette.selection } else { palette.hover };
        ui.painter().rect_filled(shape, theme::CORNER_RADIUS, fill);
    }
    if response.has_focus() {
        focus_ring(ui, shape, StrokeKind::Inside);
    }
    (response, rect.shrink2(vec2(desk::INSET, 0.0)))
}

/// A row in a list of problems or findings, with two lines in each of two columns.
/// Also returns whether any text had to be cut short.
pub fn finding_row(
    ui: &mut Ui,
    label: &str,
    kind_width: f32,
    kind_color: Color32,
    [kind, place, message, detail]: [&str; 4],
) -> (Response, bool) {
    let palette = theme::palette(ui.ctx());
    let (response, room) = row(ui, desk::PROBLEM_ROW, false, label);
    let room = room.shrink2(vec2(0.0, desk::PROBLEM_PADDING));
    let (left, right) = room.split_left_right_at_x(room.left() + kind_width);
    let [left, right] = [left, right].map(|side| side.split_top_bottom_at_fraction(0.5));
    let cut = [
        line(ui, left.0, kind, TextStyle::Body, kind_color),
        line(ui, left.1, place, TextStyle::Small, palette.faint_ink),
        line(ui, right.0, message, TextStyle::Body, palette.ink),
        line(ui, right.1, detail, TextStyle::Small, palette.faint_ink),
    ];
    (response, cut.contains(&true))
}

/// Paints one line of text in `room`, and returns whether it had to be cut short.
pub fn line(ui: &Ui, room: Rect, text: &str, style: TextStyle, color: Color32) -> bool {
    let font = style.resolve(ui.style());
    let mut job = LayoutJob::simple_singleline(in_visual_order(text).into(), font, color);
    job.wrap = TextWrapping::truncate_at_width(room.width().max(0.0));
    let galley = ui.painter().layout_job(job);
    let (is_cut, top) = (galley.elided, room.center().y - galley.size().y / 2.0);
    ui.painter().galley(pos2(room.left(), top.round()), galley, color);
    is_cut
}
