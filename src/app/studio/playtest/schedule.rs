//! When background work starts: at once, or after a pause in typing.

use egui::Context;

/// How long the writer must have stopped typing.
const PAUSE_SECONDS: f64 = 0.7;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Schedule {
    #[default]
    AfterPause,
    /// The time to start, by egui's clock.
    At(f64),
    Now,
    Begun,
}

impl Schedule {
    /// True once, when the work is to begin.
    pub fn take_due(&mut self, ctx: &Context) -> bool {
        let now = ctx.input(|input| input.time);
        let due = match *self {
            Self::AfterPause => now + PAUSE_SECONDS,
            Self::At(due) => due,
            Self::Now => now,
            Self::Begun => return false,
        };
        *self = if now < due { Self::At(due) } else { Self::Begun };
        if now < due {
            ctx.request_repaint_after_secs((due - now) as f32);
        }
        now >= due
    }
}
