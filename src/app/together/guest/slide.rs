//! What a reader sees while the class decides: the newest text, and its options to vote on.

use egui::{Button, Frame, RichText, ScrollArea, TextWrapMode, Ui, vec2};
use rea_net::Slide;

use crate::app::theme::{Face, desk, group};
use crate::app::together::parts;
use crate::app::widgets;

/// Returns the option that the reader votes for.
pub fn ui(ui: &mut Ui, slide: &Slide) -> Option<usize> {
    let text = |words: &str| RichText::new(words).font(Face::Serif.font(group::STRIP_TITLE));
    let column = |ui: &mut Ui| {
        ui.reset_style();
        for words in slide.words() {
            widgets::story_label(ui, text(&words), TextWrapMode::Wrap);
            ui.add_space(group::TALLY_GAP);
        }
        let mut picked = None;
        for (index, label) in slide.options.iter().enumerate() {
            let option = Button::new(text(&widgets::in_visual_order(label))).wrap();
            let option = option
                .selected(slide.picked == Some(index))
                .min_size(vec2(ui.available_width(), 0.0));
            if ui.add_enabled(slide.is_open, option).clicked() {
                picked = Some(index);
            }
        }
        let state = match slide.outcome() {
            Some(outcome) => outcome,
            None if slide.has_ended => "The End".into(),
            None if slide.is_open => String::new(),
            None => "The host goes on from here.".into(),
        };
        widgets::status(ui, RichText::new(state).weak());
        picked
    };
    let area = ScrollArea::vertical().id_salt(slide.number).auto_shrink(false);
    let margin = Frame::NONE.inner_margin(desk::GAP);
    area.show(ui, |ui| margin.show(ui, |ui| parts::centred(ui, group::STRIP_WIDTH, column)).inner)
        .inner
}
