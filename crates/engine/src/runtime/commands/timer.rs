use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Done;
use crate::program::{Name, TimerBlock, Value, slug};
use crate::runtime::builtins::Arguments;
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::writer::Gap;

/// It runs on the story's own clock, so it stands still in a save.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timer {
    pub left_ms: u64,
    pub total_ms: u64,
    on_expire: Option<Name>,
    /// How many callers its block's frame has.
    depth: usize,
}

impl Timer {
    /// All that decides what happens when it runs out.
    pub(in crate::runtime) fn consequence(&self) -> impl std::hash::Hash {
        (&self.on_expire, self.depth)
    }
}

pub fn duration(value: &Value) -> Result<u64, RuntimeError> {
    let example = "30, for seconds, or \"PT5M\"";
    let wrong = || RuntimeError::bad_value(value, "a length of time", example);
    value.as_duration().map(milliseconds).ok_or_else(wrong)
}

pub fn milliseconds(time: Duration) -> u64 {
    u64::try_from(time.as_millis()).unwrap_or(u64::MAX)
}

impl<'a> Machine<'a> {
    pub(super) fn start_timer(&mut self, it: &Arguments) -> Done {
        let total_ms = duration(it.get("duration"))?;
        let on_expire = it.name("on_expire").map(|name| slug(&name));
        self.state.clock.timer =
            Some(Timer { left_ms: total_ms, total_ms, on_expire, depth: self.state.callers.len() });
        Ok(())
    }

    /// The timer's block, unless reading has left it.
    pub(in crate::runtime) fn timer_block(&self) -> Option<&'a TimerBlock> {
        let at = self.state.frames().nth(self.state.clock.timer.as_ref()?.depth)?.at;
        let mut timers = self.program.section(at).chunk.timers.iter();
        timers.find(|block| (block.start..=block.end).contains(&at.offset))
    }

    pub(in crate::runtime) fn expire_timer(&mut self) {
        let (Some(block), Some(timer)) = (self.timer_block(), self.state.clock.timer.take()) else {
            return;
        };
        self.unwind_to(timer.depth);
        self.tidy_frame();
        self.end_line(Gap::Paragraph);
        self.state.frame.at.offset = block.end;
        self.state.frame.loops.truncate(block.loop_depth.into());
        if let Some(anchor) = &timer.on_expire {
            self.goto(anchor, self.program.routine_at(self.state.frame.at));
        }
        self.fire("timer", Value::Undefined);
    }
}
