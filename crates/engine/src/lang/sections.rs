//! Compiles a file a section at a time, reusing what an edit has not touched.

use std::sync::Arc;
use std::thread;

use crate::program::{Chunk, PlacedChunk, SourceFile};
use crate::source::Slice;

/// Texts are compared a block at a time, which is many times faster than by the byte.
const BLOCK: usize = 64;

/// A thread is worth starting for this much text.
const SHARE: usize = 200_000;
const STACK_BYTES: usize = 16 << 20;

/// Compiles the section that a text starts with, and gives its length. What it finds must not
/// depend on earlier text, nor on more of the next section than its first line.
pub trait Section: Fn(&str) -> (Chunk, usize) + Sync {}

impl<F: Fn(&str) -> (Chunk, usize) + Sync> Section for F {}

pub fn compile_sections(
    text: &str,
    previous: Option<&SourceFile>,
    section: impl Section,
) -> Vec<PlacedChunk> {
    match previous {
        Some(previous) => recompile(text, previous, &section),
        None if text.len() < 2 * SHARE || cfg!(target_family = "wasm") => {
            compile_from(text, 0, text.len(), &section).0
        }
        None => {
            let cores = thread::available_parallelism().map_or(1, usize::from);
            compile_in_shares(text, cores.min(text.len() / SHARE), &section)
        }
    }
}

/// Compiles sections from `at` until one reaches `until`, at least one. Also returns their end.
fn compile_from(
    text: &str,
    mut at: usize,
    until: usize,
    section: &impl Section,
) -> (Vec<PlacedChunk>, usize) {
    let mut chunks = Vec::new();
    while chunks.is_empty() || at < until {
        let (mut chunk, length) = section(text.slice(at..));
        chunk.shrink_to_fit();
        chunks.push(PlacedChunk { start: at as u32, chunk: Arc::new(chunk) });
        at += length;
    }
    (chunks, at)
}

/// Compiles on several threads. Section starts are not known in advance, so each thread begins at
/// an arbitrary line, and its chunks are used from the first one that proves to start a section.
fn compile_in_shares(text: &str, shares: usize, section: &impl Section) -> Vec<PlacedChunk> {
    let line_from = |at: usize| {
        memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |it| at + it + 1)
    };
    let ends = Vec::from_iter((1..=shares).map(|share| line_from(text.len() / shares * share)));
    thread::scope(|scope| {
        let start = |&[from, until]: &[usize; 2]| {
            let thread = thread::Builder::new().stack_size(STACK_BYTES);
            thread.spawn_scoped(scope, move || compile_from(text, from, until, section)).ok()
        };
        let threads = Vec::from_iter(ends.array_windows().filter_map(start));
        let (mut chunks, mut at) = compile_from(text, 0, ends[0], section);
        let guesses = threads.into_iter().filter_map(|thread| thread.join().ok());
        for (mut guessed, end) in guesses.chain([(Vec::new(), text.len())]) {
            while at < end {
                let (more, next) = match guessed.binary_search_by_key(&at, |it| it.start as usize) {
                    Ok(index) => (guessed.split_off(index), end),
                    Err(_) => compile_from(text, at, at, section),
                };
                chunks.extend(more);
                at = next;
            }
        }
        chunks
    })
}

fn recompile(text: &str, previous: &SourceFile, section: &impl Section) -> Vec<PlacedChunk> {
    let (old_text, old) = (&previous.text, &previous.chunks);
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
        let (one, next) = compile_from(text, at, at, section);
        chunks.extend(one);
        at = next;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_come_to_the_same_as_one_pass_wherever_they_are_cut() {
        let scene = "# A\ntext\n{if a begin}\n## Inner\n{end if}\n```\n# Not one\n```\n[#é]\n* [Go]\n  on\n";
        let section =
            |rest: &str| crate::lang::rea::section(rest, &Default::default(), false, false);
        let outline = |chunks: Vec<PlacedChunk>| {
            Vec::from_iter(chunks.iter().map(|it| (it.start, it.chunk.fingerprint())))
        };
        for text in [
            scene.repeat(5),
            format!("{}{{raw begin}}\n{scene}", scene.repeat(2)),
            "one line".into(),
        ] {
            let whole = outline(compile_from(&text, 0, text.len(), &section).0);
            for shares in 1..30 {
                assert_eq!(outline(compile_in_shares(&text, shares, &section)), whole, "{shares}");
            }
        }
    }
}
