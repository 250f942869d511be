//! Follows the flow without running it: text that nothing leads to, and jumps that never end.

use rea_engine::program::{Address, Anchor, AnchorId, Command, END, LorelineOp, Op, Program};
use rea_engine::runtime::RuntimeError;
use rea_engine::source::Code;

use super::Checker;

/// How an instruction can be reached. A bare `->->` returns only from inside a tunnel.
pub const DIRECTLY: u8 = 1;
pub const IN_TUNNEL: u8 = 2;

/// A search for every instruction that some reading might reach, whatever the conditions say.
struct Reach<'a> {
    program: &'a Program,
    /// For each section, and each of its offsets up to its end.
    reached: Vec<Vec<u8>>,
    waiting: Vec<(Address, u8)>,
}

/// For each offset of each section, up to and including its end: how it can be reached, or 0.
pub fn reachable(program: &Program) -> Vec<Vec<u8>> {
    let reached =
        program.sections.iter().map(|section| vec![0; section.chunk.ops.len() + 1]).collect();
    let mut reach = Reach { program, reached, waiting: vec![(program.start, DIRECTLY)] };
    let first_part = program.details.parts.first().and_then(|part| program.file_id(part));
    let starts = program.plugins.iter().copied().chain(first_part);
    reach.waiting.extend(starts.map(|file| (program.file(file).entry, DIRECTLY)));
    for (section, placed) in (0..).zip(&program.sections) {
        for &offset in &placed.chunk.routines {
            reach.waiting.push((Address { section, offset }, DIRECTLY));
        }
    }
    while let Some((mut at, how)) = reach.waiting.pop() {
        while reach.visit(at, how) {
            at.offset += 1;
        }
    }
    reach.reached
}

impl Reach<'_> {
    /// Notes where else `at` leads, and tells whether it leads to the next instruction.
    fn visit(&mut self, at: Address, how: u8) -> bool {
        let reached = &mut self.reached[at.section as usize][at.offset as usize];
        if std::mem::replace(reached, *reached | how) & how != 0 {
            return false;
        }
        let (program, waiting) = (self.program, &mut self.waiting);
        let file = program.section(at).file;
        let mut branch = |offset| waiting.push((Address { offset, ..at }, how));
        let Some(op) = program.section(at).chunk.ops.get(at.offset as usize) else {
            let next = program.after_section(at.section);
            waiting.extend(next.map(|next| (next, how)));
            return false;
        };
        match op {
            Op::Jump(to) | Op::JumpIf(to) | Op::JumpUnless(to) => branch(*to),
            Op::Offer { body, .. } | Op::Fallback(body) => branch(*body),
            Op::LoopNext(step) => branch(step.exit),
            Op::Vary { targets, .. } => targets.iter().copied().for_each(branch),
            Op::Call(site) if site.command() == Some(Command::Timer) => {
                let timers = program.section(at).chunk.timers.iter();
                let own = timers.filter(|timer| timer.start == at.offset + 1);
                own.for_each(|timer| branch(timer.end));
            }
            _ => {}
        }
        let arrival = || if program.returns_from(op) { IN_TUNNEL } else { how };
        waiting.extend(program.targets(at, op).map(|to| (to, arrival())));
        match op {
            Op::Jump(_) | Op::Return | Op::Vary { .. } => false,
            Op::Goto { anchor: name, .. } => {
                let is_refused = |to: AnchorId| program.may_be_locked(at, program.anchor(to).at);
                // A gate ends its part even if it leads nowhere.
                name != END
                    && program.destination(name, file).map_or(!name.contains(':'), is_refused)
            }
            Op::LeaveTunnel => how == DIRECTLY,
            Op::Choose { can_run_out, .. } => *can_run_out,
            _ => true,
        }
    }
}

