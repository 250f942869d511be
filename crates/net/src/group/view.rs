//! What the readers are shown of their group, and what its host is.

use std::collections::BTreeMap;
use std::time::Duration;

use ecow::EcoString;
use rea_engine::program::Name;
use rea_engine::runtime::{MeetingKind, Verdict};
use serde::{Deserialize, Serialize};

use super::meetings::Open;
use super::seat::Seat;
use super::{Attendance, Clocks, Group, Hold, Role, Slide, slides};

/// What stands beside one reader's page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub has_begun: bool,
    pub readers: usize,
    pub clocks: Clocks,
    /// While the class decides, this is all that they see of the story.
    pub slide: Option<Slide>,
    /// Of the meeting that they wait at.
    pub progress: Option<Progress>,
    /// The others by scene, while the story shows them.
    pub places: BTreeMap<Name, Vec<EcoString>>,
    pub reactions: Vec<Reaction>,
    /// Oldest first, each with its id.
    pub checkpoints: Vec<(u64, EcoString)>,
    pub motion: Option<RestoreVote>,
    /// What came of the last motion, with a number that tells it from the one before.
    pub outcome: Option<(u64, EcoString)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// How many have voted or arrived, of how many are wanted.
    pub done: usize,
    pub of: usize,
    pub time_left: Option<Duration>,
    pub hold: Option<Hold>,
}

impl Progress {
    /// `age` is how long ago this was made.
    pub fn time_left_after(&self, age: Duration) -> Option<Duration> {
        let passed = if self.hold.is_none() { age } else { Duration::ZERO };
        Some(self.time_left?.saturating_sub(passed))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reaction {
    /// A later one has a greater id.
    pub id: u64,
    pub reader: EcoString,
    pub text: EcoString,
}

/// A proposal to go back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RestoreVote {
    pub title: EcoString,
    /// `None` if the host proposed it.
    pub by: Option<EcoString>,
    pub agreed: usize,
    pub of: usize,
    /// Whether the one who is shown it has yet to answer.
    pub asks: bool,
}

/// A vote, race or wait. It does not say who picked what.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub occasion: Name,
    pub kind: MeetingKind,
    pub scene: Name,
    /// Each label with its votes.
    pub options: Vec<(EcoString, usize)>,
    pub progress: Progress,
    pub verdict: Option<Verdict>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ReaderView {
    pub name: EcoString,
    pub role: Option<Name>,
    pub attendance: Attendance,
    pub scene: Name,
    pub has_ended: bool,
    /// Whether a meeting is waiting for them.
    pub is_awaited: bool,
    /// Whether any device that gives their name may have their seat.
    pub is_seat_open: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overview {
    /// As a reader who is at no meeting would see it.
    pub status: Status,
    pub admits_newcomers: bool,
    pub readers: Vec<ReaderView>,
    pub roles: Vec<Role>,
    pub open: Vec<Tally>,
    pub last_result: Option<Tally>,
    pub has_votes: bool,
}

impl Group {
    pub(super) fn tally(&self, occasion: &Name, open: &Open) -> Tally {
        let awaited = self.awaited(occasion, open).count();
        let (done, wanted) = match open.kind {
            MeetingKind::Gathering(count) => (open.arrived.len(), count),
            _ => (open.ballots.len(), None),
        };
        let clock = open.clock.as_ref().filter(|_| self.clocks != Clocks::Off);
        let (time_left, hold) =
            (clock.map(|it| it.left), clock.and_then(|it| it.hold(self.clocks)));
        Tally {
            occasion: occasion.clone(),
            kind: open.kind.clone(),
            scene: open.scene.clone(),
            options: open.options.iter().map(|it| (it.label.clone(), open.votes_for(it))).collect(),
            progress: Progress { done, of: wanted.unwrap_or(done + awaited), time_left, hold },
            verdict: None,
        }
    }

    fn common_status(&self) -> Status {
        let restores = &self.restores;
        Status {
            has_begun: self.has_begun,
            readers: self.members.len(),
            clocks: self.clocks,
            slide: self.slide(None),
            reactions: self.reactions.iter().cloned().collect(),
            checkpoints: restores.checkpoints.iter().map(|(id, it)| (*id, it.title())).collect(),
            motion: restores.proposal.as_ref().map(|proposal| RestoreVote {
                title: proposal.snapshot.title(),
                by: proposal.by.clone(),
                agreed: self.connected().filter(|it| proposal.agreed.contains(it.name())).count(),
                of: self.connected().count(),
                asks: false,
            }),
            outcome: restores.outcome.clone(),
            ..Status::default()
        }
    }

    fn status_of(&self, seat: &Seat, overview: &Overview) -> Status {
        let mut status = overview.status.clone();
        status.slide = self.slide(Some(seat.name()));
        let meeting =
            status.slide.as_ref().map_or(seat.place.meeting.as_deref(), |_| Some(slides::OCCASION));
        let at = |tally: &&Tally| meeting == Some(&tally.occasion);
        status.progress = overview.open.iter().find(at).map(|tally| tally.progress);
        if let Some((motion, proposal)) =
            status.motion.as_mut().zip(self.restores.proposal.as_ref())
        {
            motion.asks = !proposal.agreed.contains(seat.name());
        }
        if seat.reading.as_ref().and_then(|it| it.group()).is_some_and(|it| it.shows_presence) {
            for other in self.connected().filter(|other| other.name() != seat.name()) {
                let scene = other.place.scene.clone();
                status.places.entry(scene).or_default().push(other.name().clone());
            }
        }
        status
    }

    /// Has each reader's status sent if it has changed, and gives what the host sees.
    pub fn publish(&mut self) -> Overview {
        let meetings = || self.meetings.open.iter();
        let awaited: Vec<_> =
            meetings().flat_map(|(occasion, open)| self.awaited(occasion, open)).collect();
        let reader = |seat: &Seat| ReaderView {
            name: seat.name().clone(),
            role: seat.member.role.clone(),
            attendance: seat.attendance,
            scene: seat.place.scene.clone(),
            has_ended: seat.place.has_ended,
            is_awaited: awaited.iter().any(|it| std::ptr::eq(*it, seat)),
            is_seat_open: seat.key.is_none(),
        };
        let overview = Overview {
            status: self.common_status(),
            admits_newcomers: self.admits_newcomers,
            readers: self.seats.values().map(reader).collect(),
            roles: self.roles(),
            open: meetings().map(|(occasion, open)| self.tally(occasion, open)).collect(),
            last_result: self.meetings.last_result.clone(),
            has_votes: !self.votes.is_empty(),
        };
        for index in 0..self.seats.len() {
            if self.seats[index].is_connected() {
                let status = self.status_of(&self.seats[index], &overview);
                self.seats[index].show(status);
            }
        }
        overview
    }
}
