//! A reader's seat in a group. The page carries the messages.

use ecow::EcoString;
use rea_engine::program::Value;
use rea_engine::runtime::{Action, Meeting, Member, Progress};
use rea_engine::session::{Connection, Due, Remote, Session};
use rea_net::follower::{Event, Follower, Inbox};
use rea_net::link::LinkError;
use rea_net::protocol::Request;
use rea_net::{JoinRefusal, Status};
use serde::{Deserialize, Serialize};

use crate::frame::Frame;
use crate::player::{Player, RUN_BUDGET, Shelf, Update};
use crate::request::json;
use crate::{Outcome, abi};

#[derive(Default)]
pub struct Seat {
    follower: Follower,
    inbox: Inbox,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GroupRequest {
    News(()),
    /// Whether the connection is up now.
    Connected(bool),
    /// Answered by its wording.
    Refusal(JoinRefusal),
    End(String),
    React(usize),
    Restore(u64),
    Consent(bool),
    Vote(usize),
}

#[derive(Serialize)]
struct News<'a> {
    status: &'a Status,
    /// Why the reader is no longer in the group.
    ended: Option<&'a str>,
    has_reading: bool,
    own: Option<&'a Member>,
    meeting: Option<&'a Meeting>,
    reactions: &'a [EcoString],
    /// For the host, as JSON, whose numbers may be too large for JavaScript.
    requests: Vec<String>,
}

impl Shelf {
    /// Takes a message from the host.
    pub fn hear(&mut self, message: Vec<u8>) -> Result<(), LinkError> {
        let book = self.book().map_err(|_| LinkError::Garbled)?.clone();
        let Seat { follower, inbox } = &mut self.seat;
        for update in inbox.take(message)? {
            let end = |reason| vec![Event::Connection(Connection::Ended(reason))];
            follower.events.extend(update.prepare(&book).unwrap_or_else(end));
        }
        Ok(())
    }

    pub fn ask_group(&mut self, request: GroupRequest) -> Outcome<Vec<u8>> {
        let Seat { follower, inbox } = &mut self.seat;
        let mut report = |connection| follower.events.push_back(Event::Connection(connection));
        match request {
            GroupRequest::News(()) => return self.news(),
            GroupRequest::Refusal(refusal) => return json(&refusal.to_string()),
            GroupRequest::Connected(is_up) => {
                report(if is_up { Connection::Up } else { Connection::Lost });
                *inbox = Inbox::default();
            }
            GroupRequest::End(reason) => report(Connection::Ended(reason)),
            GroupRequest::React(index) => follower.requests.push(Request::React(index)),
            GroupRequest::Restore(id) => follower.requests.push(Request::Restore(id)),
            GroupRequest::Consent(agrees) => follower.consent(agrees),
            GroupRequest::Vote(option) => follower.vote(option),
        }
        json(&())
    }

    fn news(&mut self) -> Outcome<Vec<u8>> {
        if self.player.is_none()
            && let Some(session) = Session::join(&mut self.seat.follower)
        {
            self.begin(session)?;
        }
        let follower = &mut self.seat.follower;
        let requests = follower.requests.drain(..).filter_map(|it| serde_json::to_string(&it).ok());
        let requests = requests.collect();
        let reading = self.player.as_ref().map(|player| player.session.reading());
        let group = reading.and_then(|reading| reading.group());
        json(&News {
            status: follower.status(),
            ended: if let Connection::Ended(it) = follower.connection() { Some(it) } else { None },
            has_reading: reading.is_some(),
            own: group.and_then(|group| group.own()),
            meeting: reading.and_then(|reading| reading.meeting()),
            reactions: group.map_or(&[], |group| &group.reactions),
            requests,
        })
    }

    /// Like `Player::update`, but the story moves only as the host says.
    pub fn follow_host(&mut self, update: &Update) -> Outcome<Frame<'_>> {
        let player: &mut Player = self.player.as_mut().ok_or("no reading has begun")?;
        let (follower, deadline) = (&mut self.seat.follower, abi::now() + RUN_BUDGET);
        player.attend(update);
        let is_busy = player.session.follow(follower, || abi::now() < deadline) == Progress::Paused;
        player.tick(update);
        // The reading stays at a call until the host echoes the reply, which must not be sent again.
        let may_call = !follower.awaits_host() && *follower.connection() == Connection::Up;
        if may_call && player.is_call_barred() {
            _ = player.session.act(Action::Reply(Value::Undefined));
        }
        let due_in = loop {
            player.session.send(follower);
            match if is_busy { None } else { player.session.due() } {
                Some(Due::Now(action)) => _ = player.session.act(action),
                Some(Due::In(delay)) => break Some(delay),
                None => break None,
            }
        };
        let frame = player.frame(is_busy, due_in);
        Ok(Frame { call: frame.call.filter(|_| may_call && !follower.awaits_host()), ..frame })
    }
}
