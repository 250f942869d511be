//! Speaks a reading's voices and dialogue as they appear.

mod engines;
mod script;
mod system;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use egui::Context;

use self::script::Cast;
pub use self::script::Utterance;
pub use self::system::SystemSpeech;
use super::host::Host;
use super::work::Queue;
use crate::program::Block;
use crate::runtime::{Event, Reading};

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
    is_on: bool,
    is_muted: bool,
    /// The reading's first live block and undo depth. Moving on or back changes one of them.
    turn: (usize, usize),
    cast: Cast,
    /// Counts the hushes. What was queued before the last is not wanted.
    hushes: Arc<AtomicU64>,
    /// Started by the first words.
    queue: Option<Queue>,
}

impl Narrator {
    pub fn new(host: &Host) -> Self {
        let (ctx, speech) = (host.ctx.clone(), host.machine.speech.clone());
        let (is_on, is_muted) = (host.narrating, host.muted);
        let (turn, cast, hushes, queue) = Default::default();
        Self { ctx, speech, is_on, is_muted, turn, cast, hushes, queue }
    }

    /// Call it every frame, before the reading runs. When switched on, it starts with the
    /// passage on show.
    pub fn follow(&mut self, reading: &Reading, host: &Host) {
        let was_on = std::mem::replace(&mut self.is_on, host.narrating);
        self.is_muted = host.muted;
        self.keep_up(reading);
        if !self.is_heard() {
            self.hush();
        } else if !was_on {
            let live = reading.page().iter().skip(reading.live_from());
            live.for_each(|block| self.speak(block, reading));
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
        self.is_on && !self.is_muted
    }

    fn keep_up(&mut self, reading: &Reading) {
        let turn = (reading.live_from(), reading.undo_depth());
        if std::mem::replace(&mut self.turn, turn) != turn {
            self.hush();
        }
    }

    fn speak(&mut self, block: &Block, reading: &Reading) {
        for utterance in script::utterances(block, reading, &mut self.cast) {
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
