//! What a reading knows of the others who read with it.
//!
//! A reading never talks to them. It queues `GroupRequest`s for the host,
//! and receives `GroupEvent`s.

mod meeting;
mod messages;
mod sharing;

use std::sync::Arc;

use ecow::EcoString;
pub use meeting::{Ballot, Meeting, MeetingKind, Verdict};
use serde::{Deserialize, Serialize};
pub use sharing::Pace;
use sharing::Unsent;

use super::agenda::details;
use super::builtins::Arguments;
use super::machine::Machine;
use super::table::Table;
use crate::program::{Array, Block, Name, Value};

/// How many reactions one `{react}` may offer.
const MOST_REACTIONS: usize = 12;

/// One reader of a group. No two have the same name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    pub name: EcoString,
    pub role: Option<Name>,
}

/// The group as it is now. Undo and loading do not change it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Roster {
    pub own_name: EcoString,
    pub members: Arc<Vec<Member>>,
    /// The group's values of the shared variables.
    pub shared: Table<Name, Value>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct GroupState {
    #[serde(skip)]
    pub(super) roster: Roster,
    #[serde(skip)]
    pub(super) requests: Vec<GroupRequest>,
    pub(super) pace: Pace,
    /// Whether shared values arrived during a `fetch`. They are applied at the next prompt, since
    /// the expression that waits for the reply may have read the old ones.
    is_behind: bool,
    unsent: Table<Name, Unsent>,
    /// How often this reader has been through each place that concerns the group.
    passes: Table<Name, u32>,
    /// This and `reactions` last until the reader moves on.
    pub shows_presence: bool,
    pub reactions: Vec<EcoString>,
}

/// What a reading asks of its group. An `occasion` is a place, and how often it was passed before.
#[derive(Clone, Debug)]
pub enum GroupRequest {
    Share(Name, Value),
    /// To a role or a reader, else to all.
    Tell {
        occasion: Name,
        to: Option<EcoString>,
        blocks: Vec<Block>,
    },
    /// The reader has come to the end of the exclusive block that they had claimed.
    Finish {
        claim: Name,
    },
    /// A poll had no option for this reader.
    Abstain {
        occasion: Name,
    },
    Checkpoint {
        occasion: Name,
        title: EcoString,
    },
}

/// What a group tells a reading.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GroupEvent {
    Joined(Member),
    Left(EcoString),
    /// `seconds` is how long they have done nothing, and `before` how long that was when last told.
    Idle {
        reader: EcoString,
        seconds: u32,
        before: u32,
    },
    /// This reader has come to the same scene.
    Near(EcoString),
    Shared(Vec<(Name, Value)>),
    /// The interval of `{synchronize}` has passed.
    Synchronize,
    Told {
        from: EcoString,
        privately: bool,
        blocks: Vec<Block>,
    },
    Verdict(Verdict),
}

impl GroupState {
    /// The reader whose reading this is.
    pub fn own(&self) -> Option<&Member> {
        self.roster.members.iter().find(|member| member.name == self.roster.own_name)
    }

    pub(super) fn move_on(&mut self) {
        self.shows_presence = false;
        self.reactions.clear();
    }
}

