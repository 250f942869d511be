//! Finds the story that a path means.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rea_engine::lang::{is_translation, translation_files};
use rea_engine::source::{FileError, Files, StoryPath};
use rea_engine::story::layout::{PART_FOLDERS, is_among};
use rea_engine::story::{Manifest, OpenError, Story, ZIP_MAGIC};
use rea_engine::story::{find_start, first_source, key_of_place};

use crate::folder::{Folder, entries};

/// How many folders above a source file's own its project may start.
const PROJECT_DEPTH: usize = 8;

/// `path` is a package, a folder, or a source file, which may lie in a project.
pub fn open_story(path: &Path) -> Result<Story, OpenError> {
    let refused = |cause: std::io::Error| OpenError::new(path, cause.into());
    let real = path.canonicalize().map_err(refused)?;
    let story = if real.is_dir() {
        open_folder(path, &real)
    } else if is_package(path) {
        Story::from_package(path, File::open(&real).map_err(refused)?, key_of_place(&real))
    } else {
        open_file(path, &real)
    };
    Ok(Story { path: Some(real), ..story? })
}

/// Whether a file is meant as a package, by its ending or its first bytes.
pub fn is_package(path: &Path) -> bool {
    let is_zip = || {
        let mut start = [0; ZIP_MAGIC.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == ZIP_MAGIC
    };
    let ends_in = |ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    path.is_file() && (ends_in("reast") || ends_in("zip") || is_zip())
}

/// A class module to run by itself. It can import only from its own folder and those inside.
pub fn open_module(path: &Path) -> Result<Story, OpenError> {
    let refused = |cause| OpenError::new(path, cause);
    let real = path.canonicalize().map_err(|cause| refused(cause.into()))?;
    let name = StoryPath::new(&real.file_name().unwrap_or_default().to_string_lossy());
    let mut story = on_disk(real.parent().unwrap_or(&real), name.map_err(refused)?);
    story.details.runs_alone = true;
    Ok(story)
}

/// Like `open_story`, but a project is taken from its first part whichever file was named, and
/// opens even if a part is missing, so that it can be mended.
pub fn open_for_editing(path: &Path) -> Result<Story, OpenError> {
    match open_story(path) {
        Ok(story) if story.manifest.is_some() => reopen_story(&story),
        Ok(story) => Ok(story),
        Err(error) => {
            let root = path.canonicalize().ok().filter(|it| it.is_dir());
            let project = root.and_then(|root| project_in(&root).ok()?);
            project.map(|it| Story { path: it.root.clone(), ..it }).ok_or(error)
        }
    }
}

/// The story as its folder now describes it, from its first part. A story without a manifest takes
/// one that has appeared only if that uses it.
pub fn reopen_story(story: &Story) -> Result<Story, OpenError> {
    let Some(root) = &story.root else { return Ok(story.clone()) };
    let is_own = |project: &Story| story.manifest.is_some() || uses(project, &story.entry);
    let project = project_in(root)?.filter(is_own);
    let reopened = project.unwrap_or_else(|| on_disk(root, story.entry.clone()));
    Ok(Story { path: story.path.clone(), ..reopened })
}

/// The first of a project's parts that is not missing.
fn first_there(project: &Story) -> Option<StoryPath> {
    project.details.parts.first().cloned().or_else(|| first_source(&*project.files, true))
}

/// Whether a folder has a manifest that is not another program's.
pub(crate) fn has_manifest(files: &dyn Files) -> bool {
    Manifest::locate(files).is_some() && !Manifest::is_foreign(files)
}

fn read_manifest(home: &Path, folder: &Folder) -> Result<Option<Manifest>, OpenError> {
    if !has_manifest(folder) {
        return Ok(None);
    }
    Manifest::read(folder).map_err(|cause| OpenError::in_manifest(home, folder, cause))
}

/// The project whose manifest is in `root`, with whichever of its parts are there.
pub(crate) fn project_in(root: &Path) -> Result<Option<Story>, OpenError> {
    let Some(manifest) = read_manifest(root, &Folder::new(root))? else { return Ok(None) };
    // Where it starts is known only once the manifest has described it.
    let blank = on_disk(root, StoryPath::untitled()).described_by(Some(manifest.clone()), root)?;
    let first = first_there(&blank);
    first.map(|first| on_disk(root, first).described_by(Some(manifest), root)).transpose()
}

/// Whether `file` is one of the sources of `story`, or a translation of one.
pub(crate) fn uses(story: &Story, file: &StoryPath) -> bool {
    let Story { entry, details, manifest, .. } = story;
    // With all its parts missing, where it starts is only a guess.
    if details.parts.is_empty() && manifest.as_ref().is_some_and(|it| !it.parts.is_empty()) {
        return false;
    }
    if file == entry || details.parts.contains(file) || details.plugins.contains(file) {
        return true;
    }
    let translates = |source: &StoryPath| {
        is_translation(file) && !translation_files(source, std::slice::from_ref(file)).is_empty()
    };
    let is_used = |source: &StoryPath| source == file || translates(source);
    story.compile().is_ok_and(|program| program.files.iter().any(|it| is_used(&it.path)))
}

fn open_folder(path: &Path, root: &Path) -> Result<Story, OpenError> {
    let (path, root) = match &entries(root).take(2).collect::<Vec<_>>()[..] {
        [wrapper] if wrapper.file_type().is_ok_and(|kind| kind.is_dir()) => {
            (path.join(wrapper.file_name()), wrapper.path())
        }
        _ => (path.to_owned(), root.to_owned()),
    };
    let folder = Folder::new(&root);
    let manifest = read_manifest(&path, &folder)?;
    let entry = find_start(&path, &folder, manifest.as_ref())?;
    on_disk(&root, entry).described_by(manifest, &path)
}

/// A file belongs to a project only if the project's story uses it. It opens even if the manifest
/// lists a file that is missing.
fn open_file(path: &Path, file: &Path) -> Result<Story, OpenError> {
    for (root, entry) in possible_roots(file) {
        match project_in(root) {
            Ok(Some(project)) if uses(&project, &entry) => {
                let manifest = project.manifest.as_deref().cloned();
                return on_disk(root, entry).described_by(manifest, root);
            }
            // Nobody can tell what a broken manifest was meant to list.
            Err(error) if is_where_parts_lie(&entry) => return Err(error),
            Ok(_) | Err(_) => {}
        }
    }
    let unnamed = || FileError::Other("its name cannot be used in a story".into());
    let (root, entry) =
        possible_roots(file).next().ok_or_else(|| OpenError::new(path, unnamed()))?;
    Ok(on_disk(root, entry))
}

/// Each folder that the project of `file` could start in, nearest first, and its path from there.
pub(crate) fn possible_roots(file: &Path) -> impl Iterator<Item = (&Path, StoryPath)> {
    file.ancestors().skip(1).take(1 + PROJECT_DEPTH).map_while(move |root| {
        Some((root, StoryPath::new(file.strip_prefix(root).ok()?.to_str()?).ok()?))
    })
}

pub(crate) fn is_where_parts_lie(file: &StoryPath) -> bool {
    file.folders().next().is_none() || is_among(file, PART_FOLDERS)
}

pub(crate) fn on_disk(root: &Path, entry: StoryPath) -> Story {
    let key = key_of_place(&root.join(entry.as_str()));
    Story { root: Some(root.to_owned()), ..Story::new(Arc::new(Folder::new(root)), entry, key) }
}

#[cfg(test)]
mod tests {
    use rea_engine::program::Details;

    use super::*;

    fn project(manifest: &str) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for file in ["a.rea", "story/b.rea", "story/deep/c.rea", "other/d.rea", "other/e.rea"] {
            std::fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            std::fs::write(root.path().join(file), "Text.").unwrap();
        }
        std::fs::write(root.path().join(Manifest::FILE), manifest).unwrap();
        root
    }

    #[test]
    fn a_folder_is_described_by_its_manifest() {
        let manifest = r#"{"id": "../Ab", "title": "Tide", "version": "1.2", "language": "sk",
            "solo_mode": "single_role", "parts": ["b.rea", "a.rea"]}"#;
        let [story, moved] = [(); 2].map(|()| open_story(project(manifest).path()).unwrap());
        assert_eq!(story.entry.as_str(), "story/b.rea");
        let Details { title, version, language, single_role, .. } = &story.details;
        assert_eq!((&**title, &**version, &**language, *single_role), ("Tide", "1.2", "sk", true));
        assert!(story.key.starts_with("id-ab-"));
        assert_eq!(story.key, moved.key);
    }

    #[test]
    fn a_file_finds_only_the_project_that_it_belongs_to() {
        let root = project(r#"{"title": "Tide", "parts": ["other/d.rea"]}"#);
        let first = "{include \"story/deep/c.rea\"}";
        std::fs::write(root.path().join("other/d.rea"), first).unwrap();
        for (file, entry, title) in [
            ("a.rea", "a.rea", "a"),
            ("story/b.rea", "b.rea", "b"),
            ("story/deep/c.rea", "story/deep/c.rea", "Tide"),
            ("other/d.rea", "other/d.rea", "Tide"),
            ("other/e.rea", "e.rea", "e"),
        ] {
            let story = open_story(&root.path().join(file)).unwrap();
            assert_eq!((story.entry.as_str(), story.details.title.as_str()), (entry, title));
        }
    }

    #[test]
    fn another_programs_manifest_is_ignored() {
        let root = project(r#"{"manifest_version": 3, "name": "Tabs", "version": "9"}"#);
        for path in [root.path().join("a.rea"), root.path().to_owned()] {
            assert!(open_story(&path).unwrap().manifest.is_none());
        }
    }

    #[test]
    fn a_folder_starts_at_the_source_that_leads_to_the_others() {
        for (main, part, wanted) in [
            ("{include \"part.rea\"}", "{include \"cast.rea\"}", "main.rea"),
            ("[[ cast.rea ]]", "The cast.rea is only a word here.", "main.rea"),
            ("The cast.", "The cast.", "cast.rea"),
        ] {
            let root = tempfile::tempdir().unwrap();
            for (name, text) in [("cast.rea", "Cast."), ("main.rea", main), ("part.rea", part)] {
                std::fs::write(root.path().join(name), text).unwrap();
            }
            assert_eq!(open_story(root.path()).unwrap().entry.as_str(), wanted);
        }
    }

    #[test]
    fn a_bad_manifest_is_named() {
        for (manifest, cause) in [
            ("{\n,}", "manifest.json: line 2, column 1: key must be a string"),
            (r#"{"parts": ["../x.rea"]}"#, "`../x.rea`: it lies outside the story's folder"),
            (r#"{"parts": ["x.rea"]}"#, "`x.rea`: there is no such file"),
        ] {
            let error = open_story(project(manifest).path()).err().unwrap().to_string();
            assert!(error.ends_with(cause), "{error}");
        }
        assert!(open_story(&project("{").path().join("other/e.rea")).is_ok());
    }
}
