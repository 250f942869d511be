//! Follows the flow from the start of one scene to wherever it leaves it.

use std::collections::{BTreeMap, BTreeSet};

use ecow::{EcoString, eco_format};
use rea_engine::program::{Address, Command, END, LorelineOp, MarkId, Op, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{PathKind, Way};
use crate::check::{DIRECTLY, IN_TUNNEL, reachable};
use crate::conditions::Conditions;

/// What a reader did to get to an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// Came back to a menu until its options were used up.
    Spent,
    /// Took the option that is offered here.
    Chose(Address),
    /// Nothing, or any of several things.
    Any,
}

/// When more options than this rejoin, the rest are not told apart.
const MOST_CAUSES: usize = 8;

pub struct Exit {
    /// Without one, the story ends.
    pub to: Option<Address>,
    pub kind: PathKind,
    pub way: Way,
    /// Whether only a reader who has used up a menu takes it.
    pub needs_spent_menu: bool,
}

#[derive(Default)]
pub struct Walked {
    pub exits: Vec<Exit>,
    pub menus: Vec<Address>,
    pub has_text: bool,
    /// Whether it can go back to a caller.
    pub returns: bool,
}

/// Whether reading can get to the end of a section, and so go on to whatever is below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RunsOff {
    Never,
    /// Only once a reader has used up its options.
    WhenSpent,
    Yes,
}

pub struct Walker<'a> {
    program: &'a Program,
    reached: Vec<Vec<u8>>,
    /// Of each option and way out that has any.
    conditions: FxHashMap<Address, EcoString>,
    /// The last names of the beats that stand inside others.
    inner_beats: FxHashSet<&'a str>,
}

/// A label without its brackets, and with each escaped sign as it is shown.
fn without_signs(written: &str) -> String {
    let (mut letters, mut shown) = (written.chars(), String::new());
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => shown.extend(letters.next()),
            '[' | ']' => {}
            _ => shown.push(letter),
        }
    }
    shown
}

fn next(at: Address) -> Address {
    Address { offset: at.offset + 1, ..at }
}

