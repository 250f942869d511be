//! What a reader is told about a save.

use ecow::EcoString;
use egui::{FontId, RichText, TextWrapMode, Ui};
use jiff::{Timestamp, ZonedDateTime};
use rea_engine::story::Save;

use crate::app::host::Host;
use crate::app::theme::{Face, desk};
use crate::app::widgets;

pub struct Bookmark {
    /// Empty for the autosave.
    pub name: EcoString,
    saved_at: Timestamp,
    chapter: EcoString,
    excerpt: EcoString,
}

impl Bookmark {
    pub fn of(save: Save) -> Self {
        let Save { name, saved_at, chapter, excerpt, .. } = save;
        Self { name, saved_at, chapter, excerpt }
    }

    pub fn ui(&self, ui: &mut Ui, host: &Host) {
        let time = when(self.saved_at, &host.now());
        let place =
            if self.chapter.is_empty() { time } else { format!("{} · {time}", self.chapter) };
        widgets::story_label(ui, RichText::new(place).weak(), TextWrapMode::Wrap);
        if !self.excerpt.is_empty() {
            let is_whole = self.excerpt.ends_with(|c: char| !c.is_alphanumeric() && c != ' ');
            let excerpt = format!("{}{}", self.excerpt.trim_end(), if is_whole { "" } else { "…" });
            let font = FontId::new(desk::EXCERPT_SIZE, Face::Serif.family(false, true));
            widgets::story_label(ui, RichText::new(excerpt).font(font), TextWrapMode::Wrap);
        }
    }
}

pub fn when(moment: Timestamp, now: &ZonedDateTime) -> String {
    let moment = moment.to_zoned_datetime(now.time_zone().clone());
    let pattern = match moment.date() {
        day if day == now.date() => "Today, %H:%M",
        day if now.date().yesterday().is_ok_and(|it| it == day) => "Yesterday, %H:%M",
        _ => "%-d %B %Y, %H:%M",
    };
    moment.strftime(pattern).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_are_those_of_the_readers_time_zone() {
        let now: ZonedDateTime = "2026-03-02T00:30[+02:00]".parse().unwrap();
        let at = |moment: &str| when(moment.parse().unwrap(), &now);
        assert_eq!(at("2026-03-01T22:10Z"), "Today, 00:10");
        assert_eq!(at("2026-03-01T21:10Z"), "Yesterday, 23:10");
        assert_eq!(at("2026-02-03T09:00Z"), "3 February 2026, 11:00");
    }
}
