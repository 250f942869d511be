//! The front ends, and the steps from a story's files to a program.

mod cursor;
mod load;
mod loreline;
mod rea;
mod sections;

pub use load::{Build, Unreadable, is_source};
pub use loreline::{is_translation, languages, translation_files};
#[cfg(feature = "gui")]
pub use rea::{Medium, from_markdown};
