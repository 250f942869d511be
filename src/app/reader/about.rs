//! The dialog that says what a story is, and who signed it.

use egui::TextWrapMode::Wrap;
use egui::{Sides, Ui};
use rea_engine::source::Slice;
use rea_engine::story::{ModeratorNotes, Story};

use crate::app::dialog::{self, Dialog};
use crate::app::facts::Facts;
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::typesetter::Typesetter;
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

/// The most bytes of a text that are shown. More could not be laid out within a frame.
const LONGEST_TEXT: usize = 40_000;

pub struct About {
    facts: Facts,
    typesetter: Typesetter,
    finding_notes: Option<Task<Option<ModeratorNotes>>>,
    notes: Option<Outcome<ModeratorNotes>>,
    shows_notes: bool,
}

impl About {
    pub fn new(story: &Story, host: &Host) -> Self {
        let (facts, story) = (Facts::of(story), story.clone());
        let find = move || story.moderator_notes().map_err(|error| error.to_string());
        Self {
            facts,
            typesetter: Typesetter::default(),
            finding_notes: Some(Task::spawn(&host.ctx, find)),
            notes: None,
            shows_notes: false,
        }
    }

    /// Returns whether it was closed.
    pub fn ui(&mut self, story: &Story, host: &Host) -> bool {
        if let Some(found) = finished(&mut self.finding_notes) {
            self.notes = found.transpose();
        }
        let ctx = &host.ctx;
        let title = shortened(&story.details.title);
        let dialog = Dialog::new(&title).width(desk::SAVES_WIDTH).with_close_button();
        let shown = dialog.show(ctx, |ui| {
            dialog::scroll_area(ui, desk::FORM_HEIGHT_SHARE).show(ui, |ui| {
                details(ui, story);
                ui.separator();
                self.typesetter.begin_frame(ui);
                self.facts.ui(ui, &mut self.typesetter);
                self.moderator_notes(ui);
            });
        });
        shown.is_dismissed
    }

    fn moderator_notes(&mut self, ui: &mut Ui) {
        let Some(notes) = &self.notes else { return };
        ui.separator();
        let verb = if self.shows_notes { "Hide" } else { "Show" };
        let warning =
            |ui: &mut Ui| ui.weak("For whoever leads a group. They may give the story away.");
        let button = |ui: &mut Ui| ui.button(format!("{verb} moderator notes")).clicked();
        self.shows_notes ^= Sides::new().shrink_left().wrap().show(ui, warning, button).1;
        match notes {
            _ if !self.shows_notes => {}
            Ok(ModeratorNotes { text, files }) => {
                widgets::story_label(ui, shortened(text.trim()).into(), Wrap);
                if !files.is_empty() {
                    let names: Vec<_> = files.iter().map(|file| file.as_str()).collect();
                    ui.weak(shortened(&format!("With these files: {}", names.join(", "))));
                }
            }
            Err(cause) => _ = widgets::error_label(ui, widgets::sentence(cause)),
        }
    }
}

fn details(ui: &mut Ui, story: &Story) {
    let Some(manifest) = &story.manifest else { return };
    let authors: Vec<_> = manifest.author.iter().map(|author| author.name.as_str()).collect();
    if !authors.is_empty() {
        widgets::story_label(ui, shortened(&format!("By {}", authors.join(", "))).into(), Wrap);
    }
    if let Some(description) = &manifest.description {
        widgets::story_label(ui, shortened(description).into(), Wrap);
    }
}

fn shortened(text: &str) -> String {
    let shown = text.slice(..text.floor_char_boundary(LONGEST_TEXT));
    format!("{shown}{}", if shown.len() < text.len() { "…" } else { "" })
}
