//! Scenes that reading runs on from, where their writer probably meant it to stop.

use rea_engine::program::{Address, Anchor, END, Op, Program};
use rea_engine::source::{Code, Diagnostic, Slice, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::flow::is_prose;

/// A scene that leads to more places than this may be a table of contents.
const MOST_WAYS_ON: usize = 4;

/// The heading or anchor that `section` starts with.
fn opener(program: &Program, section: u32) -> Option<&Anchor> {
    let placed = &program.sections[section as usize];
    placed.chunk.anchors.first().filter(|anchor| anchor.offset == 0)?;
    Some(program.anchor(program.anchor_in(placed, 0)))
}

fn ops(program: &Program, section: u32) -> &[Op] {
    &program.sections[section as usize].chunk.ops
}

fn is_ending(program: &Program, section: u32) -> bool {
    !ops(program, section).iter().any(|op| match op {
        Op::Goto { anchor, .. } => anchor != END,
        op => matches!(op, Op::Choose { .. } | Op::Link(_)),
    })
}

/// For each section that is jumped to, the other sections that jump there.
fn sources_of_jumps(program: &Program) -> FxHashMap<u32, FxHashSet<u32>> {
    let mut sources = FxHashMap::<u32, FxHashSet<u32>>::default();
    for (at, op) in program.ops().filter(|(_, op)| matches!(op, Op::Goto { .. })) {
        for target in program.targets(at, op) {
            if target.offset == 0 && target.section != at.section {
                sources.entry(target.section).or_default().insert(at.section);
            }
        }
    }
    sources
}

impl Checker<'_> {
    /// Warns where a scene runs on into one that the story offers as its alternative.
    pub(super) fn scenes_that_run_on(&mut self, reached: &[Vec<u8>]) {
        let (program, jumps_to) = (self.program, sources_of_jumps(self.program));
        let mut ways_on = FxHashMap::<u32, usize>::default();
        for source in jumps_to.values().flatten() {
            *ways_on.entry(*source).or_default() += 1;
        }
        let runs_on = |section: u32| is_run_off(reached, section);
        let is_jumped_to = |section: u32| jumps_to.contains_key(&section);
        for (&next, sources) in &jumps_to {
            let last = next
                .checked_sub(1)
                .filter(|it| runs_on(*it) && program.section_after(*it).is_some());
            let Some((last, heading)) = last.zip(opener(program, next)) else { continue };
            let is_below = |section: &u32| {
                let level = opener(program, *section).map(|it| it.level.unwrap_or(u8::MAX));
                level > Some(heading.level.unwrap_or(u8::MAX)) && !is_jumped_to(*section)
            };
            let Some(first) = (0..=last).rev().find(|it| !is_below(it)) else { continue };
            let scene = opener(program, first).filter(|it| it.level == heading.level);
            let Some((scene, own_sources)) = scene.zip(jumps_to.get(&first)) else { continue };

            let ends = (first..=last).all(|it| is_ending(program, it));
            let is_run_into =
                first.checked_sub(1).is_some_and(|it| runs_on(it) && !is_jumped_to(it));
            let next_stops =
                !runs_on(next) || program.section_after(next).is_none() || is_jumped_to(next + 1);
            let are_endings = ends && is_ending(program, next) && !is_run_into && next_stops;
            // A scene that itself offers the next one is no alternative to it.
            let mut forks =
                own_sources.intersection(sources).filter(|it| !(first..=next).contains(it));
            let are_alternatives =
                forks.any(|it| ends || (ways_on[it] <= MOST_WAYS_ON && !sources.contains(&last)));
            let Some(offset) = ops(program, last).iter().rposition(is_prose) else { continue };
            if are_endings || are_alternatives {
                let at = Address { section: last, offset: offset as u32 };
                let (name, end) = (&heading.name, self.end_of(last));
                let message = format!("`{}` runs on into `{name}`", scene.name);
                let hint = format!("End it with `-> END`, or with `-> {name}` if that is meant.");
                let warning = Diagnostic::new(Code::RunsOn, program.span(at), message, hint)
                    .with_edits("End the story here", [(end, "\n-> END".into())])
                    .with_edits(format!("Go on to {name}"), [(end, format!("\n-> {name}"))]);
                self.add(at, warning);
            }
        }
    }

    /// In Twine, a passage waits at its links.
    pub(super) fn links_that_are_run_past(&mut self, reached: &[Vec<u8>]) {
        let program = self.program;
        for (section, placed) in (0..).zip(&program.sections) {
            let ops = ops(program, section);
            let links = Vec::from_iter((0..).zip(ops).filter_map(|(offset, op)| match op {
                Op::Link(name) => Some((Address { section, offset }, name)),
                _ => None,
            }));
            let leads_to_next = |name| {
                let target = program.find_anchor(name, placed.file).map(|id| program.anchor(id).at);
                target.is_some() && target == program.section_after(section)
            };
            let Some((at, name)) = links.iter().find(|(_, name)| leads_to_next(name)) else {
                continue;
            };
            let waits = |op: &Op| match op {
                Op::Call(site) => site.command().is_some_and(|it| it.is_question()),
                op => matches!(op, Op::Choose { .. }),
            };
            let runs_on = is_run_off(reached, section);
            if !runs_on || links.len() > MOST_WAYS_ON || ops[at.offset as usize..].iter().any(waits)
            {
                continue;
            }
            let mut options = String::from("\n");
            for (link, target) in links.iter().filter(|(_, target)| !target.contains(':')) {
                let inside =
                    ops[link.offset as usize..].iter().take_while(|op| !matches!(op, Op::Unwrap));
                let words = inside
                    .filter_map(|op| if let Op::Text(it) = op { Some(it.as_str()) } else { None });
                options += &format!("\n+ [{}] -> {target}", String::from_iter(words));
            }
            let message = format!("the story does not wait at a link, so it runs on into `{name}`");
            let hint = "Add options below it, such as `+ [Wait here] -> this_scene`.";
            let warning = Diagnostic::new(Code::RunsOn, program.span(*at), message, hint);
            self.add(
                *at,
                warning.with_edits("Offer the links as options", [(self.end_of(section), options)]),
            );
        }
    }

    /// The place after the last words of a section that has another below it.
    fn end_of(&self, section: u32) -> Span {
        let next = self.program.sections[section as usize + 1].start as usize;
        let end = self.source(Address { section, offset: 0 }).slice(..next).trim_end().len();
        Span::new(end, end)
    }
}

/// Whether reading can get to the end of `section`.
fn is_run_off(reached: &[Vec<u8>], section: u32) -> bool {
    reached[section as usize].last() != Some(&0)
}
