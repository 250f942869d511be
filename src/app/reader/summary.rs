//! What a reader is told about a save.

use ecow::EcoString;
use egui::{RichText, TextWrapMode, Ui};
use jiff::Timestamp;
use rea_engine::story::Save;

use crate::app::dates::when;
use crate::app::host::Host;
use crate::app::theme::{Face, desk};
use crate::app::widgets;

pub struct SaveSummary {
    /// Empty for the autosave.
    pub name: EcoString,
    saved_at: Timestamp,
    chapter: EcoString,
    excerpt: EcoString,
}

impl SaveSummary {
    pub fn of(save: &Save) -> Self {
        let Save { name, saved_at, chapter, excerpt, .. } = save;
        Self {
            name: name.clone(),
            saved_at: *saved_at,
            chapter: chapter.clone(),
            excerpt: excerpt.clone(),
        }
    }

    pub fn ui(&self, ui: &mut Ui, host: &Host) {
        let time = when(self.saved_at, &host.now());
        let place =
            if self.chapter.is_empty() { time } else { format!("{} · {time}", self.chapter) };
        widgets::story_label(ui, RichText::new(place).weak(), TextWrapMode::Wrap);
        if !self.excerpt.is_empty() {
            let is_whole = self.excerpt.ends_with(|c: char| !c.is_alphanumeric() && c != ' ');
            let excerpt = format!("{}{}", self.excerpt.trim_end(), if is_whole { "" } else { "…" });
            let font = Face::Serif.italic(desk::EXCERPT_SIZE);
            widgets::story_label(ui, RichText::new(excerpt).font(font), TextWrapMode::Wrap);
        }
    }
}
