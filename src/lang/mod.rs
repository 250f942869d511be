//! The front ends, and the steps from a story's files to a program.

mod aids;
mod cursor;
mod load;
mod loreline;
mod rea;
mod sections;

pub use aids::{Aids, Slot, Typing, is_name_part};
pub use load::{Build, Unreadable, is_source};
pub use loreline::{is_translation, languages, translation_files};
