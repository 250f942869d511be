//! Works out which parts of a reading's state can still decide anything.
//!
//! Everything does, unless all that reads it is known: then a value that no section ahead reads is
//! left out, and of one that is only printed, counted up or compared, only what those can tell
//! apart is kept. Readings that agree in the rest will go the same ways, so one stands for all.

use std::hash::{Hash, Hasher};

use ecow::eco_format;
use rea_engine::program::{Address, Command, MarkId, Name, Op, Program, Value, VaryMode};
use rea_engine::runtime::prefixes;
use rustc_hash::FxHashMap;

use super::order::{ALWAYS, Order};
use super::reads::{Read, Source, Usage, reads};
use super::words::Words;
use crate::check::{call_sites, variables_set};

/// A number below this cannot be made too large by the calculations that `Usage` knows, within
/// as many moves as can be made.
const SMALL: i64 = 1 << 40;

/// All the ways in which a source is read.
#[derive(Clone, Debug, Default)]
pub struct Use {
    /// The highest rank from which it may yet be read.
    pub last_chance: u32,
    pub is_exact: bool,
    pub is_tested: bool,
    pub is_calculated: bool,
    pub is_stepped: bool,
    may_fall: bool,
    pub equated_with: Vec<Value>,
    pub ordered_with: Vec<Value>,
    /// The highest number that it is compared with.
    highest: i64,
}

impl Use {
    fn exact(last_chance: u32) -> Self {
        Self { last_chance, is_exact: true, ..Self::default() }
    }

    fn add(&mut self, usage: &Usage, last_chance: u32) {
        self.last_chance = self.last_chance.max(last_chance);
        let (known, values) = match usage {
            Usage::Equated(values) => (&mut self.equated_with, &values[..]),
            Usage::Ordered(value) => (&mut self.ordered_with, std::slice::from_ref(value)),
            Usage::Printed => return,
            Usage::Calculated => return self.is_calculated = true,
            Usage::StoredIn(_) | Usage::Other => return self.is_exact = true,
            Usage::Stepped { rises } => {
                self.may_fall |= !rises;
                return self.is_stepped = true;
            }
        };
        self.is_tested = true;
        for &value in values {
            // A number is ordered with any other text letter by letter.
            self.is_exact |= matches!(usage, Usage::Ordered(_)) && value.as_f64().is_none();
            self.highest = self.highest.max(value.as_i64().unwrap_or(0));
            if !known.iter().rev().take(64).any(|other| other == value) {
                known.push(value.clone());
            }
        }
    }

    /// Whether its value can decide which way the story goes, faults aside.
    pub fn decides(&self) -> bool {
        self.is_exact || self.is_tested
    }

    pub fn compared_with(&self) -> impl Iterator<Item = &Value> {
        self.equated_with.iter().chain(&self.ordered_with)
    }

    /// Hashes as much of `value` as these uses can tell apart.
    pub fn hash_value(&self, value: &Value, hasher: &mut impl Hasher) {
        let is_only_printed = !(self.decides() || self.is_calculated || self.is_stepped);
        match value {
            _ if is_only_printed => {}
            _ if self.is_exact || (self.is_tested && self.may_fall) => hash_exactly(value, hasher),
            Value::Int(count) if count.unsigned_abs() < SMALL as u64 => {
                // A count that only rises compares alike from just above the highest number.
                self.is_tested.then(|| (*count).min(self.highest.saturating_add(1))).hash(hasher);
            }
            // No number and no date starts with a letter, however the text goes on.
            Value::Str(text) if !self.is_tested && text.starts_with(char::is_alphabetic) => {
                "text".hash(hasher)
            }
            _ => hash_exactly(value, hasher),
        }
    }
}

/// Also tells apart equal values that a story can tell apart.
pub fn hash_exactly(value: &Value, hasher: &mut impl Hasher) {
    std::mem::discriminant(value).hash(hasher);
    let Value::Array(array) = value else { return value.hash(hasher) };
    array.len().hash(hasher);
    array.named().for_each(|(name, _)| name.hash(hasher));
    array.values().for_each(|item| hash_exactly(item, hasher));
}

/// How much of a counter's count matters.
#[derive(Clone, Copy)]
pub enum Counted {
    UpTo(u32),
    Modulo(u32),
}

pub struct Relevance {
    pub order: Order,
    pub words: Words,
    variables: FxHashMap<Name, Use>,
    /// For each start of a longer path that is read, the last chance of that.
    holders: FxHashMap<Name, u32>,
    /// All other sources, sorted by `Use::last_chance`, highest first.
    pub sources: Vec<(Source, Use)>,
    /// Only counters that can be read again, each with its last chance.
    pub counters: FxHashMap<MarkId, (u32, Counted)>,
    pub restores: bool,
}

