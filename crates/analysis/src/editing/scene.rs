//! Adds a scene, so that nothing runs on into it and all else reads as before.

use rea_engine::lang::Aids;
use rea_engine::program::{Address, FileId, Language, Program, slug};
use rea_engine::source::{Code, Slice};

use super::{Draft, Replacement, find, wording};
use crate::map::{RunsOff, Scene, SceneId, StoryMap, Walker};

impl Draft<'_> {
    pub(super) fn add_scene_near(
        &self,
        title: &str,
        near: Option<&SceneId>,
    ) -> Result<(Self, SceneId), String> {
        let map = StoryMap::of(&self.program);
        let near = near.map(|id| find(&map, id)).transpose()?;
        self.add_scene(title, near.map_or(self.program.start, |scene| scene.at))
    }

    /// It goes at the end of the chapter or the file that `near` is in.
    pub fn add_scene(&self, title: &str, near: Address) -> Result<(Self, SceneId), String> {
        let (program, map) = (&self.program, StoryMap::of(&self.program));
        let file = program.section(near).file;
        let (path, text) = (&program.file(file).path, &program.file(file).text);
        let headings = Vec::from_iter(
            map.scenes
                .iter()
                .filter(|it| it.file == *path && it.level.is_some() && !it.is_nested()),
        );
        let is_chapter = |scene: &Scene| scene.level == Some(1);
        let is_flat = headings.len() > 1 && headings.iter().all(|it| is_chapter(it));
        let (heading, name) = wording::heading(program.language(), title, 2 - u8::from(is_flat))?;
        if program.find_anchor(&name, file).is_some() {
            return Err(format!("there is a scene called “{}” already", title.trim()));
        }
        let chapters = headings.iter().copied().filter(|it| is_chapter(it) && !is_flat);
        let next = chapters.skip(1).find(|it| it.at.section > near.section);
        let at = next.map_or(text.len(), |next| next.extent.start);

        let draft = match program.language() {
            Language::Rea => {
                let [before, after] = self.guards(file, next, &name);
                let scene = format!("{heading}\n\n{after}");
                self.with_one(path, placed(text, at, &before, &scene))?
            }
            Language::Loreline => {
                self.with_one(path, placed(text, at, "", &format!("{heading}\n  ")))?
            }
        };
        let (made, map) = (&draft.program, StoryMap::of(&draft.program));
        let anchor = made.find_anchor(&name, file).map(|id| made.anchor(id).at);
        let scene = anchor.and_then(|at| map.entered_at(at)).map(|index| &map.scenes[index]);
        match scene.filter(|it| !it.is_nested() && draft.errors() <= self.errors()) {
            Some(scene) => Ok((draft.clone(), scene.id())),
            None => Err(left_open(program, file)),
        }
    }

    /// What must stand above and below a new Rea scene that comes before `next`, or last in `file`.
    fn guards(&self, file: FileId, next: Option<&Scene>, name: &str) -> [String; 2] {
        let (program, walker) = (&self.program, Walker::new(&self.program));
        let end = next.map_or(usize::MAX, |next| next.extent.start);
        let Some(above) = last_section_before(program, file, end) else {
            return Default::default();
        };
        let goes_on = program.after_section(above).is_some()
            || !program.file(file).is_part
            || walker.is_in_tunnel(Address { section: above, offset: 0 });
        let ending = if goes_on { "\n\n-> END\n" } else { "" };
        let gap = if next.is_some() { "\n" } else { "" };
        let onward = next.and_then(|next| {
            let jump = wording::jump_to(program, next)?;
            let found = program.find_anchor(&slug(&jump), file)?;
            let is_direct = program.anchor(found).at == next.at && next.at.section == above + 1;
            is_direct.then_some(jump)
        });
        match (walker.runs_off(above), onward) {
            (RunsOff::Never, _) => [String::new(), format!("{ending}{gap}")],
            _ if !goes_on => ["-> END".into(), String::new()],
            (_, Some(onward)) => [format!("-> {onward}"), format!("{ending}{gap}")],
            // What comes next has no name, so reading jumps over the new scene.
            (_, None) => [format!("-> after_{name}"), format!("{ending}\n[#after_{name}]\n")],
        }
    }
}

