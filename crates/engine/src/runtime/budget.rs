//! Counts the work between two prompts, and cuts short whatever would never end.

use serde::{Deserialize, Serialize};

use super::error::RuntimeError;
use super::machine::Machine;
use super::state::FrameKind;
use crate::program::{Address, Value, is_default};
use crate::source::{Code, limits};

/// The extra steps allowed after something is cut short, and how often that may happen in a turn.
const EXTENSION_STEPS: u64 = limits::STEPS_BETWEEN_PROMPTS / 10;
const MOST_EXTENSIONS: u8 = 10;
/// Bulk work counts as steps too, which bounds its time and memory.
const BYTES_A_STEP: usize = 32;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StepBudget {
    pub steps: u64,
    /// The step at which the present allowance began.
    since: u64,
    /// How often the allowance has been extended in this turn. Saves use this name.
    reprieves: u8,
    /// The external calls since the reader last acted.
    #[serde(skip_serializing_if = "is_default")]
    pub calls: u32,
    /// An upper bound on the size of the variables.
    pub stored_bytes: usize,
    /// An upper bound on all that has been stored or copied, which undo may be keeping alive.
    #[serde(skip)]
    pub made_bytes: usize,
    #[serde(skip)]
    pub last_jump: Option<Address>,
}

impl StepBudget {
    pub fn new_turn(&mut self) {
        self.since = self.steps;
        self.reprieves = 0;
        self.last_jump = None;
        self.calls = 0;
    }

    pub fn charge(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }

    pub fn charge_bytes(&mut self, bytes: usize) {
        self.charge((bytes / BYTES_A_STEP) as u64);
    }

    pub fn note_made(&mut self, bytes: usize) {
        self.made_bytes = self.made_bytes.saturating_add(bytes);
    }

    fn allowance(&self) -> u64 {
        if self.reprieves == 0 { limits::STEPS_BETWEEN_PROMPTS } else { EXTENSION_STEPS }
    }

    /// The step at which the allowance runs out.
    pub fn deadline(&self) -> u64 {
        self.since.min(self.steps).saturating_add(self.allowance())
    }
}

impl Machine<'_> {
    /// Stops runaway code: the innermost loop that used most of the steps, else the outermost such
    /// call. If there is neither, the story is in a cycle of jumps, and is ended.
    pub(super) fn cut_short(&mut self) {
        let budget = self.state.budget;
        let took_most = |began: u64| {
            budget.reprieves < MOST_EXTENSIONS
                && budget.steps.saturating_sub(began) > budget.allowance() / 2
        };
        let frames = || self.state.frames().enumerate();
        let loops =
            frames().flat_map(|(depth, frame)| frame.loops.iter().map(move |it| (depth, it)));
        let endless_loop = loops
            .filter(|(_, it)| took_most(it.began))
            .filter_map(|(depth, it)| Some((depth, it.ends?)))
            .last();
        let endless_call = frames()
            .find(|(_, frame)| {
                matches!(frame.kind, FrameKind::Function { .. }) && took_most(frame.base.step)
            })
            .map(|(depth, _)| depth);
        let error = |what: &str, hint: &str| {
            let message =
                format!("{what} passes the limit of 10 million steps between two prompts");
            RuntimeError::new(Code::Limit, message, hint)
        };
        if let Some((depth, exit)) = endless_loop {
            self.unwind_to(depth);
            self.tidy_frame();
            self.state.frame.at = exit;
            let hint = "It was cut short. Make sure that its condition becomes false.";
            self.raise_at(exit, |_| error("this loop", hint));
        } else if let Some(depth) = endless_call {
            self.unwind_to(depth);
            self.return_value(Value::Undefined);
            let hint = "Its value is `undefined` instead. Look for a function that never returns.";
            self.raise(|_| error("this call", hint));
        } else {
            let at = budget.last_jump.unwrap_or_else(|| self.here());
            let hint = "The story ends instead. Put a choice or a way out in the circle.";
            self.raise_at(at, |_| error("the jump here", hint));
            if budget.reprieves >= MOST_EXTENSIONS {
                // The handlers for the story's end may be what keeps it going.
                self.state.outline.in_chapter = false;
                self.state.choices.open_choice = None;
            }
            self.end_story();
        }
        self.state.budget.since = budget.steps;
        self.state.budget.reprieves = budget.reprieves.saturating_add(1);
    }
}
