//! Waits, threads and waypoints.

use serde::{Deserialize, Serialize};

use super::timer::duration;
use crate::program::{Address, Name, Value, event_name, slug};
use crate::runtime::agenda::details;
use crate::runtime::builtins::Arguments;
use crate::runtime::machine::Machine;
use crate::runtime::state::{Frame, FrameKind, Prompt};
use crate::runtime::writer::Gap;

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
        let waited = now.saturating_sub(*frame.waiting_since.get_or_insert(now));
        frame.time_limit_ms = escape.filter(|_| it.get("countdown").is_truthy());
        if std::mem::take(&mut frame.giving_up) || escape.is_some_and(|escape| waited >= escape) {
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

    pub(super) fn stop_waiting(&mut self) {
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

    pub(super) fn reach_waypoint(&mut self, id: Name) {
        self.state.milestones.waypoints.retain(|other| *other != id);
        self.state.milestones.waypoints.push(id.clone());
        self.fire("waypoint", details([("value", id.into())]));
    }

    /// A sequential route needs the last visits to its waypoints to have been in order.
    pub(super) fn finishes_route(&self, it: &Arguments) -> bool {
        let done = it.get("id").as_str().and_then(|id| self.lookup(&format!("{id}.complete")));
        let listed = it.get("waypoints").as_array().map_or(&[][..], |it| it.items()).iter();
        let visits: Option<Vec<usize>> = listed
            .map(|id| self.state.milestones.waypoints.iter().position(|it| id.as_str() == Some(it)))
            .collect();
        let in_order = |visits: Vec<usize>| visits.is_sorted() || !it.get("sequential").is_truthy();
        !done.is_some_and(|done| done.is_truthy()) && visits.is_some_and(in_order)
    }
}