/// Why a scene at the end of `file` would not be one.
fn left_open(program: &Program, file: FileId) -> String {
    let file = program.file(file);
    let unclosed = file.chunks.iter().rev().find_map(|placed| {
        let own = placed.chunk.diagnostics.iter().find(|it| it.code == Code::UnclosedBlock)?;
        Some(file.lines().line(placed.start + own.span.start))
    });
    let line = unclosed.map(|line| format!("line {line} of ")).unwrap_or_default();
    format!("a block on {line}{} is left open; mend that first", file.path)
}

fn last_section_before(program: &Program, file: FileId, end: usize) -> Option<u32> {
    let mut sections = program.sections.iter();
    sections.rposition(|it| it.file == file && (it.start as usize) < end).map(|it| it as u32)
}

/// Puts `scene` at the byte `at`, after a blank line, and `guard` at the end of the text above.
fn placed(text: &str, at: usize, guard: &str, scene: &str) -> Replacement {
    let before = text.slice(..at);
    let line_ends = before.bytes().rev().take(2).take_while(|byte| *byte == b'\n').count();
    let gap = if before.is_empty() { String::new() } else { "\n".repeat(2 - line_ends) };
    // Under a bare heading, a line is left to write on.
    let is_bare = before.trim_end().rsplit('\n').next().is_some_and(|it| it.starts_with('#'));
    let guard = match guard {
        "" => String::new(),
        _ if is_bare => format!("\n\n{guard}\n\n"),
        _ => format!("{guard}\n\n"),
    };
    (at..at, format!("{gap}{guard}{scene}"))
}

/// Where the text of a scene starts, below its heading. `None` if it has no line there.
pub fn below_heading(scene: &str) -> Option<usize> {
    let is_name = |line: &str| ["#", "[#", "beat "].iter().any(|sign| line.starts_with(sign));
    let mut start = 0;
    for line in scene.split_inclusive('\n') {
        // An anchor may have text after it, or a heading below it.
        let is_whole = is_name(line) && (!line.starts_with('[') || line.trim_end().ends_with(']'));
        if !is_whole {
            break;
        }
        start += line.strip_suffix('\n')?.len() + 1;
    }
    Some(start)
}

/// Where to go on writing in the text of a scene: after its last line of prose that every reader
/// sees before the options, or else on the first line that there is.
pub fn typing_place(language: Language, scene: &str) -> usize {
    let Some(body) = below_heading(scene) else { return scene.len() };
    let aids = <dyn Aids>::of(language);
    let lines = scene.slice(body..).split('\n').scan(body, |start, line| {
        *start += line.len() + 1;
        Some((*start - 1 - line.len(), line))
    });
    let depth = |line: &str| line.len() - line.trim_start().len();
    let first = lines.clone().find(|(_, line)| !line.trim().is_empty());
    let base = first.map_or(0, |(_, line)| depth(line));
    let own = lines.clone().filter(|(_, line)| !line.trim().is_empty() && depth(line) <= base);
    let leaves = |line: &str| {
        line == "choice" || ["+ ", "* ", "->", "/*"].iter().any(|it| line.starts_with(it))
    };
    let own = own.take_while(|(_, line)| depth(line) == base && !leaves(line.trim()));
    if let Some((start, line)) = own.filter(|(_, line)| !aids.indents_after(line)).last() {
        return start + line.len();
    }
    // In Rea a blank line is left under the heading, and in Loreline an indented one is meant.
    let blanks = lines.take_while(|(_, line)| line.trim().is_empty());
    let blank = blanks.take(if language == Language::Rea { 2 } else { 1 }).last();
    let blank =
        blank.filter(|(_, line)| language == Language::Rea || !line.is_empty() || first.is_none());
    blank.or(first).map_or(body, |(start, line)| start + depth(line))
}
