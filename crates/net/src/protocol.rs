//! What hosts and readers say to each other.
//!
//! The host runs every reading. A reader's program has a copy of its own, and makes the moves
//! that the host has made, in the same order, so only moves need to be sent.

use std::sync::Arc;

use ecow::EcoString;
use jiff::civil::DateTime;
use rea_engine::program::Name;
use rea_engine::runtime::{Audience, ReaderInput, Reading, Roster};
use rea_engine::session::{LockAnswer, Move};
use rea_engine::source::StoryPath;
use rea_engine::story::{Book, Claim, Save, SaveFault};
use serde::{Deserialize, Serialize};

use super::group::{Role, Status};

/// Two copies of a reading stay alike only in the same version of the program.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

pub const LARGEST_HELLO: usize = 4 << 10;
pub const LARGEST_REQUEST: usize = 2 << 20;
pub const LARGEST_UPDATE: usize = 512 << 20;

/// What a connection is for. It follows the exchange of versions.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Hello {
    /// Answered by an `Offer`. If the reader then sends `true`, the package follows.
    Package,
    /// From a browser. Answered by a `PageOffer`, and then by the story as a gzipped `Bundle`.
    Page,
    /// From a browser. Answered by the size of one of the package's files, or by `null`, and then by
    /// the file in pieces.
    File(StoryPath),
    /// Answered by `Result<(), JoinRefusal>`, and then by lists of `Update`s.
    Join { package: String, reader: Applicant },
    /// Answered by `Result<(), Denial>`, and then by the hard lock's parcel.
    Lock(Claim),
}

/// Who asks for a seat.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Applicant {
    pub name: EcoString,
    pub role: Option<Name>,
    /// Only their device knows it, and their seat is held by it.
    pub secret: String,
    /// Whether they had a connection, which the host may not know to be dead yet.
    #[serde(default)]
    pub is_returning: bool,
}

#[derive(Serialize)]
pub struct PageOffer<T> {
    pub offer: Offer,
    /// What an exported page has outside its engine, such as its title and its style.
    pub front: T,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Offer {
    /// Its SHA-256, in hexadecimal.
    pub package: String,
    pub bytes: u64,
    pub roles: Vec<Role>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    /// `seen` is how many moves the reader's copy had made. Each is `Answered`.
    Do {
        seen: u64,
        #[serde(rename = "deed")]
        input: ReaderInput,
    },
    React(usize),
    /// While the class decides: picks an option of the slide with this number.
    Vote {
        slide: u64,
        option: usize,
    },
    /// Proposes going back to the checkpoint with this id.
    Restore(u64),
    Consent(bool),
    /// The reader's copy has strayed from the host's.
    BeginAgain,
    Leave,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Update {
    /// Of a hard lock that this reader has opened. Over the network, its bytes follow the list
    /// as a message of their own.
    Parcel {
        lock: String,
        #[serde(skip)]
        bytes: Arc<[u8]>,
    },
    Begin(Box<Beginning>),
    /// `steps` is what the reading has taken once they are made.
    Moves {
        moves: Vec<Move>,
        steps: u64,
    },
    Answered(Result<(), String>),
    Status(Box<Status>),
    /// Why the reader is no longer in the group.
    Farewell(String),
}

/// All that both sides need to come to the same reading.
#[derive(Clone, Serialize, Deserialize)]
pub struct Beginning {
    pub seed: u64,
    pub save: Option<Arc<Save>>,
    pub opened: Vec<LockAnswer>,
    #[serde(rename = "circle")]
    pub roster: Roster,
    pub now: DateTime,
}

impl Beginning {
    /// `book` has the locks in `opened` open. The reading has yet to be run.
    pub fn reading(&self, book: &Book) -> Result<Reading, SaveFault> {
        let mut reading = match &self.save {
            Some(save) => save.resume(book.program())?,
            None => Reading::new(book.program(), self.seed, Audience::Reader),
        };
        reading.world.now = self.now;
        reading.join(self.roster.clone());
        Ok(reading)
    }
}
