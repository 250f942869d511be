//! Asks the reader for what their story would sense on a phone.

use std::collections::VecDeque;

use egui::{Sides, Ui};
use rea_analysis::Needs;
use rea_analysis::senses::{CODES, GESTURES, SENSES};
use rea_engine::program::{Program, Value};
use rea_engine::runtime::{Action, Prompt, Reading, World};

use super::Field;
use crate::app::command::AccessCommand;
use crate::app::dialog::{self, Dialog};
use crate::app::stage::Stage;
use crate::app::theme::desk;
use crate::app::widgets;

#[derive(Default)]
pub struct ReaderWorld {
    needs: Needs,
    /// What the reader has said. It holds for every reading until the story is closed.
    told: [Value; SENSES.len()],
    fields: [Field; SENSES.len()],
    codes: [Field; CODES.len()],
    is_open: bool,
    is_waiting: bool,
    /// The length of the page when the reader last answered a wait.
    answered_at: Option<usize>,
    /// A story takes one action at a time.
    due: VecDeque<Action>,
}

impl ReaderWorld {
    /// Learns what the story senses, which an opened lock may add to.
    pub fn find_needs(&mut self, program: &Program) {
        self.needs = Needs::of(program);
    }

    /// Call it with each reading's world before that runs.
    pub fn apply_to(&mut self, world: &mut World) {
        for (sense, value) in SENSES.iter().zip(&self.told) {
            // This cannot fail, as the value was checked when it was typed.
            _ = world.set(sense.key, value.clone());
        }
        self.due.clear();
        self.answered_at = None;
    }

    /// Like `apply_to`, for a group's reading, whose world only actions may change.
    pub fn tell_again(&mut self) {
        let told = SENSES.iter().zip(self.told.clone()).filter(|(_, value)| !value.is_undefined());
        let actions = told.map(|(sense, value)| Action::SetWorld { key: sense.key.into(), value });
        self.due = actions.collect();
        self.answered_at = None;
    }

    /// The command that opens the dialog, if the story has any use for it.
    pub fn command(&self) -> Option<AccessCommand> {
        let Needs { values, events, .. } = &self.needs;
        (!values.is_empty() || !events.is_empty()).then_some(AccessCommand::World)
    }

    pub fn open(&mut self) {
        self.is_open = true;
    }

    /// The fields for what the story requires, on the page before it starts.
    pub fn ask_required(&mut self, ui: &mut Ui) {
        let (required, mut world) = (self.needs.required.clone(), World::default());
        if required.is_empty() {
            return;
        }
        self.apply_to(&mut world);
        ui.add_space(desk::GAP);
        self.form(ui, &required, &world);
        ui.weak("You can change this later under World.");
    }

    /// Submits what was typed into `ask_required`, and returns whether it is all valid.
    pub fn submit_required(&mut self) -> bool {
        self.submit(&self.needs.required.clone())
    }

    /// Call it before the page is drawn. Returns whether the story was acted on.
    pub fn ui(&mut self, ui: &mut Ui, stage: &mut Stage) -> bool {
        if self.is_open {
            self.dialog(ui, &stage.reading().world);
        } else {
            self.ask_at_wait(ui, stage.reading());
        }
        if !self.due.is_empty() && stage.reading().request().is_none() {
            ui.request_repaint();
        }
        stage.reading().awaits_reader() && self.due.pop_front().is_some_and(|it| stage.act(it))
    }

    /// Asks for what the story waits for, in a strip that leaves the story's own hint in view.
    fn ask_at_wait(&mut self, ui: &mut Ui, reading: &Reading) {
        let mut awaited = self.needs.awaited.clone();
        // The prompt is gone for a frame at each clock tick, and the strip must not flicker.
        if let Some(prompt) = reading.prompt() {
            self.is_waiting = matches!(prompt, Prompt::Wait { .. });
        }
        let was_in_vain = self.answered_at == Some(reading.page().len());
        awaited.retain(|key| was_in_vain || !reading.world.has(key));
        if !self.is_waiting || (!was_in_vain && awaited.is_empty()) {
            return;
        }
        widgets::banner_panel(ui, "world").show(ui, |ui| {
            ui.vertical_centered(|ui| {
                ui.set_max_width(desk::DIALOG_WIDTH);
                ui.label(match was_in_vain {
                    true => "The story is still waiting. You can try something else.",
                    false => "The story is waiting for something this computer cannot sense.",
                });
                self.form(ui, &awaited, &reading.world);
                if widgets::primary(ui, "Tell the story").clicked() {
                    self.submit(&awaited);
                }
            });
        });
        if !self.due.is_empty() {
            self.answered_at = Some(reading.page().len());
        }
    }

    fn dialog(&mut self, ui: &Ui, world: &World) {
        let (values, events) = (self.needs.values.clone(), self.needs.events.clone());
        let shown = Dialog::new("The world around you").show(ui.ctx(), |ui| {
            ui.label("A phone would sense these things. Here, you tell the story yourself.");
            ui.add_space(desk::GAP);
            let event = dialog::scroll_area(ui, desk::SAVES_HEIGHT_SHARE).show(ui, |ui| {
                self.form(ui, &values, world);
                self.events(ui, &events)
            });
            ui.add_space(desk::GAP);
            (event.inner, widgets::primary(ui, "Done").clicked())
        });
        let (event, is_done) = shown.inner;
        // An event closes it too, so that the reader sees what comes of it.
        if is_done || shown.is_dismissed || event.is_some() {
            self.is_open = !self.submit(&values) && is_done;
            self.due.extend(event);
            ui.request_repaint();
        }
    }

    fn events(&mut self, ui: &mut Ui, wanted: &[&str]) -> Option<Action> {
        let mut fired = None;
        let codes = CODES.into_iter().zip(&mut self.codes);
        for ((event, label, hint, verb), field) in codes.filter(|(it, _)| wanted.contains(&it.0)) {
            let entry = |ui: &mut Ui| field.entry(ui, label, hint);
            let button = |ui: &mut Ui| ui.button(verb).clicked();
            let (entered, clicked) = Sides::new().shrink_left().show(ui, entry, button);
            if (entered || clicked) && !field.text().is_empty() {
                fired = Some((event, std::mem::take(field).text().into()));
            }
        }
        ui.horizontal_wrapped(|ui| {
            for (event, label, strength) in GESTURES {
                if wanted.contains(&event) && ui.button(label).clicked() {
                    fired = Some((event, strength.map(Value::Int).into()));
                }
            }
        });
        fired.map(|(name, value)| Action::Event { name: name.into(), value })
    }

    fn form(&mut self, ui: &mut Ui, keys: &[&str], world: &World) {
        for (index, sense) in SENSES.iter().enumerate().filter(|(_, it)| it.is_among(keys)) {
            let typed = self.fields[index].ui(ui, sense.label, sense.hint, &sense.spell(world));
            self.tell(index, typed);
        }
    }

    /// Submits what is still being typed, and returns whether it is all valid.
    fn submit(&mut self, keys: &[&str]) -> bool {
        let mut is_well = true;
        for (index, _) in SENSES.iter().enumerate().filter(|(_, it)| it.is_among(keys)) {
            let typed = self.fields[index].take_edit();
            self.tell(index, typed);
            is_well &= self.fields[index].error.is_none();
        }
        is_well
    }

    fn tell(&mut self, index: usize, typed: Option<String>) {
        let sense = &SENSES[index];
        if let Some(value) = typed.and_then(|it| self.fields[index].check(sense.read(&it))) {
            self.told[index] = value.clone();
            self.due.push_back(Action::SetWorld { key: sense.key.into(), value });
        }
    }
}
