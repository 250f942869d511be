//! Offers, on any screen, the unsaved text that a crash left in stories that are not open.

use std::path::PathBuf;

use egui::{Label, Sides, Ui};
use rea_engine::source::StoryPath;
use rea_store::{Journal, Unsaved};

use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::widgets;
use crate::app::work::{Outcome, Task};

#[derive(Clone)]
pub struct Offer {
    journal: PathBuf,
    story: Option<PathBuf>,
    entry: StoryPath,
}

impl Offer {
    /// If the story can no longer be opened, its text comes back as one that has yet to be saved.
    pub fn project(self) -> Project {
        let opened = self.story.and_then(|story| Project::open(&story).ok());
        let mut project = opened.unwrap_or_else(|| Project::unsaved(self.entry, ""));
        project.journal = Some(self.journal);
        project
    }
}

#[derive(Default)]
pub struct Recovery {
    looking: Option<Task<Vec<Outcome<Offer>>>>,
    offers: Vec<Offer>,
    is_put_off: bool,
}

impl Recovery {
    /// Call it after making a studio, which takes its own story's journal first.
    pub fn look(&mut self, host: &Host) {
        let data_folder = host.platform.data_folder.clone();
        let offer = |journal: Journal| match (journal.path().to_owned(), journal.read()) {
            (journal, Ok(Unsaved { story, entry, .. })) => Ok(Offer { journal, story, entry }),
            (path, Err(cause)) => {
                Err(format!("cannot recover the unsaved text in {}: {cause}", path.display()))
            }
        };
        self.offers.clear();
        self.looking = (!self.is_put_off).then(|| {
            host.disk.run(move || Ok(Journal::left_behind(&data_folder).map(offer).collect()))
        });
    }

    /// Returns the offer that was taken up.
    pub fn ui(&mut self, ui: &mut Ui, host: &mut Host) -> Option<Offer> {
        if let Some(found) = host.notices.take_result(&mut self.looking) {
            self.offers = found.into_iter().filter_map(|it| host.notices.check(it)).collect();
        }
        if self.offers.is_empty() || self.is_put_off {
            return None;
        }
        let mut taken = None;
        widgets::banner_panel(ui, "recovery").show(ui, |ui| {
            for offer in &self.offers {
                let story = offer.story.as_ref().map(|path| path.display().to_string());
                let story = story.unwrap_or_else(|| "an untitled story".into());
                let message = format!("Rea Studio stopped with unsaved text in {story}.");
                let words = |ui: &mut Ui| _ = ui.add(Label::new(message).wrap());
                Sides::new().shrink_left().wrap().show(ui, words, |ui| {
                    self.is_put_off |= ui.button("Not now").clicked();
                    if widgets::primary(ui, "Recover").clicked() {
                        taken = Some(offer.clone());
                    }
                });
            }
        });
        taken
    }
}
