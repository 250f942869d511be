//! A reading's side of a group.

use std::sync::Arc;

use super::Reading;
use crate::program::Name;
use crate::runtime::group::{
    Ballot, GroupEvent, GroupRequest, GroupState, Meeting, Pace, Roster, Verdict,
};
use crate::runtime::snapshot::BRIEF_PAST_BLOCKS;
use crate::runtime::state::Prompt;

impl Reading {
    /// Makes it one of `roster`'s readings. Call it before the first run.
    pub fn join(&mut self, roster: Roster) {
        let is_new = self.state.group.is_none();
        self.state.permissions.undo_off |= is_new;
        self.log = None;
        self.sync_roster(roster);
    }

    /// Brings the state's roster and shared values up to date, as after a join or an undo.
    pub(super) fn sync_roster(&mut self, roster: Roster) {
        let shared = roster.shared.iter().map(|(name, value)| (name.clone(), value.clone()));
        let event = GroupEvent::Shared(shared.collect());
        self.state.group.get_or_insert_default().roster = roster;
        self.machine().hear(event);
    }

    pub fn group(&self) -> Option<&GroupState> {
        self.state.group.as_deref()
    }

    pub fn pace(&self) -> Pace {
        self.group().map(|group| group.pace).unwrap_or_default()
    }

    /// What it has asked of its group since this was last called.
    pub fn take_group_requests(&mut self) -> Vec<GroupRequest> {
        self.state.group.as_mut().map(|it| std::mem::take(&mut it.requests)).unwrap_or_default()
    }

    /// The meeting that it is waiting at.
    pub fn meeting(&self) -> Option<&Meeting> {
        self.state.frame.meeting.as_deref().filter(|_| self.awaits_reader())
    }

    /// What each option on offer would be as a ballot.
    pub fn ballots(&self) -> impl Iterator<Item = Ballot> {
        let section = self.state.frame.at.section;
        self.offers().iter().map(move |offer| Ballot::for_offer(&self.program, section, offer))
    }

    /// The last heading of any level.
    pub fn scene(&self) -> &Name {
        &self.state.outline.scene
    }

    /// Goes up with all that the story does, so two copies of a reading can be compared by it.
    pub fn steps_taken(&self) -> u64 {
        self.state.budget.steps
    }

    /// For a copy that nobody reads: drops the past text that neither a brief save nor undo needs.
    /// Nothing in the story changes. Returns how many blocks have gone from the start of the page.
    pub fn forget_past_text(&mut self) -> usize {
        let earliest = self.history.first().map_or(self.page.extent(), |point| point.page);
        let gone = earliest.before_live(BRIEF_PAST_BLOCKS);
        if gone.blocks < BRIEF_PAST_BLOCKS {
            return 0;
        }
        self.page.forget(gone);
        for point in self.history.iter_mut().map(Arc::make_mut) {
            point.page = point.page.without(gone);
        }
        self.interrupted_at = self.interrupted_at.saturating_sub(gone.blocks);
        gone.blocks
    }

    /// Run the reading afterwards. While it waits for a `fetch`, send it only `Shared` events.
    pub fn hear(&mut self, event: GroupEvent) {
        self.output.faulted.clear();
        self.output.left_prompt = false;
        self.interrupted_at = self.page.blocks.len();
        let GroupEvent::Verdict(verdict) = &event else {
            if self.request().is_none() {
                self.state.budget.new_turn();
            }
            return self.machine().hear(event);
        };
        // Only a poll renews the step budget, so a cycle of other meetings is cut short.
        if self.prompt() == Some(&Prompt::Choice) {
            self.state.budget.new_turn();
            let own_name = self.group().map(|it| it.roster.own_name.clone());
            let is_own = |name: &Name| own_name.as_ref() == Some(name);
            self.move_on(match verdict {
                Verdict::Elected { winner, .. } => winner.label.clone(),
                Verdict::Raced { winner, ballot } if is_own(winner) => ballot.label.clone(),
                Verdict::Raced { winner, .. } => ecow::eco_format!("{winner} was first"),
                _ => "Time ran out".into(),
            });
        }
        // What the group has settled cannot be undone.
        self.history.clear();
        self.machine().hear(event);
    }
}
