//! Rea.

mod aids;
mod compile;
pub(super) mod manuscript;
mod syntax;

pub use aids::ReaAids;
pub use syntax::{literal, path};

use crate::program::{Chunk, Notation};
use crate::source::{Diagnostic, Slice, Span};

/// The text of an extension that comes with the program.
pub fn standard_extension(path: &str) -> Option<&'static str> {
    (path == "std/dice.rext").then_some(include_str!("dice.rext"))
}

/// Compiles the section that `text` starts with, and gives its length.
pub fn section(
    text: &str,
    notation: &Notation,
    is_extension: bool,
    highlights: bool,
) -> (Chunk, usize) {
    let tree = syntax::parse_section(text, notation);
    let length = tree.length;
    let colours = if highlights { syntax::highlights(&tree.nodes) } else { Vec::new() };
    let mut chunk = compile::section(text.slice(..length), tree, notation, is_extension);
    chunk.highlights = colours;
    (chunk, length)
}

/// Offers to make a label of the words that start at `start`, on an option's line in `text`.
pub fn with_label_around(warning: Diagnostic, text: &str, start: usize) -> Diagnostic {
    let line = text.slice(start..).split('\n').next().unwrap_or_default();
    let insertion = |at: usize, sign: &str| (Span::new(start + at, start + at), sign.to_owned());
    let closing = match line.find('[') {
        Some(own) => (Span::new(start + own, start + own + 1), String::new()),
        None => insertion(line.split("->").next().unwrap_or(line).trim_end().len(), "]"),
    };
    warning.with_edits("Put the option's words in brackets", [insertion(0, "["), closing])
}
