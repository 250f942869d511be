//! Copies a whole story to another place: Save As, and giving a story a folder of its own.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rea_engine::lang::is_editable;
use rea_engine::program::Program;
use rea_engine::source::{FileError, Files, MediaReader, StoryPath};
use rea_engine::story::layout::is_among;
use rea_engine::story::{Manifest, Story, sha256_in_pieces};

use super::mending::Mending;
use super::overlay::{Moves, Overlay, Texts, moved};
use super::{Changed, Subject, opened};
use crate::atomic::stream_atomically;
use crate::contents::SHIPPED_WHOLE;
use crate::folder::{Folder, entries};
use crate::starter::{FIRST_PART, start_project};
use crate::{Contents, ROUTES, copy_into, free_folder, make_folder, route_files};

/// Copies `story`, with the `unsaved` texts in place of its own, and gives the copy.
///
/// Its first file becomes `chosen`, unless the copy would then share a manifest or text with
/// another story. In that case it gets a folder of its own there, named after `chosen`.
pub fn save_as(story: &Story, unsaved: &Texts, chosen: &Path) -> Result<Changed, String> {
    copy_as(story, unsaved, chosen)
        .map_err(|cause| format!("cannot save as {}: {cause}", chosen.display()))
}

fn copy_as(story: &Story, unsaved: &Texts, chosen: &Path) -> Result<Changed, String> {
    let target = with_own_ending(chosen, &story.entry)?;
    let (Some(folder), Some(name)) =
        (target.parent(), target.file_name().and_then(|it| it.to_str()))
    else {
        return Err("that name cannot be used in a story".into());
    };
    let name = StoryPath::new(name).map_err(|cause| cause.to_string())?;
    let draft = Overlay::new(&story.files, &Moves::new(), unsaved).story(story, &story.entry)?;
    let original = Original::of(draft, unsaved)?;
    let home = story.root.as_deref().unwrap_or(Path::new(""));
    let is_own = |file: &StoryPath| story.root.is_some() && home.join(file.as_str()) == target;
    if is_own(&story.entry) {
        return original.save_in_place(unsaved, home, &target);
    }
    if original.files.iter().any(is_own) {
        return Err("another file of this story has that name".into());
    }
    if story.manifest.is_none() {
        let copy = original.copy(&name)?;
        let shares_text = folder == home && original.contents.sources.len() > 1;
        if !shares_text && let Some(copy) = copy.beside_others(folder) {
            copy.write_beside_others(folder)?;
            return copy.open(home, folder);
        }
    } else if entries(folder).next().is_none() && !folder.starts_with(home) {
        let first = story.entry.sibling(name.as_str()).map_err(|cause| cause.to_string())?;
        return original.copy(&first)?.write_alone(home, folder);
    }
    // In there, the copy would be published with the original.
    let inside = target.strip_prefix(home).ok().and_then(|it| StoryPath::new(it.to_str()?).ok());
    let is_shipped =
        story.manifest.is_some() && inside.is_some_and(|it| is_among(&it, SHIPPED_WHOLE));
    let own_folder = free_folder(if is_shipped { home } else { folder }, name.stem());
    let first = if story.manifest.is_some() { &story.entry } else { &name };
    let mut changed = original.copy(first)?.write_alone(home, &own_folder)?;
    changed.remarks.push(format!("the copy has a folder of its own, {}", own_folder.display()));
    Ok(changed)
}

/// Under another ending, the text would be read as another language. Also resolves links.
fn with_own_ending(chosen: &Path, first: &StoryPath) -> Result<PathBuf, String> {
    let ending = if is_editable(first) { first.extension() } else { "rea" };
    let mut target = chosen.to_owned();
    if !target.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)) {
        let name = target.file_name().and_then(|it| StoryPath::new(it.to_str()?).ok());
        if name.is_some_and(|name| is_editable(&name)) {
            target.set_extension("");
        }
        target.add_extension(ending);
        // The dialog confirmed replacing only the name that was typed.
        if target.exists() {
            return Err(format!("{} is there already; choose another name", target.display()));
        }
    }
    let in_real_folder = || Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?));
    Ok(target.canonicalize().ok().or_else(in_real_folder).unwrap_or(target))
}

