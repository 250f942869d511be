//! Dotless variables that are read where the heading they were set under has been left.

use rea_engine::program::{Address, Anchor, BinaryOp, Name, Need, Op, Program};
use rea_engine::runtime::RuntimeError;
use rea_engine::source::{Code, Hint, Remedy};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;

/// Each instruction with the heading that it stands under, if any. The outer `None` is for routines
/// and included files, which may run under any heading.
fn under_headings(
    program: &Program,
) -> impl Iterator<Item = (Address, &Op, Option<Option<&Anchor>>)> {
    let (mut heading, mut routine_end) = (None, Address::default());
    program.ops().map(move |(at, op)| {
        let section = program.section(at);
        if at.offset == 0 {
            heading = program.heading_at(at.section);
        }
        match op {
            Op::Anchor(index) if at >= routine_end => {
                let anchor = program.anchor(program.anchor_in(section, *index));
                heading = anchor.level.map(|_| anchor).or(heading);
            }
            Op::Jump(end) if section.chunk.routines.binary_search(&(at.offset + 1)).is_ok() => {
                routine_end = routine_end.max(Address { offset: *end, ..at });
            }
            _ => {}
        }
        (at, op, (at >= routine_end && program.file(section.file).is_part).then_some(heading))
    })
}

impl Checker<'_> {
    pub(super) fn lapsed_variables(&mut self) {
        let program = self.program;
        let mut homes = FxHashMap::<&str, Vec<&Anchor>>::default();
        let mut anywhere = FxHashSet::<Name>::default();
        for (at, op, place) in under_headings(program) {
            let before = program.section(at).chunk.ops[..at.offset as usize].last();
            // `x = x + 1` means to go on from an earlier value.
            let steps = matches!(before, Some(Op::Binary(BinaryOp::Increase | BinaryOp::Decrease)));
            match (op, place.flatten()) {
                (Op::Store { .. }, Some(_)) if steps => {}
                (Op::Store { name, .. }, _) if name.contains('.') => {}
                (Op::Store { name, .. }, Some(heading)) => {
                    homes.entry(name).or_default().push(heading)
                }
                (Op::Store { name, .. }, None) => _ = anywhere.insert(name.clone()),
                (Op::LoopNext(step), _) => {
                    anywhere.extend(step.item.iter().chain(&step.index).cloned())
                }
                (Op::Call(site), _) => anywhere.extend(super::variables::variable_set_by(site)),
                _ => {}
            }
        }
        homes.retain(|name, _| {
            !anywhere.contains(*name) && program.details.presets.iter().all(|(own, _)| own != name)
        });
        if homes.is_empty() {
            return;
        }
        let set_under: FxHashSet<_> = homes
            .iter()
            .flat_map(|(name, headings)| headings.iter().map(|it| (*name, it.at)))
            .collect();
        for (at, op, place) in under_headings(program) {
            let (Op::Load { name, need: Need::Value | Need::Maybe }, Some(heading)) = (op, place)
            else {
                continue;
            };
            let Some(home) = homes.get(name.as_str()).and_then(|homes| homes.first()) else {
                continue;
            };
            let mut around =
                std::iter::successors(heading, |it| it.parent.map(|id| program.anchor(id)));
            if !around.any(|heading| set_under.contains(&(name.as_str(), heading.at))) {
                let message = format!(
                    "`{name}` is set under `{}`, and ends when reading leaves that heading",
                    home.name
                );
                let hint = format!(
                    "To keep it for the whole story, give it a dotted name, such as `story.{name}`."
                );
                let meant = format!("story.{name}");
                let hint = Hint::new(hint, Remedy::RenameVariable { written: name.into(), meant });
                self.report(at, RuntimeError::new(Code::UnsetVariable, message, hint));
            }
        }
    }
}
