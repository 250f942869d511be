//! A group's save. `docs/formats.md` describes it.

use std::sync::Arc;
use std::time::Instant;

use ecow::EcoString;
use jiff::Timestamp;
use rea_engine::program::{Name, Program, Value};
use rea_engine::runtime::{GroupEvent, Member, Origin, SnapshotV1, Table};
use rea_engine::session::LockAnswer;
use rea_engine::story::{Format, Save, SaveFault};
use serde::{Deserialize, Serialize};

use super::meetings::Meetings;
use super::shared_values::SharedValues;
use super::{Attendance, Group, Votes};
use crate::Code;

pub(crate) const FORMAT: Format =
    Format { name: Some("rea-group"), version: 2, in_words: "the save of a group" };

/// `S` is the form of a reader's save.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GroupSave<S = Arc<Save>> {
    format: Option<EcoString>,
    format_version: u32,
    pub saved_at: Timestamp,
    /// The invitation code. A resumed host reuses it, so that readers reconnect by themselves.
    pub code: Option<Code>,
    seed: String,
    #[serde(default)]
    closed_to_newcomers: bool,
    /// The host's own reading, if the class decides.
    #[serde(default = "Option::default", skip_serializing_if = "Option::is_none")]
    pub leader: Option<S>,
    #[serde(default)]
    votes: Votes,
    present: Arc<GroupSnapshot<S>>,
    #[serde(default = "Vec::new")]
    checkpoints: Vec<Arc<GroupSnapshot<S>>>,
    /// In a file, the editions that the readers' saves were made in.
    #[serde(default)]
    editions: Vec<Origin>,
}

/// A reader's save in a file, which has its edition only once for all of them.
#[derive(Serialize, Deserialize)]
struct WrittenSave {
    edition: usize,
    save: Save,
}

impl<S> GroupSave<S> {
    fn map<T>(&self, mut convert: impl FnMut(&S) -> T) -> GroupSave<T> {
        let leader = self.leader.as_ref().map(&mut convert);
        let mut snapshot = |it: &Arc<GroupSnapshot<S>>| {
            let readers = it.readers.iter().map(|reader| SavedReader {
                member: reader.member.clone(),
                key: reader.key.clone(),
                opened: reader.opened.clone(),
                save: reader.save.as_ref().map(&mut convert),
                mail: reader.mail.clone(),
            });
            let (name, shared, meetings) =
                (it.name.clone(), it.shared.clone(), it.meetings.clone());
            Arc::new(GroupSnapshot { name, shared, meetings, readers: readers.collect() })
        };
        GroupSave {
            format: self.format.clone(),
            format_version: FORMAT.version,
            saved_at: self.saved_at,
            code: self.code.clone(),
            seed: self.seed.clone(),
            closed_to_newcomers: self.closed_to_newcomers,
            leader,
            votes: self.votes.clone(),
            present: snapshot(&self.present),
            checkpoints: self.checkpoints.iter().map(snapshot).collect(),
            editions: Vec::new(),
        }
    }
}

/// The whole group at one time.
#[derive(Debug, Serialize, Deserialize)]
pub struct GroupSnapshot<S = Arc<Save>> {
    /// Empty for an autosave or an unnamed checkpoint.
    pub name: EcoString,
    shared: Table<Name, Value>,
    meetings: Meetings,
    readers: Vec<SavedReader<S>>,
}

#[derive(Debug, Serialize, Deserialize)]
struct SavedReader<S> {
    member: Member,
    #[serde(default)]
    key: Option<String>,
    #[serde(default)]
    opened: Vec<LockAnswer>,
    save: Option<S>,
    /// The whispers and broadcasts that they have yet to be shown.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    mail: Vec<GroupEvent>,
}

impl GroupSnapshot {
    pub fn title(&self) -> EcoString {
        let chapter = || self.saves().map(|save| save.chapter.clone()).find(|it| !it.is_empty());
        let name = Some(self.name.replace("_", " ")).filter(|name| !name.is_empty());
        name.or_else(chapter).unwrap_or_else(|| "an earlier place".into())
    }

    fn saves(&self) -> impl Iterator<Item = &Save> {
        self.readers.iter().filter_map(|reader| reader.save.as_deref())
    }
}

impl GroupSave {
    pub fn title(&self) -> EcoString {
        let chapter = self.leader.as_ref().map(|it| it.chapter.clone()).filter(|it| !it.is_empty());
        chapter.filter(|_| self.present.name.is_empty()).unwrap_or_else(|| self.present.title())
    }

    pub fn readers(&self) -> usize {
        self.present.readers.len()
    }