/// Makes a project in the new `folder` of a story that has only been in memory.
pub fn save_new(
    story: &Story,
    texts: &Texts,
    title: &str,
    folder: &Path,
) -> Result<Changed, String> {
    let is_untitled = story.entry == StoryPath::untitled();
    let first = StoryPath::new(FIRST_PART).ok().filter(|_| is_untitled);
    let moves = Moves::from([(story.entry.clone(), first.unwrap_or(story.entry.clone()))]);
    let places: Moves = texts.keys().map(|it| (it.clone(), moved(&moves, it).clone())).collect();
    let mut files: Vec<_> = places.values().cloned().zip(texts.values().cloned()).collect();
    files.sort_by_key(|(path, _)| path != moved(&moves, &story.entry));
    let manifest = Manifest { title: Some(title.into()), ..Manifest::default() };
    start_project(folder, manifest, files)
        .map_err(|cause| format!("cannot save the story in {}: {cause}", folder.display()))?;
    let story = opened(folder)?;
    let folder = story.root.clone().unwrap_or_default();
    Ok(Changed::after_moves(story, &places, Path::new(""), &folder))
}

/// Moves a story that has no manifest into `folder`, which must be new. Its pictures and sounds
/// are copied, and so is any text that another story uses.
pub fn move_to_folder(story: &Story, folder: &Path) -> Result<Changed, String> {
    let failed = |cause| format!("cannot move the story to {}: {cause}", folder.display());
    let subject = Subject::of(story).map_err(failed)?;
    let original = Original::of(subject.story.clone(), &Texts::new()).map_err(failed)?;
    let first = StoryPath::new(story.entry.file_name()).map_err(|it| failed(it.to_string()))?;
    let copy = original.copy(&first).map_err(failed)?;
    let mut changed = copy.write_alone(&subject.root, folder).map_err(failed)?;
    changed.remarks.push(format!("the story is now in {}", folder.display()));

    let is_shared = |file: &StoryPath| {
        let in_project =
            opened(&subject.root.join(file.as_str())).is_ok_and(|it| it.manifest.is_some());
        in_project || subject.users_of(file).next().is_some()
    };
    let texts = original.files.iter().filter(|file| is_editable(file) && !is_shared(file));
    // A route that names no story is every story's in the folder.
    let routes = route_files(story).unwrap_or_default().into_iter();
    let routes = routes.filter(|route| route.recording.as_ref().is_ok_and(|it| it.story.is_some()));
    let own: Vec<_> = texts.cloned().chain(routes.filter_map(|it| it.story_path())).collect();
    for place in own.iter().map(|file| subject.root.join(file.as_str())) {
        if let Err(cause) = fs::remove_file(&place) {
            changed
                .remarks
                .push(format!("{} is copied, but is still there too: {cause}", place.display()));
        }
        _ = place.parent().filter(|it| *it != subject.root).map(fs::remove_dir);
    }
    Ok(changed)
}

struct Original {
    story: Story,
    program: Arc<Program>,
    contents: Contents,
    /// Its contents, its routes, and any other file with unsaved text.
    files: BTreeSet<StoryPath>,
}

impl Original {
    fn of(story: Story, unsaved: &Texts) -> Result<Self, String> {
        let program = story.compile().map_err(|error| error.to_string())?;
        let contents = Contents::of(&story, &program);
        let routes = route_files(&story)?.into_iter().filter_map(|route| route.story_path());
        let files = contents.files.keys().chain(contents.out_of_reach()).chain(unsaved.keys());
        let files = files.cloned().chain(routes).collect();
        Ok(Self { story, program, contents, files })
    }

