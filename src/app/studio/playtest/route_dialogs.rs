//! Naming a new route, and looking over one that has changed.

use egui::{Context, RichText, ScrollArea, TextEdit};
use rea_analysis::Difference;

use crate::app::dialog::{self, Dialog};
use crate::app::theme::{self, desk};
use crate::app::widgets;

/// More lines than this would be slow to lay out, and are only counted.
const MOST_SHOWN: usize = 400;

pub struct Naming {
    name: String,
    warning: Option<String>,
    wants_focus: bool,
}

impl Naming {
    pub fn new(name: String) -> Self {
        Self { name, warning: None, wants_focus: true }
    }

    pub fn warn(&mut self, cause: &str) {
        self.warning = Some(widgets::sentence(cause));
        self.wants_focus = true;
    }

    /// `Some` once the dialog is closed: the name, or `None` if it was cancelled.
    pub fn ui(&mut self, ctx: &Context) -> Option<Option<String>> {
        let shown = Dialog::new("Record this reading").show(ctx, |ui| {
            let label = ui.label("Name of the route");
            let field = ui.add(TextEdit::singleline(&mut self.name).desired_width(f32::INFINITY));
            let field = field.labelled_by(label.id);
            let is_entered = widgets::is_entered(&field);
            if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
                field.request_focus();
            }
            if let Some(warning) = &self.warning {
                widgets::error_label(ui, warning);
            }
            let answer = dialog::answers(ui, true, &[("Record", true), ("Cancel", false)]);
            is_entered.then_some(true).or(answer)
        });
        let records = shown.or(false).inspect(|_| ctx.request_repaint())?;
        Some(records.then(|| self.name.trim().to_owned()))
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
    let title = format!("“{name}” reads differently");
    let shown = Dialog::new(&title).width(desk::FORM_WIDTH).show(ctx, |ui| {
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
        let answers = [
            ("Accept the new text", Review::Accept),
            ("Open in the preview", Review::Open),
            ("Close", Review::Close),
        ];
        dialog::answers(ui, true, &answers)
    });
    shown.or(Review::Close)
}
