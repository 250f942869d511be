//! Works out which parts of a reading's state can still decide anything.
//!
//! A value that is only ever printed decides nothing, and neither does one that no section
//! ahead reads. Readings that agree in the rest will go the same ways, so one stands for all.

use rea_engine::program::{Address, BinaryOp, Command, MarkId, Op, Program, Value, VaryMode};
use rea_engine::runtime::INVENTORY;
use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{ALWAYS, Order};
use super::reads::{Source, deciding_reads, is_only_text};
use crate::check::call_sites;

/// How a source decides things.
#[derive(Clone, Debug, Default)]
pub struct Use {
    /// The highest rank from which it may yet be read.
    pub last_chance: u32,
    /// The values it is compared with, and whether it is used in any other way as well.
    pub compared_with: Vec<Value>,
    pub used_otherwise: bool,
    /// All values from this one up compare alike, and the source never falls back below it.
    pub ceiling: Option<i64>,
}

/// How much of a counter's count matters.
#[derive(Clone, Copy)]
pub enum Counted {
    UpTo(u32),
    Modulo(u32),
}

pub struct Relevance {
    pub order: Order,
    /// Sorted by `Use::last_chance`, highest first.
    pub sources: Vec<(Source, Use)>,
    /// Only counters that can be read again, each with its last chance.
    pub counters: FxHashMap<MarkId, (u32, Counted)>,
    pub restores: bool,
}

impl Relevance {
    pub fn new(program: &Program) -> Self {
        let order = Order::new(program);
        let mut uses = FxHashMap::<Source, Use>::default();
        for read in deciding_reads(program) {
            let known = uses.entry(read.source).or_default();
            known.last_chance = known.last_chance.max(order.last_chance(program, read.at));
            known.used_otherwise |= read.compared_with.is_none();
            for value in read.compared_with.into_iter().flatten() {
                if !known.compared_with.iter().rev().take(64).any(|other| *other == value) {
                    known.compared_with.push(value);
                }
            }
        }
        let uses_command =
            |command| call_sites(program).any(|(_, it)| it.command() == Some(command));
        let machines =
            program.catalog.machines.keys().map(|name| ecow::eco_format!("{name}.state"));
        for name in machines.chain(uses_command(Command::Take).then(|| INVENTORY.into())) {
            let used = Use { last_chance: ALWAYS, used_otherwise: true, ..Use::default() };
            uses.insert(Source::Variable(name), used);
        }
        set_ceilings(program, &mut uses);
        let mut sources = Vec::from_iter(uses);
        sources.sort_by_key(|(_, it)| std::cmp::Reverse(it.last_chance));
        let restores = uses_command(Command::Restore);
        Self { counters: counters(program, &order), restores, order, sources }
    }

    pub fn use_of(&self, source: &Source) -> Option<&Use> {
        self.sources.iter().find(|(own, _)| own == source).map(|(_, it)| it)
    }
}

/// If a count only goes up and is only compared, all values above the highest that it is compared
/// with are equivalent.
fn set_ceilings(program: &Program, uses: &mut FxHashMap<Source, Use>) {
    let mut may_fall = FxHashSet::default();
    for (at, op) in program.ops() {
        let before = &program.section(at).chunk.ops[..at.offset as usize];
        match (op, before) {
            (
                Op::Store { keys: 0, .. },
                [.., Op::Push(Value::Int(1..)), Op::Binary(BinaryOp::Increase)] | [.., Op::Push(_)],
            ) => {}
            (Op::Store { name, .. }, _) => _ = may_fall.insert(name),
            _ => {}
        }
    }
    for (source, known) in uses.iter_mut().filter(|(_, it)| !it.used_otherwise) {
        if *source != Source::Chance
            && !matches!(source, Source::Variable(name) if may_fall.contains(name))
        {
            let marks: Option<Vec<i64>> = known.compared_with.iter().map(Value::as_i64).collect();
            let highest = marks.and_then(|marks| marks.into_iter().max());
            known.ceiling = highest.map(|highest| highest.saturating_add(1));
        }
    }
}

fn counters(program: &Program, order: &Order) -> FxHashMap<MarkId, (u32, Counted)> {
    let counter = |(at, op): (Address, &Op)| {
        let (index, counted) = match op {
            Op::Count { mark } | Op::Tally { mark } => (*mark, Counted::UpTo(1)),
            Op::Vary { targets, .. } if is_only_text(program, at, targets) => return None,
            Op::Vary { mark, mode: VaryMode::Stick | VaryMode::RunOut, targets } => {
                (*mark, Counted::UpTo(targets.len() as u32))
            }
            Op::Vary { mark, targets, .. } => {
                (*mark, Counted::Modulo(targets.len().max(2) as u32 - 1))
            }
            _ => return None,
        };
        order.may_repeat(program, at).then(|| {
            (MarkId { section: at.section, index }, (order.last_chance(program, at), counted))
        })
    };
    program.ops().filter_map(counter).collect()
}
