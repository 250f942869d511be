//! What passes between the connections and the `GroupTask`.

use std::net::IpAddr;

use ecow::EcoString;
use rea_engine::program::Name;
use tokio::sync::{OwnedSemaphorePermit, mpsc, oneshot};

use super::HostCommand;
use crate::group::{Attempt, AttemptOutcome, JoinRefusal};
use crate::protocol::{Applicant, Request, Update};
use crate::sockets::guest::GuestChannels;

/// A reader's connection. The number tells it from their earlier ones.
#[derive(Clone, Debug, PartialEq)]
pub struct ClientId {
    pub name: EcoString,
    pub number: u64,
    /// Guesses at a hard lock are counted by it.
    pub from: IpAddr,
}

pub struct Delivery {
    pub updates: Vec<Update>,
    /// The permits of the requests that led to it. Holding them until it is sent blocks further
    /// requests, so a reader who never listens cannot fill the host's memory with answers.
    _permits: Vec<OwnedSemaphorePermit>,
}

pub type Updates = mpsc::Receiver<Delivery>;

/// The queue of updates for a connected reader.
pub struct Outbox {
    pub number: u64,
    pub deliveries: mpsc::Sender<Delivery>,
    /// The permits of the requests since the last delivery.
    pub permits: Vec<OwnedSemaphorePermit>,
}

impl Outbox {
    /// Whether there was room for them.
    pub fn send(&mut self, updates: Vec<Update>) -> bool {
        let delivery = Delivery { updates, _permits: std::mem::take(&mut self.permits) };
        self.deliveries.try_send(delivery).is_ok()
    }
}

pub enum ServerMessage {
    Join {
        reader: Applicant,
        reply: oneshot::Sender<Result<(ClientId, Updates), JoinRefusal>>,
    },
    LocalGuest {
        name: EcoString,
        role: Option<Name>,
        channels: GuestChannels,
    },
    /// The permit keeps one reader from writing faster than the group reads.
    Request(ClientId, Request, OwnedSemaphorePermit),
    Gone(ClientId),
    Tried(Attempt, AttemptOutcome),
    HostCommand(HostCommand),
    Stop,
}
