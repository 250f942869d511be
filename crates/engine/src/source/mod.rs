//! Text as it comes from files: decoding, places in it, and what is wrong with it.

mod decode;
mod diagnostic;
mod files;
mod highlight;
pub mod limits;
mod lines;
mod slice;
mod span;
mod suggest;

pub use decode::{TextFormat, decode, normalize, normalize_prose};
pub use diagnostic::{Code, Diagnostic, Hint, Remedy, Repair, Severity};
pub use files::{
    DISK_IS_FULL, FileError, Files, MediaReader, MemoryFiles, StoryPath, read_file, read_limited,
};
pub use highlight::{Highlight, flatten_highlights};
pub use lines::LineIndex;
pub use slice::Slice;
pub use span::{Span, Spanned};
pub use suggest::Suggester;
