//! Keeps the window and the file in step with the host's settings.

use egui::{Context, Key, Modifiers, Vec2, ViewportCommand};
use rea_engine::source::Severity;

use super::App;
use crate::app::command::{Command, ViewCommand};
use crate::app::host::is_full_screen;
use crate::app::{settings, theme};

/// About the height of a title bar and a task bar.
const DESKTOP_BARS: f32 = 72.0;

#[derive(Clone, Copy)]
pub struct WindowState {
    size: [u16; 2],
    is_maximized: bool,
    scale: f32,
}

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
        let zoom = settings.zoom(unzoomed_size(ctx), screen_scale(ctx));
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
        let is_maximized = ctx.input(|input| input.viewport().maximized == Some(true));
        let fills_screen = screen_size(ctx).is_some_and(|screen| size.x >= screen.x);
        let settings = &mut self.host.settings;
        let now = WindowState {
            size: [size.x as u16, size.y as u16],
            is_maximized,
            scale: screen_scale(ctx),
        };
        let before = self.window.replace(now);
        if before.is_none_or(|before| before.scale != now.scale) {
            let least = theme::desk::SMALLEST_WINDOW / now.scale.max(1.0) / ctx.zoom_factor();
            ctx.send_viewport_cmd(ViewportCommand::MinInnerSize(least));
        }
        let Some(before) = before else {
            // Some desktops take no notice of this until the window is on show.
            if settings.maximized || fills_screen {
                return ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
            }
            return fit_the_screen(ctx, size);
        };
        if before.is_maximized && !is_maximized {
            fit_the_screen(ctx, settings.window_size());
        }
        // The system may tell of the new size and of maximizing in different frames.
        if before.is_maximized != is_maximized {
            settings.maximized = is_maximized;
        }

        if before.size != now.size && !is_maximized && !fills_screen {
            settings.window = now.size;
        }
    }
}

/// On a small screen, the title bar would push the foot of the window out of sight.
fn fit_the_screen(ctx: &Context, size: Vec2) {
    let room = screen_size(ctx).map(|screen| screen - Vec2::splat(DESKTOP_BARS));
    if let Some(room) = room.filter(|room| size.y > room.y || size.x > room.x) {
        ctx.send_viewport_cmd(ViewportCommand::InnerSize(size.min(room) / ctx.zoom_factor()));
    }
}

fn screen_size(ctx: &Context) -> Option<Vec2> {
    ctx.input(|input| input.viewport().monitor_size).map(|it| it * ctx.zoom_factor())
}

fn screen_scale(ctx: &Context) -> f32 {
    ctx.native_pixels_per_point().unwrap_or(1.0)
}

fn unzoomed_size(ctx: &Context) -> Vec2 {
    (ctx.viewport_rect().size() * ctx.zoom_factor()).round()
}
