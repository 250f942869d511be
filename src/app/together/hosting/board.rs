//! The votes, races and waits that are open, and the last result, for a room to see.

use std::time::Duration;

use egui::{Frame, Label, Role, ScrollArea, Sides, TextWrapMode, Ui, WidgetInfo, vec2};
use rea_engine::runtime::{MeetingKind, Verdict};
use rea_net::{Attendance, HostCommand, Overview, Tally};

use super::Scale;
use crate::app::theme::{self, CORNER_RADIUS, desk, group};
use crate::app::together::parts;
use crate::app::widgets;

/// `age` is how long ago `overview` was made.
pub fn ui(ui: &mut Ui, overview: &Overview, age: Duration, scale: Scale) -> Option<HostCommand> {
    if let Some(motion) = &overview.status.motion {
        let words = scale.text(parts::agreement(motion), group::STRIP_TEXT);
        parts::strip(ui, "motion", |ui| widgets::status(ui, words));
    }
    let mut order = None;
    let contents = |ui: &mut Ui| {
        for tally in &overview.open {
            if ui.push_id(&tally.occasion, |ui| open(ui, tally, age, scale)).inner {
                order = Some(HostCommand::Close(Some(tally.occasion.clone())));
            }
            ui.add_space(scale.of(desk::ENDING_SPACE));
        }
        match &overview.last_result {
            Some(tally) if overview.open.is_empty() => {
                result(ui, tally, scale);
                ui.add_space(scale.of(desk::GAP));
                widgets::status(ui, scale.text(idle_message(overview), group::STRIP_TEXT).weak());
            }
            Some(tally) => {
                ui.separator();
                ui.weak("Before this");
                result(ui, tally, Scale(scale.0 * group::PAST_SCALE));
            }
            None if overview.open.is_empty() => {
                widgets::status(ui, scale.title(idle_message(overview)));
                ui.label(scale.text("Votes and races appear here.", group::STRIP_TEXT).weak());
            }
            None => {}
        }
    };
    let margin = Frame::NONE.inner_margin(scale.of(group::BOARD_MARGIN));
    let area = ScrollArea::vertical().id_salt("board").auto_shrink(false);
    area.show(ui, |ui| margin.show(ui, contents));
    order
}

fn idle_message(overview: &Overview) -> &'static str {
    let mut here =
        overview.readers.iter().filter(|it| it.attendance == Attendance::Here).peekable();
    match here.peek() {
        None => "Nobody is here",
        Some(_) => match here.all(|reader| reader.has_ended) {
            true => "Everyone has reached the end",
            false => "The group is reading",
        },
    }
}

/// Returns whether the host closes it.
fn open(ui: &mut Ui, tally: &Tally, age: Duration, scale: Scale) -> bool {
    let (kind, verb) = match tally.kind {
        MeetingKind::Vote => ("Vote", "Close the vote"),
        MeetingKind::Race => ("Race", "Call off the race"),
        _ => ("Waiting", "Let them go on"),
    };
    let words =
        if tally.scene.is_empty() { kind.into() } else { format!("{kind}: {}", tally.scene) };
    let title = |ui: &mut Ui| widgets::story_label(ui, scale.title(words), TextWrapMode::Truncate);
    let left = tally.progress.time_left.map(|left| left.saturating_sub(age));
    let time = |ui: &mut Ui| left.map(|left| parts::clock(ui, left, scale.of(group::TITLE)));
    Sides::new().height(scale.of(group::TITLE)).shrink_left().show(ui, title, time);

    // The button is above the bars, so that it is in view however many there are.
    let turnout = parts::turnout(&tally.kind, tally.progress);
    let turnout = turnout.unwrap_or("The first to pick wins".into());
    let turnout =
        |ui: &mut Ui| ui.add(Label::new(scale.text(turnout, group::TALLY).weak()).truncate());
    let close = |ui: &mut Ui| widgets::primary(ui, verb).clicked();
    let closes =
        Sides::new().height(scale.of(group::TITLE)).shrink_left().show(ui, turnout, close).1;
    if tally.options.is_empty() {
        bar(ui, tally.progress.done, tally.progress.of, true, scale);
    }
    options(ui, tally, scale);
    closes
}

fn result(ui: &mut Ui, tally: &Tally, scale: Scale) {
    let words = match &tally.verdict {
        Some(Verdict::Elected { winner, tied: true, .. }) => {
            format!("A tie. The lot fell on “{}”", winner.label)
        }
        Some(Verdict::Elected { winner, .. }) => format!("The group chose “{}”", winner.label),
        Some(Verdict::Raced { winner, .. }) => format!("{winner} won the race"),
        _ if tally.kind == MeetingKind::Vote => "Nobody voted".into(),
        _ => "Nobody won the race".into(),
    };
    widgets::story_label(ui, scale.title(words), TextWrapMode::Wrap);
    options(ui, tally, scale);
}

fn options(ui: &mut Ui, tally: &Tally, scale: Scale) {
    let cast: usize = tally.options.iter().map(|(_, votes)| votes).sum();
    let (whole, winner) = match &tally.verdict {
        None => (cast.max(tally.progress.of), None),
        Some(Verdict::Elected { winner: it, .. } | Verdict::Raced { ballot: it, .. }) => {
            (cast, Some(&it.label))
        }
        Some(_) => (cast, None),
    };
    for (label, votes) in &tally.options {
        ui.add_space(scale.of(group::TALLY_GAP));
        let name = |ui: &mut Ui| {
            widgets::story_label(ui, scale.text(&**label, group::TALLY), TextWrapMode::Wrap)
        };
        let count = |ui: &mut Ui| {
            let count = Label::new(scale.text(votes.to_string(), group::TALLY).strong());
            ui.add(count.selectable(false)).widget_info(|| {
                WidgetInfo::labeled(Role::Meter, true, format!("{label}: {votes}"))
            });
        };
        Sides::new().height(scale.of(group::TALLY)).shrink_left().wrap().show(ui, name, count);
        bar(ui, *votes, whole, winner.is_none_or(|winner| winner == label), scale);
    }
}

fn bar(ui: &mut Ui, part: usize, whole: usize, is_lit: bool, scale: Scale) {
    let palette = theme::palette(ui.ctx());
    let (_, track) = ui.allocate_space(vec2(ui.available_width(), scale.of(group::TALLY_BAR)));
    ui.painter().rect_filled(track, CORNER_RADIUS, palette.line);
    if part > 0 {
        let filled = track.split_left_right_at_fraction(part as f32 / whole.max(part) as f32).0;
        let color = if is_lit { palette.accent } else { palette.faint_ink };
        ui.painter().rect_filled(filled, CORNER_RADIUS, color);
    }
}
