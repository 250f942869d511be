//! A best-first search, which goes on from the prompt most likely to lead to unread text.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use ecow::EcoString;
use rea_engine::program::{Address, Located, Op, Program};
use rea_engine::runtime::{Event, Progress, Prompt, Reading};
use rea_engine::source::{Code, Diagnostic, Span, StoryPath};
use rustc_hash::FxHashMap;

use super::coverage::{Coverage, Visit, is_shown};
use super::identity::Identifier;
use super::moves::{Doubt, Moves};
use super::relevance::Relevance;
use super::{Exploration, Finding, Way};
use crate::RouteLine;

/// Bounds the memory that waiting readings take.
const MOST_WAITING: usize = 20_000;
/// When chance decides things: the most seeds to try, and how many in a row may find nothing new.
const SEEDS: u64 = 2_000;
const SEEDS_IN_VAIN: u64 = 24;
const STRIDE: u64 = 50_000;
/// A move that takes long counts as several, so that a budget bounds time too.
const STEPS_A_MOVE: u64 = 2_000;

/// How the search came to a visit.
enum Arrival {
    Start { seed: u64 },
    Move { from: Visit, line: EcoString },
}

/// The arrival of each visit.
#[derive(Default)]
pub struct Trail(Vec<Arrival>);

impl Trail {
    pub fn way_to(&self, mut visit: Visit) -> Way {
        let mut lines = Vec::new();
        loop {
            match &self.0[visit as usize] {
                Arrival::Move { from, line } => {
                    lines.push(line.clone());
                    visit = *from;
                }
                Arrival::Start { seed } => {
                    return Way { seed: *seed, lines: lines.into_iter().rev().collect() };
                }
            }
        }
    }
}

/// A state that has been met, and what is known of the ways on from it.
struct Node {
    visit: Visit,
    at: Address,
    is_end: bool,
    comes_from: Vec<u32>,
}

pub struct Search<'a> {
    program: &'a Arc<Program>,
    identifier: Identifier<'a>,
    moves: Moves<'a>,
    spent: usize,
    budget: usize,
    made: usize,
    coverage: Coverage,
    /// Goes up with every instruction that is seen for the first time.
    novelties: usize,
    trail: Trail,
    nodes: Vec<Node>,
    known: FxHashMap<u128, u32>,

    /// By how often their prompt had been met, and then the newest first.
    queue: BinaryHeap<(Reverse<u32>, u32)>,
    waiting: FxHashMap<u32, Box<Reading>>,
    times_met: FxHashMap<Address, u32>,
    /// By file, place and code.
    endings: BTreeMap<Key, Finding>,
    faults: BTreeMap<Key, Finding>,
}

type Key = (StoryPath, usize, Span, Code);

