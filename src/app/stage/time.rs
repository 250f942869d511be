//! When the story is told that time has passed, and when the window must wake for it.

use std::time::Duration;

use egui::Ui;

use super::Stage;
use crate::runtime::Action;

/// How often a story that watches the clock hears from it, and a countdown is redrawn.
const TICK: Duration = Duration::from_secs(1);
const MORE_TIME: Duration = Duration::from_secs(30);

impl Stage {
    /// Brings the story's clock up to date at once, as a save needs it to be.
    pub fn tell_time(&mut self) {
        if let Some(time) = self.stopwatch.take() {
            self.act(Action::Wait(time));
        }
    }

    pub fn extend_timer(&mut self) {
        self.request(Action::ExtendTimer(MORE_TIME));
    }

    pub(super) fn keep_time(&mut self, ui: &Ui, is_attended: bool) {
        let (now, is_hidden) = ui.input(|it| (it.time, it.viewport().visible() == Some(false)));
        let is_covered =
            self.answer.is_busy() || !ui.memory(|it| it.is_above_modal_layer(ui.layer_id()));
        let is_waiting = self.reading.prompt().is_some();
        self.stopwatch.advance(now, is_waiting && is_attended && !is_hidden && !is_covered);
    }

    /// The time that is left on the timer, and the time that there was.
    pub(super) fn countdown(&self) -> Option<(Duration, Duration)> {
        let (left, total) = self.reading.timer()?;
        Some((left.saturating_sub(self.stopwatch.untold()), total))
    }

    /// The action for this frame: the time goes before anything that was requested.
    pub(super) fn due_action(&mut self, ui: &Ui) -> Option<Action> {
        self.reading.prompt()?;
        if !self.requested.is_empty() {
            // Otherwise there would be more time to tell in every frame.
            self.stopwatch.pause();
            return self.stopwatch.take().map(Action::Wait).or_else(|| self.requested.pop_front());
        }
        if !self.stopwatch.is_running() {
            return None;
        }
        let left = self.countdown().map(|(left, _)| left);
        let tick = TICK.saturating_sub(self.stopwatch.untold());
        let tick = self.reading.watches_the_clock().then_some(tick);
        if [left, tick].contains(&Some(Duration::ZERO)) {
            return Some(Action::Wait(self.stopwatch.take().unwrap_or_default()));
        }
        let next_digit = left.map(|left| match left.subsec_nanos() {
            0 => TICK,
            nanoseconds => Duration::new(0, nanoseconds),
        });
        let delay = next_digit.into_iter().chain(tick).min()?;
        self.stopwatch.expect_frame_in(delay);
        // egui wakes a frame's length early, which here would only be to ask again.
        let frame = Duration::try_from_secs_f32(ui.input(|input| input.predicted_dt));
        ui.request_repaint_after(delay + frame.unwrap_or_default());
        None
    }
}
