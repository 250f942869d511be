//! Loreline. A section is a beat, a function, or what stands between them.

mod aids;
mod compile;
mod syntax;
mod translation;

pub use aids::LorelineAids;
pub use translation::{
    Translations, is_translation, languages, translation_files, unreadable_translations,
};

use crate::program::Chunk;
use crate::source::{FileError, Files, StoryPath};

/// Compiles the section that `text` starts with, and gives its length.
pub fn section(text: &str, translations: &Translations, highlights: bool) -> (Chunk, usize) {
    let tree = syntax::parse_section(text);
    let length = tree.length;
    (compile::section(tree, translations, highlights), length)
}

/// An import is named from the file it stands in.
pub fn find_import(
    files: &dyn Files,
    written: &str,
    from: &StoryPath,
) -> Result<StoryPath, FileError> {
    files.find(&from.sibling(written)?)
}
