//! How the user likes the window and the page, on every screen and from one day to the next.

pub mod dialog;
mod file;
mod values;

pub use self::file::SettingsFile;
pub use self::values::{Narration, Settings};