impl Relevance {
    pub fn new(program: &Program) -> Self {
        let (set, words) = (variables_set(program), Words::new(program));
        let order = Order::new(program, &set);
        let reads = reads(program, &words, &set);
        let mut relevance = Self {
            counters: counters(program, &order, &words),
            restores: call_sites(program).any(|(_, it)| it.command() == Some(Command::Restore)),
            variables: FxHashMap::default(),
            holders: FxHashMap::default(),
            sources: Vec::new(),
            order,
            words,
        };
        let mut others = FxHashMap::default();
        let (of_variables, rest): (Vec<_>, Vec<_>) =
            reads.iter().partition(|it| matches!(it.source, Source::Variable(_)));
        of_variables.into_iter().for_each(|read| relevance.add(program, read, &mut others));
        // The machine reads these whenever an event comes.
        let states = program.catalog.machines.keys().map(|name| eco_format!("{name}.state"));
        relevance
            .variables
            .extend(states.chain(["reader.name".into()]).map(|it| (it, Use::exact(ALWAYS))));
        // Whether a stored roll matters depends on all the other reads.
        let (rolls, rest): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|it| it.source == Source::Chance);
        rest.into_iter().chain(rolls).for_each(|read| relevance.add(program, read, &mut others));
        let triggers = program.catalog.storylets.values().filter(|it| it.it.trigger.is_some());
        if triggers.count() > program.catalog.storylet_triggers.len() {
            others.insert(Source::Chance, Use::exact(ALWAYS));
        }
        relevance.sources = Vec::from_iter(others);
        relevance.sources.sort_by_key(|(_, it)| std::cmp::Reverse(it.last_chance));
        relevance
    }

    fn add(&mut self, program: &Program, read: &Read, others: &mut FxHashMap<Source, Use>) {
        let last_chance = self.order.last_chance(program, read.at);
        match (&read.source, &read.usage) {
            (Source::Variable(path), usage) => {
                self.variables.entry(path.clone()).or_default().add(usage, last_chance);
                for (holder, _) in prefixes(path).filter(|(_, rest)| !rest.is_empty()) {
                    let known = self.holders.entry(holder.into()).or_default();
                    *known = last_chance.max(*known);
                }
                if path.ends_with(".progress")
                    && path.starts_with("story.")
                    && *usage != Usage::Printed
                {
                    others
                        .entry(Source::AllVisits)
                        .or_default()
                        .add(&Usage::Equated(Vec::new()), last_chance);
                }
            }
            // A roll is a small whole number, whatever it is.
            (Source::Chance, Usage::Printed | Usage::Calculated) => {}
            (Source::Chance, Usage::StoredIn(name))
                if !self.variable(name).is_some_and(|it| it.decides())
                    && !others.contains_key(&Source::AllVariables) => {}
            (source, usage) => others.entry(source.clone()).or_default().add(usage, last_chance),
        }
    }

    /// How the variable that is stored under `name` is read, if it ever is.
    pub fn variable(&self, name: &str) -> Option<Use> {
        let wholes = prefixes(name).filter(|(_, rest)| !rest.is_empty());
        let outer =
            wholes.filter_map(|(whole, _)| self.variables.get(whole)).map(|it| it.last_chance);
        let overlap = outer.chain(self.holders.get(name).copied()).max();
        match (self.variables.get(name), overlap) {
            (own, None) => own.cloned(),
            (None, Some(last_chance)) => Some(Use::exact(last_chance)),
            (Some(own), Some(other)) => {
                Some(Use { last_chance: own.last_chance.max(other), is_exact: true, ..own.clone() })
            }
        }
    }

    /// Every path that is read, as it is written.
    pub fn paths(&self) -> impl Iterator<Item = (&Name, &Use)> {
        self.variables.iter()
    }

    pub fn use_of(&self, source: &Source) -> Option<&Use> {
        self.sources.iter().find(|(own, _)| own == source).map(|(_, it)| it)
    }
}

fn counters(program: &Program, order: &Order, words: &Words) -> FxHashMap<MarkId, (u32, Counted)> {
    let counter = |(at, op): (Address, &Op)| {
        let (index, counted) = match op {
            Op::Count { mark } | Op::Tally { mark } => (*mark, Counted::UpTo(1)),
            Op::Vary { .. } if words.varies_idly(program, at) => return None,
            // One more than is ever shown, for a menu that is put together again.
            Op::Vary { mark, mode: VaryMode::Stick | VaryMode::RunOut, targets } => {
                (*mark, Counted::UpTo(targets.len() as u32))
            }
            Op::Vary { mark, targets, .. } => {
                (*mark, Counted::Modulo(targets.len().max(2) as u32 - 1))
            }
            _ => return None,
        };
        let id = MarkId { section: at.section, index };
        order.may_repeat(program, at).then(|| (id, (order.last_chance(program, at), counted)))
    };
    program.ops().filter_map(counter).collect()
}
