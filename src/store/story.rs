//! Finds the story that a path means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::folder::Folder;
use super::manifest::Manifest;
use crate::lang::{Build, Unreadable};
use crate::program::{Details, Program};
use crate::source::{FileError, Files, StoryPath};

/// How many folders above a source file's own its project may start.
const PROJECT_DEPTH: usize = 3;
/// Where a project keeps its parts.
const PARTS_FOLDER: &str = "story";

/// A story's files, before they are compiled.
#[derive(Clone)]
pub struct Story {
    pub files: Arc<dyn Files>,
    /// The file that reading starts in.
    pub entry: StoryPath,
    pub details: Details,
    pub manifest: Option<Arc<Manifest>>,
    /// The folder that its paths start from, if it is on disk.
    pub root: Option<PathBuf>,
    /// Names the folder of its saves. Two stories of one title have different keys.
    pub key: String,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: FileError,
}

impl OpenError {
    fn new(path: &Path, cause: FileError) -> Self {
        Self { path: path.to_owned(), cause }
    }
}

impl Story {
    /// `path` is a folder, or a source file, which may lie in a project.
    pub fn open(path: &Path) -> Result<Self, OpenError> {
        let real = path.canonicalize().map_err(|cause| OpenError::new(path, cause.into()))?;
        if real.is_dir() { Self::open_folder(path, &real) } else { Self::open_file(path, &real) }
    }

    /// It starts with the manifest's first part, or else with the first `.rea` file.
    fn open_folder(path: &Path, root: &Path) -> Result<Self, OpenError> {
        let folder = Folder::new(root);
        let in_manifest = |cause| OpenError::new(&path.join(Manifest::FILE), cause);
        let manifest = Manifest::read(&folder).map_err(in_manifest)?;
        let entry = match manifest.as_ref().and_then(|manifest| manifest.parts.first()) {
            Some(part) => find_part(&folder, &part.file).map_err(|cause| {
                let cause = format!("cannot read its first part, `{}`: {cause}", part.file);
                in_manifest(FileError::Other(cause))
            })?,
            None => first_source(&folder, manifest.is_some()).ok_or_else(|| {
                OpenError::new(
                    path,
                    FileError::Other("there is no .rea file in this folder".into()),
                )
            })?,
        };
        Ok(Self::on_disk(root, entry, manifest))
    }

    fn open_file(path: &Path, file: &Path) -> Result<Self, OpenError> {
        let mut alone = None;
        for (height, root) in file.ancestors().skip(1).take(1 + PROJECT_DEPTH).enumerate() {
            let relative = file.strip_prefix(root).ok().and_then(Path::to_str);
            let Some(entry) = relative.and_then(|it| StoryPath::new(it).ok()) else { break };
            let (folder, belongs) = (Folder::new(root), height == 0 || is_among_parts(&entry));
            let lists_it = |manifest: &Manifest| {
                let mut listed = manifest.parts.iter().chain(&manifest.plugins);
                listed.any(|part| StoryPath::new(&part.file).as_ref() == Ok(&entry))
            };
            match Manifest::read(&folder) {
                Ok(Some(manifest)) if belongs || lists_it(&manifest) => {
                    return Ok(Self::on_disk(root, entry, Some(manifest)));
                }
                Err(cause) if belongs => {
                    return Err(OpenError::new(&root.join(Manifest::FILE), cause));
                }
                _ => _ = alone.get_or_insert((root, entry)),
            }
        }
        let unnamed = || FileError::Other("its name cannot be used in a story".into());
        let (root, entry) = alone.ok_or_else(|| OpenError::new(path, unnamed()))?;
        Ok(Self::on_disk(root, entry, None))
    }

    fn on_disk(root: &Path, entry: StoryPath, manifest: Option<Manifest>) -> Self {
        let place = root.join(entry.as_str());
        let key = format!("{:016x}", xxh3_64(place.as_os_str().as_encoded_bytes()));
        let mut story = Self::new(Arc::new(Folder::new(root)), entry, key);
        story.root = Some(root.to_owned());
        match manifest {
            Some(manifest) => story.described_by(manifest),
            None => story,
        }
    }

    /// Takes its details and its key from `manifest`, as far as that has them.
    pub fn described_by(mut self, manifest: Manifest) -> Self {
        fn filled(text: &Option<String>) -> Option<&str> {
            text.as_deref().map(str::trim).filter(|text| !text.is_empty())
        }
        self.details = Details {
            title: filled(&manifest.title).map_or(self.details.title, Into::into),
            version: filled(&manifest.version).unwrap_or_default().into(),
            language: filled(&manifest.language).unwrap_or_default().into(),
            single_role: filled(&manifest.solo_mode) == Some("single_role"),
            id: filled(&manifest.id).unwrap_or_default().into(),
            parts: manifest.parts.iter().filter_map(|part| find_part(&*self.files, &part.file).ok()).collect(),
            plugins: manifest.plugins.iter().filter_map(|part| find_part(&*self.files, &part.file).ok()).collect(),
            ..Details::default()
        };
        self.key = filled(&manifest.id).map_or(self.key, key_of_id);
        Self { manifest: Some(Arc::new(manifest)), ..self }
    }

    /// A story that is not on disk.
    pub fn new(files: Arc<dyn Files>, entry: StoryPath, key: String) -> Self {
        let name = entry.file_name();
        let title = name.rsplit_once('.').map_or(name, |(stem, _)| stem).into();
        let details = Details { title, ..Details::default() };
        Self { files, details, entry, manifest: None, root: None, key }
    }

    pub fn compile(&self) -> Result<Arc<Program>, Unreadable> {
        self.compile_with(Build { files: &*self.files, previous: None, highlights: false })
    }

    pub fn compile_with(&self, build: Build) -> Result<Arc<Program>, Unreadable> {
        build.run(&self.entry, self.details.clone()).map(Arc::new)
    }
}

fn is_among_parts(file: &StoryPath) -> bool {
    file.as_str().split_once('/').is_some_and(|(folder, _)| folder == PARTS_FOLDER)
}

/// A part is named from the root, or else from the folder of parts.
fn find_part(files: &dyn Files, written: &str) -> Result<StoryPath, FileError> {
    let existing =
        |written: &str| StoryPath::new(written).and_then(|path| files.probe(&path).map(|()| path));
    existing(written).or_else(|cause| match cause {
        FileError::NotFound => existing(&format!("{PARTS_FOLDER}/{written}")),
        other => Err(other),
    })
}

fn first_source(files: &dyn Files, is_project: bool) -> Option<StoryPath> {
    let sources = files.list().into_iter().filter(|file| file.has_extension("rea"));
    sources.min_by_key(|file| {
        let (name, is_part) = (file.as_str(), is_project && is_among_parts(file));
        (!is_part, name.matches('/').count(), name.to_lowercase())
    })
}

/// A folder name that is safe on every system. The hash keeps apart ids that are alike in all else.
fn key_of_id(id: &str) -> String {
    let safe = id.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').take(40);
    format!("id-{}-{:016x}", safe.collect::<String>().to_lowercase(), xxh3_64(id.as_bytes()))
}

#[cfg(test)]
mod tests {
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
        let [story, moved] = [(); 2].map(|()| Story::open(project(manifest).path()).unwrap());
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
            let story = Story::open(&root.path().join(file)).unwrap();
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
            let error = Story::open(project(manifest).path()).err().unwrap().to_string();
            assert!(error.ends_with(cause), "{error}");
        }
        assert!(Story::open(&project("{").path().join("other/e.rea")).is_ok());
    }
}