impl Machine<'_> {
    pub(super) fn group(&self) -> Option<&GroupState> {
        self.state.group.as_deref()
    }

    fn queue_request(&mut self, request: GroupRequest) {
        self.state.budget.charge(64);
        if let Some(group) = &mut self.state.group {
            group.requests.push(request);
        }
    }

    /// A name for the command being carried out that is the same in every reader's program.
    fn place(&self) -> Name {
        let mark = self.program.mark_resuming_at(self.state.frame.at);
        let name = mark.and_then(|id| self.program.mark_name(id));
        name.map(|it| ecow::eco_format!("{} {} {}", it.under, it.text, it.twin)).unwrap_or_default()
    }

    fn occasion(&self, place: &Name) -> Name {
        let passes = self.group().map_or(0, |group| group.passes.count(place));
        ecow::eco_format!("{place} #{passes}")
    }

    /// Counts a pass through `place`, and returns the occasion that this ends.
    fn pass(&mut self, place: Name) -> Name {
        let occasion = self.occasion(&place);
        if let Some(group) = &mut self.state.group {
            group.passes.tally(place);
        }
        occasion
    }

    pub(super) fn keep_group_checkpoint(&mut self, name: Option<Name>) {
        let (occasion, title) = (self.pass(self.place()), name.unwrap_or_default());
        self.queue_request(GroupRequest::Checkpoint { occasion, title });
    }

    pub(super) fn show_presence(&mut self) {
        if let Some(group) = &mut self.state.group {
            group.shows_presence = true;
        }
    }

    pub(super) fn offer_reactions(&mut self, it: &Arguments) {
        let Some(group) = &mut self.state.group else { return };
        let listed = it.get("options").as_array().into_iter().flat_map(Array::values);
        let short = |value: &Value| Some(value.to_text().ok()?.chars().take(40).collect());
        group.reactions = listed.filter_map(short).take(MOST_REACTIONS).collect();
    }

    /// The reader's role in their group, or the one that a lone reader is said to play.
    pub(super) fn role(&self) -> Option<Name> {
        if let Some(group) = self.group() {
            return group.own()?.role.clone();
        }
        self.world.role.clone().or_else(|| self.program.roles().next().map(|card| card.id.clone()))
    }

    pub(super) fn has_role(&self, role: &str) -> bool {
        let holds_all = self.group().is_none()
            && self.world.role.is_none()
            && !self.program.details.single_role;
        holds_all || self.role().is_some_and(|own| own == role)
    }

    pub(super) fn reader_name(&self) -> Value {
        self.lookup("reader.name").filter(Value::is_truthy).unwrap_or_else(|| "you".into())
    }

    pub(super) fn group_size(&self) -> usize {
        self.group().map_or(1, |group| group.roster.members.len())
    }

    /// The readers of the group, or those of one role, each with a `name` and a `role`.
    pub(super) fn readers(&self, in_role: Option<&str>) -> Value {
        let entry =
            |name: Value, role: Option<Name>| details([("name", name), ("role", role.into())]);
        let entries: Vec<Value> = match self.group() {
            Some(group) => (group.roster.members.iter())
                .filter(|member| in_role.is_none() || member.role.as_deref() == in_role)
                .map(|member| entry(member.name.clone().into(), member.role.clone()))
                .collect(),
            None if in_role.is_some_and(|role| !self.has_role(role)) => Vec::new(),
            None => vec![entry(self.reader_name(), self.role())],
        };
        Array::from_items(entries).ok().into()
    }

    /// Fires an event about another reader.
    fn fire_about(&mut self, event: &str, reader: EcoString, value: Value, previous: Value) {
        let about = [("reader_name", reader.into()), ("value", value), ("previous", previous)];
        self.fire(event, details(about));
    }

    /// Applies an event from the group.
    pub(super) fn hear(&mut self, event: GroupEvent) {
        let Some(group) = &mut self.state.group else { return };
        let (event, reader) = match event {
            GroupEvent::Joined(member) => {
                let name = member.name.clone();
                Arc::make_mut(&mut group.roster.members).push(member);
                ("reader_join", name)
            }
            GroupEvent::Left(name) => {
                Arc::make_mut(&mut group.roster.members).retain(|member| member.name != name);
                ("reader_leave", name)
            }
            GroupEvent::Near(name) => ("proximity", name),
            GroupEvent::Idle { reader, seconds, before } => {
                let (now, before) = (i64::from(seconds).into(), i64::from(before).into());
                return self.fire_about("reader_idle", reader, now, before);
            }
            GroupEvent::Shared(values) => return self.receive(values),
            GroupEvent::Synchronize => return self.exchange(true, true),
            GroupEvent::Told { from, privately, blocks } => {
                return self.show_told(&from, privately, blocks);
            }
            GroupEvent::Verdict(verdict) => return self.accept(verdict),
        };
        self.state.frame.stale = true;
        self.fire_about(event, reader.clone(), reader.into(), Value::Undefined);
    }
}
