//! How the user likes the window and the page, on every screen and from one day to the next.

mod dialog;
mod file;
mod values;

use egui::{Context, Key, Modifiers, Ui, ViewportCommand};
use rea_engine::source::Severity;

pub use self::file::SettingsFile;
pub use self::values::{Narration, Settings};
use super::command::{Command, Commands};
use super::host::Host;
use super::theme;

const MENU: &[&[Command]] = &[
    &[Command::LargerText, Command::SmallerText, Command::UsualText],
    &[Command::FullScreen, Command::Settings],
];

/// Keeps the window and the file in step with the host's settings.
pub struct Keeper {
    file: SettingsFile,
    /// As they were when last applied and saved.
    kept: Settings,
    /// The window's size in the last frame. The size that it is first given is no choice.
    size: Option<[u16; 2]>,
    shows_dialog: bool,
}

impl Keeper {
    pub fn new(ctx: &Context, file: SettingsFile, settings: Settings) -> Self {
        theme::apply(ctx, settings.look());
        Self { file, kept: settings, size: None, shows_dialog: false }
    }
}

/// The View menu, for a screen's bar.
pub fn menu(ui: &mut Ui, host: &mut Host) {
    let mut commands = Commands::default();
    commands.menu(ui, "View", MENU);
    commands.given().into_iter().for_each(|command| obey(command, host));
}

/// Takes the View menu's shortcuts and shows the dialog. Call it before the screen.
pub fn ui(ctx: &Context, host: &mut Host) {
    if let Some(complaint) = host.keeper.file.take_complaint() {
        host.notices.tell(Severity::Warning, &complaint);
    }
    for &command in MENU.iter().copied().flatten() {
        if ctx.input_mut(|input| input.consume_shortcut(&command.shortcut())) {
            obey(command, host);
        }
    }
    // On many keyboards, this is the plus key without Shift.
    if ctx.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Equals)) {
        obey(Command::LargerText, host);
    }
    if host.keeper.shows_dialog && dialog::ui(ctx, &mut host.settings) {
        host.keeper.shows_dialog = false;
        ctx.request_repaint();
    }
}

/// Applies and saves whatever has changed. Call it after the screen.
pub fn keep(ctx: &Context, host: &mut Host) {
    note_window(ctx, host);
    let settings = host.settings;
    let before = std::mem::replace(&mut host.keeper.kept, settings);
    if before.look() != settings.look() {
        theme::apply(ctx, settings.look());
    }
    if before != settings {
        ctx.request_repaint();
        if let Some(write) = host.keeper.file.save(settings, host.now().timestamp()) {
            host.chore(write);
        }
    }
}

fn note_window(ctx: &Context, host: &mut Host) {
    if is_full_screen(ctx) {
        return;
    }
    let size = ctx.viewport_rect().size();
    let size = [size.x as u16, size.y as u16];
    if host.keeper.size.replace(size).is_some_and(|before| before != size) {
        host.settings.maximized = ctx.input(|input| input.viewport().maximized == Some(true));
        if !host.settings.maximized {
            host.settings.window = size;
        }
    }
}

pub fn is_full_screen(ctx: &Context) -> bool {
    ctx.input(|input| input.viewport().fullscreen == Some(true))
}

fn obey(command: Command, host: &mut Host) {
    match command {
        Command::LargerText => host.settings.text_size = host.settings.text_size.larger(),
        Command::SmallerText => host.settings.text_size = host.settings.text_size.smaller(),
        Command::UsualText => host.settings.text_size = Default::default(),
        Command::FullScreen => {
            host.ctx.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full_screen(&host.ctx)));
        }
        Command::Settings => host.keeper.shows_dialog ^= true,
        _ => {}
    }
    host.ctx.request_repaint();
}
