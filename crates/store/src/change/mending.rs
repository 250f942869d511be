//! Works out how a story's text, manifest and routes must change when its files move.

use std::ops::Range;

use rea_engine::lang::translation_files;
use rea_engine::program::{Language, Program, SourceFile};
use rea_engine::source::{Files, Slice, StoryPath, normalize};
use rea_engine::story::Story;
use rea_engine::story::layout::find_listed;

use super::edits::Edits;
use super::overlay::{Moves, Overlay, Texts, moved};
use crate::contents::{Reference, ReferenceKind, listed_paths, references};
use crate::route_files;

pub struct Mending {
    /// Those that were asked for, and the translations that must follow their sources.
    pub moves: Moves,
    pub texts: Texts,
    /// The story as it will be.
    pub after: Story,
}

impl Mending {
    /// Fails unless the story will name the same files as before.
    pub fn new(story: &Story, program: &Program, mut moves: Moves) -> Result<Self, String> {
        add_translations(story, program, &mut moves);
        let entry = moved(&moves, &story.entry);
        let unmended = Overlay::new(&story.files, &moves, &Texts::new()).story(story, entry)?;
        let (before, mut edits) = (references(program, &*story.files), Edits::new(story, program));
        for reference in &before {
            if let Some((range, text)) = respelt(reference, program, &moves, &*unmended.files)? {
                edits.replace(reference.file, range, text);
            }
        }
        for written in edits.manifest.iter_mut().flat_map(listed_paths) {
            let Ok(file) = find_listed(&*story.files, written) else { continue };
            if find_listed(&*unmended.files, written).as_ref() != Ok(moved(&moves, &file)) {
                *written = moved(&moves, &file).to_string();
            }
        }
        let mut texts = edits.texts()?;
        texts.extend(mended_routes(story, &moves)?);
        let after = Overlay::new(&story.files, &moves, &texts).story(story, entry)?;
        verify(&before, &after, &moves)?;
        Ok(Self { moves, texts, after })
    }
}

fn add_translations(story: &Story, program: &Program, moves: &mut Moves) {
    if !program.traits().has_translations {
        return;
    }
    let listing = story.files.list();
    for source in program.files.iter().map(|file| &file.path) {
        let Some(to) = moves.get(source).cloned() else { continue };
        for (translation, _) in translation_files(source, &listing) {
            let ending = translation.file_name().strip_prefix(source.stem()).unwrap_or_default();
            if let Ok(beside) = to.sibling(&format!("{}{ending}", to.stem())) {
                moves.entry(translation.clone()).or_insert(beside);
            }
        }
    }
}

/// The replacement that keeps `reference` leading to its file, if it needs one.
fn respelt(
    reference: &Reference,
    program: &Program,
    moves: &Moves,
    files: &dyn Files,
) -> Result<Option<(Range<usize>, String)>, String> {
    let Reference { file, written, alias, .. } = *reference;
    let is_asset_number = program.details.asset(written) != written;
    let is_built_in = written.starts_with("std/") && !moves.keys().any(|it| it.as_str() == written);
    let Some(old) = reference.target.as_ref().filter(|_| !is_asset_number) else { return Ok(None) };
    let (from, target) = (moved(moves, &file.path), moved(moves, old));
    let fits = |path: &str| look_up(file, path, from, files).as_ref() == Some(target);
    if fits(written) || (is_built_in && files.probe(target).is_err()) {
        return Ok(None);
    }
    // The path stays relative to the story's root, or to its own file, as it was written.
    let mut spellings = [target.to_string(), relative(from, target)];
    if StoryPath::new(written).as_ref() != Ok(old) {
        spellings.reverse();
    }
    let new = spellings.into_iter().find(|it| fits(it)).ok_or_else(|| refusal(reference))?;

    let whole = file.text.slice(reference.range.clone());
    let bare = written.rsplit_once('.').map_or(written, |(bare, _)| bare);
    let (before, after, mut new) = match split_around(whole, written) {
        Some((before, after)) => (before, after, new),
        None => {
            let (before, after) = split_around(whole, bare).ok_or_else(|| refusal(reference))?;
            let is_implied = !target.stem().contains('.');
            let ending = format!(".{}", target.extension());
            (before, after, new.strip_suffix(&ending).filter(|_| is_implied).unwrap_or(&new).into())
        }
    };
    let is_quoted = file.text.slice(..reference.range.start + before.len()).ends_with(['"', '\'']);
    if reference.kind == ReferenceKind::Import && !is_quoted && new.contains(' ') {
        new = format!("\"{new}\"");
    }
    // A `use` names its file after the file, unless it gives a name.
    let gives_name =
        file.text.slice(reference.range.end..).trim_start_matches([' ', ',']).starts_with("as");
    let keeps_name =
        alias.is_empty() || gives_name || target.file_name().split('.').next() == Some(alias);
    let name = if keeps_name { String::new() } else { format!(" as {alias}") };
    Ok(Some((reference.range.clone(), format!("{before}{new}{after}{name}"))))
}

