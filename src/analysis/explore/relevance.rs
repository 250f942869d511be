//! Works out which parts of a reading's state can still decide anything.
//!
//! A value that is only ever printed decides nothing, and neither does one that no section
//! ahead reads. Readings that agree in the rest will go the same ways, so one stands for all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::order::{ALWAYS, Order};
use crate::program::typed::{Routine, TypedOp};
use crate::program::{Address, BinaryOp, Builtin, CallSite, Command, MarkId, Name, Op, Program};
use crate::program::{Rules, ScriptFunction, ScriptOp, Value, VaryMode, slug};
use crate::runtime::{INVENTORY, prefixes};

/// Something that an expression can read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Variable(Name),
    /// The visits to the anchor with this key.
    Visits(Name),
    Turns,
    Elapsed,
    Chance,
    /// What an external call gives.
    Reply,
    /// Something that cannot be told beforehand, such as an anchor named by a variable.
    Everything,
}

/// How a source decides things.
#[derive(Clone, Debug, Default)]
pub struct Use {
    /// The highest rank from which it may yet be read.
    pub last_chance: u32,
    /// The values it is compared with, and whether it is used in any other way as well.
    pub compared_with: Vec<Value>,
    pub used_otherwise: bool,
    /// A value past which it stays past, and makes no more difference.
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
    /// Those that may be read longest come first.
    pub sources: Vec<(Source, Use)>,
    /// Only counters that can be read again, each with its last chance.
    pub counters: FxHashMap<MarkId, (u32, Counted)>,
    pub restores: bool,
}

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq)]
enum Fate<'a> {
    Printed,
    Stored(&'a Name),
    Decides,
}

struct Read<'a> {
    source: Source,
    at: Address,
    fate: Fate<'a>,
    compared_with: Option<Vec<Value>>,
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
        let commands = || {
            program
                .ops()
                .filter_map(|(_, op)| if let Op::Call(site) = op { site.command() } else { None })
        };
        let machines =
            program.catalog.machines.keys().map(|name| ecow::eco_format!("{name}.state"));
        for name in
            machines.chain(commands().any(|it| it == Command::Take).then(|| INVENTORY.into()))
        {
            uses.insert(
                Source::Variable(name),
                Use { last_chance: ALWAYS, used_otherwise: true, ..Use::default() },
            );
        }
        set_ceilings(program, &mut uses);
        let mut sources = Vec::from_iter(uses);
        sources.sort_by_key(|(_, it)| std::cmp::Reverse(it.last_chance));
        Self {
            counters: counters(program, &order),
            restores: commands().any(|it| it == Command::Restore),
            order,
            sources,
        }
    }

    pub fn use_of(&self, source: &Source) -> Option<&Use> {
        self.sources.iter().find(|(own, _)| own == source).map(|(_, it)| it)
    }
}

/// The reads that decide something, directly or through the variables they are stored in.
fn deciding_reads(program: &Program) -> Vec<Read<'_>> {
    let (mut deciding, mut stored) = (Vec::new(), FxHashMap::<&str, Vec<Read>>::default());
    for (section, placed) in (0..).zip(&program.sections) {
        let (ops, mut fate) = (&placed.chunk.ops, Fate::Decides);
        for (offset, op) in ops.iter().enumerate().rev() {
            let at = Address { section, offset: offset as u32 };
            if let Some(source) = source_of(program, at, op) {
                let is_yes_or_no =
                    matches!(op, Op::Call(site) if site.builtin == Some(Builtin::Visited));
                let compared_with = match op {
                    Op::Script(_) | Op::Typed(_) => None,
                    _ if is_yes_or_no => Some(vec![Value::Int(0)]),
                    _ => comparisons(ops, offset),
                };
                let is_draw = !matches!(op, Op::Load { .. })
                    && !matches!(op, Op::Call(site) if site.function.is_some());
                match if is_draw { Fate::Decides } else { fate } {
                    Fate::Printed => {}
                    Fate::Stored(name) if source == Source::Variable(name.clone()) => {}
                    fate @ Fate::Stored(name) => stored.entry(root(name)).or_default().push(Read {
                        source,
                        at,
                        fate,
                        compared_with,
                    }),
                    fate => deciding.push(Read { source, at, fate, compared_with }),
                }
            }
            fate = match op {
                Op::Print => Fate::Printed,
                Op::Store { name, .. } if placed.chunk.rules == Rules::Rea => Fate::Stored(name),
                // A divisor decides whether there is a fault.
                Op::Binary(BinaryOp::Divide | BinaryOp::Remainder)
                    if !matches!(ops[offset.saturating_sub(1)], Op::Push(_)) =>
                {
                    Fate::Decides
                }
                Op::Push(_)
                | Op::Load { .. }
                | Op::Binary(_)
                | Op::Not
                | Op::Negate
                | Op::Index
                | Op::Array(_) => fate,
                Op::Call(site) if is_pure(program, at, site) => fate,
                _ => Fate::Decides,
            };
        }
    }
    let (mut next, mut followed) = (0, FxHashSet::default());
    while let Some(read) = deciding.get(next) {
        next += 1;
        let Source::Variable(path) = read.source.clone() else { continue };
        if followed.insert(path.clone())
            && let Some(candidates) = stored.get_mut(root(&path))
        {
            deciding.extend(candidates.extract_if(
                ..,
                |read| matches!(read.fate, Fate::Stored(name) if overlap(name, &path)),
            ));
        }
    }
    deciding
}