    fn save_in_place(&self, unsaved: &Texts, root: &Path, first: &Path) -> Result<Changed, String> {
        for path in unsaved.keys() {
            write_file(&*self.story.files, path, &root.join(path.as_str()))?;
        }
        Ok(Changed::nothing_moved(opened(first)?))
    }

    /// The same story, with its first file at `first`.
    fn copy(&self, first: &StoryPath) -> Result<StoryCopy, String> {
        if *first != self.story.entry && self.files.contains(first) {
            return Err("another file of this story has that name".into());
        }
        let asked = Moves::from([(self.story.entry.clone(), first.clone())]);
        let Mending { moves, after, .. } = Mending::new(&self.story, &self.program, asked)?;
        let places = self.files.iter().map(|file| (file.clone(), moved(&moves, file).clone()));
        Ok(StoryCopy { story: after, places: places.collect() })
    }
}

/// A story that has yet to be written.
struct StoryCopy {
    story: Story,
    /// For each file of the original, its path in the copy.
    places: Moves,
}

impl StoryCopy {
    fn write_alone(&self, home: &Path, folder: &Path) -> Result<Changed, String> {
        copy_into(folder, self).map_err(|cause| cause.to_string())?;
        self.open(home, folder)
    }

    /// The copy without the files that `folder` has already, and with other names for routes whose
    /// names are taken. `None` if it has a different file under a name that the story needs.
    fn beside_others(mut self, folder: &Path) -> Option<Self> {
        let (there, mut renamed) = (Folder::new(folder), Moves::new());
        let first = &self.story.entry;
        for path in self.places.values().filter(|path| *path != first) {
            if !folder.join(path.as_str()).exists() || are_equal(&self, &there, path) {
                continue;
            }
            let other = path.sibling(&format!("{} ({}).route", path.stem(), first.stem())).ok()?;
            if !is_among(path, &[ROUTES]) || folder.join(other.as_str()).exists() {
                return None;
            }
            renamed.insert(path.clone(), other);
        }
        self.places.values_mut().for_each(|path| *path = moved(&renamed, path).clone());
        self.story.files = Arc::new(Overlay::new(&self.story.files, &renamed, &Texts::new()));
        Some(self)
    }

    /// The first file comes last, so that there is no story there until it is whole.
    fn write_beside_others(&self, folder: &Path) -> Result<(), String> {
        let first = &self.story.entry;
        let is_needed = |path: &&StoryPath| *path != first && !folder.join(path.as_str()).exists();
        let mut paths = self.places.values().filter(is_needed).chain([first]);
        paths.try_for_each(|path| write_file(self, path, &folder.join(path.as_str())))
    }

    fn open(&self, home: &Path, folder: &Path) -> Result<Changed, String> {
        let story = opened(&folder.join(self.story.entry.as_str()))?;
        let folder = story.root.clone().unwrap_or_default();
        Ok(Changed::after_moves(story, &self.places, home, &folder))
    }
}

impl Files for StoryCopy {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        self.story.files.open(path)
    }

    fn list(&self) -> Vec<StoryPath> {
        self.places.values().cloned().collect()
    }
}

fn are_equal(one: &dyn Files, other: &dyn Files, path: &StoryPath) -> bool {
    let hash = |files: &dyn Files| {
        sha256_in_pieces(files.open(path).ok()?, |cause| cause, |_| Ok(())).ok()
    };
    hash(one).is_some_and(|own| Some(own) == hash(other))
}

fn write_file(files: &dyn Files, path: &StoryPath, target: &Path) -> Result<(), String> {
    let mut reader = files.open(path).map_err(|cause| format!("cannot read {path}: {cause}"))?;
    let folder = target.parent().map_or(Ok(()), make_folder);
    let copy = |()| stream_atomically(target, |file| io::copy(reader.by_ref(), file).map(drop));
    folder.and_then(copy).map_err(|cause| format!("`{path}`: {cause}"))
}
