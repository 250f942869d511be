//! Tells apart variables that share a name. Where they might be one variable, they count as one.

use std::ops::Range;

use rea_engine::program::{Address, Language, LorelineOp, Name, Offset, Op, Program, Section};
use rea_engine::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mention, Symbol, section_at};

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Story,
    /// Under the heading, or in the beat, that starts this section.
    Scene(u32),
    Function(Address),
}

/// The mentions of one name that have no scope yet, each with its section.
type Free<'a> = Vec<(u32, &'a mut Mention)>;

/// Gives each variable's mention its scope. They are sorted by file and place.
pub fn narrow(program: &Program, mentions: &mut [Mention]) {
    let mut free = FxHashMap::<Name, Free>::default();
    let mut latest = (u32::MAX, Vec::new());
    let mut defined = FxHashSet::default();
    for mention in mentions {
        let Symbol::Variable(name, scope @ Scope::Story) = &mut mention.symbol else { continue };
        let root = Name::from(name.split('.').next().unwrap_or_default());
        let start = mention.span.start;
        let section = section_at(program, mention.file, start);
        if latest.0 != section {
            latest = (section, functions(program, section));
        }
        match latest.1.iter().rfind(|it| it.text.contains(&start) && it.own.contains(&root)) {
            Some(function) => {
                *scope = Scope::Function(function.at);
                mention.defines |= defined.insert((function.at, root));
            }
            None => free.entry(root).or_default().push((section, mention)),
        }
    }
    let has_calls = std::cell::LazyCell::new(|| {
        program
            .ops()
            .any(|(at, op)| program.returns_from(op) && program.targets(at, op).count() > 0)
    });
    let routines = Routines::from_iter(program.sections.iter().map(routines));
    for (root, mentions) in &mut free {
        let scopes = match program.language() {
            Language::Rea => in_rea(program, &routines, root, mentions),
            Language::Loreline => in_loreline(program, root, mentions, || *has_calls),
        };
        for ((_, mention), own) in mentions.iter_mut().zip(scopes.unwrap_or_default()) {
            if let Symbol::Variable(_, scope) = &mut mention.symbol {
                *scope = own;
            }
        }
    }
}

struct Function {
    at: Address,
    text: Range<u32>,
    /// Its parameters, and the other variables that are surely its own.
    own: FxHashSet<Name>,
}

fn functions(program: &Program, index: u32) -> Vec<Function> {
    let section = &program.sections[index as usize];
    let function = |it: &rea_engine::program::Function| {
        let ops = &section.chunk.ops[body(section, it.entry)];
        let mut own = FxHashSet::from_iter(it.parameters.iter().cloned());
        let (mut declared, mut used) = (FxHashSet::default(), FxHashSet::default());
        for op in ops {
            match op {
                Op::LoopNext(step) => declared.extend(step.item.iter().chain(&step.index)),
                Op::Loreline(LorelineOp::Local(name)) => _ = declared.insert(name),
                Op::Load { name, .. } | Op::Store { name, .. } => _ = used.insert(name),
                _ => {}
            }
        }
        // Loreline stores a local under a longer name, and the story's variable under the bare one.
        let bare = |name: &Name| Name::from(name.split(' ').next().unwrap_or_default());
        let is_only_local = |name: &Name| declared.contains(name) || !used.contains(name);
        own.extend(declared.iter().map(|name| bare(name)).filter(is_only_local));
        let text = text_of(section, it.entry);
        let start = text.start.min(section.start + it.span.start);
        Function { at: Address { section: index, offset: it.entry }, text: start..text.end, own }
    };
    section.chunk.functions.iter().map(function).collect()
}

/// The instructions of the routine that starts at `entry`, which comes after the jump over it.
fn body(section: &Section, entry: Offset) -> Range<usize> {
    match entry.checked_sub(1).and_then(|before| section.chunk.ops.get(before as usize)) {
        Some(Op::Jump(end)) if *end >= entry => entry as usize..*end as usize,
        _ => 0..0,
    }
}