fn root(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}

fn overlap(a: &str, b: &str) -> bool {
    prefixes(a).any(|(it, _)| it == b) || prefixes(b).any(|(it, _)| it == a)
}

/// A built-in function whose result is all that comes of it.
fn is_pure(program: &Program, at: Address, site: &CallSite) -> bool {
    let is_own = |name: &Name| program.function(name, program.section(at).file).is_some();
    site.function.as_ref().is_some_and(|name| !is_own(name))
        && site.builtin.is_some_and(|it| {
            !it.changes_its_subject() && !matches!(it, Builtin::Seed | Builtin::Script(_))
        })
}

fn source_of(program: &Program, at: Address, op: &Op) -> Option<Source> {
    let site = match op {
        Op::Load { name, .. } => return Some(Source::Variable(name.clone())),
        Op::Vary { mode: VaryMode::Shuffle, targets, .. }
            if !is_only_text(program, at, targets) =>
        {
            return Some(Source::Chance);
        }
        Op::Vary { mode: VaryMode::Pick, .. } | Op::Script(ScriptOp::Shuffled(_)) => {
            return Some(Source::Chance);
        }
        Op::Script(ScriptOp::Recall(names)) if names.0 != names.1 => {
            return Some(Source::Variable(names.1.clone()));
        }
        Op::Script(ScriptOp::Method(name, _)) if name == "visits" => {
            return Some(Source::Everything);
        }
        Op::Script(ScriptOp::Method(name, _)) if name == "pick" || name == "shuffle" => {
            return Some(Source::Chance);
        }
        Op::Typed(TypedOp::Library(Routine::Random, _)) => return Some(Source::Chance),
        Op::Call(site) => site,
        _ => return None,
    };
    Some(match site.builtin? {
        Builtin::Visited | Builtin::VisitCount => {
            let anchor = site
                .written_name("anchor")
                .and_then(|name| program.find_anchor(&slug(&name), program.section(at).file));
            anchor.map_or(Source::Everything, |id| Source::Visits(program.anchor(id).key.clone()))
        }
        Builtin::Turns => Source::Turns,
        Builtin::Fetch => Source::Reply,
        Builtin::Elapsed => Source::Elapsed,
        Builtin::Snapshot | Builtin::Script(ScriptFunction::BeatVisits) => Source::Everything,
        Builtin::Now | Builtin::Today => Source::Variable("world.time".into()),
        Builtin::Has => Source::Variable("world.location".into()),
        Builtin::Command(Command::Member) => Source::Everything,
        Builtin::Command(Command::HasRole) => return None,
        Builtin::Command(Command::Deck)
            if site.argument("shuffle").is_some() && site.argument("max").is_some() =>
        {
            Source::Chance
        }
        builtin if builtin.draws_lots() => Source::Chance,
        _ => return None,
    })
}

fn is_only_text(program: &Program, at: Address, targets: &[u32]) -> bool {
    let inside = &program.section(at).chunk.ops
        [at.offset as usize + 1..targets.last().map_or(0, |end| *end as usize)];
    inside.iter().all(|op| {
        matches!(
            op,
            Op::Text(_) | Op::Jump(_) | Op::Load { .. } | Op::Print | Op::Style(_) | Op::Unwrap
        )
    })
}

/// The written values that the value pushed at `offset` is compared with, if that is all it is for.
fn comparisons(ops: &[Op], offset: usize) -> Option<Vec<Value>> {
    use BinaryOp::*;
    let compares = |op: &BinaryOp| {
        matches!(op, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    };
    match (offset.checked_sub(1).map(|before| &ops[before]), &ops[offset + 1..]) {
        (_, [Op::Push(value), Op::Binary(op), ..])
        | (Some(Op::Push(value)), [Op::Binary(op), ..])
            if compares(op) =>
        {
            Some(vec![value.clone()])
        }
        (_, [Op::JumpIf(_) | Op::JumpUnless(_) | Op::Not, ..]) => Some(vec![Value::Int(0)]),
        (_, [Op::Duplicate, ..]) => {
            let cases = ops[offset..].windows(2).take(4096).filter_map(|pair| {
                if let [Op::Duplicate, case] = pair { Some(case) } else { None }
            });
            cases
                .map(|case| if let Op::Push(value) = case { Some(value.clone()) } else { None })
                .collect()
        }
        _ => None,
    }
}

/// A count that only goes up, and is only compared, is as good at its highest mark as beyond.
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
            known.ceiling = marks
                .and_then(|marks| marks.into_iter().max())
                .map(|highest| highest.saturating_add(1));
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
