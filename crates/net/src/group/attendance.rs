//! Who is in the group: joining, roles, dropping out and coming back.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ecow::EcoString;
use rea_engine::program::{Field, Name};
use rea_engine::runtime::{GroupEvent, Member};
use rea_engine::source::{limits, normalize};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Group;
use super::seat::Seat;
use crate::protocol::Applicant;

const LONGEST_NAME: usize = 40;
/// How long a reader who has dropped keeps their role and their claims from the others.
const ROLE_KEPT: Duration = Duration::from_secs(5 * 60);
/// The others are told of an idle reader every 30 seconds, for up to ten minutes.
const IDLE_STEP_SECONDS: u32 = 30;
const LAST_IDLE_SECONDS: u32 = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Attendance {
    Here,
    /// They have dropped, but are still waited for.
    Away,
    LeftOut,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Role {
    pub id: Name,
    pub name: EcoString,
    pub description: EcoString,
    pub most: Option<usize>,
    pub taken: usize,
}

/// Each message completes "cannot join: …".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub enum JoinRefusal {
    #[error("a name has from 1 to {LONGEST_NAME} characters")]
    BadName,
    #[error("someone called {0} is here already")]
    NameTaken(EcoString),
    #[error(
        "another device has the seat called {0}; pick another name, or ask the host to hand the seat over"
    )]
    SeatHeld(EcoString),
    #[error("the host is not letting anyone else in")]
    Closed,
    #[error("the group is at its limit of {} readers", limits::READERS)]
    Full,
    #[error("pick a role that is still free")]
    NeedsRole(Vec<Role>),
    #[error("the host has changed to another edition of the story; join afresh")]
    OtherPackage,
}

impl Role {
    pub fn is_free(&self) -> bool {
        self.most.is_none_or(|most| self.taken < most)
    }
}

impl Group {
    pub fn roles(&self) -> Vec<Role> {
        if self.options.is_led {
            return Vec::new();
        }
        let program = self.book.program();
        let role = |card: &rea_engine::program::Card| {
            let text = |name| match card.field(name) {
                Some(Field::Fixed(text)) => Some(text.clone()),
                _ => None,
            };
            let plays_it =
                |seat: &&Seat| !seat.has_lapsed && seat.member.role.as_ref() == Some(&card.id);
            Role {
                id: card.id.clone(),
                name: text("name").unwrap_or_else(|| card.id.replace("_", " ")),
                description: text("description").unwrap_or_default(),
                most: text("max").and_then(|most| most.trim().parse().ok()),
                taken: self.seats.values().filter(plays_it).count(),
            }
        };
        program.roles().map(role).collect()
    }