    /// The form in which it is written to a file.
    pub fn written(&self) -> impl Serialize + use<> {
        let mut editions = Vec::<Origin>::new();
        let written = self.map(|save| {
            let edition = editions.iter().position(|it| it == save.origin()).unwrap_or_else(|| {
                editions.push(save.origin().clone());
                editions.len() - 1
            });
            WrittenSave { edition, save: Save::clone(save).with_origin(Origin::Known) }
        });
        GroupSave { editions, ..written }
    }

    /// Refuses one that is not of `program`'s story.
    pub fn from_json(json: &[u8], program: &Program) -> Result<Self, SaveFault> {
        let save = Self::parse(json)?;
        save.present
            .saves()
            .chain(save.leader.as_deref())
            .try_for_each(|it| it.check_fits(program))?;
        Ok(save)
    }

    pub fn parse(json: &[u8]) -> Result<Self, SaveFault> {
        Ok(match FORMAT.version_of(json)? {
            ..=1 => FORMAT
                .parse::<GroupSave<Save<SnapshotV1>>>(json)?
                .map(|it| Arc::new(it.clone().into())),
            _ => {
                let written: GroupSave<WrittenSave> = FORMAT.parse(json)?;
                written.map(|WrittenSave { edition, save }| {
                    let origin = written.editions.get(*edition).cloned().unwrap_or_default();
                    Arc::new(save.clone().with_origin(origin))
                })
            }
        })
    }
}

impl Group {
    pub(super) fn snapshot(&mut self, name: EcoString) -> GroupSnapshot {
        let readers = self.seats.values_mut().map(|seat| SavedReader {
            member: seat.member.clone(),
            key: seat.key.clone(),
            opened: seat.opened.clone(),
            save: seat.save(),
            mail: seat.lasting_mail(),
        });
        let (readers, shared) = (readers.collect(), self.shared_values.values.clone());
        GroupSnapshot { name, shared, meetings: self.meetings.clone(), readers }
    }

    pub fn save(&mut self, name: EcoString, code: Option<Code>) -> GroupSave {
        GroupSave {
            format: FORMAT.name.map(Into::into),
            format_version: FORMAT.version,
            saved_at: Timestamp::now(),
            code,
            seed: format!("{:016x}", self.options.seed),
            closed_to_newcomers: !self.admits_newcomers,
            leader: self.leader.save(),
            votes: self.votes.clone(),
            present: Arc::new(self.snapshot(name)),
            checkpoints: self.restores.checkpoints.iter().map(|(_, it)| it.clone()).collect(),
            editions: Vec::new(),
        }
    }

    /// Takes up a save before anyone has joined. Its readers are waited for as if they had dropped.
    pub fn resume(&mut self, save: &GroupSave, now: Instant) {
        self.now = now;
        self.options.seed = u64::from_str_radix(&save.seed, 16).unwrap_or(self.options.seed);
        self.admits_newcomers = !save.closed_to_newcomers;
        self.options.is_led = save.leader.is_some();
        self.leader.save = save.leader.clone();
        self.votes = save.votes.clone();
        self.go_back_to(&save.present);
        self.seats.values_mut().for_each(|seat| seat.attendance = Attendance::Away);
        self.members = Arc::new(self.seats.values().map(|seat| seat.member.clone()).collect());
        self.restores.checkpoints = (0..).zip(save.checkpoints.iter().cloned()).collect();
        self.revision += save.checkpoints.len() as u64;
    }

    /// Asks the readers whether to go back to `save`.
    pub fn propose_save(&mut self, save: &GroupSave) {
        self.propose(save.present.clone(), None);
    }

    /// Those who have joined since start from the beginning.
    pub(super) fn go_back_to(&mut self, snapshot: &GroupSnapshot) {
        self.shared_values = SharedValues::with(snapshot.shared.clone());
        self.meetings = snapshot.meetings.clone();
        self.meetings.restart_clocks(self.now);
        self.messages.clear();
        self.restores.due = None;
        self.seats.values_mut().for_each(|seat| seat.put_back(None));
        for SavedReader { member, key, opened, save, mail } in &snapshot.readers {
            let index = self.seats.get_index_of(&member.name).unwrap_or_else(|| {
                let index = self.add_seat(member.clone());
                self.seats[index].key = key.clone();
                index
            });
            let seat = &mut self.seats[index];
            seat.put_back(save.clone());
            mail.iter().for_each(|event| seat.post(event.clone()));
            for opened in opened {
                if !seat.opened.contains(opened)
                    && seat.own_book().unlock(&opened.lock, &opened.answer).is_ok()
                {
                    seat.opened.push(opened.clone());
                }
            }
        }
        (0..self.seats.len()).for_each(|seat| self.start(seat));
    }
}
