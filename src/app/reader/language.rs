//! Reading a story in one of its translations.

use std::path::Path;
use std::sync::Arc;

use ecow::EcoString;
use egui::Ui;

use crate::app::widgets;
use crate::app::work::Outcome;
use crate::lang::languages;
use crate::program::Rules;
use crate::runtime::Reading;
use crate::store::{Book, Save, Slots, Story};

/// A story compiled in one of its languages.
pub struct Opened {
    pub book: Arc<Book>,
    pub languages: Languages,
    /// The reading that was under way, if the language has been changed.
    pub reading: Option<Reading>,
}

#[derive(Default)]
pub struct Languages {
    offered: Vec<EcoString>,
    /// Empty for the story as it was written.
    chosen: EcoString,
}

impl Opened {
    /// In the language that it was last read in, if that translation can still be read.
    pub fn first(story: Story, slots: &Slots, data_folder: &Path) -> Outcome<Self> {
        let last =
            story.entry.has_extension("lor").then(|| Save::read(&slots.autosave_path()).ok());
        let language = last.flatten().map(|save| save.language).unwrap_or_default();
        Self::new(story.clone(), language, None, data_folder)
            .or_else(|_| Self::new(story, EcoString::new(), None, data_folder))
    }

    pub fn new(
        story: Story,
        chosen: EcoString,
        save: Option<Save>,
        data_folder: &Path,
    ) -> Outcome<Self> {
        let book = Book::open(story.in_language(&chosen)).map_err(|error| error.to_string())?;
        book.released().recall(data_folder);
        let program = book.program();
        let scripts = program.files.iter().map(|file| &file.path);
        let offered = if program.rules() == Rules::Script {
            languages(&*book.story.files, scripts)
        } else {
            Vec::new()
        };
        let reading = save
            .map(|save| book.resume(&save))
            .transpose()
            .map_err(|fault| format!("cannot change the language: {fault}"))?;
        let chosen = if offered.contains(&chosen) { chosen } else { EcoString::new() };
        Ok(Self { book: book.into(), languages: Languages { offered, chosen }, reading })
    }
}

impl Languages {
    /// Gives the language that the reader has changed to.
    pub fn menu(&self, ui: &mut Ui) -> Option<EcoString> {
        let mut chosen = self.chosen.clone();
        if !self.offered.is_empty() {
            ui.menu_button("Language", |ui| {
                ui.radio_value(&mut chosen, EcoString::new(), "As written");
                for tag in &self.offered {
                    ui.radio_value(
                        &mut chosen,
                        tag.clone(),
                        widgets::in_visual_order(&own_name(tag)),
                    );
                }
            });
        }
        (chosen != self.chosen).then_some(chosen)
    }
}

/// What a language's speakers call it, and its region if the tag has one.
fn own_name(tag: &str) -> String {
    let (code, region) = tag
        .split_once(['-', '_'])
        .map_or((tag, String::new()), |(code, region)| (code, format!(" ({region})")));
    let language =
        isolang::Language::from_639_1(code).or_else(|| isolang::Language::from_639_3(code));
    format!("{}{region}", language.and_then(|it| it.to_autonym()).unwrap_or(code))
}
