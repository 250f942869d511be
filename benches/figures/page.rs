//! A frame of the page after a long reading, without a window.

use std::sync::Arc;

use egui::{Key, Modifiers};
use rea_engine::program::{Block, plain_text};
use rea_engine::runtime::{Action, Audience, Reading};
use rea_engine::session::Session;
use rea_engine::source::MemoryFiles;
use rea_studio::bench::Stage;

use crate::headless::{self, press};
use crate::measure::{Outcome, median, report};
use crate::story;

const WORDS: usize = 100_000;
const FRAMES: usize = 201;

pub fn frames(_: &std::path::Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let host = headless::host(folder.path());
    let mut stage =
        Stage::new(Session::new(long_reading()?), Arc::new(MemoryFiles::default()), &host);
    let frame = |stage: &mut Stage, events| {
        headless::frame(&host.ctx, events, |ui| _ = stage.ui(ui, &host, true))
    };
    frame(&mut stage, Vec::new())?;

    let time = median(FRAMES, || frame(&mut stage, Vec::new()))?;
    report("page: a frame after 100,000 words", time);
    let time = median(FRAMES, || frame(&mut stage, press(Modifiers::NONE, Key::PageUp)))?;
    report("page: a frame while paging back through them", time);
    let time = median(FRAMES, || {
        let fitted = stage.act(Action::Choose(0));
        if fitted { frame(&mut stage, Vec::new()) } else { Err("the story ended".into()) }
    })?;
    report("page: a choice, and the frame that shows its text", time);
    Ok(())
}

fn long_reading() -> Outcome<Reading> {
    let mut reading = Reading::new(story::compile(&story::rea(2 * WORDS))?, 1, Audience::Reader);
    let mut words = 0;
    loop {
        reading.run_to_prompt();
        let new = reading.page().iter().skip(reading.live_from()).filter_map(Block::as_paragraph);
        words += new.map(|it| plain_text(&it.runs).split_whitespace().count()).sum::<usize>();
        if words >= WORDS {
            return Ok(reading);
        }
        reading.act(Action::Choose(0))?;
    }
}