impl Checker<'_> {
    /// Reports the start of each stretch of unreachable text, and each anchor in the stretch.
    pub(super) fn unreachable_text(&mut self, reached: &[Vec<u8>]) {
        let program = self.program;
        let (mut reported, mut anchor) = (false, None);
        for (at, op) in program.ops() {
            if reached[at.section as usize][at.offset as usize] != 0 {
                reported = false;
                anchor = None;
                continue;
            }
            match op {
                Op::Anchor(index) => {
                    reported = false;
                    anchor = Some(program.anchor(program.anchor_in(program.section(at), *index)));
                }
                Op::Text(text) if text.trim_start().is_empty() => {}
                Op::Call(site)
                    if !matches!(site.command(), Some(Command::Image | Command::Card)) => {}
                Op::Text(_) | Op::Print | Op::Call(_)
                    if !std::mem::replace(&mut reported, true) =>
                {
                    let (at, message, hint) = match anchor {
                        Some(Anchor { at, name, .. }) => {
                            let hint = format!("Add a jump to it: `-> {name}`.");
                            (*at, format!("nothing leads to `{name}`"), hint)
                        }
                        None => {
                            let hint = "Every way here jumps elsewhere first. Move it up, or give it an anchor to jump to.";
                            (at, "this text can never be read".to_owned(), hint.to_owned())
                        }
                    };
                    self.report(at, RuntimeError::new(Code::Unreachable, message, hint));
                }
                _ => {}
            }
        }
    }

    /// Reports cycles of anchors in which each leads unconditionally to the next.
    pub(super) fn endless_jumps(&mut self) {
        let mut first_met = vec![None; self.program.anchors.len()];
        for start in 0..first_met.len() {
            let (mut anchor, mut last_jump) = (AnchorId(start as u32), None);
            while first_met[anchor.0 as usize].is_none() {
                first_met[anchor.0 as usize] = Some(start);
                let Some((next, jump)) = self.inevitable_next(anchor) else { break };
                anchor = next;
                last_jump = jump.or(last_jump);
                if let Some(jump) = last_jump.filter(|_| first_met[next.0 as usize] == Some(start))
                {
                    let message = "this jump goes round in a circle for ever";
                    let hint = "Put a choice or a way out in the circle.";
                    self.report(jump, RuntimeError::new(Code::EndlessJump, message, hint));
                }
            }
        }
    }

    /// The anchor that always comes after this one, and the jump that leads there, if any.
    fn inevitable_next(&self, anchor: AnchorId) -> Option<(AnchorId, Option<Address>)> {
        let program = self.program;
        let chapters_may_divert =
            ["chapter_start", "chapter_end"].iter().any(|it| program.catalog.listens_for(it));
        let mut at = Some(program.anchor(anchor)).filter(|anchor| !anchor.name.is_empty())?.at;
        loop {
            at.offset += 1;
            if at.offset as usize >= program.section(at).chunk.ops.len() {
                at = program.section_after(at.section)?;
            }
            let section = program.section(at);
            match section.chunk.ops.get(at.offset as usize)? {
                Op::Capture | Op::Loreline(LorelineOp::Say | LorelineOp::Tag) => {}
                Op::Anchor(index) => return Some((program.anchor_in(section, *index), None)),
                Op::Goto { anchor, .. } => {
                    let next = program.find_anchor(anchor, section.file)?;
                    return (!program.may_be_locked(at, program.anchor(next).at))
                        .then_some((next, Some(at)));
                }
                Op::Text(_) | Op::Print | Op::Line(_) | Op::Speaker(_) => {}
                Op::LineEnd | Op::ParagraphEnd | Op::Style(_) | Op::Unwrap | Op::Rule(_) => {}
                Op::Mistake(_) | Op::Strict(_) => {}
                Op::Push(_) | Op::Load { .. } | Op::Store { .. } => {}
                Op::Binary(_) | Op::Not | Op::Negate => {}
                Op::Call(site)
                    if matches!(
                        site.command(),
                        Some(Command::StartChapter | Command::EndChapter)
                    ) && !chapters_may_divert => {}
                _ => return None,
            }
        }
    }
}
