//! Gives a saved reading the variables that a later edition of its story has added.

use rustc_hash::FxHashSet;

use super::machine::Machine;
use super::state::Prompt;
use crate::program::{Address, Assignment, Op, Value};

impl Machine<'_> {
    /// Gives the variables that are new in this edition the values that the reader would have
    /// got on the way here: those set unconditionally as the story, or a scene they have read, opens.
    pub(super) fn adopt_new_variables(&mut self) {
        for (name, value) in &self.program.details.presets {
            if self.lookup(name).is_none() {
                self.state.variables.insert(name.clone(), value.clone());
            }
        }
        self.declare();
        let mut seen = FxHashSet::default();
        let (program, visits) = (self.program, self.state.visits.clone());
        for file in program.plugins.iter().chain(&[Default::default()]) {
            self.adopt_from(program.file(*file).entry, true, &mut seen);
        }
        for (section, placed) in (0..).zip(&program.sections) {
            let at_start = placed.chunk.assignments.iter().filter(|it| it.at_story_start);
            at_start.for_each(|assignment| self.adopt(section, assignment));
            if visits.get(&placed.name).is_some()
                || (placed.start == 0 && self.state.outline.parts_read.contains(&placed.name))
            {
                self.adopt_from(Address { section, offset: 0 }, false, &mut seen);
            }
        }
    }

    /// Follows the flow from `start` until it could branch, or leaves the section unless `onward`.
    /// Tells whether it got to the end of the file.
    fn adopt_from(&mut self, start: Address, onward: bool, seen: &mut FxHashSet<u32>) -> bool {
        let (program, mut next) = (self.program, Some(start));
        while let Some(at) = next.filter(|at| seen.insert(at.section)) {
            let section = program.section(at);
            let here =
                self.state.frames().find(|it| it.at.section == at.section).map(|it| it.at.offset);
            let mut assignments =
                section.chunk.assignments.iter().filter(|it| !it.at_story_start).peekable();
            for (offset, op) in (0..).zip(&section.chunk.ops) {
                let in_flow = || program.routine_at(Address { offset, ..at }).is_none();
                match op {
                    _ if here == Some(offset) && self.state.frame.prompt != Some(Prompt::End) => {
                        return false;
                    }
                    Op::Store { .. } => {
                        if let Some(assignment) = assignments.next_if(|it| it.store == offset) {
                            self.adopt(at.section, assignment);
                        }
                    }
                    Op::Goto { .. } | Op::Choose { .. } if in_flow() => return false,
                    Op::Include(written) if in_flow() => {
                        let included = program.file(section.file).includes.get(written);
                        if included.is_some_and(|file| {
                            !self.adopt_from(program.file(*file).entry, true, seen)
                        }) {
                            return false;
                        }
                    }
                    _ => {}
                }
            }
            next = program.section_after(at.section).filter(|_| onward);
        }
        true
    }

    fn adopt(&mut self, section: u32, assignment: &Assignment) {
        let Assignment { name, start, store, .. } = assignment;
        let is_scoped = !name.contains('.') && !assignment.at_story_start;
        let heading = self.program.heading_at(section).filter(|_| is_scoped);
        let scope = heading
            .map(|heading| self.state.scopes.iter().position(|scope| scope.heading == heading.key));
        let table = match scope {
            Some(None) => return,
            Some(Some(index)) => &self.state.scopes[index].variables,
            None => &self.state.variables,
        };
        if table.get(name).is_some() || self.stored(name).is_some() {
            return;
        }
        let (store, random) = (Address { section, offset: *store }, self.state.random);
        let value = self.consult(Value::Undefined, |copy| {
            copy.evaluate(Address { section, offset: *start }, store)
        });
        self.state.random = random;
        match scope.flatten() {
            Some(index) => self.state.scopes[index].variables.insert(name.clone(), value),
            None => self.state.variables.insert(name.clone(), value),
        }
    }
}
