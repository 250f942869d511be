//! The edits that put a file into a story, move it in the story's order, or take it out.

use rea_engine::lang::{is_editable, is_source};
use rea_engine::program::{Language, Op, SourceFile, slug};
use rea_engine::source::StoryPath;
use rea_engine::story::Listed;
use rea_engine::story::layout::find_listed;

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
        (program.files.iter().rfind(|it| it.is_part).unwrap_or(first), format!("[[ {file} ]]"))
    } else if edits.manifest.is_some() {
        return None;
    } else {
        (first, format!("{{include \"{file}\"}}"))
    };
    // Without a gather, the line would belong to the last option alone.
    let ops = last.chunks.last().into_iter().flat_map(|placed| &placed.chunk.ops);
    let gather = if ops.into_iter().any(|op| matches!(op, Op::Offer { .. })) { "-\n" } else { "" };
    let gap = match last.text.chars().last() {
        None => "",
        Some('\n') => "\n",
        Some(_) => "\n\n",
    };
    edits.replace(last, last.text.len()..last.text.len(), format!("{gap}{gather}{line}\n"));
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
        let lines = own.file.text[between].lines().filter(|it| !matches!(it.trim(), "" | "-"));
        if lines.count() > 2 {
            return Err(format!("the text of {} decides where it is read", own.file.path));
        }
        for (place, path) in [(own, other), (other, own)] {
            edits.replace(own.file, place.range.clone(), own.file.text[path.range.clone()].into());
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
pub fn leave(edits: &mut Edits, gone: &[StoryPath]) -> Remark {
    let (story, program) = (edits.story, edits.program);
    let is_gone =
        |written: &str| find_listed(&*story.files, written).is_ok_and(|it| gone.contains(&it));
    let mut has_next = false;
    if let Some(manifest) = &mut edits.manifest {
        let for_moderator = manifest.moderator.as_mut().map(|moderator| {
            moderator.instructions.take_if(|it| is_gone(it));
            &mut moderator.assets
        });
        for list in [&mut manifest.parts, &mut manifest.plugins].into_iter().chain(for_moderator) {
            list.retain(|listed| !is_gone(&listed.file));
        }
        // One in the middle stays, so that the assets after it keep their numbers.
        while manifest.assets.pop_if(|it| is_gone(&it.file)).is_some() {}
        manifest.cover.take_if(|it| is_gone(it));
        has_next = manifest.parts.iter().any(|it| find_listed(&*story.files, &it.file).is_ok());
    }
    if gone.contains(&story.entry) && !has_next {
        return Err("the story starts there, and has no other part to start in".into());
    }
    let mut named = references(program, &*story.files);
    named.retain(|it| {
        !gone.contains(&it.file.path) && it.target.as_ref().is_some_and(|it| gone.contains(it))
    });
    let (mut removed, kept): (Vec<_>, Vec<_>) = named.into_iter().partition(fills_its_line);
    removed.dedup_by_key(|it| (it.file.path.clone(), line_around(&it.file.text, &it.range)));
    for Reference { file, range, .. } in &removed {
        edits.replace(file, line_around(&file.text, range), String::new());
    }
    let lines = |count| if count == 1 { "1 line".into() } else { format!("{count} lines") };
    let removed = (!removed.is_empty())
        .then(|| format!("removed {} that only named it", lines(removed.len())));
    let kept = (!kept.is_empty())
        .then(|| format!("the text still names it in {}; see Problems", lines(kept.len())));
    Ok(removed.into_iter().chain(kept).reduce(|removed, kept| format!("{removed}, but {kept}")))
}

/// Whether its line holds this one command or piece of markup, and no word of the story.
fn fills_its_line(reference: &Reference) -> bool {
    let line = reference.file.text[line_around(&reference.file.text, &reference.range)].trim();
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
