//! Loreline's menus, whose options may be barred, or come from other beats.

use crate::program::{Address, MarkId, Name, plain_text};
use crate::runtime::commands::waiting::Thread;
use crate::runtime::machine::Machine;
use crate::runtime::state::{Frame, FrameKind, Offer, Prompt};

impl Frame {
    /// The mark of one of its options, which may be in an inserted beat.
    pub(in crate::runtime) fn mark_of(&self, offer: &Offer) -> MarkId {
        let inner = offer.inserted.and_then(|(thread, index)| {
            let frame = self.threads.held.get(thread)?.frames.last()?;
            Some(frame.mark_of(frame.offers.get(index)?))
        });
        inner.unwrap_or(MarkId { section: self.at.section, index: offer.mark })
    }

    fn labels(&self) -> Vec<(Name, bool)> {
        self.offers.iter().map(|offer| (plain_text(&offer.label), offer.barred)).collect()
    }
}

impl Machine<'_> {
    pub(super) fn insert(&mut self, name: &str) {
        let Some(beat) = self.beat_or_raise(name) else { return };
        // Start after the anchor, so that the insertion does not count as a visit.
        if self.enter_frame(FrameKind::Tunnel, Address { offset: beat.at.offset + 1, ..beat.at }) {
            self.state.frame.loreline.beat = beat.name.clone();
            self.state.frame.loreline.inserted = true;
        }
    }

    pub(super) fn present_loreline_menu(&mut self) {
        self.state.frame.revisiting = false;
        let inserted = self.state.frames_outward().find(|(_, frame)| frame.loreline.inserted);
        match inserted {
            _ if self.state.frame.offers.is_empty() => self.leave_loreline_menu(),
            Some((depth @ 1.., _)) => self.hand_options_to_caller(depth),
            _ => self.state.frame.prompt = Some(Prompt::Choice),
        }
    }

    /// Puts aside the frames from `depth` on, until one of their options is chosen.
    fn hand_options_to_caller(&mut self, depth: usize) {
        let state = &mut *self.state;
        let mut frames = state.callers.split_off(depth);
        let Some(owner) = state.callers.pop() else { return };
        let inner = std::mem::replace(&mut state.frame, owner);
        let thread = state.frame.threads.held.len();
        let offers = inner.offers.iter().enumerate();
        state.frame.offers.extend(
            offers.map(|(index, offer)| Offer { inserted: Some((thread, index)), ..offer.clone() }),
        );
        state.budget.charge(inner.offers.len() as u64 * 8);
        frames.push(inner);
        frames[0].loreline.inserted = false;
        let stack = state.stack.split_off(frames[0].base.stack.min(state.stack.len()));
        let id = frames[0].loreline.beat.clone();
        state.frame.threads.held.push(Thread { id, frames, stack });
    }

    /// Goes on after the menu, as when nothing is chosen.
    pub(in crate::runtime) fn leave_loreline_menu(&mut self) {
        let frame = &mut self.state.frame;
        frame.loreline.menus.push(frame.labels());
        frame.offers.clear();
        frame.threads.held.clear();
        frame.prompt = None;
    }

    pub(in crate::runtime) fn choose_in_loreline(&mut self, mut offer: Offer) {
        let whole_menu = self.state.frame.labels();
        self.state.choices.last_choice = plain_text(&offer.label);
        loop {
            let held = &mut self.state.frame.threads.held;
            let source = offer
                .inserted
                .filter(|(thread, _)| *thread < held.len())
                .map(|(thread, index)| (held.swap_remove(thread), index));
            self.leave_loreline_menu();
            if let Some(menu) = self.state.frame.loreline.menus.last_mut() {
                menu.clone_from(&whole_menu);
            }
            let Some((thread, index)) = source else { break };
            self.resume_thread(thread);
            // An inserted beat that was edited since the save asks again by itself.
            let Some(own) = self.state.frame.offers.get(index) else { return };
            offer = own.clone();
        }
        self.state.frame.at.offset = offer.body;
        if offer.counted {
            self.state.counters.tally(self.mark(offer.mark));
        }
    }

    /// The options collected so far, or else those of the menu whose body is running.
    pub(super) fn current_options(&self) -> Vec<(Name, bool)> {
        let mut options = Vec::new();
        let mut is_building = false;
        for frame in self.state.frames().rev() {
            if self.program.is_in_menu(frame.last_instruction()) {
                options.splice(..0, frame.labels());
                is_building = true;
            } else if let Some(menu) = frame.loreline.menus.last() {
                return if is_building { options } else { menu.clone() };
            }
        }
        options
    }
}
