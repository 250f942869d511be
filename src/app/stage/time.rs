//! When the story is told that time has passed, and when the window must wake for it.

use std::time::Duration;

use egui::Ui;
use rea_engine::runtime::{Action, Deed};

use super::Stage;
use crate::app::settings::Timers;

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

    pub(super) fn extend_timer(&mut self) {
        let time = if self.timers == Timers::Doubled { MORE_TIME / 2 } else { MORE_TIME };
        self.request(Action::ExtendTimer(time));
    }

    /// Gives a timer back as much of the `time` that is about to pass as the reader has asked for.
    /// Nothing is kept of that, so it holds through undo, saves and a change of mind.
    pub(super) fn make_up_for(&mut self, time: Duration) {
        let refund = match self.timers {
            Timers::Normal => return,
            Timers::Doubled => time / 2,
            Timers::Off => time,
        };
        let action = Action::ExtendTimer(refund);
        if !self.put_by(Deed::Act(action.clone())) {
            _ = self.reading.act(action);
        }
    }

    /// With timers off, this is the way to what a story does when the reader does nothing.
    pub(super) fn let_time_run_out(&mut self) {
        if let Some((left, _)) = self.reading.timer()
            && !self.put_by(Deed::Act(Action::Wait(left)))
        {
            _ = self.reading.act(Action::Wait(left));
            self.note_change();
        }
    }

    pub(super) fn keep_time(&mut self, ui: &Ui, is_attended: bool) {
        let (now, is_hidden) = ui.input(|it| (it.time, it.viewport().visible() == Some(false)));
        let is_covered =
            self.answer.is_busy() || !ui.memory(|it| it.is_above_modal_layer(ui.layer_id()));
        let is_waiting = self.reading.awaits_reader();
        self.stopwatch.advance(now, is_waiting && is_attended && !is_hidden && !is_covered);
    }

    /// The time that is left on the timer, and the time that there was.
    pub(super) fn countdown(&self) -> Option<(Duration, Duration)> {
        let (left, total) = self.reading.timer()?;
        let stretch = match self.timers {
            Timers::Normal => 1,
            Timers::Doubled => 2,
            Timers::Off => return None,
        };
        let [left, total] = [left, total].map(|time| time.saturating_mul(stretch));
        Some((left.saturating_sub(self.stopwatch.untold() + self.time_under_way()), total))
    }

    fn time_under_way(&self) -> Duration {
        self.following.as_ref().map(|it| it.time_under_way).unwrap_or_default()
    }

    /// The action for this frame: the time goes before anything that was requested.
    pub(super) fn due_action(&mut self, ui: &Ui) -> Option<Action> {
        self.reading.awaits_reader().then_some(())?;
        if !self.requested.is_empty() {
            // Otherwise there would be more time to tell in every frame.
            self.stopwatch.pause();
            return self.stopwatch.take().map(Action::Wait).or_else(|| self.requested.pop_front());
        }
        // The host's answer wakes the window.
        if !self.stopwatch.is_running() || !self.time_under_way().is_zero() {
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
