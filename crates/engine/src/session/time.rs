//! When the story is told that time has passed, and when the view must wake for it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Session;
use crate::runtime::{Action, Audience, ReaderInput};

/// How often a story that watches the clock hears from it, and a countdown is redrawn.
const TICK: Duration = Duration::from_secs(1);
const MORE_TIME: Duration = Duration::from_secs(30);
/// A tick that comes this much later than it was asked for shows that the view was hidden, or
/// the computer asleep.
const LATENESS: Duration = Duration::from_secs(1);

/// How much time a reader wants for a story's timers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Timers {
    Normal,
    Doubled,
    Off,
}

#[derive(Clone, Copy)]
pub struct Attention {
    /// Whether the page can be seen, with no dialog over it.
    pub is_visible: bool,
    /// Whether the keyboard goes to it. In a group, time passes regardless.
    pub has_focus: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Countdown {
    pub left: Duration,
    pub total: Duration,
    pub is_running: bool,
    /// It starts when the end of the text has come into view.
    pub has_started: bool,
}

pub enum Due {
    /// For `Session::act`.
    Now(Action),
    /// Tick again after this long.
    In(Duration),
}

impl Session {
    /// Call it before each drawing. `now` is by any clock that never goes back.
    pub fn tick(&mut self, now: Duration, attention: Attention, timers: Timers) {
        // A writer must feel the time that they have given.
        let is_writer = self.reading.audience() == Audience::Author;
        self.timers = match &self.link {
            Some(link) if link.holds_clocks => Timers::Off,
            _ if is_writer => Timers::Normal,
            _ => timers,
        };
        let is_attended = self.link.as_ref().map_or(attention.has_focus, |it| !it.is_cut_off);
        let is_waiting = self.reading.awaits_reader() && self.attempt.is_none();
        // Time that can take the story elsewhere waits until the reader has got to the end.
        let can_act = self.reading.time_limit().is_some() || self.reading.watches_the_clock();
        let is_ready = !can_act || self.has_seen_prompt();
        self.now = now;
        self.stopwatch.advance(now, is_waiting && is_ready && is_attended && attention.is_visible);
    }

    /// Makes `action` due after the time that has passed, unless that takes the story elsewhere.
    pub fn request(&mut self, action: Action) {
        self.requested.push_back(action);
    }

    /// Call it after each drawing. The time goes before anything that was requested.
    pub fn due(&mut self) -> Option<Due> {
        if !self.reading.awaits_reader() {
            return None;
        }
        if !self.requested.is_empty() {
            // Otherwise there would be more time to tell at every tick.
            self.stopwatch.pause();
            let time = self.stopwatch.take().map(Action::Wait);
            return time.or_else(|| self.requested.pop_front()).map(Due::Now);
        }
        // In a group, the host's answer wakes the view.
        if !self.stopwatch.is_running() || !self.time_under_way().is_zero() {
            return None;
        }
        let left = self.countdown().map(|countdown| countdown.left);
        let tick = TICK.saturating_sub(self.stopwatch.untold);
        let tick = self.reading.watches_the_clock().then_some(tick);
        if [left, tick].contains(&Some(Duration::ZERO)) {
            return Some(Due::Now(Action::Wait(self.stopwatch.take().unwrap_or_default())));
        }
        let next_digit = left.map(|left| match left.subsec_nanos() {
            0 => TICK,
            nanoseconds => Duration::new(0, nanoseconds),
        });
        self.stopwatch.expected = next_digit.into_iter().chain(tick).min();
        self.stopwatch.expected.map(Due::In)
    }

    /// The action that brings the story's clock up to date at once, as a save needs it to be.
    pub fn take_untold_time(&mut self) -> Option<Action> {
        self.stopwatch.take().map(Action::Wait)
    }

    /// None if there is no timer, or the reader has turned timers off.
    pub fn countdown(&self) -> Option<Countdown> {
        let (left, total) = self.reading.time_limit()?;
        let stretch = match self.timers {
            Timers::Normal => 1,
            Timers::Doubled => 2,
            Timers::Off => return None,
        };
        let untold = self.stopwatch.untold + self.time_under_way();
        Some(Countdown {
            left: left.saturating_mul(stretch).saturating_sub(untold),
            total: total.saturating_mul(stretch),
            is_running: self.stopwatch.is_running(),
            has_started: self.has_seen_prompt(),
        })
    }

    pub fn extend_timer(&mut self) {
        let time = if self.timers == Timers::Doubled { MORE_TIME / 2 } else { MORE_TIME };
        self.request(Action::ExtendTimer(time));
    }

    /// With timers off, this is the way to what a story does when the reader does nothing.
    pub fn let_time_run_out(&mut self) {
        if let Some((left, _)) = self.reading.time_limit() {
            // It is refused only while the story is not waiting.
            _ = self.apply(ReaderInput::Act(Action::Wait(left)));
        }
    }

    /// Gives a timer back as much of the `time` that is about to pass as the reader has asked for.
    /// Nothing is kept of that, so it holds through undo, saves and a change of mind.
    pub(super) fn refund_timer(&mut self, time: Duration) {
        let refund = match self.timers {
            Timers::Normal => return,
            Timers::Doubled => time / 2,
            Timers::Off => time,
        };
        // If this is refused, so is the time.
        _ = self.apply(ReaderInput::Act(Action::ExtendTimer(refund)));
    }

    fn time_under_way(&self) -> Duration {
        self.link.as_ref().map(|link| link.time_under_way).unwrap_or_default()
    }
}

#[derive(Default)]
pub(super) struct Stopwatch {
    /// The time that has passed for the reader, and that the story has yet to be told of.
    pub untold: Duration,
    /// The time of the last tick, if it was running then.
    running_since: Option<Duration>,
    /// How soon after that tick the next was asked for.
    expected: Option<Duration>,
}

impl Stopwatch {
    fn advance(&mut self, now: Duration, runs: bool) {
        let expected = self.expected.take();
        let passed = self.running_since.and_then(|since| now.checked_sub(since));
        let was_seen = |passed: &Duration| expected.is_none_or(|it| *passed <= it + LATENESS);
        self.untold += passed.filter(was_seen).unwrap_or_default();
        self.running_since = runs.then_some(now);
    }

    pub fn pause(&mut self) {
        self.running_since = None;
    }

    fn is_running(&self) -> bool {
        self.running_since.is_some()
    }

    /// Hands over the untold time, if there is any.
    pub fn take(&mut self) -> Option<Duration> {
        Some(std::mem::take(&mut self.untold)).filter(|time| !time.is_zero())
    }
}
