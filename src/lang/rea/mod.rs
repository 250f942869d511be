//! Rea: each section of a file is parsed and compiled on its own.

mod compile;
mod syntax;

use std::sync::Arc;

use crate::program::{PlacedChunk, SourceFile};
use crate::source::StoryPath;

/// The text of an extension that comes with the program.
pub fn standard_extension(path: &str) -> Option<&'static str> {
    (path == "std/dice.rext").then_some(include_str!("dice.rext"))
}

/// Compiles `text`, reusing the chunks of `previous` that an edit has not touched.
pub fn compile(
    path: &StoryPath,
    text: &str,
    previous: Option<&SourceFile>,
    highlights: bool,
) -> Vec<PlacedChunk> {
    let (old_text, old) = previous.map_or(("", &[][..]), |file| (&file.text, &file.chunks));
    let same_start =
        common_length(old_text.as_bytes().chunks(BLOCK), text.as_bytes().chunks(BLOCK));
    let same_end =
        common_length(old_text.as_bytes().rchunks(BLOCK), text.as_bytes().rchunks(BLOCK));
    // A section's end depends on the next one's first line, so that one must be untouched too.
    let kept = old.partition_point(|placed| placed.start as usize <= same_start).saturating_sub(2);
    let mut chunks = old[..kept].to_vec();
    let mut at = old.get(kept).map_or(0, |placed| placed.start as usize);
    loop {
        let remaining = text.len() - at;
        if remaining <= same_end
            && let old_at = (old_text.len() - remaining) as u32
            && let Ok(index) = old.binary_search_by_key(&old_at, |placed| placed.start)
        {
            chunks.extend(old[index..].iter().map(|placed| PlacedChunk {
                start: placed.start - old_at + at as u32,
                chunk: placed.chunk.clone(),
            }));
            return chunks;
        }
        let tree = syntax::parse_section(&text[at..]);
        let length = tree.length;
        let colours = if highlights { syntax::highlights(&tree.nodes) } else { Vec::new() };
        let mut chunk = compile::section(&text[at..at + length], tree, path.has_extension("rext"));
        chunk.highlights = colours;
        chunks.push(PlacedChunk { start: at as u32, chunk: Arc::new(chunk) });
        at += length;
        if at == text.len() {
            return chunks;
        }
    }
}

/// Texts are compared a block at a time, which is many times faster than by the byte.
const BLOCK: usize = 64;

fn common_length<'a>(
    a: impl Iterator<Item = &'a [u8]>,
    b: impl Iterator<Item = &'a [u8]>,
) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(block, _)| block.len()).sum()
}
