//! Whispers and broadcasts.

use ecow::{EcoString, eco_format};
use indexmap::IndexMap;
use rea_engine::program::{Block, Name};
use rea_engine::runtime::{GroupEvent, Member};
use xxhash_rust::xxh3::xxh3_64;

use super::Group;
use super::meetings::Meetings;

/// A whisper or broadcast. It is held until the group has settled, since most of those that it is
/// for may be about to read it in their own story.
pub struct Message {
    from: EcoString,
    to: Option<EcoString>,
    blocks: Vec<Block>,
    read_by: Vec<EcoString>,
}

impl Message {
    pub fn new(from: &EcoString, to: Option<EcoString>, blocks: Vec<Block>) -> Self {
        Self { from: from.clone(), to, blocks, read_by: Vec::new() }
    }

    /// Adds it to those that are `held` unless it was sent before. Its sender has read it.
    pub fn hold(self, occasion: &Name, held: &mut IndexMap<Name, Self>, meetings: &mut Meetings) {
        // The same command may send different text, which then counts as another message.
        let words = serde_json::to_vec(&(&self.to, &self.blocks)).unwrap_or_default();
        let (key, reader) = (eco_format!("{occasion} {:x}", xxh3_64(&words)), self.from.clone());
        if !self.blocks.is_empty() && meetings.is_first_time(&key) {
            held.insert(key.clone(), self);
        }
        if let Some(message) = held.get_mut(&key) {
            message.read_by.push(reader);
        }
    }
}

impl Group {
    pub(super) fn post_messages(&mut self) {
        for (_, Message { from, to, blocks, read_by }) in std::mem::take(&mut self.messages) {
            let is_for = |Member { name, role }: &Member| {
                let is_addressed = |to: &EcoString| {
                    role.as_ref() == Some(to) || name.to_lowercase() == to.to_lowercase()
                };
                !read_by.contains(name) && to.as_ref().is_none_or(is_addressed)
            };
            for seat in self.seats.values_mut().filter(|seat| is_for(&seat.member)) {
                let (from, blocks) = (from.clone(), blocks.clone());
                seat.post(GroupEvent::Told { from, privately: to.is_some(), blocks });
                self.is_settled = false;
            }
        }
    }
}
