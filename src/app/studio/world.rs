//! The World tab, where a writer plays the part of the clock, the sensors and the events.

use egui::{CollapsingHeader, ComboBox, Frame, ScrollArea, Sides, Ui, vec2};
use icu::locale::Locale;
use jiff::civil::DateTime;
use rea_analysis::senses::{COMMON_SENSES, SENSES, Sense};
use rea_analysis::typed_value;
use rea_engine::program::{BUILT_IN_EVENTS, Name, Program, Value};
use rea_engine::runtime::{Action, World};

use super::preview::Preview;
use super::stand_ins::StandIns;
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::world::Field;
use crate::app::{dialog, widgets};

/// When a typed value takes effect.
#[derive(Clone, Copy, Default, PartialEq)]
enum Since {
    #[default]
    Start,
    Now,
}

#[derive(Clone, Copy)]
enum Setting {
    Clock,
    Role,
    Language,
    Sense(&'static Sense),
}

const SETTINGS: usize = 3 + SENSES.len();

#[derive(Default)]
pub struct WorldPanel {
    since: Since,
    /// For each `Since`, so that text typed for one is never taken for the other.
    fields: [[Field; SETTINGS]; 2],
    stand_ins: [StandIns; 2],
    event: Option<Name>,
    event_value: Field,
}

impl WorldPanel {
    pub fn ui(&mut self, ui: &mut Ui, preview: &mut Preview, host: &Host) {
        let Some(reading) = preview.stage().map(|stage| stage.reading()) else { return };
        let (program, now) = (reading.program().clone(), reading.world.clone());
        ScrollArea::vertical().id_salt("world").auto_shrink(false).show(ui, |ui| {
            Frame::NONE.inner_margin(vec2(desk::INSET, desk::ROW_MARGIN)).show(ui, |ui| {
                ui.spacing_mut().item_spacing = vec2(desk::GAP, desk::ROW_MARGIN);
                ui.spacing_mut().button_padding = desk::TOOL_PADDING;
                if let Some(event) = self.event(ui, &program, &now) {
                    preview.ask_for(event);
                    ui.request_repaint();
                }
                ui.separator();
                let since = self.since;
                self.choose_since(ui);
                ui.push_id(since as usize, |ui| {
                    self.values(ui, since, (&program, &now), preview, host);
                });
            });
        });
    }

    fn event(&mut self, ui: &mut Ui, program: &Program, world: &World) -> Option<Action> {
        let mut is_fired = false;
        spread(ui, 2, |ui, index| match index {
            0 => choose_event(ui, &mut self.event, program),
            _ => {
                let entry = |ui: &mut Ui| self.event_value.entry(ui, "With the value", "none");
                let fire = |ui: &mut Ui| {
                    ui.add_enabled(self.event.is_some(), egui::Button::new("Fire")).clicked()
                };
                let (is_entered, is_clicked) = Sides::new().shrink_left().show(ui, entry, fire);
                is_fired = is_entered || is_clicked;
            }
        });
        let name = self.event.clone().filter(|_| is_fired)?;
        let value = typed_value(self.event_value.text(), world);
        ui.request_repaint();
        let value =
            self.event_value.check(value.map_err(|message| widgets::plain_message(&message)))?;
        Some(Action::Event { name, value })
    }

    fn choose_since(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.radio_value(&mut self.since, Since::Start, "From the start");
            ui.radio_value(&mut self.since, Since::Now, "From now on");
        });
        let meaning = match self.since {
            Since::Start => "The story starts in this world, and your choices are made again.",
            Since::Now => "A change is a step, like a choice: the story notices it happen.",
        };
        dialog::hint(ui, meaning);
    }

    fn values(
        &mut self,
        ui: &mut Ui,
        since: Since,
        (program, now): (&Program, &World),
        preview: &mut Preview,
        host: &Host,
    ) {
        let mut settings = vec![Setting::Clock, Setting::Role];
        let (common, rare) = SENSES.split_at(COMMON_SENSES);
        settings.extend(common.iter().map(Setting::Sense));
        // A reading keeps the language that it started in.
        settings.extend((since == Since::Start).then_some(Setting::Language));
        let first_rare = settings.len();
        settings.extend(rare.iter().map(Setting::Sense));
        let (world, clock) = match since {
            Since::Start => (preview.first_world().clone(), preview.clock()),
            Since::Now => (now.clone(), Some(now.now)),
        };
        let changed = self.stand_ins[since as usize].ui(ui, &program.details, &world);
        match (changed, since) {
            // The world accepts any value as a reply, so this cannot fail.
            (Some((key, value)), Since::Start) => _ = preview.first_world_mut().set(&key, value),
            (Some((key, value)), Since::Now) => preview.ask_for(Action::SetWorld { key, value }),
            (None, _) => {}
        }
        let mut cell = |ui: &mut Ui, index: usize| {
            let (setting, field) = (settings[index], &mut self.fields[since as usize][index]);
            let (label, hint, value) = setting.describe(program, &world, clock);
            if let Some(typed) = field.ui(ui, label, &hint, &value) {
                field.check(setting.change(&typed, since, preview, host));
            }
        };
        spread(ui, first_rare, &mut cell);
        CollapsingHeader::new("More sensors").show_unindented(ui, |ui| {
            spread(ui, rare.len(), |ui, index| cell(ui, first_rare + index));
        });
    }
}

