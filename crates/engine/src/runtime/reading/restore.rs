//! Takes up a saved reading, in the edition that it was saved in or in another.

use std::sync::Arc;

use ecow::{EcoString, eco_format};
use rustc_hash::FxHashMap;

use super::{Audience, Reading, UndoPoint};
use crate::program::edition::Alignment;
use crate::program::{Block, Language, Name, Program, Value, slug};
use crate::runtime::machine::{Machine, Output};
use crate::runtime::page::CueKind;
use crate::runtime::relocate::Relocator;
use crate::runtime::snapshot::{Origin, Snapshot};
use crate::runtime::state::{Frame, Prompt, State};

impl Reading {
    /// Run it before showing it: the story has yet to hear that it was resumed, and a prompt
    /// from another edition has yet to be put together.
    pub fn restore(
        program: Arc<Program>,
        snapshot: &Snapshot,
        alignment: &Alignment,
        shut_locks: &[Name],
    ) -> Self {
        let mut relocator = Relocator::new(&program, alignment, shut_locks);
        let mut reading = Self::with_state(program.clone(), State::default(), Audience::Reader);
        reading.page = snapshot.page.clone();
        for (old, page) in &snapshot.history {
            match relocator.state(old) {
                Some(state) => reading
                    .history
                    .push(UndoPoint { program: program.clone(), state, page: *page }.into()),
                // Undo must not get past it by leaving it out.
                None if old.permissions.undo_off => reading.history.clear(),
                None => {}
            }
        }
        if let Some(state) = relocator.state(&snapshot.state) {
            reading.state = state;
            reading.replies = snapshot.replies.clone();
            if snapshot.state.frame.prompt == Some(Prompt::End)
                && reading.state.frame.prompt.is_none()
            {
                reading.page.move_on();
            }
        } else {
            let saved = relocator.all_but_places(&snapshot.state);
            let answers = saved.permissions.answers.clone();
            let Some(place) = reading.fall_back(saved, alignment) else {
                let mut reading = Self::new(program, snapshot.seed(), Audience::Reader);
                reading.state.permissions.answers = answers;
                reading.tell_of_fallback("the beginning");
                return reading;
            };
            reading.state.permissions.answers = answers;
            reading.tell_of_fallback(&place);
        }
        reading.interrupted_at = reading.page.blocks.len();
        let is_same_text =
            matches!(&snapshot.origin, Origin::Names(it) if it.edition == program.edition());
        if !alignment.is_identity() && !is_same_text {
            reading.adopt_new_variables();
        }
        // Time has passed since it was saved.
        reading.state.frame.stale |=
            matches!(reading.state.frame.prompt, Some(Prompt::Wait { .. }));
        reading.machine().fire("story_resume", Value::Undefined);
        reading
    }

    /// Goes to the last checkpoint that is still there, else to the start of the chapter, else to
    /// the last choice that is. Returns what to call the place, or `None` if only the beginning is
    /// left.
    fn fall_back(&mut self, mut saved: State, alignment: &Alignment) -> Option<EcoString> {
        let program = self.program.clone();
        if let Some(last) = saved.checkpoints.last() {
            let place = eco_format!("the checkpoint “{}”", last.title());
            self.state = State { checkpoints: saved.checkpoints.clone(), ..(*last.state).clone() };
            self.page.move_on();
            return Some(place);
        }
        // If the chapter is gone, or there was none, the outermost heading that was read will do.
        let scopes = saved.scopes.iter().map(|scope| &scope.heading);
        let read = std::iter::once(&saved.outline.chapter_key).chain(scopes);
        let mut read = read.filter(|key| saved.visits.get(*key).is_some());
        let heading = read.find_map(|key| {
            let section = program.section_named(key).filter(|it| alignment.may_go_on_in(*it))?;
            Some((section, program.heading_at(section)?))
        });
        match (heading, program.language()) {
            (Some((section, heading)), _) => {
                let mut titles = self.page.headings.iter().rev().map(|it| self.words_of(it.0));
                let title = titles.find(|title| slug(title) == heading.name);
                let title = title.unwrap_or_else(|| heading.name.replace("_", " "));
                // The chapter would otherwise give and take everything a second time.
                // The objects of that time may be gone, so a story that has any goes on as it is.
                if let Some(start) = saved.chapter_start.take()
                    && alignment.key(&start.heading).as_ref() == Some(&heading.key)
                    && saved.heap.is_empty()
                {
                    saved.variables = start.variables.clone();
                    saved.purse = start.purse.clone();
                }
                self.start_over(saved, section);
                self.machine().divert(heading);
                Some(eco_format!("the start of “{title}”"))
            }
            // A Loreline story starts again, but keeps its variables.
            (None, Language::Loreline) => {
                self.start_over(saved, u32::MAX);
                Some("the beginning".into())
            }
            (None, Language::Rea) => {
                let point = Arc::unwrap_or_clone(self.history.pop()?);
                self.state = point.state;
                self.page.go_back(point.page);
                Some("an earlier choice".into())
            }
        }
    }

    /// Keeps what `saved` has gained. Options and varying text from `section` on are as new.
    fn start_over(&mut self, saved: State, section: u32) {
        let earlier = saved.counters.iter().filter(|(id, _)| id.section < section);
        self.state = State {
            frame: Frame { at: self.program.start, ..Frame::default() },
            callers: Vec::new(),
            stack: Vec::new(),
            writer: Default::default(),
            counters: earlier.map(|(id, count)| (*id, *count)).collect(),
            ..saved
        };
        self.state.clock.timer = None;
        self.state.outline.in_chapter = false;
        self.page.move_on();
    }

    fn tell_of_fallback(&mut self, place: &str) {
        self.page.cue(self.page.blocks.len(), CueKind::Loops(self.state.display.looping.clone()));
        self.page.eye.sight = None;
        self.machine().show(Block::Notice(eco_format!(
            "The story has changed at the place where you saved. You go on from {place}."
        )));
    }

    fn adopt_new_variables(&mut self) {
        let (program, world, replies) = (&*self.program, &self.world, &self.replies);
        let adopt = |state: &mut State| {
            let (budget, output) = (state.budget, &mut Output::default());
            Machine { program, world, replies, state, output }.adopt_new_variables();
            state.budget = budget;
        };
        // Many undo points have the same checkpoint.
        let mut checkpoints = FxHashMap::default();
        let points = self.history.iter_mut().map(|point| &mut Arc::make_mut(point).state);
        for state in points.chain([&mut self.state]) {
            for checkpoint in &mut state.checkpoints {
                let old = checkpoint.state.clone();
                let (_, new) = checkpoints.entry(Arc::as_ptr(&old)).or_insert_with(|| {
                    let mut state = (*old).clone();
                    adopt(&mut state);
                    (old, Arc::new(state))
                });
                checkpoint.state = new.clone();
            }
            adopt(state);
        }
    }
}
