//! The places at which a reader waits for the group: votes, races, claims, waits and restores.

use ecow::{EcoString, eco_format};
use serde::{Deserialize, Serialize};

use super::GroupRequest;
use crate::program::{Block, Command, MarkId, Name, Op, Program, Run, Value, plain_text, slug};
use crate::runtime::builtins::Arguments;
use crate::runtime::commands::timer::duration;
use crate::runtime::machine::Machine;
use crate::runtime::state::{Offer, Prompt};
use crate::runtime::writer::Gap;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Meeting {
    pub kind: MeetingKind,
    /// The same for all who come to this meeting.
    pub occasion: Name,
    place: Name,
    pub timeout_ms: Option<u64>,
    /// What this reader has picked in a vote or race.
    pub ballot: Option<Ballot>,
    escape_to: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MeetingKind {
    Vote,
    Race,
    /// To be the one who gets an exclusive block.
    Claim,
    /// For this many readers to arrive, else for all.
    Gathering(Option<usize>),
    /// For all to agree to go back to the checkpoint of this name, which may be empty.
    Restore(Name),
}

/// An option, as every reader's menu knows it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ballot {
    pub option: Name,
    pub label: EcoString,
}

/// How a meeting has ended for one reader.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Elected {
        winner: Ballot,
        votes: usize,
        of: usize,
        tied: bool,
    },
    Raced {
        winner: EcoString,
        ballot: Ballot,
    },
    /// The claim is this reader's, or the readers have gathered.
    Granted,
    /// Nobody picked, time ran out, another was first, or not all agreed.
    Denied,
}

impl Meeting {
    pub fn is_poll(&self) -> bool {
        matches!(self.kind, MeetingKind::Vote | MeetingKind::Race)
    }
}

impl Ballot {
    pub fn for_offer(program: &Program, section: u32, offer: &Offer) -> Self {
        Self { option: option_name(program, section, offer.mark), label: plain_text(&offer.label) }
    }
}

fn option_name(program: &Program, section: u32, mark: u32) -> Name {
    let name = program.mark_name(MarkId { section, index: mark });
    name.map(|it| eco_format!("{} {}", it.text, it.twin)).unwrap_or_default()
}