    /// Returns the name by which the group knows the reader. One who has had a seat gets it back.
    pub fn join(&mut self, reader: &Applicant, now: Instant) -> Result<EcoString, JoinRefusal> {
        self.now = now;
        let name = tidied(&reader.name);
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) || name.contains(char::is_control) {
            return Err(JoinRefusal::BadName);
        }
        let key = hex::encode(Sha256::digest(&reader.secret));
        let index = match self.seat_called(&name) {
            Some(index) => self.take_seat_back(index, &key, reader.is_returning).map(|()| index)?,
            None if !self.admits_newcomers => return Err(JoinRefusal::Closed),
            None => {
                let role = self.free_role(reader.role.as_deref())?;
                self.make_room()?;
                self.add_seat(Member { role, name })
            }
        };
        self.seats[index].key = Some(key);
        if !self.seats[index].is_counted() {
            let member = self.seats[index].member.clone();
            Arc::make_mut(&mut self.members).push(member.clone());
            self.post_to_all(&GroupEvent::Joined(member));
        }
        let seat = &mut self.seats[index];
        seat.attendance = Attendance::Here;
        seat.has_lapsed = false;
        seat.since = now;
        seat.idle_told = 0;
        self.drop_lapsed_roles();
        self.start(index);
        Ok(self.seats[index].name().clone())
    }

    fn seat_called(&self, name: &str) -> Option<usize> {
        let folded = tidied(name).to_lowercase();
        self.seats.keys().position(|known| known.to_lowercase() == folded)
    }

    fn take_seat_back(
        &mut self,
        index: usize,
        key: &str,
        is_returning: bool,
    ) -> Result<(), JoinRefusal> {
        let seat = &self.seats[index];
        let (name, is_own) = (seat.name().clone(), seat.key.as_deref().is_none_or(|it| it == key));
        if seat.is_connected() && !(is_own && is_returning) {
            return Err(JoinRefusal::NameTaken(name));
        } else if !is_own {
            return Err(JoinRefusal::SeatHeld(name));
        }
        self.lose(&name, self.now);
        Ok(())
    }

    /// Those who are long gone lose a role once others have filled it.
    fn drop_lapsed_roles(&mut self) {
        let roles = self.roles();
        for seat in self.seats.values_mut().filter(|seat| seat.has_lapsed) {
            seat.member.role.take_if(|id| roles.iter().any(|it| it.id == *id && !it.is_free()));
        }
    }

    /// A full group gives away the seat of a reader who is long gone.
    fn make_room(&mut self) -> Result<(), JoinRefusal> {
        if self.seats.len() >= limits::READERS {
            let lapsed = self.seats.values().filter(|seat| seat.has_lapsed);
            let gone = lapsed.min_by_key(|seat| seat.since).ok_or(JoinRefusal::Full)?;
            self.remove(&gone.name().clone());
        }
        Ok(())
    }

    /// Opens a reader's seat, or every seat, to the next device that gives its name. It leaves
    /// alone those whose readers are here.
    pub fn hand_over(&mut self, reader: Option<&str>) {
        let meant = reader.map(|name| self.seat_called(name));
        for (index, seat) in self.seats.values_mut().enumerate() {
            if !seat.is_connected() && meant.is_none_or(|meant| meant == Some(index)) {
                seat.key = None;
            }
        }
        self.revision += 1;
    }

    /// Once every role is taken, a reader joins without one.
    fn free_role(&self, wanted: Option<&str>) -> Result<Option<Name>, JoinRefusal> {
        let (roles, wanted) = (self.roles(), wanted.unwrap_or_default().to_lowercase());
        let is_wanted =
            |role: &&Role| [&role.id, &role.name].iter().any(|it| it.to_lowercase() == wanted);
        match roles.iter().filter(|role| role.is_free()).find(is_wanted) {
            Some(role) => Ok(Some(role.id.clone())),
            None if roles.iter().any(Role::is_free) => Err(JoinRefusal::NeedsRole(roles)),
            None => Ok(None),
        }
    }

    pub(super) fn add_seat(&mut self, member: Member) -> usize {
        let seat = Seat::new(member, self.book.clone(), self.now);
        self.seats.insert_full(seat.name().clone(), seat).0
    }

    fn post_to_all(&mut self, event: &GroupEvent) {
        self.seats.values_mut().for_each(|seat| seat.post(event.clone()));
        self.is_settled = false;
        self.revision += 1;
    }

    /// Notes that a reader's connection has dropped, though they have not left.
    pub fn lose(&mut self, reader: &str, now: Instant) {
        if let Some(seat) = self.seats.get_mut(reader).filter(|seat| seat.is_connected()) {
            seat.disconnect(Attendance::Away, now);
            self.revision += 1;
        }
    }

    pub(super) fn leave_out(&mut self, index: usize) {
        let seat = &mut self.seats[index];
        if seat.is_counted() {
            let since = if seat.is_connected() { self.now } else { seat.since };
            seat.disconnect(Attendance::LeftOut, since);
            let name = seat.name().clone();
            Arc::make_mut(&mut self.members).retain(|member| member.name != name);
            self.post_to_all(&GroupEvent::Left(name));
        }
    }

    /// Frees their name, their role, and any exclusive block that they were in.
    pub fn remove(&mut self, reader: &str) {
        if let Some(index) = self.seats.get_index_of(reader) {
            self.leave_out(index);
            self.seats.shift_remove_index(index);
            self.meetings.forget(reader);
            self.revision += 1;
        }
    }

    pub fn admit_newcomers(&mut self, admits: bool) {
        self.admits_newcomers = admits;
        self.revision += 1;
    }

    pub(super) fn take_attendance(&mut self) {
        let tells_of_idlers = self.book.program().catalog.listens_for("reader_idle");
        for index in (0..self.seats.len()).rev() {
            let seat = &mut self.seats[index];
            let (reader, passed) = (seat.name().clone(), self.now.duration_since(seat.since));
            match seat.attendance {
                Attendance::Away if passed >= self.options.grace => self.leave_out(index),
                Attendance::LeftOut if passed >= ROLE_KEPT && !seat.has_lapsed => {
                    seat.has_lapsed = true;
                    self.meetings.forget(&reader);
                    self.revision += 1;
                }
                Attendance::Here if !seat.has_something_to_do() => {
                    seat.since = self.now;
                    seat.idle_told = 0;
                }
                Attendance::Here if tells_of_idlers => {
                    let steps =
                        passed.as_secs().min(LAST_IDLE_SECONDS.into()) as u32 / IDLE_STEP_SECONDS;
                    let seconds = steps * IDLE_STEP_SECONDS;
                    let before = std::mem::replace(&mut seat.idle_told, seconds);
                    if seconds > before {
                        self.post_to_all(&GroupEvent::Idle { reader, seconds, before });
                    }
                }
                _ => {}
            }
        }
    }

    /// Tells a reader, once for each stay in a scene, of another who is there.
    pub(super) fn note_neighbours(&mut self) {
        if !self.book.program().catalog.listens_for("proximity") {
            return;
        }
        let mut scenes: HashMap<Name, Vec<EcoString>> = HashMap::new();
        for seat in self.connected() {
            scenes.entry(seat.place.scene.clone()).or_default().push(seat.name().clone());
        }
        for seat in self.seats.values_mut().filter(|seat| seat.is_connected()) {
            seat.met_in.take_if(|scene| *scene != seat.place.scene);
            let mut here = scenes.get(&seat.place.scene).into_iter().flatten();
            if let Some(other) =
                here.find(|it| *it != seat.name()).filter(|_| seat.met_in.is_none())
            {
                seat.met_in = Some(seat.place.scene.clone());
                seat.post(GroupEvent::Near(other.clone()));
                self.is_settled = false;
            }
        }
    }
}

fn tidied(name: &str) -> EcoString {
    normalize(&name.split_whitespace().collect::<Vec<_>>().join(" "))
}

impl Seat {
    /// Whoever waits for the others is not idle.
    fn has_something_to_do(&self) -> bool {
        let meeting = self.reading.as_ref().and_then(|reading| reading.meeting());
        !self.place.has_ended && meeting.is_none_or(|it| it.is_poll() && it.ballot.is_none())
    }
}
