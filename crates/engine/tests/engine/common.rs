//! Helpers that only these tests need. The others are in `rea_engine::testing`.

use std::sync::Arc;

use rea_engine::lang::Build;
use rea_engine::program::Program;
use rea_engine::runtime::{Audience, Reading};
use rea_engine::story::Story;

/// A reader's reading, at its first prompt.
pub fn start(program: Arc<Program>) -> Reading {
    let mut reading = Reading::new(program, 1, Audience::Reader);
    reading.run_to_prompt();
    reading
}

/// Compiles with highlights, reusing what it can of `previous`.
pub fn for_editor(story: &Story, previous: Option<&Program>) -> Arc<Program> {
    story.compile_with(Build { files: &*story.files, previous, highlights: true }).unwrap()
}
