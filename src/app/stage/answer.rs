//! The field in which a reader types an answer, and the button that picks a picture for one.

use std::path::PathBuf;

use ecow::EcoString;
use egui::{Button, FontId, Id, RichText, Sides, TextBuffer, TextEdit, Ui, vec2};
use rea_engine::session::{AnswerField, AnswerKind};

use super::lock_host::LockHost;
use crate::app::host::Host;
use crate::app::theme::{self, desk, page};
use crate::app::widgets;
use crate::app::work::{Task, finished};

const LONGEST_ANSWER: usize = 2_000;

/// The field as it is to be drawn in this frame.
pub struct Question<'a> {
    pub field: &'a AnswerField,
    /// The answer that is being tried on a sealed lock.
    pub trying: Option<&'a str>,
    pub id: Id,
    pub em: f32,
    pub may_focus: bool,
}

#[derive(Default)]
pub struct AnswerForm {
    text: String,
    /// What is said about the last answer.
    remark: Option<String>,
    wants_focus: bool,
    dialog: Option<Task<Option<PathBuf>>>,
}

impl AnswerForm {
    pub fn new(wants_focus: bool) -> Self {
        Self { wants_focus, ..Self::default() }
    }

    pub fn is_choosing_picture(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn remark(&mut self, remark: &str) {
        self.remark = Some(remark.into());
        self.wants_focus = true;
    }

    /// Puts back an answer that could not be tried.
    pub fn offer_again(&mut self, answer: &str, reason: &str) {
        self.text = answer.into();
        self.remark(&widgets::sentence(reason));
    }

    /// Returns the answer to send.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        question: &Question,
        lock_host: &mut LockHost,
        host: &Host,
    ) -> Option<EcoString> {
        let takes_focus = std::mem::take(&mut self.wants_focus) && question.may_focus;
        let answer = match question.field.kind {
            AnswerKind::Picture => self.picture(ui, takes_focus, host),
            AnswerKind::Lock => return self.lock(ui, question, lock_host, takes_focus),
            AnswerKind::Text => self.field(ui, question, takes_focus),
        };
        if let Some(remark) = &self.remark {
            warn(ui, remark);
        } else if let Some(hint) = &question.field.hint {
            ui.weak(hint);
        }
        answer
    }

    /// Skipping a lock has its own button, so that a stray Enter cannot do it.
    fn lock(
        &mut self,
        ui: &mut Ui,
        question: &Question,
        lock_host: &mut LockHost,
        takes_focus: bool,
    ) -> Option<EcoString> {
        let is_free = question.trying.is_none();
        if lock_host.is_needed && ui.add_enabled_ui(is_free, |ui| lock_host.ui(ui)).inner {
            self.wants_focus = true;
            ui.request_repaint();
        }
        let answer = ui.add_enabled_ui(is_free, |ui| self.field(ui, question, takes_focus)).inner;
        let state = |ui: &mut Ui| match &self.remark {
            _ if !is_free => widgets::status(ui, RichText::new("Trying your answer…").weak()),
            Some(remark) => warn(ui, remark),
            None => _ = ui.weak("The right answer opens this."),
        };
        let pass = |ui: &mut Ui| ui.add_enabled(is_free, Button::new("Go on without it")).clicked();
        let passed = Sides::new().shrink_left().wrap().show(ui, state, pass).1;
        answer.or(passed.then(EcoString::new))
    }

    fn field(&mut self, ui: &mut Ui, question: &Question, takes_focus: bool) -> Option<EcoString> {
        let &Question { field, mut trying, id, em, .. } = question;
        let label = field.label.as_str();
        let may_skip = field.can_skip && field.kind == AnswerKind::Text;
        let face = theme::look(ui.ctx()).typeset.face;
        let font =
            |italic| FontId::new(page::OPTION.size * em * face.scale(), face.family(false, italic));
        let margin = page::PADDING * em;
        let height = ui.fonts_mut(|fonts| fonts.row_height(&font(false))) + 2.0 * margin.y;

        let row = ui.horizontal(|ui| {
            let button = vec2(desk::ANSWER_BUTTON_WIDTH, height.round());
            let buttons =
                (button.x + ui.spacing().item_spacing.x) * if may_skip { 2.0 } else { 1.0 };
            let text: &mut dyn TextBuffer = match &mut trying {
                Some(answer) => answer,
                None => &mut self.text,
            };
            let field = TextEdit::singleline(text)
                .id(id)
                .font(font(false))
                .hint_text(RichText::new(label).font(font(true)))
                .char_limit(LONGEST_ANSWER)
                .margin(margin);
            let field = ui.add_sized(vec2(ui.available_width() - buttons, button.y), field);
            let pressed =
                ui.add_sized(button, |ui: &mut Ui| widgets::primary(ui, "Send")).clicked();
            let skipped = may_skip && ui.add_sized(button, Button::new("Skip")).clicked();
            (field.accessible_name(label), skipped, pressed)
        });
        let (field, skipped, pressed) = row.inner;
        let entered = widgets::is_entered(&field);
        let is_blank = self.text.trim().is_empty();
        if field.changed() {
            self.remark = None;
        }
        if skipped || ((entered || pressed) && (may_skip || !is_blank)) {
            let typed = std::mem::take(&mut self.text);
            return Some(if skipped { "" } else { typed.trim() }.into());
        }
        if takes_focus || entered || pressed {
            field.request_focus();
        }
        None
    }

    fn picture(&mut self, ui: &mut Ui, takes_focus: bool, host: &Host) -> Option<EcoString> {
        let buttons =
            ui.horizontal(|ui| (widgets::primary(ui, "Choose a picture…"), ui.button("Skip")));
        let (choose, skip) = buttons.inner;
        if takes_focus {
            choose.request_focus();
        }
        if choose.clicked() && self.dialog.is_none() {
            let dialogs = host.platform.dialogs.clone();
            self.dialog = Some(Task::spawn(&host.ctx, move || dialogs.picture()));
        }
        match finished(&mut self.dialog).inspect(|_| ui.request_repaint()) {
            Some(Ok(path)) => return Some(path?.file_name()?.to_string_lossy().into()),
            Some(Err(message)) => self.remark = Some(widgets::sentence(&message)),
            None => {}
        }
        skip.clicked().then(EcoString::new)
    }
}

fn warn(ui: &mut Ui, remark: &str) {
    widgets::status(ui, RichText::new(remark).color(theme::palette(ui.ctx()).warning));
}
