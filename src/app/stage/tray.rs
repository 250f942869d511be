//! The strip under the page, for what must stay in view however far the text is scrolled. It is
//! there only while it has something to hold.

use egui::{Align, Area, Button, DragAndDrop, Frame, Id, Label, Layout, Order, Panel, Rect};
use egui::{Rangef, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use rea_engine::runtime::Action;
use rea_engine::session::Countdown;

use super::Stage;
use crate::app::page::{Column, DraggedVerb};
use crate::app::theme::{self, desk};
use crate::app::widgets;

const HIGHEST_HINT: u8 = 9;

impl Stage {
    pub(super) fn tray(&mut self, ui: &mut Ui, column: Column) {
        let view = self.session.view();
        let (has_hints, has_belongings) = (view.has_hints, view.has_belongings());
        let has_tools = has_hints || has_belongings;
        if !has_tools && self.reading().time_limit().is_none() && view.verbs.is_empty() {
            return;
        }
        let pane = ui.available_rect_before_wrap();
        let column = Rangef::point(pane.center().x).expand(column.width / 2.0);
        let is_narrow = pane.width() < desk::NARROW_TRAY;
        let frame = Frame::NONE.fill(theme::palette(ui.ctx()).page).inner_margin(desk::TRAY_MARGIN);
        Panel::bottom("tray").resizable(false).frame(frame).show(ui, |ui| {
            let top = ui.max_rect().top();
            if is_narrow {
                self.under_the_text(ui, column);
            }
            if is_narrow && !has_tools {
                return;
            }
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if has_belongings {
                    with_stable_ids(ui, (self.number, "inventory"), |ui| self.inventory(ui, top));
                }
                if has_hints {
                    with_stable_ids(ui, (self.number, "hints"), |ui| self.hint_control(ui));
                }
                if !is_narrow {
                    self.under_the_text(ui, column);
                }
            });
        });
    }

    /// The timer and the verbs, in as much of the `column` as is free.
    fn under_the_text(&mut self, ui: &mut Ui, column: Rangef) {
        let has_verbs = !self.session.view().verbs.is_empty();
        if self.reading().time_limit().is_none() && !has_verbs {
            return;
        }
        let free = ui.available_rect_before_wrap();
        let room = Rect::from_x_y_ranges(column.intersection(free.x_range()), free.y_range());
        let rows = UiBuilder::new().max_rect(room).layout(Layout::top_down(Align::Min));
        ui.scope_builder(rows, |ui| {
            if let Some(countdown) = self.session.countdown() {
                with_stable_ids(ui, (self.number, "timer"), |ui| self.timer(ui, countdown));
            } else if self.reading().time_limit().is_some() {
                with_stable_ids(ui, (self.number, "no timer"), |ui| {
                    _ = ui.horizontal(|ui| self.stopped_timer(ui))
                });
            }
            if has_verbs {
                with_stable_ids(ui, (self.number, "verbs"), |ui| {
                    _ = ui.horizontal_wrapped(|ui| self.verbs(ui))
                });
            }
        });
    }

    fn hint_control(&mut self, ui: &mut Ui) {
        let name = |level| if level == 0 { "Off".into() } else { format!("Level {level}") };
        let button = ui.button(format!("Hints: {}", name(self.hint_level).to_lowercase()));
        let levels: Vec<String> = (0..=HIGHEST_HINT).map(name).collect();
        let picked = widgets::menu_at(&button, button.clicked(), levels.iter().map(String::as_str));
        if let Some(level) = picked.and_then(|index| u8::try_from(index).ok()) {
            self.hint_level = level;
            ui.request_repaint();
        }
    }

    fn timer(&mut self, ui: &mut Ui, countdown: Countdown) {
        let Countdown { left, total, is_running, has_started } = countdown;
        let (seconds, digits) = widgets::countdown_digits(left);
        let palette = theme::palette(ui.ctx());
        let (color, state) = match is_running {
            false if has_started => (palette.faint_ink, " paused"),
            false => (palette.faint_ink, " once you have read on"),
            true if seconds <= desk::URGENT_SECONDS => (palette.error, ""),
            true => (palette.accent, ""),
        };
        let reading = format!("{digits}{state}");
        ui.horizontal(|ui| {
            let text = RichText::new(&reading).monospace().color(color);
            let digits = ui.add(Label::new(text).selectable(false));
            digits.widget_info(|| {
                WidgetInfo::labeled(Role::Timer, true, format!("Time left: {reading}"))
            });
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("More time").clicked() {
                    self.session.extend_timer();
                }
                let (_, bar) =
                    ui.allocate_space(vec2(ui.available_width().max(0.0), desk::COUNTDOWN_BAR));
                let share = (seconds as f32 / total.as_secs_f32().ceil().max(1.0)).min(1.0);
                widgets::progress_bar(ui, bar, share, color);
            });
        });
    }

    fn stopped_timer(&mut self, ui: &mut Ui) {
        ui.weak("Timers are off, so take your time.");
        if ui.button("Let the time run out").clicked() {
            self.session.let_time_run_out();
            ui.request_repaint();
        }
    }

    /// The verb buttons. Each can be dragged onto a target, or clicked for a menu of targets.
    fn verbs(&mut self, ui: &mut Ui) {
        let (view, color) = (self.session.view(), theme::palette(ui.ctx()).keyword);
        let mut action = None;
        for (index, verb) in view.verbs.iter().enumerate() {
            let chip =
                || Button::new(RichText::new(widgets::in_visual_order(&verb.label)).color(color));
            let button =
                ui.add(chip().sense(Sense::click_and_drag())).accessible_name(verb.label.as_str());
            let button = button.on_hover_text("Drag it onto a marked word in the story.");
            button.dnd_set_drag_payload(DraggedVerb(index));
            if button.dragged()
                && DragAndDrop::has_any_payload(ui.ctx())
                && let Some(pointer) = ui.ctx().pointer_latest_pos()
            {
                let ghost = Area::new(Id::unique("dragged verb")).order(Order::Tooltip);
                let ghost = ghost.interactable(false).fixed_pos(pointer + desk::DRAG_OFFSET);
                ghost.show(ui.ctx(), |ui| ui.add(chip().wrap_mode(egui::TextWrapMode::Extend)));
            }
            let targets = view.targets.iter().map(|(_, words)| words.as_str());
            if let Some(picked) = widgets::menu_at(&button, button.clicked(), targets) {
                let (verb, target) = (verb.id.clone(), view.targets[picked].0.clone());
                action = Some(Action::Verb { verb, target });
            }
        }
        if let Some(action) = action {
            self.session.request(action);
        }
    }
}

/// Adds widgets that keep their ids, and so the focus, while their neighbours come and go.
fn with_stable_ids(ui: &mut Ui, name: (usize, &str), contents: impl FnOnce(&mut Ui)) {
    ui.scope_builder(UiBuilder::new().scope_id(Id::unique(("tray", name))), contents);
}
