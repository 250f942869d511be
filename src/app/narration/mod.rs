//! Speaks a reading's voices and dialogue, or all of it, as they appear.

mod engines;
mod script;
mod system;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use egui::Context;
use rea_engine::program::{Block, Paragraph, ParagraphKind, Run, plain_text};
use rea_engine::runtime::{Event, Prompt, Reading};

use self::script::Cast;
pub use self::script::Utterance;
pub use self::system::SystemSpeech;
use super::host::Host;
use super::settings::Narration;
use super::work::Queue;

/// How often the speaking thread looks whether it is still wanted.
const GLANCE: Duration = Duration::from_millis(10);

pub trait Speech: Send + Sync {
    /// Returns when it has been said, or soon after it stops being wanted.
    fn say(&self, utterance: &Utterance, is_wanted: &dyn Fn() -> bool);
}

/// Dropping it stops the speech.
pub struct Narrator {
    ctx: Context,
    speech: Arc<dyn Speech>,
    mode: Narration,
    is_muted: bool,
    /// The reading's first live block and undo depth. Moving on or back changes one of them.
    turn: (usize, usize),
    /// What has been said in this turn about the ways on.
    offered: Vec<String>,
    cast: Cast,
    /// Counts the hushes. What was queued before the last is not wanted.
    hushes: Arc<AtomicU64>,
    /// Started by the first words.
    queue: Option<Queue>,
}

impl Narrator {
    pub fn new(host: &Host) -> Self {
        let (ctx, speech) = (host.ctx.clone(), host.machine.speech.clone());
        let (mode, is_muted) = (host.settings.narration, host.settings.muted);
        let (turn, offered, cast, hushes, queue) = Default::default();
        Self { ctx, speech, mode, is_muted, turn, offered, cast, hushes, queue }
    }

    /// Call it every frame, before the reading runs. When switched on, it starts with the
    /// passage on show.
    pub fn follow(&mut self, reading: &Reading, host: &Host) {
        let before = std::mem::replace(&mut self.mode, host.settings.narration);
        self.is_muted = host.settings.muted;
        self.keep_up(reading);
        if !self.is_heard() {
            self.hush();
        } else if before != self.mode {
            self.hush();
            self.offered.clear();
            let live = reading.page().iter().skip(reading.live_from());
            live.for_each(|block| self.speak(block, reading));
            self.offer(reading);
        }
    }

    /// Call it when the reading has run. Options are read once a turn, and again if they change.
    pub fn offer(&mut self, reading: &Reading) {
        if self.mode != Narration::Everything || self.is_muted || reading.prompt().is_none() {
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
    pub fn hush(&self) {
        self.hushes.fetch_add(1, Relaxed);
    }

    fn is_heard(&self) -> bool {
        self.mode != Narration::Off && !self.is_muted
    }

    fn keep_up(&mut self, reading: &Reading) {
        let turn = (reading.live_from(), reading.undo_depth());
        if std::mem::replace(&mut self.turn, turn) != turn {
            self.hush();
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
        for utterance in script::utterances(block, reads_all, reading, &mut self.cast) {
            let (speech, hushes) = (self.speech.clone(), self.hushes.clone());
            let queued_at = hushes.load(Relaxed);
            self.queue.get_or_insert_with(|| Queue::new(&self.ctx)).run(move || {
                let is_wanted = || hushes.load(Relaxed) == queued_at;
                if is_wanted() {
                    speech.say(&utterance, &is_wanted);
                }
                let ended = Instant::now();
                while is_wanted() && ended.elapsed() < utterance.pause {
                    std::thread::sleep(GLANCE);
                }
                Ok(())
            });
        }
    }
}

impl Drop for Narrator {
    fn drop(&mut self) {
        // The queue then waits a glance, so that no engine outlives the window.
        self.hush();
    }
}
