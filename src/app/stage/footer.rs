//! Whatever a prompt shows under the text besides options.

use egui::{FontId, RichText, Ui};
use rea_engine::runtime::{Action, Prompt, Reading};

use super::Cue;
use super::answer::AnswerForm;
use super::views::Views;
use crate::app::host::Host;
use crate::app::page::Column;
use crate::app::theme::{Face, desk, page};
use crate::app::widgets;

pub struct Footer<'a> {
    pub reading: &'a Reading,
    pub views: &'a Views,
    pub column: Column,
    pub takes_keys: bool,
    pub host: &'a Host,
}

impl Footer<'_> {
    pub fn ui(&self, ui: &mut Ui, form: &mut AnswerForm) -> Option<Cue> {
        let input = match self.reading.prompt()? {
            Prompt::Input(input) => Some(&**input),
            Prompt::Choice if self.views.takes_text => None,
            Prompt::Choice if self.reading.can_skip() => {
                return ui.vertical_centered(move_on).inner;
            }
            Prompt::Choice | Prompt::Fetch(_) => return None,
            Prompt::Wait { skippable } => return self.waiting(ui, *skippable),
            Prompt::Group => return None,
            Prompt::End => return ending(ui, self.reading.company().is_none()),
        };
        let may_focus = self.takes_keys && !ui.ctx().text_edit_focused();
        let answer = form.ui(ui, input, self.column.em, may_focus, self.host)?;
        Some(Cue::Act(Action::Answer(answer)))
    }

    fn waiting(&self, ui: &mut Ui, skippable: bool) -> Option<Cue> {
        let shown = ui.vertical_centered(|ui| {
            let size = self.column.ems(page::CAPTION.size);
            let font = FontId::new(size, Face::Serif.family(false, true));
            widgets::status(ui, RichText::new("Waiting…").font(font).weak());
            skippable.then(|| move_on(ui))?
        });
        shown.inner
    }
}

fn move_on(ui: &mut Ui) -> Option<Cue> {
    ui.button("Move on").clicked().then_some(Cue::Act(Action::Skip))
}

fn ending(ui: &mut Ui, is_alone: bool) -> Option<Cue> {
    let shown = ui.vertical_centered(|ui| {
        ui.add_space(desk::ENDING_SPACE);
        let font = FontId::new(desk::ENDING_SIZE, Face::Serif.family(false, true));
        ui.label(RichText::new("The End").font(font));
        ui.add_space(desk::GAP);
        is_alone && widgets::primary(ui, "Read again").clicked()
    });
    shown.inner.then_some(Cue::ReadAgain)
}
