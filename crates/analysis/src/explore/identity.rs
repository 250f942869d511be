//! Hashes a waiting reading. Readings that will go on in the same ways get the same hash.

use std::hash::{Hash, Hasher};

use rea_engine::program::{Program, Role, Value};
use rea_engine::runtime::{Reading, State};
use xxhash_rust::xxh3::xxh3_128;

use super::reads::Source;
use super::relevance::{Counted, Relevance};

/// Collects the bytes to hash, because `Hasher` gives only 64 bits and an identity needs 128.
#[derive(Default)]
pub struct Digest(Vec<u8>);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}

impl Relevance {
    /// Also drops the counters that no longer matter, so that they are not gone through again.
    pub fn identity(&self, reading: &mut Reading, digest: &mut Digest) -> u128 {
        digest.0.clear();
        let program = reading.program().clone();
        let mut rank = self.rank_of(reading.state());
        for (text, spot) in reading.tappable() {
            let role = reading.role_at(spot);
            if let Some(
                Role::Link { anchor, from } | Role::Button { anchor: Some(anchor), from, .. },
            ) = role
            {
                let target = program.find_anchor(anchor, program.file_id(from).unwrap_or_default());
                rank = target.map_or(rank, |id| {
                    rank.min(self.order.ahead_of(program.anchor(id).at.section))
                });
            }
            (role, matches!(role, Some(Role::Cycle { .. })).then_some(text)).hash(digest);
        }
        reading.targets().for_each(|(id, _)| id.hash(digest));
        if self.restores {
            for checkpoint in reading.checkpoints() {
                let mut restored = reading.at_checkpoint(checkpoint);
                let rank = self.rank_of(restored.state());
                self.digest(&program, &mut restored, rank, digest);
            }
        }
        self.digest(&program, reading, rank, digest);
        xxh3_128(&digest.0)
    }

    fn rank_of(&self, state: &State) -> u32 {
        state.frames().map(|frame| self.order.ahead_of(frame.at.section)).min().unwrap_or(0)
    }

    fn digest(&self, program: &Program, reading: &mut Reading, rank: u32, digest: &mut Digest) {
        reading.state().hash_position(program, digest);
        for (source, used) in self.sources.iter().take_while(|(_, it)| it.last_chance >= rank) {
            let state = reading.state();
            let value = match source {
                // What a frame holds, and what is on the heap, is part of the position.
                Source::Variable(key) if program.traits().has_references => {
                    state.variables.get(key).cloned().into()
                }
                Source::Variable(path) if path.starts_with("reader.coin") => state.purse.counts(),
                Source::Visits(key) => i64::from(state.visits.count(key)).into(),
                Source::Turns => i64::from(state.choices.turns).into(),
                Source::Elapsed => Value::Int((state.clock.elapsed_ms / 1000) as i64),
                Source::Chance => Value::Int(state.random.seed as i64),
                // The stand-ins are the same for the whole search.
                Source::Reply => continue,
                Source::Everything => {
                    (state.variables.sorted(), state.visits.sorted()).hash(digest);
                    continue;
                }
                Source::Variable(path) => reading.lookup(path),
            };
            match (value, used.ceiling) {
                (Value::Int(count), Some(ceiling)) => Value::Int(count.min(ceiling)).hash(digest),
                (value, _) => value.hash(digest),
            }
        }
        reading.forget_counters(|id| {
            self.counters.get(id).is_none_or(|(last_chance, _)| *last_chance < rank)
        });
        // Unsorted iteration is safe to hash, since a table's order depends only on its keys.
        for (id, count) in reading.state().counters.iter() {
            let kept = self.counters.get(id).map_or(0, |(_, counted)| match counted {
                Counted::UpTo(most) => (*count).min(*most),
                Counted::Modulo(round) => count % round,
            });
            if kept > 0 {
                (id, kept).hash(digest);
            }
        }
    }
}
