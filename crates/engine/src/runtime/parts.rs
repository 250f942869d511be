//! Going from one part of a story to another.

use super::machine::Machine;
use crate::program::{Address, Anchor, Op, Value};

impl Machine<'_> {
    /// Diverts to the `anchor` that a jump or link calls `name`. A gate to a scene passes over the
    /// opening of its part, so it runs the `{set}`s there: all on the first visit, and on a later
    /// one those whose variables have no value.
    pub(super) fn divert_by(&mut self, name: &str, anchor: &Anchor) {
        let file = self.program.section(anchor.at).file;
        let entry = self.program.file(file).entry;
        let is_new = file.0 > 0
            && !self.state.outline.parts_read.contains(&self.program.section(entry).name);
        let enters_part = name.contains(':') && file != self.file();
        self.divert(anchor);
        if !enters_part {
            return;
        }
        let has_content = |section: &u32| {
            let mut ops = self.program.sections[*section as usize].chunk.ops.iter();
            ops.any(|op| matches!(op, Op::Store { .. } | Op::Text(_)))
        };
        if let Some(opening) = (entry.section..anchor.at.section).find(has_content) {
            self.run_opening(opening, is_new);
        }
    }

    fn run_opening(&mut self, section: u32, overwrites: bool) {
        let (program, at) = (self.program, |offset| Address { section, offset });
        let chunk = &program.sections[section as usize].chunk;
        let branches = |(offset, op): &(u32, &Op)| {
            matches!(op, Op::Goto { .. } | Op::Choose { .. })
                && program.routine_at(at(*offset)).is_none()
        };
        let end = (0..).zip(&chunk.ops).find(branches).map_or(u32::MAX, |(offset, _)| offset);
        for set in chunk.assignments.iter().filter(|it| !it.at_story_start && it.store < end) {
            let is_dotted = set.name.contains('.');
            let is_scoped = !is_dotted && program.heading_at(section).is_some();
            if is_scoped || !(overwrites || self.stored(&set.name).is_none()) {
                continue;
            }
            let value =
                self.consult(Value::Undefined, |it| it.evaluate(at(set.start), at(set.store)));
            if is_dotted {
                self.assign(&set.name, &[], value);
            } else {
                self.state.variables.insert(set.name.clone(), value);
            }
        }
    }

    /// Clears `part.*` if reading has moved to another part, other than through a tunnel.
    pub(super) fn note_part(&mut self) {
        let (file, first) = (self.program.file(self.file()), &self.program.sections[0].name);
        let part = &self.program.section(file.entry).name;
        if !file.is_part
            || !self.state.callers.is_empty()
            || self.state.outline.parts_read.last().unwrap_or(first) == part
        {
            return;
        }
        self.state.outline.parts_read.retain(|other| other != part);
        self.state.outline.parts_read.push(part.clone());
        let variables = self.state.variables.clone();
        self.state.budget.charge(variables.len() as u64);
        for (name, _) in variables.iter().filter(|(name, _)| name.starts_with("part.")) {
            self.state.variables.remove(name);
        }
    }
}
