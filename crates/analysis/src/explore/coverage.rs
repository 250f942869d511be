//! Which of a story's text has been shown, and on which way first.

use std::collections::{BTreeMap, BTreeSet};

use rea_engine::program::{Address, Command, Definition, Field, Op, Program};

/// An index into the search's trail.
pub type Visit = u32;

pub struct Coverage {
    /// For each instruction of each section.
    first_seen: Vec<Vec<Option<Visit>>>,
}

impl Coverage {
    pub fn new(program: &Program) -> Self {
        let unseen = program.sections.iter().map(|section| vec![None; section.chunk.ops.len()]);
        Self { first_seen: unseen.collect() }
    }

    /// Whether it had not been seen before.
    pub fn note(&mut self, at: Address, visit: Visit) -> bool {
        let seen = &mut self.first_seen[at.section as usize][at.offset as usize];
        seen.is_none() && seen.replace(visit).is_none()
    }

    /// Each line of prose or option, with the first visit that showed any of it.
    pub fn lines(&self, program: &Program) -> BTreeMap<(u32, usize), Option<Visit>> {
        let (mut lines, looked_up) = (BTreeMap::new(), side_routines(program));
        for (at, _) in program.ops().filter(|(_, op)| is_shown(op)) {
            let for_groups = &program.section(at).chunk.for_groups;
            if program.routine_at(at).is_some_and(|entry| looked_up.contains(&(at.section, entry)))
                || for_groups.iter().any(|stretch| stretch.contains(&at.offset))
            {
                continue;
            }
            let file = program.section(at).file;
            let line = program.file(file).lines().line(program.span(at).start);
            let known: &mut Option<Visit> = lines.entry((file.0, line)).or_default();
            let seen = self.first_seen[at.section as usize][at.offset as usize];
            *known = known.iter().copied().chain(seen).min();
        }
        lines
    }
}

pub fn is_shown(op: &Op) -> bool {
    match op {
        Op::Text(text) => !text.trim_start().is_empty(),
        Op::Call(site) => matches!(
            site.command(),
            Some(Command::Image | Command::Video | Command::Card | Command::Button)
        ),
        op => matches!(op, Op::Print),
    }
}

/// The routines that run only when a reader opens a card, which the explorer does not do, or when
/// others come and go.
fn side_routines(program: &Program) -> BTreeSet<(u32, u32)> {
    let others = ["reader_join", "reader_leave"].iter().flat_map(|it| program.catalog.handlers(it));
    let mut entries = BTreeSet::from_iter(others.map(|at| (at.section, at.offset)));
    for (section, placed) in (0..).zip(&program.sections) {
        for definition in &placed.chunk.definitions {
            let Definition::Card(card) = &definition.value else { continue };
            entries.extend(card.fields.iter().filter_map(|(_, field)| {
                if let Field::Live(entry) = field { Some((section, *entry)) } else { None }
            }));
        }
    }
    entries
}
