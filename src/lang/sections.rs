//! Compiles a file a section at a time, reusing what an edit has not touched.

use std::sync::Arc;

use crate::program::{Chunk, PlacedChunk, SourceFile};

/// Texts are compared a block at a time, which is many times faster than by the byte.
const BLOCK: usize = 64;

/// `section` compiles the section that a text starts with, and gives its length. What it finds
/// must not depend on earlier text, nor on more of the next section than its first line.
pub fn compile_sections(
    text: &str,
    previous: Option<&SourceFile>,
    section: impl Fn(&str) -> (Chunk, usize),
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
        let (mut chunk, length) = section(&text[at..]);
        chunk.shrink_to_fit();
        chunks.push(PlacedChunk { start: at as u32, chunk: Arc::new(chunk) });
        at += length;
        if at == text.len() {
            return chunks;
        }
    }
}

fn common_length<'a>(
    a: impl Iterator<Item = &'a [u8]>,
    b: impl Iterator<Item = &'a [u8]>,
) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(block, _)| block.len()).sum()
}