impl Machine<'_> {
    fn meeting(&mut self, kind: MeetingKind, it: &Arguments) -> Meeting {
        let timeout = it.given("timeout").or(it.given("escape")).map(duration).transpose();
        let (timeout_ms, place) = (self.or_raise(timeout), self.place());
        let (occasion, escape_to) = (self.occasion(&place), it.name("escape_to"));
        Meeting { kind, occasion, place, timeout_ms, ballot: None, escape_to }
    }

    fn wait_at(&mut self, meeting: Meeting) {
        self.state.frame.meeting = Some(Box::new(meeting));
        self.state.frame.prompt = Some(Prompt::Group);
    }

    /// Makes the menu that is being put together a vote or a race.
    pub(in crate::runtime) fn open_poll(&mut self, command: Command, it: &Arguments) {
        if self.group().is_none() {
            return;
        }
        let kind = if command == Command::Vote { MeetingKind::Vote } else { MeetingKind::Race };
        let mut poll = self.meeting(kind, it);
        // The menu may be put together again while the reader waits.
        let before = self.state.frame.meeting.take().filter(|it| it.occasion == poll.occasion);
        poll.ballot = before.and_then(|before| before.ballot);
        self.state.frame.meeting = Some(Box::new(poll));
    }

    /// Abstains from the open poll, if there is one, because it has no option for this reader.
    pub(in crate::runtime) fn abstain(&mut self) {
        if let Some(poll) = self.state.frame.meeting.take() {
            let occasion = self.pass(poll.place);
            self.queue_request(GroupRequest::Abstain { occasion });
        }
    }

    /// Whether picking `offer` only casts a ballot.
    pub(in crate::runtime) fn cast_ballot(&mut self, offer: &Offer) -> bool {
        let frame = &mut self.state.frame;
        let Some(poll) = &mut frame.meeting else { return false };
        poll.ballot = Some(Ballot::for_offer(self.program, frame.at.section, offer));
        true
    }

    /// Pushes whether the reader gets the block, once that is known.
    pub(in crate::runtime) fn claim(&mut self, it: &Arguments) {
        if self.group().is_none() {
            return self.push(true);
        }
        let meeting = self.meeting(MeetingKind::Claim, it);
        let occasion = it.get("action").to_text().unwrap_or_default();
        self.wait_at(Meeting { occasion, ..meeting });
    }

    pub(in crate::runtime) fn finish_claim(&mut self, it: &Arguments) {
        let claim = it.get("action").to_text().unwrap_or_default();
        self.queue_request(GroupRequest::Finish { claim });
    }

    pub(in crate::runtime) fn gather(&mut self, it: &Arguments) {
        let count = it.get("readers").as_i64().map(|count| count.max(0) as usize);
        let meeting = self.meeting(MeetingKind::Gathering(count), it);
        self.wait_at(meeting);
    }

    pub(in crate::runtime) fn ask_to_restore(&mut self, it: &Arguments) {
        let meeting = self.meeting(MeetingKind::Restore(it.name("name").unwrap_or_default()), it);
        self.wait_at(meeting);
    }

    pub(super) fn accept(&mut self, verdict: Verdict) {
        let Some(meeting) = self.state.frame.meeting.take() else { return };
        self.pass(meeting.place.clone());
        match (meeting.kind, verdict) {
            (MeetingKind::Vote, verdict) => self.end_vote(verdict),
            (MeetingKind::Race, verdict) => self.end_race(verdict),
            (kind, verdict) => {
                self.state.frame.prompt = None;
                self.end_line(Gap::Paragraph);
                if kind == MeetingKind::Claim {
                    self.push(verdict == Verdict::Granted);
                }
                if let Some(anchor) = meeting.escape_to.filter(|_| verdict == Verdict::Denied) {
                    self.goto(&slug(&anchor), self.program.routine_at(self.state.frame.at));
                }
            }
        }
    }

    fn end_vote(&mut self, verdict: Verdict) {
        let Verdict::Elected { winner, votes, of, tied } = verdict else {
            self.note_vote(Value::Undefined, false);
            self.show(Block::Notice("Nobody voted.".into()));
            return self.leave_poll(true);
        };
        self.note_vote(winner.label.clone().into(), tied);
        self.show(Block::Notice(match tied {
            true => eco_format!("The vote was tied, and the lot fell on “{}”.", winner.label),
            false => eco_format!("The group chose “{}”, by {votes} of {of}.", winner.label),
        }));
        self.take_option(winner);
    }

    pub(in crate::runtime) fn note_vote(&mut self, result: Value, tied: bool) {
        self.state.variables.insert("vote.result".into(), result);
        self.state.variables.insert("vote.tied".into(), tied.into());
    }

    fn end_race(&mut self, verdict: Verdict) {
        let (winner, ballot) = match verdict {
            Verdict::Raced { winner, ballot } => (Some(winner), Some(ballot)),
            _ => (None, None),
        };
        let has_won = self.group().map(|it| &it.roster.own_name) == winner.as_ref();
        self.state.variables.insert("race.winner".into(), winner.into());
        match ballot.filter(|_| has_won) {
            Some(ballot) => self.take_option(ballot),
            None => {
                self.state.frame.lost_race = true;
                self.leave_poll(false);
            }
        }
    }

    fn leave_poll(&mut self, takes_fallback: bool) {
        let frame = &mut self.state.frame;
        frame.at.offset =
            frame.fallback.take().filter(|_| takes_fallback).unwrap_or(frame.at.offset);
        frame.offers.clear();
        frame.prompt = None;
        frame.typed_action = None;
        self.end_line(Gap::Paragraph);
    }

    /// The group's option is taken even if it was not on this reader's menu.
    fn take_option(&mut self, Ballot { option, label }: Ballot) {
        let (program, at) = (self.program, self.state.frame.at);
        let is_it = |mark: u32| option_name(program, at.section, mark) == option;
        let offered = self.state.frame.offers.iter().find(|offer| is_it(offer.mark)).cloned();
        let withheld = || {
            let menu = program.mark(program.mark_resuming_at(at)?)?;
            let ops =
                program.section(at).chunk.ops.get(menu.start as usize..menu.resume as usize)?;
            ops.iter().find_map(|op| match *op {
                Op::Offer { mark, body, counted, .. } if is_it(mark) => {
                    let label = vec![Run::plain(label.clone())];
                    Some(Offer { mark, body, counted, label, ..Offer::default() })
                }
                _ => None,
            })
        };
        match offered.or_else(withheld) {
            Some(offer) => self.choose(offer),
            None => self.leave_poll(true),
        }
    }
}
