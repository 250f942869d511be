//! Votes, races, claims and waits, as the whole group sees them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use ecow::EcoString;
use indexmap::{IndexMap, IndexSet};
use rea_engine::program::Name;
use rea_engine::runtime::{Ballot, MeetingKind, Reading, Verdict};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Group;
use super::clock::{Clock, Clocks, reading_time};
use super::seat::Seat;
use super::view::Tally;
use super::votes::Vote;

/// How many verdicts are kept, and as many messages. A story may loop for ever, but a reader who is
/// further behind than this cannot catch up anyway.
const MOST_REMEMBERED: usize = 10_000;

/// It is part of a group's save.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Meetings {
    /// The undecided meetings. This and the other fields are keyed by occasion.
    pub open: BTreeMap<Name, Open>,
    /// Whoever comes later is given the same verdict, and so catches up with the group.
    verdicts: IndexMap<Name, Verdict>,
    claims: BTreeMap<Name, Claim>,
    /// Who has passed an undecided poll by, since it had nothing to offer them.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    abstainers: BTreeMap<Name, BTreeSet<EcoString>>,
    /// The messages that were sent and the checkpoints that were kept.
    done: IndexSet<Name>,
    #[serde(skip)]
    pub last_result: Option<Tally>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Open {
    pub kind: MeetingKind,
    pub scene: Name,
    /// All that any reader is offered, in the order they were first seen.
    pub options: Vec<Ballot>,
    pub arrived: BTreeSet<EcoString>,
    /// Each voter and their option, in the order of their first ballots.
    pub ballots: Vec<(EcoString, Name)>,
    timeout_ms: Option<u64>,
    /// The time for reading, which passes before the timeout begins to.
    #[serde(default)]
    reading_ms: u64,
    #[serde(skip)]
    pub clock: Option<Clock>,
    #[serde(skip)]
    is_called_off: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Claim {
    holder: EcoString,
    is_finished: bool,
}

impl Open {
    pub fn new(kind: MeetingKind, scene: Name) -> Self {
        Self {
            kind,
            scene,
            options: Vec::new(),
            arrived: BTreeSet::new(),
            ballots: Vec::new(),
            timeout_ms: None,
            reading_ms: 0,
            clock: None,
            is_called_off: false,
        }
    }

    fn start_clock(&mut self, now: Instant) {
        let reading_time = Duration::from_millis(self.reading_ms);
        self.clock =
            self.timeout_ms.map(|it| Clock::new(reading_time, Duration::from_millis(it), now));
    }

    pub fn cast(&mut self, reader: &EcoString, option: Name) {
        match self.ballots.iter_mut().find(|(voter, _)| voter == reader) {
            Some((_, picked)) => *picked = option,
            None => self.ballots.push((reader.clone(), option)),
        }
    }

    pub fn has_ballot_of(&self, reader: &str) -> bool {
        self.ballots.iter().any(|(voter, _)| voter == reader)
    }

    pub fn votes_for(&self, option: &Ballot) -> usize {
        self.ballots.iter().filter(|(_, picked)| *picked == option.option).count()
    }

    /// `lot` is any random number, and breaks a tie.
    fn elect(&self, lot: u64) -> Verdict {
        let votes = self.options.iter().map(|it| self.votes_for(it)).max().unwrap_or(0);
        let leaders: Vec<_> =
            self.options.iter().filter(|it| self.votes_for(it) == votes).collect();
        if votes == 0 {
            return Verdict::Denied;
        }
        let winner = leaders[(lot % leaders.len() as u64) as usize].clone();
        Verdict::Elected { winner, votes, of: self.ballots.len(), tied: leaders.len() > 1 }
    }

    fn first_past_the_post(&self) -> Option<Verdict> {
        let (winner, picked) = self.ballots.first()?;
        let ballot = self.options.iter().find(|it| it.option == *picked)?.clone();
        Some(Verdict::Raced { winner: winner.clone(), ballot })
    }
}

impl Meetings {
    /// Notes where `reading` waits, and what it has picked there.
    pub fn attend(
        &mut self,
        reader: &EcoString,
        reading: &Reading,
        gives_reading_time: bool,
        now: Instant,
    ) {
        let Some(meeting) = reading.meeting() else { return };
        let is_for_many = meeting.is_poll() || matches!(meeting.kind, MeetingKind::Gathering(_));
        if !is_for_many || self.verdicts.contains_key(&meeting.occasion) {
            return;
        }
        let open = self.open.entry(meeting.occasion.clone()).or_insert_with(|| {
            let mut open = Open::new(meeting.kind.clone(), reading.scene().clone());
            open.timeout_ms = meeting.timeout_ms;
            if gives_reading_time {
                open.reading_ms = reading_time(reading);
            }
            open.start_clock(now);
            open
        });
        open.arrived.insert(reader.clone());
        for offered in reading.ballots().chain(meeting.ballot.clone()) {
            if open.options.iter().all(|known| known.option != offered.option) {
                open.options.push(offered);
            }
        }
        if let Some(Ballot { option, .. }) = meeting.ballot.clone() {
            open.cast(reader, option);
        }
    }

    pub fn abstain(&mut self, occasion: Name, reader: &EcoString) {
        if !self.verdicts.contains_key(&occasion) {
            self.abstainers.entry(occasion).or_default().insert(reader.clone());
        }
    }

    pub fn is_first_time(&mut self, occasion: &Name) -> bool {
        if self.done.len() >= MOST_REMEMBERED {
            self.done.drain(..MOST_REMEMBERED / 10);
        }
        self.done.insert(occasion.clone())
    }

    pub fn finish_claim(&mut self, claim: &Name) {
        if let Some(claim) = self.claims.get_mut(claim) {
            claim.is_finished = true;
        }
    }

    /// Drops the open ballots, abstentions and unfinished claims of a reader who is gone.
    pub fn forget(&mut self, reader: &str) {
        self.open.values_mut().for_each(|open| open.ballots.retain(|(voter, _)| voter != reader));
        self.abstainers.values_mut().for_each(|readers| _ = readers.remove(reader));
        self.claims.retain(|_, claim| claim.is_finished || claim.holder != reader);
    }

    pub fn has_clock(&self) -> bool {
        self.open.values().any(|open| open.clock.is_some())
    }

    /// Clocks are not saved, so after loading each meeting gets its full time again.
    pub fn restart_clocks(&mut self, now: Instant) {
        self.open.values_mut().for_each(|open| open.start_clock(now));
    }
}

impl Group {
    /// Ends a meeting, or all of them, without waiting for anyone else.
    pub fn close(&mut self, occasion: Option<&str>) {
        for (own, open) in &mut self.meetings.open {
            open.is_called_off |= occasion.is_none_or(|occasion| own == occasion);
        }
    }

    /// The readers whom a meeting is still waiting for. It does not wait for those who are held at
    /// another, or each would wait for the other for ever.
    pub(super) fn awaited<'a>(
        &'a self,
        occasion: &'a Name,
        open: &'a Open,
    ) -> impl Iterator<Item = &'a Seat> {
        let is_gathering = |open: &Open| matches!(open.kind, MeetingKind::Gathering(_));
        let abstainers = self.meetings.abstainers.get(occasion);
        self.seats.values().filter(move |seat| {
            let other = seat.place.meeting.as_ref().filter(|it| *it != occasion);
            let other = other.and_then(|other| self.meetings.open.get(other));
            let is_held = other.is_some_and(|other| is_gathering(other) || !is_gathering(open));
            let is_done = match is_gathering(open) {
                true => open.arrived.contains(seat.name()),
                false => {
                    open.has_ballot_of(seat.name())
                        || abstainers.is_some_and(|it| it.contains(seat.name()))
                }
            };
            seat.is_counted() && !seat.place.has_ended && !is_held && !is_done
        })
    }

    fn decide(&self, occasion: &Name, open: &Open) -> Option<Verdict> {
        let is_late =
            self.clocks == Clocks::Running && open.clock.as_ref().is_some_and(Clock::has_run_out);
        let is_over = is_late || open.is_called_off;
        let is_complete = || self.awaited(occasion, open).next().is_none();
        // Every slide has the same occasion, and must not have the same lot.
        let slide = self.slide(None).map_or(0, |slide| slide.number);
        match open.kind {
            MeetingKind::Vote => {
                (is_over || (!open.ballots.is_empty() && is_complete())).then(|| {
                    open.elect(xxh3_64_with_seed(occasion.as_bytes(), self.options.seed ^ slide))
                })
            }
            MeetingKind::Race => open.first_past_the_post().or(is_over.then_some(Verdict::Denied)),
            MeetingKind::Gathering(Some(count)) if open.arrived.len() >= count => {
                Some(Verdict::Granted)
            }
            MeetingKind::Gathering(None) if is_complete() => Some(Verdict::Granted),
            _ => is_over.then_some(if is_late { Verdict::Denied } else { Verdict::Granted }),
        }
    }

    /// Decides at most one meeting, since the readers that it releases may be heading for another.
    pub(super) fn decide_meetings(&mut self) {
        let mut open = self.meetings.open.iter();
        let decided = open
            .find_map(|(occasion, open)| Some((occasion.clone(), self.decide(occasion, open)?)));
        let Some((occasion, verdict)) = decided else { return };
        if let Some(open) = self.meetings.open.remove(&occasion).filter(|it| !it.options.is_empty())
        {
            let tally = self.tally(&occasion, &open);
            if let Verdict::Elected { winner, .. } = &verdict {
                let is_taken = |it: &Ballot| it.option == winner.option && !self.options.is_led;
                let taken = open.options.iter().position(is_taken);
                self.votes.push(Vote { scene: open.scene, options: tally.options.clone(), taken });
            }
            self.meetings.last_result = Some(Tally { verdict: Some(verdict.clone()), ..tally });
            if self.options.is_led {
                self.note_slide_result(&verdict, open.ballots);
            }
        }
        self.meetings.abstainers.remove(&occasion);
        if self.meetings.verdicts.len() >= MOST_REMEMBERED {
            self.meetings.verdicts.drain(..MOST_REMEMBERED / 10);
        }
        self.meetings.verdicts.insert(occasion, verdict);
        self.is_settled = false;
        self.revision += 1;
    }

    /// How the meeting that a reader waits at has ended for them, if it has.
    pub(super) fn verdict_for(&mut self, seat: usize) -> Option<Verdict> {
        let reader = self.seats[seat].name().clone();
        let meeting = self.seats[seat].reading.as_ref()?.meeting()?;
        match &meeting.kind {
            MeetingKind::Claim => {
                let first = || Claim { holder: reader.clone(), is_finished: false };
                let claim =
                    self.meetings.claims.entry(meeting.occasion.clone()).or_insert_with(first);
                Some(if claim.holder == reader { Verdict::Granted } else { Verdict::Denied })
            }
            MeetingKind::Restore(title) => {
                let title = title.clone();
                (!self.story_proposes(seat, &title)).then_some(Verdict::Denied)
            }
            _ => self.meetings.verdicts.get(&meeting.occasion).cloned(),
        }
    }
}