impl Setting {
    /// Its label, its hint and its value.
    fn describe(
        self,
        program: &Program,
        world: &World,
        clock: Option<DateTime>,
    ) -> (&'static str, String, String) {
        let text = |name: &Option<Name>| name.as_deref().unwrap_or_default().to_owned();
        match self {
            Self::Clock => {
                let spelt =
                    |it: DateTime| format!("{} {:02}:{:02}", it.date(), it.hour(), it.minute());
                ("Clock", "the real time".into(), clock.map(spelt).unwrap_or_default())
            }
            Self::Role => {
                let roles = program.catalog.cards.values().filter(|card| card.it.kind == "role");
                let roles: Vec<_> = roles.map(|card| card.it.id.as_str()).collect();
                let hint = match roles.is_empty() {
                    true => "every role".into(),
                    false => format!("e.g. {}", roles.join(" or ")),
                };
                ("Role", hint, text(&world.role))
            }
            Self::Language => ("Language", "the story’s own".into(), text(&world.language)),
            Self::Sense(sense) => (sense.label, sense.hint.into(), sense.spell(world)),
        }
    }

    fn change(
        self,
        typed: &str,
        since: Since,
        preview: &mut Preview,
        host: &Host,
    ) -> Result<(), String> {
        let given = Some(typed).filter(|typed| !typed.is_empty());
        let (key, value) = match self {
            Self::Clock => {
                let clock = given.map(|typed| read_clock(typed, host)).transpose()?;
                if since == Since::Start {
                    preview.set_clock(clock, host);
                    return Ok(());
                }
                ("time", Value::DateTime(clock.unwrap_or_else(|| host.now().datetime()).into()))
            }
            Self::Language => {
                let tag = given.map(|typed| typed.replace('_', "-").parse::<Locale>()).transpose();
                let tag = tag.map_err(|_| "Give a language tag, such as de or pt-BR.")?;
                preview.first_world_mut().language = tag.map(|tag| tag.to_string().into());
                return Ok(());
            }
            Self::Role => ("role", given.map(Value::from).into()),
            Self::Sense(sense) => (sense.key, sense.read(typed)?),
        };
        match since {
            Since::Start => {
                let set = preview.first_world_mut().set(key, value);
                set.map_err(|it| widgets::plain_message(&it.message))?;
            }
            Since::Now => preview.ask_for(Action::SetWorld { key: key.into(), value }),
        }
        Ok(())
    }
}

/// A date, a date with a time, or a time today.
fn read_clock(typed: &str, host: &Host) -> Result<DateTime, String> {
    let today = |typed: &str| format!("{} {typed:0>5}", host.now().datetime().date()).parse();
    let clock = typed.parse().or_else(|_| today(typed));
    clock.map_err(|_| "Give a date, a time or both, such as 2026-12-24 18:30.".into())
}

fn choose_event(ui: &mut Ui, chosen: &mut Option<Name>, program: &Program) {
    ui.horizontal(|ui| {
        let label = ui.label("Event");
        ui.add_space(desk::WORLD_LABEL - label.rect.width());
        let list = ComboBox::from_id_salt("event").width(ui.available_width()).truncate();
        let list = list.selected_text(chosen.as_deref().unwrap_or("Choose…")).show_ui(ui, |ui| {
            let own = program.catalog.events();
            let others = BUILT_IN_EVENTS.iter().copied().map(Name::from);
            let others = others.filter(|event| !own.contains(event)).collect();
            for (title, events) in [("In this story", own), ("Built in", others)] {
                if !events.is_empty() {
                    dialog::hint(ui, title);
                }
                for event in events {
                    ui.selectable_value(chosen, Some(event.clone()), event.as_str());
                }
            }
        });
        list.response.labelled_by(label.id);
    });
}

/// Lays out `count` cells in rows of two, or of one where the pane is narrow.
fn spread(ui: &mut Ui, count: usize, mut cell: impl FnMut(&mut Ui, usize)) {
    let across = if ui.available_width() < 2.0 * desk::WORLD_COLUMN { 1 } else { 2 };
    for first in (0..count).step_by(across) {
        ui.columns(across, |columns| {
            for (ui, index) in columns.iter_mut().zip(first..count) {
                ui.push_id(index, |ui| cell(ui, index));
            }
        });
    }
}
