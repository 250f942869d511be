//! The votes, races and waits that are open, and the last result, for a room to see.

use std::time::Duration;

use egui::{Frame, Label, ScrollArea, Sides, TextWrapMode, Ui};
use rea_engine::runtime::MeetingKind;
use rea_net::{Attendance, Clocks, Hold, HostCommand, Overview, Progress, Tally};

use super::Scale;
use super::tally::{self, Secrecy};
use crate::app::theme::{desk, group};
use crate::app::together::parts;
use crate::app::widgets;

const MORE_TIME: Duration = Duration::from_secs(30);

/// `age` is how long ago `overview` was made.
pub fn ui(
    ui: &mut Ui,
    overview: &Overview,
    age: Duration,
    secrecy: &mut Secrecy,
    scale: Scale,
) -> Option<HostCommand> {
    let mut order = None;
    if let Some(motion) = &overview.status.motion {
        let words = scale.text(parts::agreement(motion), group::STRIP_TEXT);
        let calls_off = parts::strip(ui, "motion", |ui| {
            widgets::status(ui, words);
            ui.button("Call it off").clicked()
        });
        order = calls_off.then_some(HostCommand::CallOffRestore);
    }
    let contents = |ui: &mut Ui| {
        for tally in &overview.open {
            let shown = ui.push_id(&tally.occasion, |ui| open(ui, tally, age, secrecy, scale));
            order = shown.inner.or(order.take());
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

fn open(
    ui: &mut Ui,
    tally: &Tally,
    age: Duration,
    secrecy: &mut Secrecy,
    scale: Scale,
) -> Option<HostCommand> {
    let (kind, verb) = match tally.kind {
        MeetingKind::Vote => ("Vote", "Close the vote"),
        MeetingKind::Race => ("Race", "Call off the race"),
        _ => ("Waiting", "Let them go on"),
    };
    let words =
        if tally.scene.is_empty() { kind.into() } else { format!("{kind}: {}", tally.scene) };
    let title = |ui: &mut Ui| widgets::story_label(ui, scale.title(words), TextWrapMode::Truncate);
    let left = tally.progress.time_left_after(age);
    let time = |ui: &mut Ui| {
        left.map(|left| parts::clock(ui, left, tally.progress.hold, scale.of(group::TITLE)))
    };
    Sides::new().height(scale.of(group::TITLE)).shrink_left().show(ui, title, time);

    // The buttons are above the bars, so that they are in view however many there are.
    let turnout = parts::turnout(&tally.kind, tally.progress);
    let turnout = turnout.unwrap_or("The first to pick wins".into());
    let turnout =
        |ui: &mut Ui| ui.add(Label::new(scale.text(turnout, group::TALLY).weak()).truncate());
    let close = |ui: &mut Ui| widgets::primary(ui, verb).clicked();
    let closes =
        Sides::new().height(scale.of(group::TITLE)).shrink_left().show(ui, turnout, close).1;
    let switches = |ui: &mut Ui| {
        if tally.kind == MeetingKind::Vote {
            ui.horizontal(|ui| secrecy.switches(ui));
        }
    };
    let order = Sides::new()
        .show(ui, switches, |ui| left.and_then(|_| clock_buttons(ui, tally.progress)))
        .1;
    if tally.options.is_empty() {
        tally::bar(ui, tally.progress.done, tally.progress.of, true, scale);
    }
    tally::rows(ui, tally, secrecy.shows_tally(), scale);
    closes.then(|| HostCommand::Close(Some(tally.occasion.clone()))).or(order)
}

fn clock_buttons(ui: &mut Ui, progress: Progress) -> Option<HostCommand> {
    let (label, order) = match progress.hold {
        None => ("Pause", HostCommand::SetClocks(Clocks::Paused)),
        Some(Hold::Paused) => ("Resume", HostCommand::SetClocks(Clocks::Running)),
        Some(Hold::Reading) => ("Start the clock now", HostCommand::StartClocks),
    };
    let more = ui.button("Add 30 seconds").clicked().then_some(HostCommand::AddTime(MORE_TIME));
    ui.button(label).clicked().then_some(order).or(more)
}

fn result(ui: &mut Ui, tally: &Tally, scale: Scale) {
    widgets::story_label(ui, scale.title(tally::outcome(tally, "group")), TextWrapMode::Wrap);
    tally::rows(ui, tally, true, scale);
}
