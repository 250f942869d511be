//! The edits that put a file into a story, move it in the story's order, or take it out.

use rea_engine::lang::{is_editable, is_source};
use rea_engine::program::{Language, SourceFile, slug};
use rea_engine::source::{Files, Slice, StoryPath};
use rea_engine::story::layout::{find_listed, fold};
use rea_engine::story::{Listed, Manifest};

use super::edits::{Edits, line_around};
use super::mending::relative;
use crate::contents::{Reference, ReferenceKind, references};

/// Each of these gives a remark for the writer, or the reason why it cannot be done.
type Remark = Result<Option<String>, String>;

/// A chapter comes after all that the story has. A module or extension is used by its first file.
pub fn join(edits: &mut Edits, file: &StoryPath) -> Remark {
    let program = edits.program;
    let Some(first) = program.files.first().filter(|_| program.file_id(file).is_none()) else {
        return Ok(None);
    };
    // The writer may have named the file in the text before making it.
    let awaits_it = |it: &Reference| {
        let mut meant = [StoryPath::new(it.written), it.file.path.sibling(it.written)].into_iter();
        it.target.is_none()
            && meant.any(|path| path.is_ok_and(|it| fold(it.as_str()) == fold(file.as_str())))
    };
    if references(program, &*edits.story.files).iter().any(awaits_it) {
        return Ok(None);
    }
    if !is_editable(file) || Language::of(file) != program.language() || first.is_module {
        return Err("this story cannot use that kind of file".into());
    }
    if file.as_str().contains(['"', '[', ']', '{', '}', '#']) {
        return Err("the text could not name it; leave out brackets, quotes and #".into());
    }
    let line = match program.language() {
        Language::Loreline => format!("import \"{}\"", relative(&first.path, file)),
        Language::Rea if is_source(file) => return Ok(join_as_chapter(edits, first, file)),
        Language::Rea => {
            let is_word = file.stem().chars().all(|c| c.is_alphanumeric() || c == '_');
            let name = if is_word { String::new() } else { format!(" as {}", slug(file.stem())) };
            format!("{{use \"{file}\"{name}}}")
        }
    };
    edits.replace(first, 0..0, format!("{line}\n"));
    Ok(Some(format!("wrote `{line}` at the top of {}", first.path)))
}

fn join_as_chapter<'a>(
    edits: &mut Edits<'a>,
    first: &'a SourceFile,
    file: &StoryPath,
) -> Option<String> {
    let program = edits.program;
    if let Some(manifest) = &mut edits.manifest {
        manifest.parts.push(file.to_string().into());
    }
    let (last, line) = if has_gates(edits) {
        // Text after a gate is never read.
        let leads_on = |it: &SourceFile| it.chunks.iter().any(|it| !it.chunk.parts.is_empty());
        let parts = program.files.iter().filter(|it| it.is_part);
        (parts.max_by_key(|it| !leads_on(it)).unwrap_or(first), format!("[[ {file} ]]"))
    } else if edits.manifest.is_some() {
        return None;
    } else {
        (first, format!("{{include \"{file}\"}}"))
    };
    let gap = match last.text.chars().last() {
        None => "",
        Some('\n') => "\n",
        Some(_) => "\n\n",
    };
    edits.replace(last, last.text.len()..last.text.len(), format!("{gap}{line}\n"));
    Some(format!(
        "wrote `{line}` at the end of {}. Move it to where the file should be read",
        last.path
    ))
}

fn has_gates(edits: &Edits) -> bool {
    edits.program.sections.iter().any(|section| !section.chunk.parts.is_empty())
}

/// Swaps a part with its neighbour in the manifest, or an include with its neighbour in the text.
pub fn reorder(edits: &mut Edits, file: &StoryPath, is_earlier: bool) -> Remark {
    let (story, program) = (edits.story, edits.program);
    let neighbour = |index: usize, count: usize| {
        let other = if is_earlier { index.checked_sub(1) } else { Some(index + 1) };
        let end = if is_earlier { "it comes first already" } else { "it comes last already" };
        other.filter(|other| *other < count).ok_or(end)
    };
    let mut includes = references(program, &*story.files);
    includes.retain(|it| it.kind == ReferenceKind::Include);
    if let Some(own) = includes.iter().find(|it| it.target.as_ref() == Some(file)) {
        let alike: Vec<_> = includes.iter().filter(|it| it.file.path == own.file.path).collect();
        let index = alike.partition_point(|it| it.range.start < own.range.start);
        let other = alike[neighbour(index, alike.len())?];
        let between = own.range.end.min(other.range.end)..own.range.start.max(other.range.start);
        let lines = own.file.text.slice(between).lines().filter(|it| !it.trim().is_empty());
        if lines.count() > 2 {
            return Err(format!("the text of {} decides where it is read", own.file.path));
        }
        for (place, path) in [(own, other), (other, own)] {
            edits.replace(
                own.file,
                place.range.clone(),
                own.file.text.slice(path.range.clone()).into(),
            );
        }
        return Ok(None);
    }
    if has_gates(edits) {
        return Err("the gates and links in the text decide the order of this story".into());
    }
    let plays = |listed: &Listed| {
        let path = find_listed(&*story.files, &listed.file).ok()?;
        program.file(program.file_id(&path)?).is_part.then_some(path)
    };
    let parts = edits.manifest.as_mut().map_or(&mut [][..], |manifest| &mut manifest.parts);
    let order: Vec<_> =
        parts.iter().enumerate().filter_map(|(at, it)| Some((at, plays(it)?))).collect();
    let index = order.iter().position(|(_, path)| path == file);
    let index = index.ok_or("only chapters have an order")?;
    parts.swap(order[index].0, order[neighbour(index, order.len())?].0);
    Ok(None)
}