fn record(findings: &mut BTreeMap<Key, Finding>, place: Located, visit: Visit) {
    // An ending is its line, whichever of the words on it came last.
    let span =
        if place.diagnostic.code == Code::Note { Span::default() } else { place.diagnostic.span };
    let key = (place.file.clone(), place.line, span, place.diagnostic.code);
    findings.entry(key).or_insert(Finding { place, visit });
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Arc<Program>, relevance: &'a Relevance, budget: usize) -> Self {
        let moves = Moves::new(program, relevance);
        Self {
            program,
            identifier: Identifier::new(program, relevance, &moves),
            moves,
            spent: 0,
            budget,
            made: 0,
            coverage: Coverage::new(program),
            novelties: 0,
            trail: Trail::default(),
            nodes: Vec::new(),
            known: FxHashMap::default(),

            queue: BinaryHeap::new(),
            waiting: FxHashMap::default(),
            times_met: FxHashMap::default(),
            endings: BTreeMap::new(),
            faults: BTreeMap::new(),
        }
    }

    pub fn run(
        mut self,
        start: impl Fn(u64) -> Reading,
        mut carry_on: impl FnMut() -> bool,
    ) -> Option<Exploration> {
        let by_chance = self.moves.doubts.contains(&Doubt::Chance);
        let mut last_fruitful = 0;
        for seed in 1..=if by_chance { SEEDS } else { 1 } {
            let novelties = self.novelties;
            // One seed must leave some of the budget to the others.
            let limit =
                self.spent + (self.budget - self.spent).div_ceil(if by_chance { 8 } else { 1 });
            self.arrive(start(seed), None, Arrival::Start { seed }, &mut carry_on)?;
            while self.spent < limit
                && let Some((_, node)) = self.queue.pop()
            {
                self.expand(node, &mut carry_on)?;
            }
            if self.spent >= self.budget {
                break;
            }
            last_fruitful = if self.novelties > novelties { seed } else { last_fruitful };
            if seed == last_fruitful + SEEDS_IN_VAIN
                && self.coverage.lines(self.program).values().all(Option::is_some)
            {
                break;
            }
        }
        self.moves.doubts.extend((!self.queue.is_empty()).then_some(Doubt::Budget));
        if self.moves.doubts.is_empty() {
            self.find_traps();
        }
        Some(Exploration {
            program: self.program.clone(),
            doubts: self.moves.doubts.into_iter().collect(),
            moves: self.made,
            endings: self.endings.into_values().collect(),
            faults: self.faults.into_values().collect(),
            lines: self.coverage.lines(self.program),
            trail: self.trail,
        })
    }

    fn expand(&mut self, node: u32, carry_on: &mut impl FnMut() -> bool) -> Option<()> {
        let Some(reading) = self.waiting.remove(&node) else { return Some(()) };
        for action in self.moves.at(&reading) {
            let mut next = (*reading).clone();
            let Some(line) = RouteLine::spell(&action, &reading) else {
                // No route could say it, so a reader may have a way that is not tried.
                self.moves.doubts.insert(Doubt::Typing);
                continue;
            };
            if next.act(action).is_ok() {
                self.made += 1;
                let how = Arrival::Move { from: self.nodes[node as usize].visit, line };
                self.arrive(next, Some(node), how, carry_on)?;
            }
        }
        Some(())
    }

    /// Runs `reading` to its next prompt, notes what happened, and queues it if that is new.
    fn arrive(
        &mut self,
        mut reading: Reading,
        from: Option<u32>,
        how: Arrival,
        carry_on: &mut impl FnMut() -> bool,
    ) -> Option<()> {
        let visit = self.trail.0.len() as Visit;
        let novelties = self.novelties;
        let began = reading.state().budget.steps;
        self.trail.0.push(how);
        let mut events = Vec::new();
        let mut last = None;
        let mut was_cut = false;
        loop {
            carry_on().then_some(())?;
            let progress = reading.run(STRIDE, &mut events);
            for at in reading.take_trace() {
                self.novelties += usize::from(self.coverage.note(at, visit));
                if matches!(self.op(at), Op::Choose { .. }) || is_shown(self.op(at)) {
                    last = Some(at);
                }
            }
            for fault in events.drain(..).filter_map(Event::into_fault) {
                was_cut |= fault.diagnostic.code == Code::Limit;
                record(&mut self.faults, fault, visit);
            }
            if progress == Progress::Waiting {
                break;
            }
        }
        self.spent +=
            1 + (reading.state().budget.steps.saturating_sub(began) / STEPS_A_MOVE) as usize;
        let (at, is_end) = (reading.state().frame.at, reading.prompt() == Some(&Prompt::End));
        let is_final = reading.tappable().next().is_none();
        let was_over = from.is_some_and(|from| self.nodes[from as usize].is_end);
        if is_end && is_final && !was_cut && !(was_over && self.nodes[from? as usize].at == at) {
            self.note_ending(last, at, visit);
        }
        let identity = self.identifier.identity(&mut reading);
        let index = self.nodes.len() as u32;
        let node = *self.known.entry(identity).or_insert(index);
        if node == index {
            self.nodes.push(Node { visit, at, is_end: is_end && is_final, comes_from: Vec::new() });
            self.enqueue(node, reading, self.novelties > novelties);
        }
        self.nodes[node as usize].comes_from.extend(from);
        Some(())
    }

    fn op(&self, at: Address) -> &'a Op {
        &self.program.section(at).chunk.ops[at.offset as usize]
    }

    fn enqueue(&mut self, node: u32, reading: Reading, showed_new_text: bool) {
        let met = self.times_met.entry(self.nodes[node as usize].at).or_default();
        *met += 1;
        self.queue.push((Reverse(if showed_new_text { 0 } else { *met }), node));
        self.waiting.insert(node, Box::new(reading));
        if self.waiting.len() > MOST_WAITING {
            let mut kept = std::mem::take(&mut self.queue).into_sorted_vec();
            kept.drain(..kept.len() / 4).for_each(|(_, dropped)| _ = self.waiting.remove(&dropped));
            self.queue = kept.into();
            self.moves.doubts.insert(Doubt::Budget);
        }
    }

    /// `last` is the last text shown, or a menu that had nothing to offer.
    fn note_ending(&mut self, last: Option<Address>, stopped: Address, visit: Visit) {
        let at = last.unwrap_or(Address { offset: stopped.offset.saturating_sub(1), ..stopped });
        if last.is_some_and(|last| matches!(self.op(last), Op::Choose { .. })) {
            let hint = "Add an option that stays, with `+`, or a fallback, with `* ->`, or some text below the group.";
            let message = "the options run out here, and the story just stops";
            return self.report_dead_end(at, message, hint, visit);
        }
        let words: String = match last.map(|last| self.op(last)) {
            Some(Op::Text(text)) => text.trim().chars().take(60).collect(),
            _ => String::new(),
        };
        let message = if words.chars().count() < 3 {
            "the story ends here".into()
        } else {
            format!("the story ends after “{words}”")
        };
        let note = Diagnostic::new(Code::Note, self.program.span(at), message, "");
        record(&mut self.endings, self.program.locate(at, note), visit);
    }

    fn report_dead_end(&mut self, at: Address, message: &str, hint: &str, visit: Visit) {
        let dead_end = Diagnostic::new(Code::DeadEnd, self.program.span(at), message, hint);
        record(&mut self.faults, self.program.locate(at, dead_end), visit);
    }

    /// Once every state is known: the prompts from which no way leads to an end. Only the first
    /// on each way in is reported.
    fn find_traps(&mut self) {
        let mut can_end: Vec<bool> = self.nodes.iter().map(|node| node.is_end).collect();
        let mut waiting: Vec<usize> = (0..can_end.len()).filter(|node| can_end[*node]).collect();
        // A story with no ending at all is meant to go on, unless it comes to a stop.
        let has_endings = !waiting.is_empty();
        while let Some(node) = waiting.pop() {
            let before = self.nodes[node].comes_from.iter().map(|from| *from as usize);
            waiting.extend(before.filter(|from| !std::mem::replace(&mut can_end[*from], true)));
        }
        let mut moves_on = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for &from in &node.comes_from {
                moves_on[from as usize] |= from as usize != index;
            }
        }
        for index in (0..self.nodes.len()).filter(|node| !can_end[*node]) {
            let Node { visit, at, ref comes_from, .. } = self.nodes[index];
            let at = Address { offset: at.offset.saturating_sub(1), ..at };
            let op = self.program.section(at).chunk.ops.get(at.offset as usize);
            let is_waiting = matches!(op, Some(Op::Call(_)));
            if (has_endings && comes_from.iter().any(|from| can_end[*from as usize]))
                || (is_waiting && !moves_on[index])
            {
                let hint =
                    "Give the reader a way out, or check the conditions on the ones there are.";
                self.report_dead_end(at, "from here no way leads to an ending", hint, visit);
            }
        }
    }
}
