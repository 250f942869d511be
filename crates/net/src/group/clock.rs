//! The time that a meeting has left, and the host's hold on it.

use std::time::{Duration, Instant};

use rea_engine::program::{Block, plain_text};
use rea_engine::runtime::Reading;
use serde::{Deserialize, Serialize};

use super::Group;

/// About 130 words a minute, which most of a class can keep up with.
const MILLISECONDS_A_LETTER: u64 = 80;
const LONGEST_READING_MS: u64 = 10 * 60 * 1000;

/// What the host has done with all the group's clocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Clocks {
    #[default]
    Running,
    Paused,
    Off,
}

/// Why a meeting's clock stands still.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Hold {
    /// The readers are being given time for the text before it.
    Reading,
    Paused,
}

#[derive(Clone, Debug)]
pub struct Clock {
    /// It passes before `left` begins to.
    pub reading_time: Duration,
    pub left: Duration,
    advanced_at: Instant,
}

impl Clock {
    pub fn new(reading_time: Duration, left: Duration, now: Instant) -> Self {
        Self { reading_time, left, advanced_at: now }
    }

    /// Returns whether the time for reading has just ended.
    fn advance(&mut self, now: Instant, runs: bool) -> bool {
        let since = std::mem::replace(&mut self.advanced_at, now);
        let passed = if runs { now.saturating_duration_since(since) } else { Duration::ZERO };
        let reading = self.reading_time.min(passed);
        self.reading_time -= reading;
        self.left = self.left.saturating_sub(passed - reading);
        !reading.is_zero() && self.reading_time.is_zero()
    }

    pub fn has_run_out(&self) -> bool {
        self.left.is_zero() && self.reading_time.is_zero()
    }

    pub fn hold(&self, clocks: Clocks) -> Option<Hold> {
        match clocks {
            Clocks::Running => (!self.reading_time.is_zero()).then_some(Hold::Reading),
            Clocks::Paused | Clocks::Off => Some(Hold::Paused),
        }
    }
}

/// In milliseconds: how long the newest text and its options take to read.
pub fn reading_time(reading: &Reading) -> u64 {
    let text = reading.page()[reading.live_from()..].iter().filter_map(Block::as_paragraph);
    let text = text.map(|it| plain_text(&it.runs)).chain(reading.ballots().map(|it| it.label));
    // An East Asian character says about as much as three letters.
    let weight = |letter: char| if letter >= '\u{2e80}' { 3 } else { 1 };
    let letters: u64 = text.map(|words| words.chars().map(weight).sum::<u64>()).sum();
    (letters * MILLISECONDS_A_LETTER).min(LONGEST_READING_MS)
}

impl Group {
    fn each_clock(&mut self) -> impl Iterator<Item = &mut Clock> {
        self.meetings.open.values_mut().filter_map(|open| open.clock.as_mut())
    }

    pub(super) fn advance_clocks(&mut self) {
        let (now, runs) = (self.now, self.clocks == Clocks::Running);
        let started = self.each_clock().map(|it| u64::from(it.advance(now, runs))).sum::<u64>();
        self.revision += started;
    }

    /// Settle the group first, so that the time until now counts as it was set.
    pub fn set_clocks(&mut self, clocks: Clocks) {
        self.clocks = clocks;
        self.revision += 1;
    }

    pub fn add_time(&mut self, time: Duration) {
        self.each_clock().for_each(|clock| clock.left = clock.left.saturating_add(time));
        self.revision += 1;
    }

    pub fn end_reading_time(&mut self) {
        self.each_clock().for_each(|clock| clock.reading_time = Duration::ZERO);
        self.revision += 1;
    }
}
