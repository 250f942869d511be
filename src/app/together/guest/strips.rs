//! The bands under a reader's page that tell of the group. Each is there only while it has news.

use ecow::EcoString;
use egui::{Button, RichText, Sides, TextWrapMode, Ui};
use rea_engine::runtime::{MeetingKind, Reading};
use rea_engine::session::{Connection, Remote};
use rea_net::{Guest, RestoreVote, Status};

use crate::app::theme::{self, group};
use crate::app::together::parts::{self, strip};
use crate::app::widgets;

const MOST_PLACES: usize = 4;

/// Adds the strips, from the bottom up.
pub fn ui(ui: &mut Ui, guest: &mut Guest, reading: Option<&Reading>) {
    let warning = theme::palette(ui.ctx()).warning;
    let trouble = match guest.connection() {
        Connection::Up => None,
        Connection::Lost => {
            Some(RichText::new("The connection was lost. Looking for the host…").color(warning))
        }
        Connection::Ended(reason) => Some(RichText::new(reason).strong()),
    };
    if let Some(words) = trouble {
        return strip(ui, "connection", |ui| widgets::status(ui, words.size(group::STRIP_TEXT)));
    }
    if let Some(slide) = guest.status().slide.as_ref().filter(|slide| slide.is_open) {
        meeting(ui, guest, &MeetingKind::Vote, slide.label(slide.picked));
    }
    let Some(reading) = reading else { return };
    group(ui, guest, reading);
    if let Some(own) = reading.meeting() {
        meeting(ui, guest, &own.kind, own.ballot.as_ref().map(|ballot| &ballot.label));
    }
    if let Some(motion) = guest.status().motion.clone()
        && let Some(agrees) = strip(ui, "motion", |ui| consent(ui, &motion))
    {
        guest.consent(agrees);
    }
}

fn group(ui: &mut Ui, guest: &Guest, reading: &Reading) {
    let reactions = reading.group().map_or(&[][..], |it| &it.reactions);
    if reactions.is_empty() && guest.status().places.is_empty() {
        return;
    }
    strip(ui, "company", |ui| {
        presence(ui, guest.status());
        if reactions.is_empty() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.weak("React");
            for (index, text) in reactions.iter().enumerate() {
                let face = RichText::new(widgets::in_visual_order(text)).size(group::STRIP_TEXT);
                if ui.add(Button::new(face)).accessible_name(format!("React: {text}")).clicked() {
                    guest.react(index);
                }
            }
        });
    });
}

fn presence(ui: &mut Ui, Status { places, .. }: &Status) {
    for (scene, readers) in places.iter().take(MOST_PLACES) {
        let scene = if scene.is_empty() { "At the start" } else { scene };
        let words = format!("{}: {}", widgets::in_visual_order(scene), parts::names(readers));
        ui.add(egui::Label::new(RichText::new(words).weak()).truncate());
    }
    let elsewhere: usize = places.values().skip(MOST_PLACES).map(Vec::len).sum();
    if elsewhere > 0 {
        ui.weak(format!("Elsewhere: {}", parts::readers(elsewhere)));
    }
}

fn meeting(ui: &mut Ui, guest: &Guest, kind: &MeetingKind, picked: Option<&EcoString>) {
    let (title, advice) = match (kind, picked) {
        (MeetingKind::Vote, None) => ("Vote", "Pick an option. The most votes win.".into()),
        (MeetingKind::Vote, Some(label)) => {
            ("Vote", format!("You voted for “{label}”. You can change that until the vote closes."))
        }
        (MeetingKind::Race, None) => ("Race", "The first to pick wins.".into()),
        (MeetingKind::Race, Some(label)) => ("Race", format!("You picked “{label}”.")),
        (MeetingKind::Gathering(None), _) => {
            ("Waiting", "The story goes on when everyone has read this far.".into())
        }
        (MeetingKind::Gathering(Some(count)), _) => {
            ("Waiting", format!("The story goes on with {} here.", parts::readers(*count)))
        }
        (MeetingKind::Claim, _) => ("Waiting", "The host is seeing who got here first.".into()),
        (MeetingKind::Restore(_), _) => {
            ("Waiting", "The story goes on when the others have answered.".into())
        }
    };
    let turnout = guest.status().progress.and_then(|it| parts::turnout(kind, it));
    strip(ui, "meeting", |ui| {
        let accent = theme::palette(ui.ctx()).accent;
        let state = |ui: &mut Ui| {
            widgets::status(ui, RichText::new(title).size(group::STRIP_TITLE).color(accent));
            if let Some(turnout) = turnout {
                ui.weak(turnout);
            }
        };
        let hold = guest.status().progress.and_then(|progress| progress.hold);
        let time = |ui: &mut Ui| {
            guest.time_left().map(|it| parts::clock(ui, it, hold, group::STRIP_TITLE))
        };
        Sides::new().shrink_left().truncate().show(ui, state, time);
        widgets::story_label(ui, advice.into(), TextWrapMode::Wrap);
    });
}

/// Returns the reader's answer.
fn consent(ui: &mut Ui, motion: &RestoreVote) -> Option<bool> {
    if !motion.asks {
        widgets::status(ui, parts::agreement(motion).into());
        return None;
    }
    let by = motion.by.as_deref().unwrap_or("The host");
    let question = format!("{by} asks the group to go back to “{}”.", motion.title);
    widgets::status(ui, RichText::new(question).size(group::STRIP_TEXT).strong());
    ui.weak("What has happened since would be undone, for everyone.");
    let buttons = ui.horizontal(|ui| (widgets::primary(ui, "Agree"), ui.button("Not now")));
    let (agree, refuse) = buttons.inner;
    (agree.clicked() || refuse.clicked()).then(|| agree.clicked())
}
