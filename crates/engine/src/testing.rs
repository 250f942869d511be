//! Helpers for the tests of every crate.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a test should fail loudly")]

use std::sync::Arc;

use crate::program::{Block, Program, plain_text};
use crate::runtime::{Action, Audience, Reading};
use crate::source::{MemoryFiles, StoryPath};
use crate::story::{Save, Story};

pub fn story(text: &str) -> Story {
    story_of(&[("main.rea", text)])
}

/// It starts in the first of the files.
pub fn story_of(named: &[(&str, &str)]) -> Story {
    let mut files = MemoryFiles::default();
    named.iter().for_each(|(name, text)| files.insert(StoryPath::new(name).unwrap(), *text));
    Story::new(Arc::new(files), StoryPath::new(named[0].0).unwrap(), "test".into())
}

pub fn compile(text: &str) -> Arc<Program> {
    story(text).compile().unwrap()
}

/// A reading that has taken the options with these labels.
pub fn read(text: &str, route: &[&str]) -> Reading {
    let mut reading = Reading::new(compile(text), 1, Audience::Author);
    reading.run_to_prompt();
    route.iter().for_each(|label| choose(&mut reading, label));
    reading
}

pub fn choose(reading: &mut Reading, label: &str) {
    let index = labels(reading).iter().position(|offered| offered == label).expect(label);
    reading.act(Action::Choose(index)).unwrap();
    reading.run_to_prompt();
}

pub fn labels(reading: &Reading) -> Vec<String> {
    reading.offers().iter().map(|offer| plain_text(&offer.label).into()).collect()
}

/// The paragraphs since the last choice.
pub fn live_text(reading: &Reading) -> Vec<String> {
    let paragraphs = reading.page()[reading.live_from()..].iter().filter_map(Block::as_paragraph);
    paragraphs.map(|paragraph| plain_text(&paragraph.runs).into()).collect()
}

/// `reading` after a trip through a save file into `program`.
pub fn reloaded(reading: &Reading, program: Arc<Program>) -> Reading {
    Save::from_json(&save(reading).to_json().unwrap()).unwrap().resume(program).unwrap()
}

pub fn save(reading: &Reading) -> Save {
    Save::of(reading, jiff::Timestamp::UNIX_EPOCH)
}
