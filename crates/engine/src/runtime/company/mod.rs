//! What a reading knows of the others who read with it.
//!
//! It never sees them. It leaves `Errand`s for whoever keeps the group, and is told `News`.

mod meeting;
mod sharing;
mod telling;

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

/// The group as it is now. Neither undo nor a save takes it back.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Circle {
    pub own_name: EcoString,
    pub members: Arc<Vec<Member>>,
    /// The group's values of the shared variables.
    pub shared: Table<Name, Value>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Company {
    #[serde(skip)]
    pub(super) circle: Circle,
    #[serde(skip)]
    pub(super) errands: Vec<Errand>,
    pub(super) pace: Pace,
    /// Whether values have come during an external call. The half-done sum that may be waiting
    /// for its reply needs the old ones, so the new ones wait for the next prompt.
    is_behind: bool,
    unsent: Table<Name, Unsent>,
    /// How often this reader has been through each place that concerns the group.
    passes: Table<Name, u32>,
    /// These two last until the reader moves on.
    pub shows_presence: bool,
    pub reactions: Vec<EcoString>,
}

/// What a reading asks of its group. An `occasion` is a place, and how often it was passed before.
#[derive(Clone, Debug)]
pub enum Errand {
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
pub enum News {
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

impl Circle {
    fn own(&self) -> Option<&Member> {
        self.members.iter().find(|member| member.name == self.own_name)
    }
}

impl Company {
    /// The reader whose reading this is.
    pub fn own(&self) -> Option<&Member> {
        self.circle.own()
    }

    pub(super) fn move_on(&mut self) {
        (self.shows_presence, self.reactions) = Default::default();
    }
}

impl Machine<'_> {
    pub(super) fn company(&self) -> Option<&Company> {
        self.state.company.as_deref()
    }

    fn leave_errand(&mut self, errand: Errand) {
        self.state.effort.charge(64);
        self.state.company.iter_mut().for_each(|company| company.errands.push(errand.clone()));
    }

    /// A name for the command being carried out that is the same in every reader's program.
    fn place(&self) -> Name {
        let mark = self.program.mark_resuming_at(self.state.frame.at);
        let name = mark.and_then(|id| self.program.mark_name(id));
        name.map(|it| ecow::eco_format!("{} {} {}", it.under, it.text, it.twin)).unwrap_or_default()
    }

    fn occasion(&self, place: &Name) -> Name {
        let passes = self.company().map_or(0, |company| company.passes.count(place));
        ecow::eco_format!("{place} #{passes}")
    }

    /// Gives the occasion that is thereby over.
    fn pass(&mut self, place: Name) -> Name {
        let occasion = self.occasion(&place);
        self.state.company.iter_mut().for_each(|it| _ = it.passes.tally(place.clone()));
        occasion
    }

    pub(super) fn keep_group_checkpoint(&mut self, name: Option<Name>) {
        let occasion = self.pass(self.place());
        self.leave_errand(Errand::Checkpoint { occasion, title: name.unwrap_or_default() });
    }

    pub(super) fn show_presence(&mut self) {
        self.state.company.iter_mut().for_each(|company| company.shows_presence = true);
    }

    pub(super) fn offer_reactions(&mut self, it: &Arguments) {
        let Some(company) = &mut self.state.company else { return };
        let listed = it.get("options").as_array().into_iter().flat_map(Array::values);
        let short = |value: &Value| Some(value.to_text().ok()?.chars().take(40).collect());
        company.reactions = listed.filter_map(short).take(MOST_REACTIONS).collect();
    }

    /// The reader's role in their group, or the one that a lone reader is said to play.
    pub(super) fn role(&self) -> Option<Name> {
        if let Some(company) = self.company() {
            return company.circle.own()?.role.clone();
        }
        let first = || self.program.catalog.cards.values().find(|card| card.it.kind == "role");
        self.world.role.clone().or_else(|| first().map(|card| card.it.id.clone()))
    }

    pub(super) fn has_role(&self, role: &str) -> bool {
        let holds_all = self.company().is_none()
            && self.world.role.is_none()
            && !self.program.details.single_role;
        holds_all || self.role().is_some_and(|own| own == role)
    }

    pub(super) fn reader_name(&self) -> Value {
        self.lookup("reader.name").filter(Value::is_truthy).unwrap_or_else(|| "you".into())
    }

    pub(super) fn group_size(&self) -> usize {
        self.company().map_or(1, |company| company.circle.members.len())
    }

    /// The readers of the group, or those of one role, each with a `name` and a `role`.
    pub(super) fn readers(&self, in_role: Option<&str>) -> Value {
        let entry =
            |name: Value, role: Option<Name>| details([("name", name), ("role", role.into())]);
        let entries: Vec<Value> = match self.company() {
            Some(company) => (company.circle.members.iter())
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

    /// Takes in all news but a verdict.
    pub(super) fn hear(&mut self, news: News) {
        let Some(company) = &mut self.state.company else { return };
        let (event, reader) = match news {
            News::Joined(member) => {
                let name = member.name.clone();
                Arc::make_mut(&mut company.circle.members).push(member);
                ("reader_join", name)
            }
            News::Left(name) => {
                Arc::make_mut(&mut company.circle.members).retain(|member| member.name != name);
                ("reader_leave", name)
            }
            News::Near(name) => ("proximity", name),
            News::Idle { reader, seconds, before } => {
                let (now, before) = (i64::from(seconds).into(), i64::from(before).into());
                return self.fire_about("reader_idle", reader, now, before);
            }
            News::Shared(values) => return self.receive(values),
            News::Synchronize => return self.exchange(true, true),
            News::Told { from, privately, blocks } => {
                return self.show_told(&from, privately, blocks);
            }
            News::Verdict(verdict) => return self.accept(verdict),
        };
        self.state.frame.stale = true;
        self.fire_about(event, reader.clone(), reader.into(), Value::Undefined);
    }
}
