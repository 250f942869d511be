//! Keeps the window and the file in step with the host's settings.

use egui::{Context, Key, Modifiers};
use rea_engine::source::Severity;

use super::App;
use crate::app::command::{Command, ViewCommand};
use crate::app::host::is_full_screen;
use crate::app::{settings, theme};

/// About the height of a title bar and a task bar.
const DESKTOP_BARS: f32 = 72.0;

impl App {
    /// Takes the View menu's shortcuts and shows the dialog. Call it before the screen.
    pub(super) fn show_settings(&mut self, ctx: &Context) {
        let host = &mut self.host;
        if let Some(warning) = host.settings_file.take_warning() {
            host.notices.tell(Severity::Warning, &warning);
        }
        for &command in ViewCommand::MENU.iter().copied().flatten() {
            let Some(keys) = command.shortcut() else { continue };
            if ctx.input_mut(|input| input.consume_shortcut(&keys)) {
                host.change_view(command);
            }
        }
        // On many keyboards, this is the plus key without Shift.
        if ctx.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Equals)) {
            host.change_view(ViewCommand::LargerText);
        }
        host.shows_settings = host.shows_settings && !settings::dialog::ui(ctx, &mut host.settings);
    }

    /// Applies and saves whatever has changed. Call it after the screen.
    pub(super) fn keep_settings(&mut self, ctx: &Context) {
        if !is_full_screen(ctx) {
            self.note_window_size(ctx);
        }
        let settings = self.host.settings;
        let before = std::mem::replace(&mut self.kept_settings, settings);
        let zoom = settings.zoom(unzoomed_size(ctx));
        if theme::look(ctx) != settings.look(zoom) || ctx.zoom_factor() != zoom {
            theme::apply(ctx, settings.look(zoom));
            ctx.set_zoom_factor(zoom);
        }
        if before != settings {
            ctx.request_repaint();
            let now = self.host.now().timestamp();
            if let Some(write) = self.host.settings_file.save(settings, now) {
                self.host.queue_job(write);
            }
        }
    }

    fn note_window_size(&mut self, ctx: &Context) {
        let size = unzoomed_size(ctx);
        let monitor =
            ctx.input(|input| input.viewport().monitor_size).map(|it| it * ctx.zoom_factor());
        // On a small screen, the title bar would push the foot of the window out of sight.
        if self.window_size.is_none() && monitor.is_some_and(|it| size.y + DESKTOP_BARS > it.y) {
            ctx.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
        let size = [size.x as u16, size.y as u16];
        if self.window_size.replace(size).is_some_and(|before| before != size) {
            let settings = &mut self.host.settings;
            settings.maximized = ctx.input(|input| input.viewport().maximized == Some(true));
            if !settings.maximized {
                settings.window = size;
            }
        }
    }
}

fn unzoomed_size(ctx: &Context) -> egui::Vec2 {
    (ctx.viewport_rect().size() * ctx.zoom_factor()).round()
}
