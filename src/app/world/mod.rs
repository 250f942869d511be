//! The world around a story, typed in by a person because a desktop has no sensors.

mod field;
mod reader;
mod senses;

pub use self::field::Field;
pub use self::reader::ReaderWorld;
pub use self::senses::{COMMON_SENSES, SENSES, Sense};
