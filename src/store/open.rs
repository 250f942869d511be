//! Finds the story that a path means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::folder::{Folder, entries};
use super::layout::{self, PART_FOLDERS, find_listed, is_among};
use super::manifest::{Listed, Manifest};
use super::package::{Package, is_package};
use super::presets;
use super::relocated::Relocated;
use super::story::Story;
use crate::lang::{is_loreline, is_source, is_translation};
use crate::program::Details;
use crate::source::{FileError, Files, StoryPath};

/// How many folders above a source file's own its project may start.
const PROJECT_DEPTH: usize = 3;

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

    /// `home` is the folder or package that holds `files`.
    fn in_manifest(home: &Path, files: &dyn Files, cause: FileError) -> Self {
        Self::new(&home.join(Manifest::locate(files).unwrap_or(Manifest::FILE)), cause)
    }
}

impl Story {
    /// `path` is a package, a folder, or a source file, which may lie in a project.
    pub fn open(path: &Path) -> Result<Self, OpenError> {
        let real = path.canonicalize().map_err(|cause| OpenError::new(path, cause.into()))?;
        let story = if real.is_dir() {
            Self::open_folder(path, &real)
        } else if is_package(path) {
            Self::open_package(path, &real)
        } else {
            Self::open_file(path, &real)
        };
        Ok(Self { path: Some(real), ..story? })
    }

    /// A class module to run by itself. It can import only from its own folder and those inside.
    pub fn open_program(path: &Path) -> Result<Self, OpenError> {
        let refused = |cause| OpenError::new(path, cause);
        let real = path.canonicalize().map_err(|cause| refused(cause.into()))?;
        let name = StoryPath::new(&real.file_name().unwrap_or_default().to_string_lossy());
        let mut story = Self::on_disk(real.parent().unwrap_or(&real), name.map_err(refused)?);
        story.details.runs_alone = true;
        Ok(story)
    }

    /// A project that is part of the program.
    pub fn built_in(name: &str, files: Arc<dyn Files>) -> Result<Self, OpenError> {
        let home = Path::new(name);
        let manifest =
            Manifest::read(&*files).map_err(|it| OpenError::in_manifest(home, &*files, it))?;
        let entry = start(home, &*files, manifest.as_ref())?;
        Self::new(files, entry, key_of_place(home)).described_by(manifest, home)
    }

    fn open_package(path: &Path, file: &Path) -> Result<Self, OpenError> {
        let refused = |cause| OpenError::new(path, cause);
        let mut package = Package::open(file).map_err(refused)?;
        let manifest =
            Manifest::read(&package).map_err(|it| OpenError::in_manifest(path, &package, it))?;
        package.authenticate(manifest.as_ref()).map_err(refused)?;
        let package = Arc::new(package);
        let entry = start(path, &*package, manifest.as_ref())?;
        let story = Self::new(package.clone(), entry, key_of_place(file));
        Self { package: Some(package), ..story }.described_by(manifest, path)
    }

    fn open_folder(path: &Path, root: &Path) -> Result<Self, OpenError> {
        let (path, root) = match &entries(root).take(2).collect::<Vec<_>>()[..] {
            [wrapper] if wrapper.file_type().is_ok_and(|kind| kind.is_dir()) => {
                (path.join(wrapper.file_name()), wrapper.path())
            }
            _ => (path.to_owned(), root.to_owned()),
        };
        let folder = Folder::new(&root);
        let manifest =
            Manifest::read(&folder).map_err(|it| OpenError::in_manifest(&path, &folder, it))?;
        let entry = start(&path, &folder, manifest.as_ref())?;
        Self::on_disk(&root, entry).described_by(manifest, &path)
    }

