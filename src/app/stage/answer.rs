//! The field in which a reader types an answer, and the button that picks a picture for one.

use std::path::PathBuf;

use ecow::EcoString;
use egui::{Button, FontId, Id, Key, RichText, Sides, TextEdit, Ui, vec2};
use rea_engine::program::{Block, Value};
use rea_engine::runtime::{Input, InputKind, Prompt, Reading};

use super::lock_host::LockHost;
use super::views::Place;
use crate::app::host::Host;
use crate::app::theme::{self, desk, page};
use crate::app::widgets;
use crate::app::work::{Task, finished};

const LONGEST_ANSWER: usize = 2_000;
const NOTHING_HAPPENS: &str = "Nothing comes of that. Try other words.";
const WRONG_ANSWER: &str = "That does not open it. Try another answer.";

#[derive(Default)]
pub struct AnswerForm {
    text: String,
    /// An answer whose outcome is still to be seen.
    sent: Option<EcoString>,
    /// What is said about the last answer.
    remark: Option<String>,
    wants_focus: bool,
    /// Tells its field from those of the stages beside it.
    pub stage_number: usize,
    dialog: Option<Task<Option<PathBuf>>>,
    /// The answer on show is being tried on a sealed lock.
    is_trying: bool,
    pub lock_host: LockHost,
}

impl AnswerForm {
    /// Whether the reader is kept waiting by the computer.
    pub fn is_busy(&self) -> bool {
        self.dialog.is_some() || self.is_trying
    }

    /// Shows `answer` as being tried, until one is sent or the reading moves.
    pub fn note_trying(&mut self, answer: &str) {
        (self.text, self.remark, self.is_trying) = (answer.into(), None, true);
    }

    /// Leaves the answer on show, to be sent again.
    pub fn note_untried(&mut self, reason: String) {
        (self.remark, self.is_trying, self.wants_focus) = (Some(reason), false, true);
    }

    pub fn is_trying(&self) -> bool {
        self.is_trying
    }

    pub fn note_sent(&mut self, answer: &EcoString) {
        self.sent = Some(answer.clone());
        if std::mem::take(&mut self.is_trying) {
            self.text.clear();
        }
    }

    /// Call it whenever the reading has come to a prompt.
    pub fn arrive(&mut self, before: Option<&Place>, now: &Place, reading: &Reading) {
        let sent = self.sent.take();
        if before.is_none_or(|before| !before.is_same_turn(now)) {
            // Beside options, the digits must go on picking those.
            let (wants_focus, lock_host) =
                (reading.offers().is_empty(), std::mem::take(&mut self.lock_host));
            *self = Self { wants_focus, lock_host, ..Self::default() };
        }
        let Some((sent, before)) = sent.filter(|it| !it.is_empty()).zip(before) else { return };
        let only_echoed = now.blocks == before.blocks + 1
            && reading.page().last() == Some(&Block::Answer(sent.clone()));
        let remark = match (kind(&before.prompt), &now.prompt) {
            (Some(InputKind::Code { expected, .. }), prompt)
                if *prompt == before.prompt && !expected.is_undefined() =>
            {
                "That is not the right code. Try again, or skip it."
            }
            (_, prompt)
                if matches!(
                    kind(prompt),
                    Some(InputKind::Lock { after_wrong_answer: true, .. })
                ) =>
            {
                WRONG_ANSWER
            }
            (Some(InputKind::Action), Prompt::Choice) if only_echoed => NOTHING_HAPPENS,
            (None, _) if now.is_same_turn(before) => NOTHING_HAPPENS,
            _ => return,
        };
        (self.remark, self.wants_focus) = (Some(remark.into()), true);
    }

