//! Finds the story that a path means.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rea_engine::source::{FileError, StoryPath};
use rea_engine::story::layout::{PART_FOLDERS, find_listed, is_among};
use rea_engine::story::{Manifest, OpenError, Story, ZIP_MAGIC, find_start, key_of_place};

use crate::folder::{Folder, entries};

/// How many folders above a source file's own its project may start.
const PROJECT_DEPTH: usize = 3;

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

/// The story from the same file, as its folder's manifest and presets now describe it.
pub fn reopen_story(story: &Story) -> Result<Story, OpenError> {
    let Some(root) = &story.root else { return Ok(story.clone()) };
    let story = Story { path: story.path.clone(), ..on_disk(root, story.entry.clone()) };
    let files = &*story.files;
    let manifest = Manifest::read(files).map_err(|it| OpenError::in_manifest(root, files, it))?;
    story.described_by(manifest, root)
}

fn open_folder(path: &Path, root: &Path) -> Result<Story, OpenError> {
    let (path, root) = match &entries(root).take(2).collect::<Vec<_>>()[..] {
        [wrapper] if wrapper.file_type().is_ok_and(|kind| kind.is_dir()) => {
            (path.join(wrapper.file_name()), wrapper.path())
        }
        _ => (path.to_owned(), root.to_owned()),
    };
    let folder = Folder::new(&root);
    let (entry, manifest) = find_start(&path, &folder)?;
    on_disk(&root, entry).described_by(manifest, &path)
}

/// It opens even if the manifest lists a file that is missing, so that it can be mended.
fn open_file(path: &Path, file: &Path) -> Result<Story, OpenError> {
    let mut alone = None;
    for (height, root) in file.ancestors().skip(1).take(1 + PROJECT_DEPTH).enumerate() {
        let relative = file.strip_prefix(root).ok().and_then(Path::to_str);
        let Some(entry) = relative.and_then(|it| StoryPath::new(it).ok()) else { break };
        let folder = Folder::new(root);
        let belongs = height == 0 || is_among(&entry, PART_FOLDERS);
        let lists_it = |manifest: &Manifest| {
            let mut listed = manifest.parts.iter().chain(&manifest.plugins);
            listed.any(|it| find_listed(&folder, &it.file).as_ref() == Ok(&entry))
        };
        match Manifest::read(&folder) {
            Ok(Some(manifest)) if belongs || lists_it(&manifest) => {
                return on_disk(root, entry).described_by(Some(manifest), root);
            }
            Err(cause) if belongs => return Err(OpenError::in_manifest(root, &folder, cause)),
            _ => _ = alone.get_or_insert((root, entry)),
        }
    }
    let unnamed = || FileError::Other("its name cannot be used in a story".into());
    let (root, entry) = alone.ok_or_else(|| OpenError::new(path, unnamed()))?;
    Ok(on_disk(root, entry))
}

fn on_disk(root: &Path, entry: StoryPath) -> Story {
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
        for (file, entry, title) in [
            ("a.rea", "a.rea", "Tide"),
            ("story/deep/c.rea", "story/deep/c.rea", "Tide"),
            ("other/d.rea", "other/d.rea", "Tide"),
            ("other/e.rea", "e.rea", "e"),
        ] {
            let story = open_story(&root.path().join(file)).unwrap();
            assert_eq!((story.entry.as_str(), story.details.title.as_str()), (entry, title));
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
