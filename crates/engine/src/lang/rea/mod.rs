//! Rea.

mod aids;
mod compile;
mod syntax;

pub use aids::ReaAids;
pub use syntax::{literal, path};

use crate::program::Chunk;

/// The text of an extension that comes with the program.
pub fn standard_extension(path: &str) -> Option<&'static str> {
    (path == "std/dice.rext").then_some(include_str!("dice.rext"))
}

/// Compiles the section that `text` starts with, and gives its length.
pub fn section(text: &str, is_extension: bool, highlights: bool) -> (Chunk, usize) {
    let tree = syntax::parse_section(text);
    let length = tree.length;
    let colours = if highlights { syntax::highlights(&tree.nodes) } else { Vec::new() };
    let mut chunk = compile::section(&text[..length], tree, is_extension);
    chunk.highlights = colours;
    (chunk, length)
}
