//! What the map's colours and lines mean.

use egui::{Frame, Panel, Rect, Role, Sense, Shape, Stroke, StrokeKind, TextStyle, Ui};
use egui::{WidgetInfo, vec2};
use rea_analysis::map::PathKind;

use super::chart::{Status, dashes};
use crate::app::dialog;
use crate::app::theme::{self, desk, map};

pub const HOW_TO_UNFOLD: &str = "Double-click a stack to see the scenes in it.";
pub const HOW_TO_JOIN: &str =
    "Drag from a scene to another, or to an empty place, to make a choice.";

pub fn ui(ui: &mut Ui, advice: Option<&str>) {
    let palette = theme::palette(ui.ctx());
    let frame = Frame::NONE.fill(palette.page).inner_margin(desk::BANNER_MARGIN);
    let entries = |ui: &mut Ui| {
        let plain = Stroke::new(map::LINE, map::line_color(&palette));
        let route = [("Here", palette.accent, plain), ("Read", palette.selection, plain)];
        let marked = [Status::Ending, Status::DeadEnd, Status::Unreachable].map(|it| {
            (it.word(), palette.raised, Stroke::new(map::MARKED_OUTLINE, it.color(&palette)))
        });
        for (words, fill, outline) in route.into_iter().chain(marked) {
            let swatch = entry(ui, words);
            ui.painter().rect(swatch, map::SWATCH_RADIUS, fill, outline, StrokeKind::Inside);
        }
        for (words, kind) in [("There and back", PathKind::Visit), ("Link", PathKind::Link)] {
            let (swatch, [dash, gap]) = (entry(ui, words), dashes(kind).unwrap_or_default());
            let ends = [swatch.left_center(), swatch.right_center()];
            ui.painter().extend(Shape::dashed_line(&ends, plain, dash, gap));
        }
    };
    Panel::bottom("legend").resizable(false).frame(frame).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = map::SWATCH.y;
        ui.spacing_mut().item_spacing = vec2(desk::GAP, desk::TOOL_GAP);
        if let Some(advice) = advice {
            dialog::hint(ui, advice);
        }
        ui.horizontal_wrapped(entries);
    });
}

/// Adds a label, and returns the room for its swatch. Both are one widget, so they wrap together.
fn entry(ui: &mut Ui, words: &str) -> Rect {
    let (font, color) = (TextStyle::Small.resolve(ui.style()), theme::palette(ui.ctx()).faint_ink);
    let galley = ui.painter().layout_no_wrap(words.into(), font, color);
    let indent = vec2(map::SWATCH.x + desk::ROW_MARGIN, 0.0);
    let (room, response) = ui.allocate_exact_size(galley.size() + indent, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words));
    ui.painter().galley(room.min + indent, galley, color);
    Rect::from_min_size(room.left_center() - vec2(0.0, map::SWATCH.y / 2.0), map::SWATCH)
}
