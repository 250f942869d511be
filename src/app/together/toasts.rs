//! Messages that show for a few seconds: reactions, and the outcomes of requests.

use ecow::EcoString;
use egui::{RichText, Ui};
use indexmap::IndexMap;
use rea_net::Status;

use super::parts;
use crate::app::theme::{desk, group};
use crate::app::widgets;

#[derive(Default)]
pub struct Toasts {
    /// The ids of the newest reaction and outcome seen. Those of the first frame are not shown.
    newest: Option<[Option<u64>; 2]>,
    /// Each reader's reaction, and when it expires by egui's clock.
    reactions: IndexMap<EcoString, (EcoString, f64)>,
    remark: Option<(String, f64)>,
}

impl Toasts {
    pub fn remark(&mut self, ui: &Ui, words: String) {
        self.remark = Some((words, ui.input(|input| input.time) + group::PASSING_SECONDS));
    }

    pub fn ui(&mut self, ui: &mut Ui, status: &Status, size: f32) {
        let now = ui.input(|input| input.time);
        self.take_in(ui, status, now);
        self.reactions.retain(|_, (_, until)| *until > now);
        self.remark.take_if(|(_, until)| *until <= now);
        let ends =
            self.reactions.values().map(|it| it.1).chain(self.remark.as_ref().map(|it| it.1));
        let Some(soonest) = ends.reduce(f64::min) else { return };
        let frame = ui.input(|input| input.predicted_dt);
        ui.request_repaint_after_secs((soonest - now) as f32 + frame);

        let mut alike: IndexMap<&EcoString, Vec<EcoString>> = IndexMap::new();
        for (reader, (text, _)) in &self.reactions {
            alike.entry(text).or_default().push(reader.clone());
        }
        parts::strip(ui, "passing", |ui| {
            if let Some((words, _)) = &self.remark {
                widgets::status(ui, RichText::new(words).size(size));
            }
            if !alike.is_empty() {
                ui.horizontal_wrapped(|ui| {
                    for (text, readers) in alike {
                        let text = widgets::in_visual_order(text);
                        let words = format!("{text} – {}", parts::names(&readers));
                        ui.label(RichText::new(words).size(size));
                        ui.add_space(desk::GAP);
                    }
                });
            }
        });
    }

    fn take_in(&mut self, ui: &Ui, status: &Status, now: f64) {
        if !status.has_begun {
            return;
        }
        let newest =
            [status.reactions.last().map(|it| it.id), status.outcome.as_ref().map(|it| it.0)];
        let [reaction, outcome] = self.newest.replace(newest).unwrap_or(newest);
        for new in status.reactions.iter().filter(|it| Some(it.id) > reaction) {
            let shown = (new.text.clone(), now + group::PASSING_SECONDS);
            self.reactions.insert(new.reader.clone(), shown);
        }
        if let Some((_, words)) = status.outcome.as_ref().filter(|(id, _)| Some(*id) != outcome) {
            self.remark(ui, words.to_string());
        }
    }
}
