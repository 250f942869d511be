//! Ranks a story's sections so that reading only ever moves to an equal or higher rank.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rea_engine::program::{Address, Op, Program};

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
}

impl Order {
    pub fn new(program: &Program) -> Self {
        let count = program.sections.len();
        let mut graph = DiGraph::<(), ()>::with_capacity(count, count * 2);
        (0..count).for_each(|_| _ = graph.add_node(()));
        let (mut calls, mut from_anywhere) = (Vec::new(), Vec::new());
        for (at, op) in program.ops() {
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
            let runs_on = reached.last() != Some(&0);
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
        Self { sections, called, floor: floor.unwrap_or(ALWAYS) }
    }

    /// The lowest rank that a reading at `section` may yet come to.
    pub fn ahead_of(&self, section: u32) -> u32 {
        self.sections[section as usize].0.min(self.floor)
    }

    /// The highest rank from which reading may yet come to `at`.
    pub fn last_chance(&self, program: &Program, at: Address) -> u32 {
        let anywhere = self.called[at.section as usize] || program.routine_at(at).is_some();
        if anywhere { ALWAYS } else { self.sections[at.section as usize].0 }
    }

    /// Whether a reading that has passed `at` may pass it again.
    pub fn may_repeat(&self, program: &Program, at: Address) -> bool {
        let (rank, in_cycle) = self.sections[at.section as usize];
        let jumps_back = |(offset, op): (u32, &Op)| matches!(op, Op::Jump(to) if *to <= at.offset && offset >= at.offset);
        in_cycle
            || self.floor <= rank
            || self.last_chance(program, at) == ALWAYS
            || (0..).zip(&program.section(at).chunk.ops).any(jumps_back)
    }
}
