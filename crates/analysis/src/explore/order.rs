//! Ranks a story's sections so that reading only ever moves to an equal or higher rank.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rea_engine::program::{Address, END, LorelineOp, Name, Op, Program};
use rustc_hash::FxHashSet;

use super::reads::is_computed;
use crate::check::reachable;

/// The rank of whatever can be reached from anywhere, such as a function.
pub const ALWAYS: u32 = u32::MAX;

pub struct Order {
    /// The rank of each section, and whether reading can come to it more than once.
    sections: Vec<(u32, bool)>,
    /// Whether each section can be reached through a tunnel or an include.
    called: Vec<bool>,
    /// The lowest rank that any routine jumps to. A reading can come to it from anywhere.
    floor: u32,
    /// Whether a gate or link leads to a scene of a part, and so runs the `{set}`s at its start.
    pub enters_parts_midway: bool,
}

impl Order {
    /// `variables` are all that the story sets.
    pub fn new(program: &Program, variables: &FxHashSet<Name>) -> Self {
        let count = program.sections.len();
        let mut graph = DiGraph::<(), ()>::with_capacity(count, count * 2);
        (0..count).for_each(|_| _ = graph.add_node(()));
        let (mut calls, mut from_anywhere) = (Vec::new(), Vec::new());
        let (mut has_unknown_target, mut enters_parts_midway) = (false, false);
        for (at, op) in program.ops() {
            has_unknown_target |= may_lead_anywhere(program, at, op, variables);
            enters_parts_midway |= matches!(op, Op::Goto { anchor, .. } | Op::Link(anchor) if anchor.contains(':') && !anchor.ends_with(':'));
            for target in program.targets(at, op) {
                match op {
                    _ if program.returns_from(op) || matches!(op, Op::Include(_)) => {
                        calls.push(target.section)
                    }
                    _ if program.routine_at(at).is_some() => from_anywhere.push(target.section),
                    _ => _ = graph.add_edge(at.section.into(), target.section.into(), ()),
                }
            }
        }
        for (section, reached) in (0..).zip(reachable(program)) {
            // A jump into a routine's text reads on past its end.
            let anchors = &program.sections[section as usize].chunk.anchors;
            let runs_on =
                reached.last() != Some(&0) || anchors.iter().any(|it| it.routine.is_some());
            if let Some(next) = program.after_section(section).filter(|_| runs_on) {
                graph.add_edge(section.into(), next.section.into(), ());
            }
        }
        let mut called = vec![false; count];
        while let Some(section) = calls.pop() {
            if !std::mem::replace(&mut called[section as usize], true) {
                calls.extend(graph.neighbors(section.into()).map(|next| next.index() as u32));
            }
        }
        let mut sections = vec![(0, false); count];
        for (rank, group) in (0..).zip(kosaraju_scc(&graph).iter().rev()) {
            let repeats = |node: NodeIndex| group.len() > 1 || graph.contains_edge(node, node);
            group.iter().for_each(|node| sections[node.index()] = (rank, repeats(*node)));
        }
        let floor = from_anywhere.iter().map(|section| sections[*section as usize].0).min();
        let floor = if has_unknown_target { 0 } else { floor.unwrap_or(ALWAYS) };
        Self { sections, called, floor, enters_parts_midway }
    }

    /// The lowest rank that a reading at `section` may yet come to.
    pub fn ahead_of(&self, section: u32) -> u32 {
        self.sections[section as usize].0.min(self.floor)
    }

    /// The highest rank from which reading may yet come to `at`.
    pub fn last_chance(&self, program: &Program, at: Address) -> u32 {
        let chunk = &program.section(at).chunk;
        let anywhere = self.called[at.section as usize]
            || program.routine_at(at).is_some()
            || chunk
                .locks
                .iter()
                .flat_map(|lock| &lock.condition)
                .any(|it| it.contains(&at.offset))
            || (self.enters_parts_midway
                && chunk.assignments.iter().any(|it| (it.start..it.store).contains(&at.offset)));
        if anywhere { ALWAYS } else { self.sections[at.section as usize].0 }
    }

    /// Whether a reading that has passed `at` may pass it again.
    pub fn may_repeat(&self, program: &Program, at: Address) -> bool {
        let (rank, in_cycle) = self.sections[at.section as usize];
        let jumps_back = |(offset, op): (u32, &Op)| matches!(op, Op::Jump(to) | Op::JumpIf(to) | Op::JumpUnless(to) if *to <= at.offset && offset >= at.offset);
        in_cycle
            || self.floor <= rank
            || self.last_chance(program, at) == ALWAYS
            || (0..).zip(&program.section(at).chunk.ops).any(jumps_back)
    }
}

/// Whether `op` goes to a place that is known only while reading.
fn may_lead_anywhere(program: &Program, at: Address, op: &Op, variables: &FxHashSet<Name>) -> bool {
    let (file, has_inner_beats) = (program.section(at).file, program.traits().has_one_namespace);
    match op {
        Op::Goto { anchor, .. } | Op::Loreline(LorelineOp::Insert(anchor)) => {
            has_inner_beats && anchor != END && program.find_anchor(anchor, file).is_none()
        }
        Op::Call(site) if site.command().is_some() => {
            ["anchor", "on_expire", "escape_to"].iter().any(|it| is_computed(site, it, variables))
        }
        Op::Call(site) => {
            let is_unknown = |name: &Name| {
                program.function(name, file).is_none() && program.find_anchor(name, file).is_none()
            };
            has_inner_beats
                && site.builtin.is_none()
                && site.function.as_ref().is_some_and(is_unknown)
        }
        _ => false,
    }
}
