//! Deletes a scene. An option that only leads there goes with it, and any other jump there ends
//! the story.

use std::collections::BTreeMap;
use std::ops::Range;

use rea_engine::program::{Address, Language, LorelineOp, Mark, MarkKind, Op, Program};
use rea_engine::source::{Slice, Span};

use super::{Draft, Replacement, find, indentation, line_start, wording};
use crate::map::{RunsOff, Scene, SceneId, StoryMap, Walker};

impl Draft<'_> {
    pub(super) fn delete_scene(&self, id: &SceneId) -> Result<Self, String> {
        let (program, map) = (&*self.program, StoryMap::of(&self.program));
        let scene = find(&map, id)?;
        let by_hand = || format!("“{}” is part of other text; delete it there", scene.title);
        if scene.is_nested() || scene.key.is_none() {
            return Err(by_hand());
        }
        let file = program.section(scene.at).file;
        let is_inside = |at: Address| {
            let section = program.section(at);
            section.file == file && scene.extent.contains(&(section.start as usize))
        };
        let mut jumps = BTreeMap::<u32, Vec<Range<usize>>>::new();
        for (at, op) in program.ops().filter(|(at, _)| !is_inside(*at)) {
            if matches!(op, Op::Goto { .. }) && program.targets(at, op).any(is_inside) {
                jumps.entry(at.section).or_default().push(program.span(at).range());
            }
        }
        let mut edits =
            Vec::from_iter(program.files.iter().map(|it| (it.path.clone(), Vec::new())));
        edits[file.0 as usize].1.push((scene.extent.clone(), in_its_place(program, scene)));
        for (section, targets) in jumps {
            let own = program.sections[section as usize].file;
            edits[own.0 as usize].1.extend(without_jumps(program, section, targets));
        }
        edits.iter_mut().for_each(|(_, it)| it.sort_by_key(|(range, _)| range.start));
        let draft = self.with(&edits)?;
        if draft.errors() > self.errors() { Err(by_hand()) } else { Ok(draft) }
    }
}

/// The text above may run on into the scene, and must not then run on into the one below.
fn in_its_place(program: &Program, scene: &Scene) -> String {
    let (walker, file) = (Walker::new(program), program.section(scene.at).file);
    let mut above = (0..scene.at.section).rev().map(|section| Address { section, offset: 0 });
    let above = above.find(|at| (program.section(*at).start as usize) < scene.extent.start);
    let is_run_into = above.is_some_and(|at| {
        let walked = walker.walk(at);
        program.section(at).file == file
            && (walked.has_text || !walked.menus.is_empty())
            && walker.runs_off(at.section) != RunsOff::Never
    });
    let needs_ending = is_run_into
        && program.language() == Language::Rea
        && walker.runs_off(scene.at.section) != RunsOff::Yes
        && program.after_section(scene.at.section).is_some();
    if needs_ending { "-> END\n\n".into() } else { String::new() }
}

/// The edits that rid a section of the jumps whose names stand at `targets`.
fn without_jumps(
    program: &Program,
    section: u32,
    mut targets: Vec<Range<usize>>,
) -> Vec<Replacement> {
    let section = &program.sections[section as usize];
    let (chunk, text) = (&section.chunk, &program.file(section.file).text);
    let ending = wording::ending(chunk.language);
    let range = |span: Span| span.shifted(section.start).range();
    let mut edits = Vec::new();
    for menu in chunk.marks.iter().filter(|mark| mark.kind == MarkKind::Menu) {
        let offered = chunk.ops[menu.start as usize..menu.resume as usize].iter();
        let offered = offered.filter(|op| {
            matches!(op, Op::Offer { .. } | Op::Fallback(_) | Op::Loreline(LorelineOp::Insert(_)))
        });
        let only_jumps = |option: &Mark| {
            let body = range(option.detail);
            let target = targets.iter().position(|it| body.contains(&it.start))?;
            let before = text.slice(body.start..targets[target].start).trim();
            let after = text.slice(targets[target].end..body.end.max(targets[target].end));
            (before == "->" && after.trim().is_empty()).then_some(target)
        };
        let (offered, mut removed) = (Vec::from_iter(offered), Vec::new());
        for op in &offered {
            let Op::Offer { mark, .. } = op else { continue };
            let option = &chunk.marks[*mark as usize];
            removed.extend(only_jumps(option).map(|target| (range(option.span).start, target)));
        }
        let is_emptied = removed.len() == offered.len();
        for (index, (start, target)) in removed.iter().enumerate() {
            let end = targets[*target].end;
            let end = text.slice(end..).find('\n').map_or(text.len(), |at| end + at + 1);
            let stays = match chunk.language {
                Language::Rea if is_emptied && index == 0 => {
                    format!("{}-> {ending}\n", indentation(text, *start))
                }
                _ => String::new(),
            };
            edits.push((line_start(text, *start)..end, stays));
        }
        if is_emptied && !removed.is_empty() && chunk.language == Language::Loreline {
            edits.push((range(menu.span), format!("-> {ending}")));
        }
        let gone = Vec::from_iter(removed.iter().map(|(_, it)| targets[*it].clone()));
        targets.retain(|target| !gone.contains(target));
    }
    for target in targets {
        // A gate, `[[ part.rea ]]`, has no arrow, and opens at whatever then starts the part.
        if text.slice(..target.start).trim_end_matches([' ', '#']).ends_with("->") {
            let name = text.slice(target.clone());
            edits.push((target.start..target.start + name.trim_end().len(), ending.into()));
        }
    }
    edits
}
