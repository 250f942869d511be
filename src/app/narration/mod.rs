//! Speaks a reading's voices and dialogue, or all of it, as they appear.

mod engines;
mod script;
mod system;

use std::sync::Arc;

use egui::Context;
use rea_engine::program::{Block, Paragraph, ParagraphKind, Run, plain_text};
use rea_engine::runtime::{Event, Prompt, Reading};

use self::script::Cast;
pub use self::script::Utterance;
pub use self::system::SystemSpeech;
use super::settings::{Narration, Settings};
use super::work::{Queue, Task};

pub trait Speech: Send + Sync {
    /// Returns when it has been said, or soon after it stops being wanted.
    fn say(&self, utterance: &Utterance, is_wanted: &dyn Fn() -> bool);
}

/// Dropping it stops the speech.
pub struct Narrator {
    ctx: Context,
    speech: Arc<dyn Speech>,
    mode: Narration,
    /// From 0 to 100.
    loudness: u8,
    /// The reading's first live block and undo depth. Moving on or back changes one of them.
    turn: (usize, usize),
    /// The options and prompts that have been read aloud in this turn.
    offered: Vec<String>,
    cast: Cast,
    /// Current and queued utterances.
    speaking: Vec<Task<()>>,
    /// Created when there is first something to say.
    queue: Option<Queue>,
}

impl Drop for Narrator {
    /// This comes before the queue's `drop` waits, so no speech program outlives the window.
    fn drop(&mut self) {
        self.stop_speaking();
    }
}

impl Narrator {
    pub fn new(ctx: &Context, speech: Arc<dyn Speech>, settings: &Settings) -> Self {
        Self {
            ctx: ctx.clone(),
            speech,
            mode: settings.narration,
            loudness: settings.loudness(),
            turn: (0, 0),
            offered: Vec::new(),
            cast: Cast::default(),
            speaking: Vec::new(),
            queue: None,
        }
    }

    /// Call it every frame, before the reading runs. When switched on, it starts with the
    /// passage on show.
    pub fn follow(&mut self, reading: &Reading, settings: &Settings) {
        let before = std::mem::replace(&mut self.mode, settings.narration);
        self.loudness = settings.loudness();
        self.keep_up(reading);
        if !self.is_heard() {
            self.stop_speaking();
        } else if before != self.mode {
            self.stop_speaking();
            self.offered.clear();
            let top = reading.sight().map_or(0, |sight| sight.top.block);
            let live = reading.page().iter().skip(reading.live_from().max(top));
            live.for_each(|block| self.speak(block, reading));
            self.offer(reading);
        }
    }

    /// Call it when the reading has run. Options are read once a turn, and again if they change.
    pub fn offer(&mut self, reading: &Reading) {
        if self.mode != Narration::Everything || self.loudness == 0 || reading.prompt().is_none() {
            return;
        }
        self.keep_up(reading);
        let numbered = reading.offers().iter().zip(1..);
        let mut lines: Vec<_> =
            numbered.map(|(it, number)| format!("{number}. {}", plain_text(&it.label))).collect();
        match reading.prompt() {
            Some(Prompt::Input(input)) => lines.push(input.placeholder.to_string()),
            Some(Prompt::End) => lines.push("The End".into()),
            _ => {}
        }
        if lines != self.offered {
            lines.iter().for_each(|line| self.speak_plainly(line, reading));
            self.offered = lines;
        }
    }

    /// Call it with each event of the reading on show, and none of a replay.
    pub fn hear(&mut self, event: &Event, reading: &Reading) {
        if let Event::Block(block) = event
            && self.is_heard()
        {
            self.keep_up(reading);
            self.speak(block, reading);
        }
    }

    /// Stops what is being said, and drops what was to follow.
    pub fn stop_speaking(&mut self) {
        // The last first, or the next could start as soon as the present one is cancelled.
        self.speaking.drain(..).rev().for_each(drop);
    }

    fn is_heard(&self) -> bool {
        self.mode != Narration::Off && self.loudness > 0
    }

    fn keep_up(&mut self, reading: &Reading) {
        let turn = (reading.live_from(), reading.undo_depth());
        if std::mem::replace(&mut self.turn, turn) != turn {
            self.stop_speaking();
            self.offered.clear();
        }
    }

    fn speak_plainly(&mut self, words: &str, reading: &Reading) {
        let (kind, runs) = (ParagraphKind::Plain, vec![Run::plain(words)]);
        self.speak(&Block::Paragraph(Paragraph { kind, runs }), reading);
    }

    fn speak(&mut self, block: &Block, reading: &Reading) {
        let reads_all = self.mode == Narration::Everything;
        match block {
            Block::Media(media) if reads_all => self.speak_plainly(&media.text, reading),
            Block::Notice(text) if reads_all => self.speak_plainly(text, reading),
            _ => {}
        }
        for mut utterance in script::utterances(block, reads_all, reading, &mut self.cast) {
            let volume = (u16::from(utterance.volume) * u16::from(self.loudness)).div_ceil(100);
            utterance.volume = (volume as u8).max(1);
            let speech = self.speech.clone();
            let queue = self.queue.get_or_insert_with(|| Queue::new(&self.ctx));
            self.speaking.push(queue.run_cancellable(move |wanted| {
                if wanted.still() {
                    speech.say(&utterance, &|| wanted.still());
                }
                wanted.after(utterance.pause);
                Ok(())
            }));
        }
    }
}
