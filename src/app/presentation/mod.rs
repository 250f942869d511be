//! Presentation mode: a reading in full screen and large type, with optional variables and map.

mod panels;
mod variables;

use egui::{Context, Key, Popup, Ui, ViewportCommand};

pub use self::panels::Panels;
use super::command::{Commands, ReaderCommand, StageCommand};
use super::host::is_full_screen;
use super::stage::Stage;
use super::widgets;

/// The window is full screen for as long as this lasts.
pub struct Presentation {
    ctx: Context,
    was_full_screen: bool,
    panels: Panels,
}

impl Presentation {
    pub fn begin(ctx: &Context) -> Self {
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(true));
        Self { ctx: ctx.clone(), was_full_screen: is_full_screen(ctx), panels: Panels::default() }
    }

    pub fn shows_barred(&self) -> bool {
        self.panels.shows_barred()
    }

    /// Adds panels around the edges of `ui`, and leaves the rest for the page.
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage, commands: &mut Commands<ReaderCommand>) {
        // Escape closes whatever else is open first.
        let is_covered = widgets::is_modal_open(ui.ctx())
            || Popup::is_any_open(ui.ctx())
            || stage.has_something_open();
        if !is_covered && ui.input(|input| input.key_pressed(Key::Escape)) {
            commands.give(ReaderCommand::StopPresenting);
        }
        self.panels.switches(ui, |ui| {
            commands.button(ui, ReaderCommand::StopPresenting);
            commands.button(ui, StageCommand::UndoChoice);
        });
        self.panels.ui(ui, stage);
    }
}

impl Drop for Presentation {
    fn drop(&mut self) {
        self.ctx.send_viewport_cmd(ViewportCommand::Fullscreen(self.was_full_screen));
    }
}