    /// It opens even if the manifest lists a file that is missing, so that it can be mended.
    fn open_file(path: &Path, file: &Path) -> Result<Self, OpenError> {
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
                    return Self::on_disk(root, entry).described_by(Some(manifest), root);
                }
                Err(cause) if belongs => return Err(OpenError::in_manifest(root, &folder, cause)),
                _ => _ = alone.get_or_insert((root, entry)),
            }
        }
        let unnamed = || FileError::Other("its name cannot be used in a story".into());
        let (root, entry) = alone.ok_or_else(|| OpenError::new(path, unnamed()))?;
        Ok(Self::on_disk(root, entry))
    }

    fn on_disk(root: &Path, entry: StoryPath) -> Self {
        let key = key_of_place(&root.join(entry.as_str()));
        Self { root: Some(root.to_owned()), ..Self::new(Arc::new(Folder::new(root)), entry, key) }
    }

    /// Takes its details and its key from `manifest`, as far as that has them.
    fn described_by(mut self, manifest: Option<Manifest>, home: &Path) -> Result<Self, OpenError> {
        fn filled(text: &Option<String>) -> Option<&str> {
            text.as_deref().map(str::trim).filter(|text| !text.is_empty())
        }
        let Some(manifest) = manifest else { return Ok(self) };
        let files = &*self.files;
        let find = |listed: &Listed| find_listed(files, &listed.file).ok();
        // One that is missing keeps its number, and with it those of the rest.
        let asset = |it: &Listed| find(it).as_ref().map_or(&*it.file, StoryPath::as_str).into();
        self.details = Details {
            title: filled(&manifest.title).map_or(self.details.title, Into::into),
            version: filled(&manifest.version).unwrap_or_default().into(),
            language: filled(&manifest.language).unwrap_or_default().into(),
            right_to_left: filled(&manifest.direction) == Some("rtl"),
            translation: self.details.translation,
            single_role: filled(&manifest.solo_mode) == Some("single_role"),
            runs_alone: false,
            id: filled(&manifest.id).unwrap_or_default().into(),
            parts: manifest.parts.iter().filter_map(find).collect(),
            plugins: manifest.plugins.iter().filter_map(find).collect(),
            assets: manifest.assets.iter().map(asset).collect(),
            endpoints: manifest.allowed_urls.iter().flatten().map(Into::into).collect(),
            presets: presets::read(files)
                .map_err(|cause| OpenError::new(&home.join(Manifest::OLDER_FILE), cause))?,
        };
        self.key = filled(&manifest.id).map_or(self.key, key_of_id);
        if manifest.relocated {
            self.files = Arc::new(Relocated(self.files));
        }
        Ok(Self { manifest: Some(Arc::new(manifest)), ..self })
    }

    /// The story from its first part, whichever of its project's files was opened.
    pub fn whole(self) -> Result<Self, OpenError> {
        match (&self.root, self.manifest.as_deref()) {
            (Some(root), Some(manifest)) => {
                let first = first_part(root, &*self.files, manifest)?;
                Ok(Self { entry: first.unwrap_or(self.entry), ..self })
            }
            _ => Ok(self),
        }
    }

    /// The story from the same file, as its folder's manifest and presets now describe it.
    pub fn reread(&self) -> Result<Self, OpenError> {
        let Some(root) = &self.root else { return Ok(self.clone()) };
        let story = Self { path: self.path.clone(), ..Self::on_disk(root, self.entry.clone()) };
        let files = &*story.files;
        let manifest =
            Manifest::read(files).map_err(|it| OpenError::in_manifest(root, files, it))?;
        story.described_by(manifest, root)
    }

    /// Checks what opening leaves for later: a package's large files, or a source file's project.
    pub fn verify_all(&self) -> Result<(), OpenError> {
        match (&self.package, &self.path) {
            (Some(package), Some(path)) => {
                package.verify_all().map_err(|cause| OpenError::new(path, cause))
            }
            _ => self.clone().whole().map(drop),
        }
    }
}

/// The manifest's first part, or else the first source file.
fn start(
    home: &Path,
    files: &dyn Files,
    manifest: Option<&Manifest>,
) -> Result<StoryPath, OpenError> {
    let part = manifest.map(|manifest| first_part(home, files, manifest)).transpose()?.flatten();
    part.or_else(|| first_source(files, manifest.is_some())).ok_or_else(|| {
        OpenError::new(home, FileError::Other("there is no .rea or .lor file in it".into()))
    })
}

/// Fails unless all parts and plugins are there.
fn first_part(
    home: &Path,
    files: &dyn Files,
    manifest: &Manifest,
) -> Result<Option<StoryPath>, OpenError> {
    let find_all = |kind: &str, listed: &[Listed]| -> Result<Vec<_>, _> {
        let find = |Listed { file, .. }: &Listed| {
            find_listed(files, file).map_err(|cause| {
                let cause = format!("cannot read the {kind} `{file}`: {cause}");
                OpenError::in_manifest(home, files, FileError::Other(cause))
            })
        };
        listed.iter().map(find).collect()
    };
    let parts = find_all("part", &manifest.parts)?;
    find_all("plugin", &manifest.plugins)?;
    Ok(parts.into_iter().next())
}

fn first_source(files: &dyn Files, is_project: bool) -> Option<StoryPath> {
    let sources = files.list().into_iter().filter(is_source);
    sources.min_by_key(|file| {
        let (name, is_part) = (file.as_str(), is_project && is_among(file, PART_FOLDERS));
        (
            !is_part,
            is_loreline(file),
            is_translation(file),
            name.matches('/').count(),
            layout::fold(name),
        )
    })
}

fn key_of_place(place: &Path) -> String {
    format!("{:016x}", xxh3_64(place.as_os_str().as_encoded_bytes()))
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