fn text_of(section: &Section, entry: Offset) -> Range<u32> {
    let spans = section.chunk.spans[body(section, entry)].iter().copied();
    let span = spans.reduce(|all, it| all.union(it)).unwrap_or_default().shifted(section.start);
    span.start..span.end
}

/// The text of each section's routines, with their entries.
type Routines = Vec<Vec<(Range<u32>, Offset)>>;

fn routines(section: &Section) -> Vec<(Range<u32>, Offset)> {
    section.chunk.routines.iter().map(|entry| (text_of(section, *entry), *entry)).collect()
}

/// A name without a dot belongs to the outermost heading that it is set under. If it is set in
/// functions alone, each has its own. `None` if it is the story's.
fn in_rea(
    program: &Program,
    routines: &Routines,
    root: &Name,
    mentions: &Free,
) -> Option<Vec<Scope>> {
    let sets =
        |it: &Mention| it.defines && it.symbol == Symbol::Variable(root.clone(), Scope::Story);
    let is_preset = program.details.presets.iter().any(|(name, _)| name == root);
    if is_preset || !mentions.iter().any(|(_, it)| sets(it)) {
        return None;
    }
    let around = |(index, mention): &(u32, &mut Mention)| {
        let section = &program.sections[*index as usize];
        let mut own = routines[*index as usize].iter();
        if let Some(&(_, entry)) = own.rfind(|(text, _)| text.contains(&mention.span.start)) {
            let is_function = section.chunk.functions.iter().any(|it| it.entry == entry);
            let at = Address { section: *index, offset: entry };
            return is_function.then(|| vec![Scope::Function(at)]);
        }
        let has_inner = section.chunk.anchors.iter().any(|it| it.offset > 0 && it.level.is_some());
        let heading = program.heading_at(*index);
        let heading = heading.filter(|_| !has_inner && program.file(section.file).is_part)?;
        let headings = std::iter::successors(Some(heading), |it| Some(program.anchor(it.parent?)));
        Some(headings.map(|it| Scope::Scene(it.at.section)).collect())
    };
    let around = mentions.iter().map(around).collect::<Option<Vec<Vec<Scope>>>>()?;
    // A function sees the variables of the heading that it is called under.
    let in_functions = around.iter().filter(|it| matches!(it[0], Scope::Function(_))).count();
    if (1..around.len()).contains(&in_functions) {
        return None;
    }
    let homes = mentions.iter().zip(&around).filter(|((_, it), _)| sets(it));
    let homes = FxHashSet::from_iter(homes.map(|(_, around)| around[0]));
    around.iter().map(|it| it.iter().copied().rfind(|scope| homes.contains(scope))).collect()
}

/// A beat has its own variable if it starts by declaring one, unless a beat that it calls may see it.
fn in_loreline(
    program: &Program,
    root: &Name,
    mentions: &Free,
    has_calls: impl Fn() -> bool,
) -> Option<Vec<Scope>> {
    let (mut scopes, mut is_shared) = (Vec::new(), false);
    for own in mentions.chunk_by(|a, b| a.0 == b.0) {
        let (index, first) = &own[0];
        let section = &program.sections[*index as usize];
        let declares = |(op, span): (&Op, &Span)| {
            let is_own = match op {
                Op::Loreline(LorelineOp::Recall(names)) => names.0 == *root && names.1 != *root,
                Op::Loreline(LorelineOp::Local(name)) => name == root,
                _ => false,
            };
            is_own.then(|| span.shifted(section.start))
        };
        let declared = section.chunk.ops.iter().zip(&section.chunk.spans).find_map(declares);
        match declared {
            Some(span) if span != first.span || section.chunk.anchors.len() != 1 => return None,
            Some(_) => scopes.extend(own.iter().map(|_| Scope::Scene(*index))),
            None => {
                is_shared |= !section.chunk.anchors.is_empty();
                scopes.extend(own.iter().map(|_| Scope::Story));
            }
        }
    }
    (!is_shared || !has_calls()).then_some(scopes)
}
