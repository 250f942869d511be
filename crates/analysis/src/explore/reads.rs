//! Finds the instructions that read something which can decide the way a story goes.

use rea_engine::program::module::{ModuleOp, Routine};
use rea_engine::program::{Address, BinaryOp, Builtin, CallSite, Command, Name, Op, Program};
use rea_engine::program::{LorelineFunction, LorelineOp, Value, VaryMode, slug};
use rea_engine::runtime::prefixes;
use rustc_hash::{FxHashMap, FxHashSet};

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

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq)]
enum Fate<'a> {
    Printed,
    Stored(&'a Name),
    Decides,
}

pub struct Read<'a> {
    pub source: Source,
    pub at: Address,
    fate: Fate<'a>,
    pub compared_with: Option<Vec<Value>>,
}

/// The reads that decide something, directly or through the variables they are stored in.
pub fn deciding_reads(program: &Program) -> Vec<Read<'_>> {
    let (mut deciding, mut stored) = (Vec::new(), FxHashMap::<&str, Vec<Read>>::default());
    for (section, placed) in (0..).zip(&program.sections) {
        let (ops, mut fate) = (&placed.chunk.ops, Fate::Decides);
        for (offset, op) in ops.iter().enumerate().rev() {
            let at = Address { section, offset: offset as u32 };
            if let Some(source) = source_of(program, at, op) {
                let is_yes_or_no =
                    matches!(op, Op::Call(site) if site.builtin == Some(Builtin::Visited));
                let compared_with = match op {
                    Op::Loreline(_) | Op::Module(_) => None,
                    _ if is_yes_or_no => Some(vec![Value::Int(0)]),
                    _ => comparisons(ops, offset),
                };
                let is_draw = !matches!(op, Op::Load { .. })
                    && !matches!(op, Op::Call(site) if site.function.is_some());
                match if is_draw { Fate::Decides } else { fate } {
                    Fate::Printed => {}
                    Fate::Stored(name) if source == Source::Variable(name.clone()) => {}
                    fate @ Fate::Stored(name) => {
                        let read = Read { source, at, fate, compared_with };
                        stored.entry(root(name)).or_default().push(read);
                    }
                    fate => deciding.push(Read { source, at, fate, compared_with }),
                }
            }
            fate = match op {
                Op::Print => Fate::Printed,
                Op::Store { name, .. } if !placed.chunk.language.traits().has_references => {
                    Fate::Stored(name)
                }
                // A divisor decides whether there is a fault.
                Op::Binary(BinaryOp::Divide | BinaryOp::Remainder)
                    if !matches!(ops[offset.saturating_sub(1)], Op::Push(_)) =>
                {
                    Fate::Decides
                }
                Op::Push(_) | Op::Load { .. } | Op::Index | Op::Array(_) => fate,
                Op::Binary(_) | Op::Not | Op::Negate => fate,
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
            let feeds_path =
                |read: &mut Read| matches!(read.fate, Fate::Stored(name) if overlap(name, &path));
            deciding.extend(candidates.extract_if(.., feeds_path));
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

/// Whether `site` calls a built-in function that has no side effects.
fn is_pure(program: &Program, at: Address, site: &CallSite) -> bool {
    let is_own = |name: &Name| program.function(name, program.section(at).file).is_some();
    site.function.as_ref().is_some_and(|name| !is_own(name))
        && site.builtin.is_some_and(|it| {
            !it.changes_its_subject() && !matches!(it, Builtin::Seed | Builtin::Loreline(_))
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
        Op::Vary { mode: VaryMode::Pick, .. } | Op::Loreline(LorelineOp::Shuffled(_)) => {
            return Some(Source::Chance);
        }
        Op::Loreline(LorelineOp::Recall(names)) if names.0 != names.1 => {
            return Some(Source::Variable(names.1.clone()));
        }
        Op::Loreline(LorelineOp::Method(name, _)) if name == "visits" => {
            return Some(Source::Everything);
        }
        Op::Loreline(LorelineOp::Method(name, _)) if name == "pick" || name == "shuffle" => {
            return Some(Source::Chance);
        }
        Op::Module(ModuleOp::Library(Routine::Random, _)) => return Some(Source::Chance),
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
        Builtin::Snapshot | Builtin::Loreline(LorelineFunction::BeatVisits) => Source::Everything,
        Builtin::Now | Builtin::Today => Source::Variable("world.time".into()),
        Builtin::Has => Source::Variable("world.location".into()),
        Builtin::Command(Command::Member) => Source::Everything,
        Builtin::Command(Command::HasRole) => return None,
        Builtin::Command(Command::Deck)
            if site.argument("shuffle").is_some() && site.argument("max").is_some() =>
        {
            Source::Chance
        }
        builtin if builtin.is_random() => Source::Chance,
        _ => return None,
    })
}

pub fn is_only_text(program: &Program, at: Address, targets: &[u32]) -> bool {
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
