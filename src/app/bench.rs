//! The parts of the window that `benches/figures` measures. This is not a supported API.

pub use super::host::{Host, Platform};
pub use super::shell::{App, Start};
pub use super::stage::Stage;
pub use super::studio::{Project, Studio};
pub use super::theme::install as install_theme;

/// The library in `data_folder`.
pub fn without_window(ctx: &egui::Context, data_folder: &std::path::Path) -> Box<dyn eframe::App> {
    install_theme(ctx);
    let platform = Platform { data_folder: data_folder.to_owned(), ..Platform::real() };
    Box::new(App::new(Host::new(ctx, platform), Start::Library))
}
