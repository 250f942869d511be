//! Shows problems: wavy underlines, marks in the gutter and tooltips.

use std::cmp::Reverse;
use std::ops::Range;

use egui::{Painter, Pos2, Rangef, Response, RichText, pos2};

use super::annotations::Problem;
use super::metrics::{MARK_RADIUS, MARK_STRIP, UNDERLINE_RISE, UNDERLINE_WIDTH};
use super::metrics::{WAVE_HEIGHT, WAVE_STEP};
use super::paint::View;
use super::scroll::VisibleRow;
use crate::app::widgets;

/// A tooltip lists this many problems and counts the rest.
const LISTED: usize = 5;

/// The part of a problem that lies on one row.
struct Underline<'a> {
    problem: &'a Problem,
    x: Rangef,
    starts_here: bool,
}

/// Draws the problems in view, and explains those at `pointer`.
pub fn show(view: &View, painter: &Painter, widget: &Response, pointer: Option<Pos2>) {
    let in_view: Vec<_> = view.document.annotations.problems(view.range()).collect();
    let mut hovered = Vec::new();
    for visible in &view.rows {
        let on_row = in_view.iter().filter_map(|(at, it)| underline(view, visible, at, it));
        let mut underlines: Vec<_> = on_row.collect();
        // The worst is drawn last, on top.
        underlines.sort_by_key(|line| (Reverse(line.problem.severity), line.x.min as i32));
        for same in underlines.chunk_by(|a, b| a.problem.severity == b.problem.severity) {
            paint_waves(view, painter, visible, same);
        }
        if let Some(worst) = underlines.iter().rfind(|line| line.starts_here) {
            let centre = pos2(view.geometry.whole.left() + MARK_STRIP / 2.0, visible.y.center());
            let colour = view.palette.severity(worst.problem.severity);
            painter.circle_filled(centre, MARK_RADIUS, colour);
        }
        if let Some(pos) = pointer.filter(|pos| (visible.y.min..visible.y.max).contains(&pos.y)) {
            let in_gutter = pos.x < view.geometry.numbers_right();
            let under = underlines.iter().filter(|line| in_gutter || line.x.contains(pos.x));
            hovered.extend(under.map(|line| line.problem));
        }
    }
    if !hovered.is_empty() {
        hovered.sort_by_key(|problem| problem.severity);
        widget.clone().on_hover_ui_at_pointer(|ui| explain(ui, view, &hovered));
    }
}

fn underline<'a>(
    view: &View,
    visible: &VisibleRow,
    place: &Range<usize>,
    problem: &'a Problem,
) -> Option<Underline<'a>> {
    let row = &visible.shaped.row;
    let starts_here = row.holds(place.start);
    let covers_text = place.start.max(row.range.start) < place.end.min(row.range.end);
    (starts_here || covers_text).then(|| {
        let mut x = visible.shaped.extent(place);
        x.max = x.max.max(x.min + view.geometry.cell_width);
        Underline { problem, x, starts_here }
    })
}

/// Draws underlines of one severity, given from left to right, and no stretch twice.
fn paint_waves(view: &View, painter: &Painter, visible: &VisibleRow, lines: &[Underline]) {
    let middle = visible.y.max - UNDERLINE_RISE;
    let point = |step: i32| {
        let swing = if step % 2 == 0 { WAVE_HEIGHT } else { -WAVE_HEIGHT };
        pos2(step as f32 * WAVE_STEP, middle + swing / 2.0)
    };
    let mut reached = i32::MIN;
    for line in lines {
        let [first, last] = [line.x.min, line.x.max].map(|x| (x / WAVE_STEP).round() as i32);
        if last > reached {
            let colour = view.palette.severity(line.problem.severity);
            let points = (first.max(reached)..=last).map(point).collect();
            painter.line(points, (UNDERLINE_WIDTH, colour));
            reached = last;
        }
    }
}

fn explain(ui: &mut egui::Ui, view: &View, problems: &[&Problem]) {
    ui.set_max_width(ui.spacing().tooltip_width);
    for problem in problems.iter().take(LISTED) {
        let kind = widgets::severity_name(problem.severity);
        ui.label(RichText::new(kind).color(view.palette.severity(problem.severity)));
        ui.label(RichText::new(&problem.message).color(view.palette.ink));
    }
    if problems.len() > LISTED {
        ui.weak(format!("and {} more", problems.len() - LISTED));
    }
}
