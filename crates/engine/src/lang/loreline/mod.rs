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

/// Compiles the section that `text` starts with, and gives its length.
pub fn section(text: &str, translations: &Translations, highlights: bool) -> (Chunk, usize) {
    let tree = syntax::parse_section(text);
    let length = tree.length;
    (compile::section(tree, translations, highlights), length)
}