impl<'a> Walker<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut conditions, mut around) = (FxHashMap::default(), Conditions::default());
        for (at, op) in program.ops() {
            if at.offset == 0 {
                around = Conditions::default();
            }
            around.pass(program, at);
            if matches!(op, Op::Offer { .. } | Op::Goto { .. } | Op::Anchor(_))
                || program.targets(at, op).next().is_some()
            {
                let wording = Some(around.wording()).filter(|it| !it.is_empty());
                conditions.extend(wording.map(|wording| (at, wording)));
            }
        }
        let inner = program.anchors.iter().filter_map(|it| Some(it.name.rsplit_once('.')?.1));
        Self { program, reached: reachable(program), conditions, inner_beats: inner.collect() }
    }

    pub fn is_reachable(&self, at: Address) -> bool {
        self.how_reached(at) != 0
    }

    pub fn is_in_tunnel(&self, at: Address) -> bool {
        self.how_reached(at) & IN_TUNNEL != 0
    }

    /// What the jump at `at` names, if the story surely has no such scene.
    pub fn missing_scene(&self, at: Address) -> Option<&'a str> {
        let (program, op) = (self.program, self.op(at)?);
        let Op::Goto { anchor, .. } = op else { return None };
        let is_found = anchor == END || program.targets(at, op).next().is_some();
        // It may be behind a lock, or an inner beat that is found while reading.
        let may_appear = || program.has_locks || self.inner_beats.contains(anchor.as_str());
        (!is_found && !may_appear()).then_some(anchor)
    }

    /// A jump counts as leaving even if its scene has yet to be written.
    pub fn runs_off(&self, section: u32) -> RunsOff {
        let anchors = self.program.sections[section as usize].chunk.anchors.iter();
        let starts = anchors.map(|anchor| anchor.offset).chain([0]);
        let mut waiting =
            Vec::from_iter(starts.map(|offset| (Address { section, offset }, Cause::Any)));
        let (mut seen, mut result) = (BTreeSet::new(), RunsOff::Never);
        while let Some((at, cause)) = waiting.pop() {
            let cause = if cause == Cause::Spent { cause } else { Cause::Any };
            match self.op(at) {
                _ if !seen.insert((at, cause)) => {}
                None if cause == Cause::Spent => result = RunsOff::WhenSpent,
                None => return RunsOff::Yes,
                Some(Op::Goto { .. }) => {}
                Some(Op::Anchor(_) | Op::Include(_)) => waiting.push((next(at), cause)),
                Some(_) => self.follow(at, cause, &mut waiting),
            }
        }
        result
    }

    fn how_reached(&self, at: Address) -> u8 {
        self.reached[at.section as usize][at.offset as usize]
    }

    fn op(&self, at: Address) -> Option<&'a Op> {
        self.program.section(at).chunk.ops.get(at.offset as usize)
    }

    pub fn walk(&self, start: Address) -> Walked {
        if self.missing_scene(start).is_some() {
            return Walked::default();
        }
        let is_anchor = |at| matches!(self.op(at), Some(Op::Anchor(_)));
        let first = if is_anchor(start) { next(start) } else { start };
        let (mut causes, mut waiting) = (BTreeMap::<_, Vec<_>>::new(), vec![(first, Cause::Any)]);
        while let Some((at, cause)) = waiting.pop() {
            let known = causes.entry(at).or_default();
            let is_told_apart = known.len() < MOST_CAUSES || known.contains(&cause);
            let cause = if is_told_apart { cause } else { Cause::Any };
            if !known.contains(&cause) {
                known.push(cause);
                self.follow(at, cause, &mut waiting);
            }
        }
        let mut walked = Walked::default();
        for (at, mut causes) in causes {
            if causes.len() > 1 {
                causes.retain(|cause| *cause != Cause::Spent);
            }
            causes.sort();
            causes.into_iter().for_each(|cause| self.note(at, cause, &mut walked));
        }
        walked
    }

    /// Where an included file starts, if its end leads back here. It is then part of the flow.
    fn inlined(&self, at: Address, op: &Op) -> Option<Address> {
        let entry = self.program.targets(at, op).next().filter(|_| matches!(op, Op::Include(_)))?;
        let file = self.program.file(self.program.section(entry).file);
        (file.continuation == Some(next(at))).then_some(entry)
    }

    /// Adds the instructions of the same scene that can come after `at`.
    fn follow(&self, at: Address, cause: Cause, waiting: &mut Vec<(Address, Cause)>) {
        let (program, local) = (self.program, |offset| Address { offset, ..at });
        let Some(op) = self.op(at) else {
            return waiting.extend(program.after_section(at.section).map(|to| (to, cause)));
        };
        if let Some(entry) = self.inlined(at, op) {
            return waiting.push((entry, cause));
        }
        match op {
            Op::Jump(to) | Op::JumpIf(to) | Op::JumpUnless(to) => waiting.push((local(*to), cause)),
            Op::Offer { body, .. } | Op::Fallback(body) => {
                waiting.push((local(*body), Cause::Chose(at)))
            }
            Op::LoopNext(step) => waiting.push((local(step.exit), cause)),
            Op::Vary { targets, .. } => {
                waiting.extend(targets.iter().map(|to| (local(*to), cause)))
            }
            Op::Choose { mark, can_run_out: true } => {
                waiting.extend(self.running_out(at, *mark).map(|cause| (next(at), cause)));
            }
            Op::Call(site) if site.command() == Some(Command::Timer) => {
                let timers = program.section(at).chunk.timers.iter();
                let own = timers.filter(|timer| timer.start == at.offset + 1);
                waiting.extend(own.map(|timer| (local(timer.end), Cause::Any)));
            }
            _ => {}
        }
        let goes_on = match op {
            Op::Jump(_) | Op::Return | Op::Vary { .. } | Op::Choose { .. } | Op::Anchor(_) => false,
            Op::Goto { .. } if self.missing_scene(at).is_some() => false,
            Op::Goto { anchor, .. } => anchor != END && program.targets(at, op).next().is_none(),
            Op::LeaveTunnel => self.how_reached(at) & DIRECTLY != 0,
            _ => true,
        };
        waiting.extend(goes_on.then_some((next(at), cause)));
    }

    /// How the menu that waits at `at` can be passed without a choice, if it can.
    fn running_out(&self, at: Address, mark: u32) -> Option<Cause> {
        let start = self.program.section(at).chunk.marks[mark as usize].start;
        let mut cause = Cause::Any;
        for at in (start..at.offset).map(|offset| Address { offset, ..at }) {
            match self.op(at)? {
                Op::Fallback(_) if !self.conditions.contains_key(&at) => return None,
                Op::Offer { .. } if !self.conditions.contains_key(&at) => cause = Cause::Spent,
                _ => {}
            }
        }
        Some(cause)
    }

    fn note(&self, at: Address, cause: Cause, walked: &mut Walked) {
        let program = self.program;
        let exit = |to, kind| {
            let way = self.way(at, cause);
            Exit { to, kind, way, needs_spent_menu: cause == Cause::Spent }
        };
        let Some(op) = self.op(at) else {
            let ends = program.after_section(at.section).is_none();
            return walked.exits.extend(ends.then(|| exit(None, PathKind::Onward)));
        };
        match op {
            Op::Anchor(_) => walked.exits.push(exit(Some(at), PathKind::Onward)),
            Op::Goto { anchor, .. } if anchor == END => {
                walked.exits.push(exit(None, PathKind::Onward));
            }
            // The jump stands for the scene that it lacks.
            Op::Goto { .. } if self.missing_scene(at).is_some() => {
                walked.exits.push(exit(Some(at), PathKind::Onward));
            }
            Op::Text(text) => walked.has_text |= !text.trim().is_empty(),
            Op::Print => walked.has_text = true,
            Op::Choose { .. } => walked.menus.push(next(at)),
            Op::Return => walked.returns = true,
            Op::LeaveTunnel => walked.returns |= self.is_in_tunnel(at),
            _ if self.inlined(at, op).is_some() => {}
            _ => {
                let kind = match op {
                    Op::Goto { .. } => PathKind::Onward,
                    Op::Include(_) | Op::Loreline(LorelineOp::Insert(_)) => PathKind::Visit,
                    _ if program.returns_from(op) => PathKind::Visit,
                    _ => PathKind::Link,
                };
                walked.exits.extend(program.targets(at, op).map(|to| exit(Some(to), kind)));
            }
        }
    }

    fn way(&self, at: Address, cause: Cause) -> Way {
        let condition = |at| self.conditions.get(&at).cloned().unwrap_or_default();
        let mut way = Way { condition: condition(at), ..Way::default() };
        if let Some(Op::Link(_)) = self.op(at) {
            let inside = self.program.section(at).chunk.ops[at.offset as usize..].iter();
            for op in inside.take_while(|op| !matches!(op, Op::Unwrap)) {
                way.label.push_str(if let Op::Text(text) = op { text } else { "" });
            }
            return way;
        }
        let (offer, op) = match cause {
            Cause::Any => return way,
            Cause::Spent => (at, None),
            Cause::Chose(offer) => (offer, self.op(offer)),
        };
        let first = if let Some(&Op::Offer { mark, .. }) = op {
            let section = self.program.section(offer);
            let span = section.chunk.marks[mark as usize].span.shifted(section.start);
            let written = self.program.file(section.file).text.get(span.range());
            way.label = without_signs(written.unwrap_or_default()).trim().into();
            way.option = Some(MarkId { section: offer.section, index: mark });
            condition(offer)
        } else {
            "no option is left".into()
        };
        if way.condition.is_empty() || first.starts_with(way.condition.as_str()) {
            way.condition = first;
        } else if !first.is_empty() {
            way.condition = eco_format!("{first} and {}", way.condition);
        }
        way
    }
}
