//! What stands around a projected story: its variables, its map, and the switches for them.

use egui::{Align, Frame, Layout, Panel, Ui};

use super::variables::Variables;
use crate::app::command::{Command, Commands, PresentationCommand};
use crate::app::map::MapView;
use crate::app::stage::Stage;
use crate::app::theme::{self, desk};

const SWITCHES: &[PresentationCommand] =
    &[PresentationCommand::Barred, PresentationCommand::Variables, PresentationCommand::Map];

pub struct Panels {
    shows_barred: bool,
    shows_variables: bool,
    variables: Variables,
    shows_map: bool,
    map: MapView,
}

impl Default for Panels {
    fn default() -> Self {
        Self {
            shows_barred: false,
            shows_variables: false,
            variables: Variables::default(),
            shows_map: false,
            map: MapView::projected(),
        }
    }
}

impl Panels {
    pub fn shows_barred(&self) -> bool {
        self.shows_barred
    }

    /// Adds the strip at the foot of `ui`. `tools` adds buttons to it, from right to left.
    pub fn switches(&mut self, ui: &mut Ui, tools: impl FnOnce(&mut Ui)) {
        let mut commands = Commands::default();
        commands.listen(ui.ctx(), &[SWITCHES]);
        for command in commands.given() {
            *self.switch(command) ^= true;
        }
        let palette = theme::palette(ui.ctx());
        let row = |ui: &mut Ui| {
            ui.visuals_mut().override_text_color = Some(palette.faint_ink);
            ui.add_space(desk::INSET);
            for &command in SWITCHES {
                let checkbox = ui.checkbox(self.switch(command), command.label());
                if checkbox.on_hover_text(command.keys(ui.ctx())).changed() {
                    ui.request_repaint();
                }
                ui.add_space(desk::GAP);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), tools);
        };
        let frame = Frame::NONE.fill(palette.page).inner_margin(desk::BAR_MARGIN);
        let strip = Panel::bottom("presentation").resizable(false).show_separator_line(false);
        strip.frame(frame).show(ui, |ui| ui.horizontal(row));
    }

    /// Adds those that are switched on at the sides of `ui`, and leaves the rest for the page.
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) {
        let is_crowded = self.shows_map && self.shows_variables;
        let room = ui.available_width() * if is_crowded { theme::map::CLASS_CROWDING } else { 1.0 };
        if self.shows_map {
            let width = (room * theme::map::CLASS_SHARE).round();
            let panel = Panel::left("class map").resizable(false).exact_size(width);
            panel.frame(Frame::NONE).show(ui, |ui| self.map.picture(ui, stage));
        }
        if self.shows_variables {
            let width = (room * desk::CLASS_PANEL_SHARE).round();
            let fill = theme::palette(ui.ctx()).desk;
            let frame = Frame::NONE.fill(fill).inner_margin(desk::CLASS_PANEL_MARGIN);
            let panel = Panel::right("class panel").resizable(false).exact_size(width);
            panel.frame(frame).show(ui, |ui| self.variables.ui(ui, stage));
        }
    }

    fn switch(&mut self, command: PresentationCommand) -> &mut bool {
        match command {
            PresentationCommand::Barred => &mut self.shows_barred,
            PresentationCommand::Variables => &mut self.shows_variables,
            PresentationCommand::Map => &mut self.shows_map,
        }
    }
}
