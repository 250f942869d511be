//! The time that has passed for the reader, and that the story has yet to be told of.

use std::time::Duration;

/// A frame that comes this much later than it was asked for shows that the window was hidden, or
/// the computer asleep: neither gets any frames.
const LATENESS: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Stopwatch {
    untold: Duration,
    /// egui's time at the last frame, if it was running then.
    running_since: Option<f64>,
    /// How soon after that frame the next was asked for.
    expected: Option<Duration>,
}

impl Stopwatch {
    /// Call it once a frame.
    pub fn advance(&mut self, now: f64, runs: bool) {
        let (since, expected) = (self.running_since, self.expected.take());
        let passed = since.and_then(|since| Duration::try_from_secs_f64(now - since).ok());
        let was_seen = |passed: &Duration| expected.is_none_or(|it| *passed <= it + LATENESS);
        self.untold += passed.filter(was_seen).unwrap_or_default();
        self.running_since = runs.then_some(now);
    }

    pub fn pause(&mut self) {
        self.running_since = None;
    }

    pub fn is_running(&self) -> bool {
        self.running_since.is_some()
    }

    pub fn expect_frame_in(&mut self, delay: Duration) {
        self.expected = Some(delay);
    }

    pub fn untold(&self) -> Duration {
        self.untold
    }

    /// Hands over the untold time, if there is any.
    pub fn take(&mut self) -> Option<Duration> {
        Some(std::mem::take(&mut self.untold)).filter(|time| !time.is_zero())
    }
}