/// Takes `gone` off the manifest, and removes the lines that do nothing but name one of them.
/// A gate to a chapter that only leads on to another is made to lead there.
pub fn leave(edits: &mut Edits, gone: &[StoryPath]) -> Remark {
    let (story, program) = (edits.story, edits.program);
    let has_parts = edits.manifest.as_mut().is_some_and(|it| take_off(it, gone, &*story.files));
    if gone.contains(&story.entry) && !has_parts {
        return Err("the story starts there, and has no other part to start in".into());
    }
    let all = references(program, &*story.files);
    let (mut mended, mut kept) = (0, 0);
    for reference @ Reference { file, range, target, .. } in &all {
        let Some(target) = target.as_ref().filter(|it| gone.contains(it)) else { continue };
        if gone.contains(&file.path) {
            continue;
        }
        if !fills_its_line(reference) {
            kept += 1;
            continue;
        }
        let next = only_next(&all, target).filter(|it| !gone.contains(it) && **it != file.path);
        match next.filter(|_| reference.kind == ReferenceKind::Gate) {
            Some(next) => edits.replace(file, range.clone(), next.to_string()),
            None => edits.replace(file, line_around(&file.text, range), String::new()),
        }
        mended += 1;
    }
    let lines = |count| if count == 1 { "1 line".into() } else { format!("{count} lines") };
    let mended =
        (mended > 0).then(|| format!("mended or removed {} that only named it", lines(mended)));
    let kept =
        (kept > 0).then(|| format!("the text still names it in {}; see Problems", lines(kept)));
    Ok(mended.into_iter().chain(kept).reduce(|mended, kept| format!("{mended}, but {kept}")))
}

/// Returns whether any part is left.
fn take_off(manifest: &mut Manifest, gone: &[StoryPath], files: &dyn Files) -> bool {
    let is_gone = |written: &str| find_listed(files, written).is_ok_and(|it| gone.contains(&it));
    let for_moderator = manifest.moderator.as_mut().map(|moderator| {
        moderator.instructions.take_if(|it| is_gone(it));
        &mut moderator.assets
    });
    for list in [&mut manifest.parts, &mut manifest.plugins].into_iter().chain(for_moderator) {
        list.retain(|listed| !is_gone(&listed.file));
    }
    for (_, list) in
        manifest.unknown.iter_mut().filter(|(key, _)| Manifest::PATH_LISTS.contains(&key.as_str()))
    {
        if let Some(list) = list.as_array_mut() {
            list.retain(|written| !written.as_str().is_some_and(is_gone));
        }
    }
    // One in the middle stays, so that the assets after it keep their numbers.
    while manifest.assets.pop_if(|it| is_gone(&it.file)).is_some() {}
    manifest.cover.take_if(|it| is_gone(it));
    manifest.parts.iter().any(|it| find_listed(files, &it.file).is_ok())
}

/// The part at whose start the one gate of `chapter` ends.
fn only_next<'a>(all: &'a [Reference], chapter: &StoryPath) -> Option<&'a StoryPath> {
    let mut gates =
        all.iter().filter(|it| it.kind == ReferenceKind::Gate && it.file.path == *chapter);
    let gate =
        gates.next().filter(|it| it.file.text.slice(it.range.clone()).trim() == it.written)?;
    gate.target.as_ref().filter(|_| gates.next().is_none() && fills_its_line(gate))
}

/// Whether its line holds this one command or piece of markup, and no word of the story.
fn fills_its_line(reference: &Reference) -> bool {
    let line =
        reference.file.text.slice(line_around(&reference.file.text, &reference.range)).trim();
    let is_only = |start: &str, end: &str| {
        let inside = line.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
        inside.is_some_and(|inside| !inside.contains(['{', '}', '[', ']']))
    };
    let is_command = |names: &[&str]| names.iter().any(|name| is_only(&format!("{{{name} "), "}"));
    match reference.kind {
        ReferenceKind::Include => is_command(&["include"]),
        ReferenceKind::Import => is_command(&["use"]) || is_only("import ", ""),
        ReferenceKind::Gate => is_only("[[", "]]"),
        // A line that also names a poster or a fallback has another file to show.
        ReferenceKind::Media if line.contains("poster") || line.contains("fallback") => false,
        ReferenceKind::Media => {
            is_command(&["image", "audio", "video"])
                || ["[!", "[?", "[>"].iter().any(|start| is_only(start, "]"))
        }
    }
}
