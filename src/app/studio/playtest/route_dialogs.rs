//! Naming a new route, and looking over one that has changed.

use egui::{Context, Id, Key, RichText, ScrollArea, TextEdit};
use rea_analysis::Difference;

use crate::app::theme::{self, desk};
use crate::app::widgets;

/// More lines than this would be slow to lay out, and are only counted.
const MOST_SHOWN: usize = 400;

pub struct Naming {
    name: String,
    complaint: Option<String>,
    wants_focus: bool,
}

impl Naming {
    pub fn new(name: String) -> Self {
        Self { name, complaint: None, wants_focus: true }
    }

    pub fn complain(&mut self, cause: &str) {
        (self.complaint, self.wants_focus) = (Some(widgets::sentence(cause)), true);
    }

    /// Once it is answered: the name, or `None` for a refusal.
    pub fn ui(&mut self, ctx: &Context) -> Option<Option<String>> {
        let shown = theme::modal(ctx, Id::unique("route name")).show(ctx, |ui| {
            ui.set_width(desk::DIALOG_WIDTH);
            ui.heading("Record this reading");
            let label = ui.label("Name of the route");
            let field = ui.add(TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY));
            let field = field.labelled_by(label.id);
            let is_entered = field.lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
            if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
                field.request_focus();
            }
            if let Some(complaint) = &self.complaint {
                ui.colored_label(theme::palette(ctx).error, complaint);
            }
            ui.add_space(desk::GAP);
            let buttons = ui.horizontal(|ui| {
                let records = widgets::primary(ui, "Record").clicked() || is_entered;
                let cancels = ui.button("Cancel").clicked();
                (records || cancels).then(|| records.then(|| self.name.trim().to_owned()))
            });
            buttons.inner
        });
        let is_closed = shown.should_close();
        shown.inner.or(is_closed.then_some(None)).inspect(|_| ctx.request_repaint())
    }
}

#[derive(Clone, Copy)]
pub enum Review {
    Accept,
    Open,
    Close,
}

pub fn review(ctx: &Context, name: &str, differences: &[Difference]) -> Option<Review> {
    let palette = theme::palette(ctx);
    let shown = theme::modal(ctx, Id::unique("route review")).show(ctx, |ui| {
        ui.set_width(desk::FORM_WIDTH);
        ui.heading(format!("“{name}” reads differently"));
        let height = ctx.content_rect().height() * desk::SAVES_HEIGHT_SHARE;
        ScrollArea::vertical().max_height(height).auto_shrink([false, true]).show(ui, |ui| {
            for difference in differences.iter().take(MOST_SHOWN) {
                ui.label(match difference {
                    Difference::Same(line) => RichText::new(line.trim()).weak(),
                    Difference::Lost(line) => {
                        RichText::new(format!("Was: {}", line.trim())).color(palette.error)
                    }
                    Difference::New(line) => {
                        RichText::new(format!("Now: {}", line.trim())).color(palette.accent)
                    }
                    Difference::Gap => RichText::new("…").weak(),
                });
            }
            if differences.len() > MOST_SHOWN {
                ui.weak(format!("and {} more lines", differences.len() - MOST_SHOWN));
            }
        });
        ui.add_space(desk::GAP);
        let buttons = ui.horizontal(|ui| {
            let accept = widgets::primary(ui, "Accept the new text").clicked();
            let open = ui.button("Open in the preview").clicked();
            let close = ui.button("Close").clicked();
            let answers = [(accept, Review::Accept), (open, Review::Open), (close, Review::Close)];
            answers.into_iter().find_map(|(is_given, answer)| is_given.then_some(answer))
        });
        buttons.inner
    });
    let answer = shown.inner.or(shown.should_close().then_some(Review::Close));
    answer.inspect(|_| ctx.request_repaint())
}
