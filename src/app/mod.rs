//! The window.

#[cfg(feature = "bench")]
pub mod bench;
mod bidi;
mod built_in;
mod calls;
mod command;
mod dates;
mod dialog;
mod dictionary;
mod editor;
mod facts;
mod file_dialogs;
mod help;
mod host;
mod librarian;
mod library;
mod map;
mod markdown;
mod media;
mod narration;
mod navigation;
mod notices;
mod page;
mod presentation;
mod reader;
mod request;
mod samples;
mod settings;
mod shell;
mod stage;
mod studio;
#[cfg(test)]
mod tests;
mod theme;
mod together;
mod typesetter;
mod variables;
mod widgets;
mod work;
mod world;

use self::host::{Host, Platform};
use self::shell::{App, Start};
use crate::cli::{Failure, Opening};

const NAME: &str = "Rea Studio";
/// The name of the desktop entry, by which a desktop knows the window.
const APP_ID: &str = "rea-studio";
const ICON: &[u8] = include_bytes!("../../assets/rea-studio-256.png");

/// Runs the window until it is closed.
pub fn run(opening: Opening) -> Result<(), Failure> {
    let platform = Platform::real();
    let start = Start::prepare(opening)?;
    if matches!(start, Start::Library) {
        // Opens the samples while the system creates the window, so that the shelf is ready sooner.
        work::spawn("samples", || _ = samples::entries());
    }
    let (_, settings) = settings::SettingsFile::open(&platform.data_folder);
    let viewport = egui::ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size(settings.window_size())
        .with_maximized(settings.maximized);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator = Box::new(|creation| {
        theme::install(&creation.egui_ctx);
        Ok(Box::new(App::new(Host::new(&creation.egui_ctx, platform), start)))
    });
    eframe::run_native(NAME, options, create).map_err(|error| {
        let cause = match error {
            eframe::Error::WinitEventLoop(_) => "no display could be reached".into(),
            other => other.to_string(),
        };
        Failure::Input(format!(
            "cannot open the window: {cause}. `rea play` and `rea check` work in a terminal"
        ))
    })
}
