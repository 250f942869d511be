//! Makes a story of a set of files: finds its manifest, its details and where it starts.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::layout::find_listed;
use super::manifest::{Listed, Manifest};
use super::package::Package;
use super::relocated::Relocated;
use super::{Story, find_start, presets};
use crate::program::Details;
use crate::source::{FileError, Files, StoryPath};

#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct OpenError {
    pub path: PathBuf,
    pub cause: FileError,
}

impl OpenError {
    pub fn new(path: &Path, cause: FileError) -> Self {
        Self { path: path.to_owned(), cause }
    }

    /// `home` is the folder or package that holds `files`.
    pub fn in_manifest(home: &Path, files: &dyn Files, cause: FileError) -> Self {
        Self::new(&home.join(Manifest::locate(files).unwrap_or(Manifest::FILE)), cause)
    }
}

impl Story {
    /// The project that `files` are. `home` names it in messages, and keys its saves unless it
    /// has an id.
    pub fn from_files(home: &Path, files: Arc<dyn Files>) -> Result<Self, OpenError> {
        let manifest =
            Manifest::read(&*files).map_err(|it| OpenError::in_manifest(home, &*files, it))?;
        let entry = find_start(home, &*files, manifest.as_ref())?;
        Self::new(files, entry, key_of_place(home)).described_by(manifest, home)
    }

    /// The package that `archive` holds, which is read only as far as it is needed. `name` stands
    /// in messages, and `key` is for its saves unless it has an id.
    pub fn from_package(
        name: &Path,
        archive: impl Read + Seek + Send + 'static,
        key: String,
    ) -> Result<Self, OpenError> {
        let refused = |cause| OpenError::new(name, cause);
        let mut package = Package::open(archive).map_err(refused)?;
        let manifest =
            Manifest::read(&package).map_err(|it| OpenError::in_manifest(name, &package, it))?;
        package.authenticate(manifest.as_ref()).map_err(refused)?;
        let package = Arc::new(package);
        let entry = find_start(name, &*package, manifest.as_ref())?;
        let story = Self::new(package.clone(), entry, key);
        Self { package: Some(package), ..story }.described_by(manifest, name)
    }

    /// Takes its details and its key from `manifest`, as far as that has them.
    pub fn described_by(
        mut self,
        manifest: Option<Manifest>,
        home: &Path,
    ) -> Result<Self, OpenError> {
        fn filled(text: &Option<String>) -> Option<&str> {
            text.as_deref().map(str::trim).filter(|text| !text.is_empty())
        }
        let files = &*self.files;
        let (presets, presets_fault) = match presets::read(files) {
            Ok(presets) => (presets, None),
            Err(cause) => (Vec::new(), Some(cause.to_string().into())),
        };
        let Some(manifest) = manifest else {
            return Ok(Self {
                details: Details { presets, presets_fault, ..self.details },
                ..self
            });
        };
        let refused = |cause| OpenError::in_manifest(home, files, cause);
        if let Some(namespace) = manifest.listed("requires").first() {
            let cause = format!(
                "it `requires` the functions of `{namespace}`, which another program supplies"
            );
            return Err(refused(FileError::Other(cause)));
        }
        let find_all = |key| {
            manifest.listed(key).into_iter().filter_map(|it| find_listed(files, it).ok()).collect()
        };
        let find = |listed: &Listed| find_listed(files, &listed.file).ok();
        // A missing asset stays in the list, because stories refer to assets by their position.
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
            extensions: find_all("extensions"),
            locked_parts: find_all("locked"),
            is_gated: manifest.gated,
            notation: manifest.notation().map_err(refused)?,
            presets,
            presets_fault,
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
                Ok(Self { entry: find_start(root, &*self.files, Some(manifest))?, ..self })
            }
            _ => Ok(self),
        }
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

/// The key of a story that has no id.
pub fn key_of_place(place: &Path) -> String {
    format!("{:016x}", xxh3_64(place.as_os_str().as_encoded_bytes()))
}

/// A folder name that is safe on every system. The hash keeps apart ids that are alike in all else.
fn key_of_id(id: &str) -> String {
    let safe = id.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').take(40);
    format!("id-{}-{:016x}", safe.collect::<String>().to_lowercase(), xxh3_64(id.as_bytes()))
}