/// The file that `written` means in `file`, once that is at `from`. This follows the compiler.
fn look_up(
    file: &SourceFile,
    written: &str,
    from: &StoryPath,
    files: &dyn Files,
) -> Option<StoryPath> {
    let beside = || from.sibling(written).and_then(|path| files.find(&path)).ok();
    let anywhere = || files.resolve(written, from).ok();
    match Language::of(&file.path) {
        Language::Loreline => beside(),
        Language::Rea if file.is_module => beside().or_else(anywhere),
        Language::Rea => anywhere(),
    }
}

/// What stands before and after `path` in `text`, where its accents may be decomposed.
fn split_around<'a>(text: &'a str, path: &str) -> Option<(&'a str, &'a str)> {
    text.split_once(path).or_else(|| {
        let (before, rest) = text.split_at(text.find(|c| !" \"'".contains(c))?);
        let mut ends = rest.char_indices().map(|(at, c)| at + c.len_utf8());
        Some((before, rest.slice(ends.find(|end| normalize(rest.slice(..*end)) == path)?..)))
    })
}

/// The path of `target` from the folder that `from` is in.
pub fn relative(from: &StoryPath, target: &StoryPath) -> String {
    let shared = from.folders().zip(target.folders()).take_while(|(a, b)| a == b).count();
    let down: Vec<_> = target.as_str().split('/').skip(shared).collect();
    "../".repeat(from.folders().count() - shared) + &down.join("/")
}

fn mended_routes(story: &Story, moves: &Moves) -> Result<Texts, String> {
    let mended = route_files(story)?.into_iter().filter_map(|route| {
        let (path, mut recording) = (route.story_path()?, route.recording.ok()?);
        let named = story.files.find(recording.story.as_ref()?).ok()?;
        recording.story = Some(moves.get(&named)?.clone());
        Some((path, recording.to_string().into()))
    });
    Ok(mended.collect())
}

/// Compiles the mended story, since a new name may hold a sign that means something in the text.
fn verify(before: &[Reference], after: &Story, moves: &Moves) -> Result<(), String> {
    let program = after.compile().map_err(|error| error.to_string())?;
    let now = references(&program, &*after.files);
    for old in before.chunk_by(|a, b| a.file.path == b.file.path) {
        let mut new = now.iter().filter(|it| it.file.path == *moved(moves, &old[0].file.path));
        for old in old {
            let target = old.target.as_ref().map(|target| moved(moves, target));
            let is_alike = |new: &Reference| {
                new.alias == old.alias && (target.is_none() || new.target.as_ref() == target)
            };
            if !new.next().is_some_and(is_alike) {
                return Err(refusal(old));
            }
        }
    }
    Ok(())
}

fn refusal(Reference { file, range, written, .. }: &Reference) -> String {
    let line = file.text.slice(..range.start).matches('\n').count() + 1;
    format!("`{written}` on line {line} of {} could not follow; try a plainer name", file.path)
}
