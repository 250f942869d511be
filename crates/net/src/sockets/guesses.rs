//! Limits how fast something can be guessed.

use std::collections::HashMap;
use std::hash::Hash;
use std::time::{Duration, Instant};

/// Each guesser has `at_once` wrong guesses, and gets one back after each `interval`.
pub struct Guesses<K> {
    at_once: u32,
    interval: Duration,
    /// When each will have all their guesses back.
    rested_at: HashMap<K, Instant>,
}

impl<K: Eq + Hash> Guesses<K> {
    pub fn new(at_once: u32, interval: Duration) -> Self {
        Self { at_once, interval, rested_at: HashMap::new() }
    }

    /// How long `guesser` must wait, if they have no guess left.
    pub fn delay(&self, guesser: &K, now: Instant) -> Option<Duration> {
        let owed = self.rested_at.get(guesser)?.saturating_duration_since(now);
        let delay = owed.saturating_sub(self.interval * self.at_once.saturating_sub(1));
        (!delay.is_zero()).then_some(delay)
    }

    pub fn note_wrong(&mut self, guesser: K, now: Instant) {
        self.rested_at.retain(|_, rested| *rested > now);
        *self.rested_at.entry(guesser).or_insert(now) += self.interval;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guesses_run_out_and_come_back_one_at_a_time() {
        let (mut guesses, start) = (Guesses::new(3, Duration::from_secs(10)), Instant::now());
        let at = |seconds| start + Duration::from_secs(seconds);
        for _ in 0..3 {
            assert_eq!(guesses.delay(&'a', start), None);
            guesses.note_wrong('a', start);
        }
        assert_eq!(guesses.delay(&'a', at(4)), Some(Duration::from_secs(6)));
        assert_eq!(guesses.delay(&'b', at(4)), None);
        assert_eq!(guesses.delay(&'a', at(10)), None);
        guesses.note_wrong('a', at(10));
        assert_eq!(guesses.delay(&'a', at(10)), Some(Duration::from_secs(10)));
    }
}
