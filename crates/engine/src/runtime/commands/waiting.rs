//! Waits and threads.

use std::time::Duration;

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use super::timer::duration;
use crate::program::{Address, Builtin, Command, Name, Offset, Op, Value, event_name, slug};
use crate::runtime::World;
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::Machine;
use crate::runtime::state::{Frame, FrameKind, Prompt};
use crate::runtime::writer::Gap;

/// The time that a wait has slept through is looked at by the minute for eight days, and then by
/// the hour for a year.
const MINUTES_REPLAYED: u32 = 8 * 24 * 60;
const HOURS_REPLAYED: u32 = 366 * 24;

/// The threads of one `{parallel}`, which take turns in rounds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Threads {
    /// Those that have yet to run in this round, the next one last.
    pub due: Vec<Thread>,
    /// Those that have met a wait in this round.
    pub held: Vec<Thread>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thread {
    pub id: Name,
    /// Empty until it has started.
    pub frames: Vec<Frame>,
    pub stack: Vec<Value>,
}

impl Machine<'_> {
    pub(super) fn hold(&mut self, it: &Arguments) {
        let escape = it.given("escape").map(duration).transpose();
        let (escape, escape_to) = (self.or_raise(escape), it.name("escape_to"));
        let (now, frame) = (self.state.clock.elapsed_ms, &mut self.state.frame);
        let mut waited = now.saturating_sub(*frame.waiting_since.get_or_insert(now));
        frame.time_limit_ms = escape.filter(|_| it.get("countdown").is_truthy());
        let [began, looked] = frame.wait_times.unwrap_or([self.world.now; 2]);
        frame.wait_times = Some([began, self.world.now]);
        let is_given_up = std::mem::take(&mut frame.giving_up);
        // A countdown stands still between sittings, as a timer does. Any other wait goes on.
        if frame.time_limit_ms.is_none() && !is_given_up {
            let passed = self.world.now.duration_since(began).as_millis();
            waited = waited.max(passed.try_into().unwrap_or(0));
            let deadline = escape.map(|it| began.saturating_add(Duration::from_millis(it)));
            if let Some(end) = self.missed_window(looked, deadline.unwrap_or(DateTime::MAX)) {
                self.state.frame.at.offset = end;
                return;
            }
        }
        if is_given_up || escape.is_some_and(|escape| waited >= escape) {
            self.stop_waiting();
            self.push(true);
            if let Some(anchor) = escape_to {
                self.goto(&slug(&anchor), self.program.routine_at(self.state.frame.at));
            }
            return;
        }
        self.push(false);
        if !self.park_thread() {
            let skippable =
                it.get("skippable").is_truthy() || (escape_to.is_some() && escape.is_none());
            self.state.frame.prompt = Some(Prompt::Wait { skippable });
        }
    }

    /// If the condition of this wait has held at some time since it was `looked` at, and before
    /// `deadline`: where the wait ends.
    fn missed_window(&mut self, looked: DateTime, deadline: DateTime) -> Option<Offset> {
        let (at, until) = (self.state.frame.at, deadline.min(self.world.now));
        // The condition lies between the jumps after this instruction and before `EndWait`.
        let later = self.program.section(at).chunk.ops.get(at.offset as usize..)?;
        let ends =
            |op: &Op| matches!(op, Op::Call(site) if site.command() == Some(Command::EndWait));
        let length = later.iter().position(ends).filter(|_| looked < until)?;
        later[..length].iter().any(reads_clock).then_some(())?;
        let end = at.offset + length as Offset;
        let mut world = self.world.clone();
        world.now = looked.with().second(0).subsec_nanosecond(0).build().ok()?;
        for step in 0..MINUTES_REPLAYED + HOURS_REPLAYED {
            let minutes = if step < MINUTES_REPLAYED { 1 } else { 60 - world.now.minute() as u64 };
            world.advance(Duration::from_secs(60 * minutes));
            if world.now >= until {
                break;
            }
            if self.peek(&world, at.section, at.offset + 1..end - 1).is_truthy() {
                return Some(end);
            }
        }
        None
    }

    pub(super) fn stop_waiting(&mut self) {
        self.state.frame.wait_times = None;
        self.state.frame.waiting_since = None;
        self.state.frame.time_limit_ms = None;
        self.state.frame.giving_up = false;
        self.state.milestones.threads_moved = true;
    }

    /// The innermost thread that is running, and how many callers its first frame has.
    pub(in crate::runtime) fn thread(&self) -> Option<(Name, usize)> {
        self.state.frames_outward().find_map(|(depth, frame)| match &frame.kind {
            FrameKind::Thread(id) => Some((id.clone(), depth)),
            _ => None,
        })
    }

    /// Puts the running thread aside, if there is one, and goes back to its `{parallel}`.
    fn park_thread(&mut self) -> bool {
        let Some((id, depth @ 1..)) = self.thread() else { return false };
        let state = &mut *self.state;
        let mut frames = state.callers.split_off(depth);
        let Some(owner) = state.callers.pop() else { return false };
        frames.push(std::mem::replace(&mut state.frame, owner));
        let base = frames[0].base;
        let stack = state.stack.split_off(base.stack.min(state.stack.len()));
        state.writer.wraps.truncate(base.wraps);
        state.frame.threads.held.push(Thread { id, frames, stack });
        self.end_line(Gap::Paragraph);
        true
    }

    pub(super) fn start_threads(&mut self, ids: &Value) {
        let ids = ids.as_array().map_or(&[][..], |ids| ids.items());
        let ids = ids.iter().rev().filter_map(Value::as_str);
        let due =
            ids.map(|id| Thread { id: id.into(), frames: Vec::new(), stack: Vec::new() }).collect();
        self.state.frame.threads = Threads { due, held: Vec::new() };
    }

    pub(super) fn next_thread(&mut self) {
        let frame = &mut self.state.frame;
        if std::mem::take(&mut frame.giving_up) {
            frame.threads = Threads::default();
        }
        let (next, Threads { due, held }) = (frame.threads.due.pop(), &mut frame.threads);
        self.state.stack.push((next.is_some() || !held.is_empty()).into());
        let Some(thread) = next else {
            due.extend(held.drain(..).rev());
            // If no thread moved in this round, wait for time to pass or the world to change.
            if !due.is_empty() && !std::mem::take(&mut self.state.milestones.threads_moved) {
                frame.prompt = Some(Prompt::Wait { skippable: true });
            }
            return;
        };
        if !thread.frames.is_empty() {
            return self.resume_thread(thread);
        }
        let (id, here) = (thread.id, self.state.frame.at);
        let entries = self.program.catalog.handlers(&event_name(["thread", &id]));
        let is_above =
            |entry: &&Address| entry.section == here.section && entry.offset < here.offset;
        if let Some(entry) = entries.iter().rfind(is_above) {
            self.state.milestones.threads_moved = true;
            self.enter_frame(FrameKind::Thread(id), *entry);
            self.end_line(Gap::Paragraph);
        }
    }

    pub(in crate::runtime) fn resume_thread(&mut self, Thread { mut frames, stack, .. }: Thread) {
        if let Some(innermost) = frames.pop() {
            self.state.callers.push(std::mem::replace(&mut self.state.frame, innermost));
            self.state.callers.extend(frames);
            self.state.stack.extend(stack);
        }
    }
}

fn reads_clock(op: &Op) -> bool {
    match op {
        Op::Load { name, .. } => name.strip_prefix("world.").is_some_and(World::follows_clock),
        Op::Call(site) => {
            site.function.is_some()
                && matches!(site.builtin, None | Some(Builtin::Now | Builtin::Today))
        }
        _ => false,
    }
}
