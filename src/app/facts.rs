//! What a reader should know of a story, on its page in the library and in About this story.

use egui::{Ui, vec2};
use rea_engine::story::{Signature, Story};
use rea_store::library::Series;

use super::theme::{self, shelf};
use super::typesetter::Typesetter;

const MOST_CHARACTERS: usize = 1000;

pub struct Facts {
    /// Pairs of a label and a value.
    rows: Vec<(&'static str, String)>,
    signature: Signature,
}

impl Facts {
    pub fn of(story: &Story) -> Self {
        let manifest = story.manifest.as_deref().cloned().unwrap_or_default();
        let age = match manifest.age.map_or((None, None), |age| (age.min, age.max)) {
            (Some(min), Some(max)) => format!("{min} to {max}"),
            (Some(min), None) => format!("{min} and over"),
            (None, Some(max)) => format!("Up to {max}"),
            (None, None) => String::new(),
        };
        let series = Series::of(story).into_iter().flat_map(|it| {
            let season = it.season.map(|number| format!("season {number}"));
            [Some(it.name), season, it.entry.map(|number| format!("story {number}"))]
        });
        let calls: Vec<_> = story.details.valid_endpoints().map(ToString::to_string).collect();
        let rows = [
            ("Series", series.flatten().collect::<Vec<_>>().join(", ")),
            ("Genre", manifest.genre.unwrap_or_default()),
            ("Age", age),
            ("Content warnings", manifest.content_warnings.join(" · ")),
            ("May call", calls.join(" · ")),
            ("Version", story.details.version.to_string()),
        ];
        let rows = rows.iter().filter(|it| !it.1.is_empty()).map(|(label, it)| (*label, tidy(it)));
        Self { rows: rows.collect(), signature: story.signature() }
    }

    pub fn ui(&self, ui: &mut Ui, typesetter: &mut Typesetter) {
        let palette = theme::palette(ui.ctx());
        let mut row = |label: &str, value: &str, color| {
            ui.horizontal_top(|ui| {
                let size = vec2(shelf::FACT_LABEL, shelf::CELL.line_height());
                ui.allocate_ui(size, |ui| {
                    ui.set_min_size(size);
                    ui.horizontal_centered(|ui| ui.weak(label));
                });
                typesetter.label(ui, value, shelf::CELL, color);
            });
        };
        self.rows.iter().for_each(|(label, value)| row(label, value, palette.ink));
        let is_doubtful = matches!(self.signature, Signature::Unverified);
        let color = if is_doubtful { palette.warning } else { palette.ink };
        row("Signature", &explain(&self.signature), color);
    }
}

/// Limits the length, and removes line breaks, with which an author could fake a Signature row.
fn tidy(value: &str) -> String {
    let mut characters = value.chars().map(|it| if it.is_control() { ' ' } else { it });
    let shown: String = characters.by_ref().take(MOST_CHARACTERS).collect();
    if characters.next().is_some() { shown + "…" } else { shown }
}

fn explain(signature: &Signature) -> String {
    match signature {
        Signature::Unsigned => "Unsigned: nothing shows who made it".into(),
        Signature::Unverified => "Unverified: it may have been changed since it was signed".into(),
        Signature::Verified { fingerprint } => format!(
            "Signed with the key {fingerprint}. If the author gives this as their fingerprint, \
            the story is as they made it."
        ),
    }
}
