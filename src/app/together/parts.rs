//! Words and small widgets that the host's screen and the readers' share.

use std::time::Duration;

use ecow::EcoString;
use egui::{Align, Label, Layout, Rangef, Rect, RichText, Ui, UiBuilder, WidgetInfo};
use rea_engine::program::Name;
use rea_engine::runtime::MeetingKind;
use rea_net::{Hold, Progress, RestoreVote, Role};

use crate::app::theme::{self, desk, group};
use crate::app::widgets;

const MOST_NAMED: usize = 3;

/// Lays out `contents` in a centred column of at most `width`.
pub fn centred<R>(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let free = ui.available_rect_before_wrap();
    let column = Rangef::point(free.center().x.round()).expand((width / 2.0).round());
    let room = Rect::from_x_y_ranges(column.intersection(free.x_range()), free.y_range());
    let rows = UiBuilder::new().max_rect(room).layout(Layout::top_down(Align::Min));
    ui.scope_builder(rows, contents).inner
}

/// A band under a page, which leaves the text where it is as it comes and goes.
pub fn strip<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    // A fixed id lets the buttons keep a click or the focus while other strips come and go.
    let steady = UiBuilder::new().scope_id(ui.make_persistent_id(("strip", name)));
    let panel = widgets::banner_panel(ui, name);
    let shown = panel.show(ui, |ui| {
        ui.reset_style();
        ui.scope_builder(steady, |ui| centred(ui, group::STRIP_WIDTH, contents)).inner
    });
    shown.inner
}

/// A countdown, for a row that is filled from the right. It schedules a repaint for when its digits change.
pub fn clock(ui: &mut Ui, left: Duration, hold: Option<Hold>, size: f32) {
    let (seconds, digits) = widgets::countdown_digits(left);
    let palette = theme::palette(ui.ctx());
    let color = if seconds <= desk::URGENT_SECONDS { palette.error } else { palette.accent };
    let text = RichText::new(&digits).monospace().size(size).color(color);
    ui.add(Label::new(text).selectable(false)).widget_info(|| {
        WidgetInfo::labeled(egui::Role::Timer, true, format!("Time left: {digits}"))
    });
    if let Some(hold) = hold {
        ui.weak(if hold == Hold::Reading { "Time to read, and then" } else { "Paused" });
    } else if !left.is_zero() {
        // egui wakes a frame's length early.
        let frame = ui.input(|input| input.predicted_dt);
        ui.request_repaint_after_secs(left.as_secs_f32().fract() + frame);
    }
}

pub fn readers(count: usize) -> String {
    widgets::counted(count, "reader")
}

/// The first few, and how many more.
pub fn names(all: &[EcoString]) -> String {
    let shown: Vec<_> =
        all.iter().take(MOST_NAMED).map(|it| widgets::in_visual_order(it)).collect();
    match all.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub fn role_name(roles: &[Role], id: Option<&Name>) -> Option<String> {
    roles.iter().find(|role| Some(&role.id) == id).map(|role| widgets::capitalised(&role.name))
}

/// How far a meeting has got. A race is over as soon as anyone has picked.
pub fn turnout(kind: &MeetingKind, Progress { done, of, .. }: Progress) -> Option<String> {
    let verb = if done == 1 { "has" } else { "have" };
    match kind {
        MeetingKind::Vote => Some(format!("{done} of {of} {verb} voted")),
        MeetingKind::Gathering(_) => Some(format!("{done} of {of} {verb} arrived")),
        _ => None,
    }
}

pub fn agreement(RestoreVote { title, agreed, of, .. }: &RestoreVote) -> String {
    let verb = if *agreed == 1 { "agrees" } else { "agree" };
    format!("Going back to “{title}” needs everyone: {agreed} of {of} {verb} so far.")
}
