//! Loreline. A section is a beat, a function, or what stands between them.

mod aids;
mod compile;
pub(super) mod manuscript;
mod syntax;
mod translation;

use std::collections::BTreeSet;

pub use aids::LorelineAids;
pub use translation::{
    Translations, is_translation, languages, may_be_translation, translation_files,
    unreadable_translations,
};

use super::cursor::continues_name;
use crate::program::{Chunk, Language, Name, Notation, SourceFile};
use crate::source::{Slice, normalize};

/// Compiles the section that `text` starts with, and gives its length.
pub fn section(
    text: &str,
    notation: &Notation,
    translations: &Translations,
    highlights: bool,
) -> (Chunk, usize) {
    let tree = syntax::parse_section(text, notation);
    let length = tree.length;
    (compile::section(tree, notation, translations, highlights), length)
}

/// The names with letters beyond ASCII that the Loreline files among `files` declare, sorted.
pub fn names_beyond_ascii(files: &[SourceFile]) -> Vec<Name> {
    let scripts = files.iter().filter(|file| Language::of(&file.path) == Language::Loreline);
    let lines = scripts.flat_map(|file| file.text.lines()).filter(|line| !line.is_ascii());
    Vec::from_iter(BTreeSet::from_iter(lines.flat_map(declared_in)))
}

/// The names in a line of declarations, and those that stand before `:` or `=` in any other.
fn declared_in(line: &str) -> impl Iterator<Item = Name> {
    let first = line.split_whitespace().next();
    let declares = matches!(first, Some("character" | "function" | "beat" | "var" | "for"));
    line.split_inclusive(|c| !continues_name(c))
        .scan(0, move |end, piece| {
            let (before, word) =
                (line.slice(..*end), piece.trim_end_matches(|c| !continues_name(c)));
            let after = line.slice(*end + word.len()..).trim_start();
            *end += piece.len();
            let starts_item =
                before.trim_end().chars().next_back().is_none_or(|c| "{,.".contains(c));
            let is_field = starts_item && after.starts_with([':', '=']);
            Some((!word.is_ascii() && (declares || is_field)).then(|| normalize(word)))
        })
        .flatten()
}
