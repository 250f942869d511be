//! Presentation mode: a reading in full screen and large type, with optional variables and map.

mod variables;

use egui::{Align, Context, Frame, Key, Layout, Panel, Popup, Ui, ViewportCommand};

use self::variables::Variables;
use super::command::{Command, Commands, PresentationCommand, ReaderCommand, StageCommand};
use super::host::is_full_screen;
use super::map::MapView;
use super::stage::Stage;
use super::theme::{self, desk};
use super::widgets;

const SWITCHES: &[PresentationCommand] =
    &[PresentationCommand::Barred, PresentationCommand::Variables, PresentationCommand::Map];

/// The window is full screen for as long as this lasts.
pub struct Presentation {
    ctx: Context,
    was_full_screen: bool,
    shows_barred: bool,
    shows_variables: bool,
    variables: Variables,
    shows_map: bool,
    map: MapView,
}

impl Presentation {
    pub fn begin(ctx: &Context) -> Self {
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(true));
        Self {
            ctx: ctx.clone(),
            was_full_screen: is_full_screen(ctx),
            shows_barred: false,
            shows_variables: false,
            variables: Variables::default(),
            shows_map: false,
            map: MapView::default(),
        }
    }

    pub fn shows_barred(&self) -> bool {
        self.shows_barred
    }

    /// Adds panels around the edges of `ui`, and leaves the rest for the page.
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage, commands: &mut Commands<ReaderCommand>) {
        self.listen(ui, stage, commands);
        let palette = theme::palette(ui.ctx());
        let frame = Frame::NONE.fill(palette.page).inner_margin(desk::BAR_MARGIN);
        let strip = Panel::bottom("presentation").resizable(false).show_separator_line(false);
        strip.frame(frame).show(ui, |ui| ui.horizontal(|ui| self.switches(ui, commands)));
        if self.shows_map {
            let width = (ui.available_width() * theme::map::CLASS_SHARE).round();
            let panel = Panel::left("class map").resizable(false).exact_size(width);
            panel.frame(Frame::NONE).show(ui, |ui| self.map.picture(ui, stage));
        }
        if self.shows_variables {
            let width = (ui.available_width() * desk::CLASS_PANEL_SHARE).round();
            let frame = Frame::NONE.fill(palette.desk).inner_margin(desk::CLASS_PANEL_MARGIN);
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

    fn listen(&mut self, ui: &Ui, stage: &Stage, commands: &mut Commands<ReaderCommand>) {
        let mut own = Commands::default();
        own.listen(ui.ctx(), &[SWITCHES]);
        for command in own.given() {
            *self.switch(command) ^= true;
        }
        // Escape closes whatever else is open first.
        let is_covered = widgets::is_modal_open(ui.ctx())
            || Popup::is_any_open(ui.ctx())
            || stage.has_something_open();
        if !is_covered && ui.input(|input| input.key_pressed(Key::Escape)) {
            commands.give(ReaderCommand::StopPresenting);
        }
    }

    fn switches(&mut self, ui: &mut Ui, commands: &mut Commands<ReaderCommand>) {
        ui.visuals_mut().override_text_color = Some(theme::palette(ui.ctx()).faint_ink);
        ui.add_space(desk::INSET);
        for &command in SWITCHES {
            let checkbox = ui.checkbox(self.switch(command), command.label());
            if checkbox.on_hover_text(command.keys(ui.ctx())).changed() {
                ui.request_repaint();
            }
            ui.add_space(desk::GAP);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            commands.button(ui, ReaderCommand::StopPresenting);
            commands.button(ui, StageCommand::UndoChoice);
        });
    }
}

impl Drop for Presentation {
    fn drop(&mut self) {
        self.ctx.send_viewport_cmd(ViewportCommand::Fullscreen(self.was_full_screen));
    }
}
