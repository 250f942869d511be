//! Reading a story in one of its translations.

use ecow::EcoString;
use egui::Ui;
use rea_engine::lang::languages;
use rea_engine::story::Book;

use crate::app::widgets;

#[derive(Default)]
pub struct Languages {
    offered: Vec<EcoString>,
    /// Empty for the story as it was written.
    chosen: EcoString,
}

impl Languages {
    pub fn of(book: &Book, chosen: &str) -> Self {
        let program = book.program();
        if !program.traits().has_translations {
            return Self::default();
        }
        let offered = languages(&*book.story.files, program.files.iter().map(|file| &file.path));
        let chosen = offered.iter().find(|tag| *tag == chosen).cloned().unwrap_or_default();
        Self { offered, chosen }
    }

    /// Gives the language that the reader has changed to.
    pub fn menu(&self, ui: &mut Ui) -> Option<EcoString> {
        let mut chosen = self.chosen.clone();
        if !self.offered.is_empty() {
            ui.menu_button("Language", |ui| {
                ui.radio_value(&mut chosen, EcoString::new(), "As written");
                for tag in &self.offered {
                    let name = own_name(tag);
                    ui.radio_value(&mut chosen, tag.clone(), widgets::in_visual_order(&name));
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
