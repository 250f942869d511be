//! Whatever a prompt shows under the text besides options.

use egui::{RichText, Ui};
use rea_engine::program::Value;
use rea_engine::runtime::{Action, Destination};

use super::Cue;
use crate::app::page::Column;
use crate::app::theme::{Face, desk, page};
use crate::app::widgets;

pub fn waiting(ui: &mut Ui, column: Column, can_skip: bool, places: &[Destination]) -> Option<Cue> {
    let shown = ui.vertical_centered(|ui| {
        let font = Face::Serif.italic(column.ems(page::CAPTION.size));
        widgets::status(ui, RichText::new("Waiting…").font(font).weak());
        let arrivals = places.iter().enumerate().filter_map(|(index, place)| {
            let label = match &place.waypoint {
                _ if places.len() == 1 => "I am there".into(),
                Some(name) => format!("I am there: {}", name.replace("_", " ")),
                None => format!("I am there: place {}", index + 1),
            };
            let arrive =
                Action::SetWorld { key: "location".into(), value: Value::Point(place.point) };
            widgets::primary(ui, &label).clicked().then_some(Cue::Act(arrive))
        });
        let arrival = arrivals.last();
        can_skip.then(|| move_on(ui)).flatten().or(arrival)
    });
    shown.inner
}

pub fn move_on(ui: &mut Ui) -> Option<Cue> {
    let button = ui.button("Move on").on_hover_text("Skip this, and miss what it would have shown");
    button.clicked().then_some(Cue::Act(Action::Skip))
}

pub fn ending(ui: &mut Ui, can_restart: bool) -> Option<Cue> {
    let shown = ui.vertical_centered(|ui| {
        ui.add_space(desk::ENDING_SPACE);
        let font = Face::Serif.italic(desk::ENDING_SIZE);
        ui.label(RichText::new("The End").font(font));
        ui.add_space(desk::GAP);
        can_restart && widgets::primary(ui, "Read again").clicked()
    });
    shown.inner.then_some(Cue::ReadAgain)
}
