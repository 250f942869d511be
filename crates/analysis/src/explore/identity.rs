//! Hashes a waiting reading. Readings that will go on in the same ways get the same hash.

use std::hash::{Hash, Hasher};

use rea_engine::program::{Name, Program, Role, Value};
use rea_engine::runtime::{Reading, State};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::moves::Moves;
use super::reads::Source;
use super::relevance::{Counted, Relevance, Use, hash_exactly};

/// Collects the bytes to hash, because `Hasher` gives only 64 bits and an identity needs 128.
#[derive(Default)]
struct Digest(Vec<u8>);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}

pub struct Identifier<'a> {
    program: &'a Program,
    relevance: &'a Relevance,
    /// The longest time of doing nothing that a handler waits for.
    longest_idle_ms: u64,
    reads_purse: bool,
    has_parts: bool,
    /// The uses of each variable that has been met.
    uses: FxHashMap<Name, Option<Use>>,
    /// The paths under `world.` that decide something.
    worldly: Vec<(&'a Name, &'a Use)>,
    digest: Digest,
}

impl<'a> Identifier<'a> {
    pub fn new(program: &'a Program, relevance: &'a Relevance, moves: &Moves) -> Self {
        let is_purse = |(path, used): (&Name, &Use)| {
            path.split('.').take(2).eq(["reader", "coins"]) && used.decides()
        };
        let worldly =
            relevance.paths().filter(|(path, used)| path.starts_with("world.") && used.decides());
        Self {
            program,
            relevance,
            longest_idle_ms: moves.longest_idle_ms(),
            reads_purse: relevance.paths().any(is_purse)
                || relevance.use_of(&Source::AllVariables).is_some(),
            has_parts: program.files.iter().filter(|file| file.is_part).count() > 1,
            uses: FxHashMap::default(),
            worldly: worldly.collect(),
            digest: Digest::default(),
        }
    }

    /// Also drops the variables and counters that no longer matter, so that they are not gone
    /// through again.
    pub fn identity(&mut self, reading: &mut Reading) -> u128 {
        self.digest.0.clear();
        let (program, order) = (self.program, &self.relevance.order);
        let mut rank = self.rank_of(reading.state());
        for (text, spot) in reading.tappable() {
            let role = reading.role_at(spot);
            if let Some(
                Role::Link { anchor, from } | Role::Button { anchor: Some(anchor), from, .. },
            ) = role
            {
                let target = program.destination(anchor, program.file_id(from).unwrap_or_default());
                rank = target
                    .map_or(rank, |id| rank.min(order.ahead_of(program.anchor(id).at.section)));
            }
            (role, (!matches!(role, Some(Role::Link { .. }))).then_some(text))
                .hash(&mut self.digest);
        }
        reading.targets().for_each(|(id, _)| id.hash(&mut self.digest));
        for checkpoint in reading.checkpoints().iter().filter(|_| self.relevance.restores) {
            let mut restored = reading.at_checkpoint(checkpoint);
            checkpoint.name.hash(&mut self.digest);
            let rank = self.rank_of(restored.state());
            self.state(&mut restored, rank);
        }
        self.state(reading, rank);
        xxh3_128(&self.digest.0)
    }

    fn rank_of(&self, state: &State) -> u32 {
        state
            .frames()
            .map(|frame| self.relevance.order.ahead_of(frame.at.section))
            .min()
            .unwrap_or(0)
    }

    fn state(&mut self, reading: &mut Reading, rank: u32) {
        let Self { relevance, digest, .. } = self;
        let state = reading.state();
        state.hash_position(self.program, digest);
        state.clock.idle_ms.min(self.longest_idle_ms).hash(digest);
        (&state.purse.names, self.reads_purse.then_some(&state.purse)).hash(digest);
        if self.has_parts {
            let mut read = Vec::from_iter(
                state.outline.parts_read.iter().filter(|_| relevance.order.enters_parts_midway),
            );
            read.sort();
            (state.outline.parts_read.last(), read).hash(digest);
        }
        if relevance.words.all_matter {
            (&state.choices.last_choice, &state.outline.chapter).hash(digest);
            for frame in state.frames() {
                frame.left_chapter.hash(digest);
                frame.offers.iter().for_each(|offer| offer.label.hash(digest));
            }
        }
        let mut reads_all = false;
        for (source, used) in relevance.sources.iter().take_while(|(_, it)| it.last_chance >= rank)
        {
            let count = match source {
                Source::Visits(key) => i64::from(state.visits.count(key)),
                Source::Turns => i64::from(state.choices.turns),
                Source::OptionsOffered => state.choices.options_offered as i64,
                Source::Elapsed => (state.clock.elapsed_ms / 1000) as i64,
                Source::Chance => {
                    state.random.seed.hash(digest);
                    continue;
                }
                Source::AllVisits => {
                    for (key, count) in state.visits.iter() {
                        key.hash(digest);
                        used.hash_value(&i64::from(*count).into(), digest);
                    }
                    continue;
                }
                Source::AllVariables => {
                    reads_all = true;
                    continue;
                }
                // These are the same for the whole search, or hashed below.
                Source::Reply | Source::Group | Source::Variable(_) => continue,
            };
            used.hash_value(&count.into(), digest);
        }
        self.variables(reading, rank, reads_all);
        self.counters(reading, rank);
    }

    fn variables(&mut self, reading: &mut Reading, rank: u32, reads_all: bool) {
        let Self { relevance, digest, uses, .. } = self;
        let (state, mut spent) = (reading.state(), Vec::new());
        let scoped = state.scopes.iter().map(|scope| (Some(&scope.heading), &scope.variables));
        for (heading, table) in scoped.chain([(None, &state.variables)]) {
            heading.hash(digest);
            // A table's order depends only on its keys, so it is safe to hash unsorted.
            for (name, value) in table.iter() {
                let used = uses.entry(name.clone()).or_insert_with(|| relevance.variable(name));
                match used.as_ref().filter(|used| used.last_chance >= rank) {
                    _ if reads_all => hash_exactly(value, digest),
                    Some(used) => used.hash_value(value, digest),
                    None => {
                        spent.extend(
                            (heading.is_none() && !matches!(value, Value::Ref(_)))
                                .then(|| name.clone()),
                        );
                        continue;
                    }
                }
                name.hash(digest);
            }
        }
        reading.forget_variables(&spent);
        for (path, used) in self.worldly.iter().filter(|(_, used)| used.last_chance >= rank) {
            used.hash_value(&reading.lookup(path), digest);
        }
    }

    fn counters(&mut self, reading: &mut Reading, rank: u32) {
        let counters = &self.relevance.counters;
        reading.forget_counters(|id| {
            counters.get(id).is_none_or(|(last_chance, _)| *last_chance < rank)
        });
        for (id, count) in reading.state().counters.iter() {
            let kept = counters.get(id).map_or(0, |(_, counted)| match counted {
                Counted::UpTo(most) => (*count).min(*most),
                Counted::Modulo(round) => count % round,
            });
            if kept > 0 {
                (id, kept).hash(&mut self.digest);
            }
        }
    }
}
