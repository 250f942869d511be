//! The group's checkpoints, and going back to one or to a save, which all must agree to.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::{EcoString, eco_format};
use rea_engine::runtime::{GroupEvent, MeetingKind, Verdict};

use super::Group;
use super::saved::GroupSnapshot;

const KEPT_CHECKPOINTS: usize = 8;
/// Whoever has not answered by then has not agreed.
const TIME_TO_AGREE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Restores {
    /// Oldest first, each with an id.
    pub checkpoints: Vec<(u64, Arc<GroupSnapshot>)>,
    /// The name of a checkpoint to keep once the group has settled.
    pub due: Option<EcoString>,
    pub proposal: Option<Proposal>,
    /// What came of the last proposal, with a number that tells it from the one before.
    pub outcome: Option<(u64, EcoString)>,
}

pub struct Proposal {
    pub snapshot: Arc<GroupSnapshot>,
    /// `None` if the host proposed it.
    pub by: Option<EcoString>,
    pub agreed: BTreeSet<EcoString>,
    refused_by: Option<EcoString>,
    deadline: Instant,
}

impl Group {
    pub(super) fn keep_due_checkpoint(&mut self) {
        let Some(name) = self.restores.due.take() else { return };
        let snapshot = Arc::new(self.snapshot(name));
        let checkpoints = &mut self.restores.checkpoints;
        checkpoints.retain(|(_, older)| older.name != snapshot.name);
        checkpoints.drain(..checkpoints.len().saturating_sub(KEPT_CHECKPOINTS - 1));
        self.revision += 1;
        checkpoints.push((self.revision, snapshot));
    }

    pub fn propose_checkpoint(&mut self, id: u64, by: Option<EcoString>) {
        let may =
            |name: &EcoString| self.seats[name].reading.as_ref().is_some_and(|it| it.can_save());
        let found = self.restores.checkpoints.iter().find(|(own, _)| *own == id);
        if let Some((_, snapshot)) = found.filter(|_| by.as_ref().is_none_or(may)) {
            self.propose(snapshot.clone(), by);
        }
    }

    /// A reader's proposal waits its turn behind any other; the host's takes its place.
    pub(super) fn propose(&mut self, snapshot: Arc<GroupSnapshot>, by: Option<EcoString>) {
        if by.is_none() || self.restores.proposal.is_none() {
            let (agreed, deadline) = (by.iter().cloned().collect(), self.now + TIME_TO_AGREE);
            self.restores.proposal =
                Some(Proposal { snapshot, by, agreed, refused_by: None, deadline });
            self.is_settled = false;
            self.revision += 1;
        }
    }

    /// Proposes the checkpoint that a reader's `{restore}` names. Returns whether the group is now
    /// considering that one.
    pub(super) fn story_proposes(&mut self, seat: usize, name: &str) -> bool {
        let (reader, checkpoints) = (self.seats[seat].name().clone(), &self.restores.checkpoints);
        let named = checkpoints.iter().find(|(_, snapshot)| snapshot.name == name);
        let Some((_, snapshot)) = named.or(checkpoints.last().filter(|_| name.is_empty())).cloned()
        else {
            return false;
        };
        self.propose(snapshot.clone(), Some(reader.clone()));
        let own = self.restores.proposal.as_mut().filter(|it| Arc::ptr_eq(&it.snapshot, &snapshot));
        let Some(proposal) = own else { return false };
        self.is_settled &= !proposal.agreed.insert(reader);
        true
    }

    /// Ends the proposal without waiting for those who have yet to answer.
    pub fn call_off_restore(&mut self) {
        if let Some(proposal) = &mut self.restores.proposal {
            proposal.deadline = self.now;
        }
    }

    pub(super) fn consent(&mut self, reader: &str, agrees: bool) {
        match &mut self.restores.proposal {
            Some(proposal) if agrees => _ = proposal.agreed.insert(reader.into()),
            Some(proposal) => proposal.refused_by = Some(reader.into()),
            None => {}
        }
    }

    pub(super) fn decide_restore(&mut self) {
        let Some(proposal) = &self.restores.proposal else { return };
        let is_agreed = self.connected().all(|seat| proposal.agreed.contains(seat.name()));
        let (snapshot, title) = (proposal.snapshot.clone(), proposal.snapshot.title());
        let outcome = match &proposal.refused_by {
            Some(reader) => eco_format!("{reader} would rather not go back to “{title}”."),
            None if is_agreed => eco_format!("The group has gone back to “{title}”."),
            None if self.now < proposal.deadline => return,
            None => eco_format!("Not everyone agreed to go back to “{title}”."),
        };
        let is_carried = is_agreed && proposal.refused_by.is_none();
        self.is_settled = false;
        self.revision += 1;
        self.restores.proposal = None;
        self.restores.outcome = Some((self.revision, outcome));
        if is_carried {
            return self.go_back_to(&snapshot);
        }
        for seat in 0..self.seats.len() {
            let meeting = self.seats[seat].reading.as_ref().and_then(|reading| reading.meeting());
            if meeting.is_some_and(|meeting| matches!(meeting.kind, MeetingKind::Restore(_))) {
                self.tell(seat, GroupEvent::Verdict(Verdict::Denied));
            }
        }
    }
}
