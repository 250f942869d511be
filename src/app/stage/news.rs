//! What a screen reader says, unasked, when the story has moved.

use egui::{Rect, Sense, Ui};
use rea_engine::program::{Block, MediaKind, ParagraphKind, plain_text};
use rea_engine::runtime::{Prompt, Reading};

use super::views::Place;
use crate::app::theme::HAIRLINE;
use crate::app::widgets;

/// The rest is there to be read at the reader's own pace.
const MOST_BYTES: usize = 4_000;

#[derive(Default)]
pub struct News(String);

impl News {
    pub fn between(before: Option<&Place>, now: &Place, reading: &Reading) -> Self {
        let stayed = before.filter(|it| it.live_from == now.live_from && it.blocks <= now.blocks);
        let blocks = reading.page().iter().skip(stayed.map_or(now.live_from, |it| it.blocks));
        let mut text = String::new();
        for words in blocks.filter_map(words_of) {
            let room = MOST_BYTES.saturating_sub(text.len());
            if words.len() > room {
                return Self(text + &words[..words.floor_char_boundary(room)] + "…");
            }
            text = text + &words + "\n";
        }
        match reading.offers().len() {
            _ if text.is_empty() => {}
            _ if now.prompt == Prompt::End => text.push_str("The End"),
            0 => {}
            1 => text.push_str("1 option"),
            count => text.push_str(&format!("{count} options")),
        }
        Self(text)
    }

    /// It is always in the tree, since a live region is heard only when it changes.
    pub fn ui(&self, ui: &Ui, page: Rect) {
        let edge = page.with_min_y(page.bottom() - HAIRLINE);
        let region = ui.interact(edge, ui.make_persistent_id("news"), Sense::hover());
        widgets::announce_status(&region, &self.0);
    }
}

fn words_of(block: &Block) -> Option<String> {
    match block {
        Block::Paragraph(paragraph) => Some(match &paragraph.kind {
            ParagraphKind::Dialogue { speaker } => {
                format!("{speaker}: {}", plain_text(&paragraph.runs))
            }
            _ => plain_text(&paragraph.runs).into(),
        }),
        Block::Media(media) if media.kind != MediaKind::Audio => Some(media.text.to_string()),
        Block::Notice(text) => Some(text.to_string()),
        _ => None,
    }
    .filter(|words| !words.trim().is_empty())
}