    /// Without an `input`, it is the field of a menu. Returns the answer to send.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        input: Option<&Input>,
        em: f32,
        may_focus: bool,
        host: &Host,
    ) -> Option<EcoString> {
        let takes_focus = std::mem::take(&mut self.wants_focus) && may_focus;
        let kind = input.map(|input| &input.kind);
        let answer = match kind {
            Some(InputKind::Picture) => self.picture(ui, takes_focus, host),
            Some(InputKind::Lock { .. }) => return self.lock(ui, input, em, takes_focus),
            _ => self.field(ui, input, em, takes_focus),
        };
        if let Some(remark) = &self.remark {
            widgets::status(ui, RichText::new(remark).color(theme::palette(ui.ctx()).warning));
        } else if let Some(InputKind::Number { min, max }) = kind {
            ui.weak(bounds(min, max));
        }
        answer
    }

    /// Going past a lock has a button of its own, so that a stray Enter cannot do it.
    fn lock(
        &mut self,
        ui: &mut Ui,
        input: Option<&Input>,
        em: f32,
        takes_focus: bool,
    ) -> Option<EcoString> {
        let is_free = !self.is_trying;
        if self.lock_host.is_needed && ui.add_enabled_ui(is_free, |ui| self.lock_host.ui(ui)).inner
        {
            self.wants_focus = true;
            ui.request_repaint();
        }
        let answer = ui.add_enabled_ui(is_free, |ui| self.field(ui, input, em, takes_focus)).inner;
        let state = |ui: &mut Ui| match &self.remark {
            _ if !is_free => widgets::status(ui, RichText::new("Trying your answer…").weak()),
            Some(remark) => {
                widgets::status(ui, RichText::new(remark).color(theme::palette(ui.ctx()).warning));
            }
            None => _ = ui.weak("The right answer opens this."),
        };
        let pass = |ui: &mut Ui| ui.add_enabled(is_free, Button::new("Go on without it")).clicked();
        let passed = Sides::new().shrink_left().wrap().show(ui, state, pass).1;
        answer.or(passed.then(EcoString::new))
    }

    fn field(
        &mut self,
        ui: &mut Ui,
        input: Option<&Input>,
        em: f32,
        takes_focus: bool,
    ) -> Option<EcoString> {
        let (usual_label, may_skip) = match input.map(|input| &input.kind) {
            None => ("What do you do?", false),
            Some(InputKind::Action) => ("What do you do?", true),
            Some(InputKind::Code { sensor, .. }) if sensor == "listen" => {
                ("What do you say?", true)
            }
            Some(InputKind::Code { .. }) => ("Type the code", true),
            Some(_) => ("Your answer", false),
        };
        let placeholder = input.map(|input| input.placeholder.as_str());
        let label = placeholder.filter(|it| !it.trim().is_empty()).unwrap_or(usual_label);
        let face = theme::look(ui.ctx()).typeset.face;
        let font =
            |italic| FontId::new(page::OPTION.size * em * face.scale(), face.family(false, italic));
        let margin = page::PADDING * em;
        let height = ui.fonts_mut(|fonts| fonts.row_height(&font(false))) + 2.0 * margin.y;

        let row = ui.horizontal(|ui| {
            let button = vec2(desk::ANSWER_BUTTON_WIDTH, height.round());
            let buttons =
                (button.x + ui.spacing().item_spacing.x) * if may_skip { 2.0 } else { 1.0 };
            let field = TextEdit::singleline(&mut self.text)
                .id(Id::unique(("answer", self.stage_number)))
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
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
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
            let dialogs = host.machine.dialogs.clone();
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

fn kind(prompt: &Prompt) -> Option<&InputKind> {
    if let Prompt::Input(input) = prompt { Some(&input.kind) } else { None }
}

fn bounds(min: &Value, max: &Value) -> String {
    match (min.is_undefined(), max.is_undefined()) {
        (false, false) => format!("A number from {min} to {max}"),
        (false, true) => format!("A number, {min} or more"),
        (true, false) => format!("A number, {max} or less"),
        (true, true) => "A number".into(),
    }
}
