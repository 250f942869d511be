//! The world around a story, typed in by a person because a desktop has no sensors.

mod field;
mod reader;

pub use self::field::Field;
pub use self::reader::ReaderWorld;
