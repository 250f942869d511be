//! The two walks over every field of a state. Neither uses `..`, so a new field is a compile
//! error until it has been placed in both.

use std::hash::{Hash, Hasher};

use super::commands::timer::Timer;
use super::state::{
    Choices, Clock, Display, Frame, FrameKind, Milestones, Outline, Permissions, Prompt, State,
};
use crate::program::{Program, Value};

impl State {
    /// Hashes the position, and the state that the machine acts on in any story. The explorer adds
    /// each of the fields that are left out here if the story has a way to read it.
    pub fn hash_position(&self, program: &Program, hasher: &mut impl Hasher) {
        #[rustfmt::skip]
        let Self {
            frame, callers, stack, random,
            choices: Choices { turns, storylets, options_offered: _, last_choice: _, open_choice: _ },
            clock: Clock { timer, idle_ms: _, elapsed_ms: _, saved_at: _ },
            outline: Outline { in_chapter, chapter: _, scene: _, chapter_key: _, parts_read: _ },
            display: Display { verbs, labels, looping: _, strict: _ },
            milestones: Milestones { reached, waypoints, routes_due, threads_moved },
            permissions: Permissions { answers, saving_off: _, undo_off: _, undo_off_inside: _ },
            // `hash_heap` takes what can be reached.
            heap: _,
            // The explorer adds those of these that the story may still read.
            variables: _, scopes: _, visits: _, counters: _, purse: _, checkpoints: _,
            // These decide nothing for a lone reader at a prompt.
            group: _, writer: _, budget: _, chapter_start: _,
        } = self;
        callers.iter().chain([frame]).for_each(|frame| frame.hash_position(hasher));
        (stack, timer.as_ref().map(Timer::consequence), in_chapter, verbs, waypoints, routes_due)
            .hash(hasher);
        let has_threads = |it: &Frame| !it.threads.due.is_empty() || !it.threads.held.is_empty();
        (*threads_moved && self.frames().any(has_threads)).hash(hasher);
        labels.iter().for_each(|(id, text)| (id, text.is_empty()).hash(hasher));
        self.hash_heap(hasher);
        random.lehmer.map(f64::to_bits).hash(hasher);
        answers.iter().for_each(|(lock, _)| lock.hash(hasher));
        reached.iter().for_each(|(anchor, _)| anchor.hash(hasher));
        for (id, played) in storylets.iter() {
            let Some(storylet) = program.catalog.storylets.get(id).map(|placed| &placed.it) else {
                continue;
            };
            let resting = storylet.cooldown.saturating_sub(turns.saturating_sub(*played));
            if !storylet.repeatable || resting > 0 {
                (id, resting * u32::from(storylet.repeatable)).hash(hasher);
            }
        }
    }

    /// The values from which the heap's objects can be reached.
    pub(super) fn roots(&self) -> Vec<&Value> {
        #[rustfmt::skip]
        let Self {
            variables, scopes, frame, callers, stack,
            choices: Choices { open_choice, turns: _, storylets: _, options_offered: _, last_choice: _ },
            // The verbs are text, a checkpoint has a heap of its own, and a group shares copies.
            display: Display { verbs: _, looping: _, labels: _, strict: _ },
            checkpoints: _, group: _,
            // It is not used once there are objects.
            chapter_start: _,
            // These hold no values.
            clock: Clock { timer: _, idle_ms: _, elapsed_ms: _, saved_at: _ },
            outline: Outline { in_chapter: _, chapter: _, scene: _, chapter_key: _, parts_read: _ },
            milestones: Milestones { reached: _, waypoints: _, routes_due: _, threads_moved: _ },
            permissions: Permissions { answers: _, saving_off: _, undo_off: _, undo_off_inside: _ },
            heap: _, visits: _, counters: _, random: _, purse: _, writer: _, budget: _,
        } = self;
        let mut roots = Vec::from_iter(stack.iter().chain(open_choice));
        let mut frames = Vec::from_iter(callers.iter().chain([frame]));
        let mut scopes = Vec::from_iter(scopes);
        while let Some(frame) = frames.pop() {
            #[rustfmt::skip]
            let Frame {
                kind, left_scopes, locals, loops, agenda, reactions, threads,
                // A module keeps its locals on the stack, and the rest hold no references.
                activations: _, at: _, base: _, offers: _, fallback: _, revisiting: _, prompt: _,
                stale: _, echo: _, typed_action: _, sensed: _, lock_answer: _, meeting: _,
                lost_race: _, waiting_since: _, time_limit_ms: _, giving_up: _, loreline: _, left_chapter: _, wait_times: _,
            } = frame;
            roots.extend(locals.iter().chain(reactions).map(|(_, value)| value));
            roots.extend(loops.iter().map(|it| &it.items));
            roots.extend(agenda.iter().map(|task| &task.details));
            if let FrameKind::Handler { details, .. } = kind {
                roots.push(details);
            }
            scopes.extend(left_scopes);
            for thread in threads.held.iter().chain(&threads.due) {
                roots.extend(&thread.stack);
                frames.extend(&thread.frames);
            }
        }
        let tables = scopes.into_iter().map(|scope| &scope.variables).chain([variables]);
        roots.extend(tables.flat_map(|table| table.sorted()).map(|(_, value)| value));
        roots
    }
}

impl Frame {
    fn hash_position(&self, hasher: &mut impl Hasher) {
        #[rustfmt::skip]
        let Self {
            kind, at, left_scopes, locals, loops, offers, prompt, agenda, typed_action, sensed,
            reactions, threads, loreline,
            // These follow from the rest, or matter only between prompts or in a group.
            base: _, fallback: _, revisiting: _, stale: _, echo: _, lock_answer: _, giving_up: _,
            activations: _, meeting: _, lost_race: _,
            // Like the clock, this is left to the explorer.
            waiting_since: _, time_limit_ms: _, wait_times: _, left_chapter: _,
        } = self;
        (at, locals, typed_action, sensed, *prompt == Some(Prompt::End)).hash(hasher);
        std::mem::discriminant(kind).hash(hasher);
        if let FrameKind::Handler { details, .. } = kind {
            details.hash(hasher);
        }
        offers.iter().for_each(|offer| (offer.body, offer.barred, &offer.storylet).hash(hasher));
        (loreline, reactions).hash(hasher);
        loops.iter().for_each(|running| running.hash_position(hasher));
        agenda.iter().for_each(|task| (&task.event, task.next, &task.details).hash(hasher));
        left_scopes.iter().for_each(|scope| scope.variables.sorted().hash(hasher));
        for thread in threads.due.iter().chain(&threads.held) {
            thread.frames.len().hash(hasher);
            thread.frames.iter().for_each(|frame| frame.hash_position(hasher));
        }
    }
}
