//! All that was done to a reading since it began, so that it can be done again.

use serde::{Deserialize, Serialize};

use super::{Action, Audience, Reading};
use crate::program::{Address, Name};
use crate::runtime::World;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReaderInput {
    Act(Action),
    Undo,
}

#[derive(Clone)]
pub struct Log {
    pub seed: u64,
    pub audience: Audience,
    /// As the story first found it. There is none until it has run.
    pub world: Option<World>,
    /// The anchor that it began at, in place of the first line.
    pub start: Option<Name>,
    pub inputs: Vec<ReaderInput>,
}

impl Log {
    pub(super) fn new(seed: u64, audience: Audience) -> Option<Box<Self>> {
        let log =
            || Box::new(Self { seed, audience, world: None, start: None, inputs: Vec::new() });
        (audience != Audience::Explorer).then(log)
    }
}

impl Reading {
    /// A reading that was loaded from a save has none.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_deref()
    }

    pub(super) fn note(&mut self, input: Option<ReaderInput>) {
        if let Some(log) = &mut self.log {
            log.inputs.extend(input);
        }
    }

    /// Where a block of the page was written from. Only an author's reading knows.
    pub fn source_of(&self, block: usize) -> Option<Address> {
        *self.page.sources.get(block)?
    }
}
