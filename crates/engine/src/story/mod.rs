//! A story's files and details wherever they came from, and the formats that carry them.

mod book;
mod bundle;
mod digest;
mod domains;
mod extras;
mod format;
mod json_tree;
pub mod layout;
mod locks;
mod manifest;
mod open;
mod package;
pub mod presets;
mod relocated;
mod save;
mod signature;
mod start;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::book::Book;
pub use self::bundle::Bundle;
pub use self::digest::{Hash, sha256, sha256_in_pieces};
pub use self::extras::ModeratorNotes;
pub use self::format::{Format, FormatFault, from_deep_json};
pub use self::locks::{Claim, Entropy, HardLocks, LocksFault, Sealed, Ticket, UnlockError, seal};
pub use self::manifest::{Author, Listed, Manifest, WRITTEN_REA};
pub use self::open::{OpenError, key_of_place};
use self::package::Package;
pub use self::package::{TOO_LARGE, TOO_MANY, ZIP_MAGIC};
pub use self::relocated::Relocated;
pub use self::save::{Save, SaveFault, SaveUpdate};
pub use self::signature::{AuthorKey, Signature, format_hash};
pub use self::start::{find_start, first_source};
use crate::lang::{Build, Unreadable};
use crate::program::{Details, Language, Program};
use crate::source::{Files, StoryPath};

/// A story's files, before they are compiled.
#[derive(Clone)]
pub struct Story {
    pub files: Arc<dyn Files>,
    /// The file that reading starts in.
    pub entry: StoryPath,
    pub details: Details,
    pub manifest: Option<Arc<Manifest>>,
    /// The folder that its paths start from, if it is neither in memory nor a package.
    pub root: Option<PathBuf>,
    /// The package, folder or file that was opened, in full.
    pub path: Option<PathBuf>,
    pub package: Option<Arc<Package>>,
    /// Names the folder of its saves. Two stories of one title have different keys.
    pub key: String,
}

impl Story {
    /// A story that is not on disk.
    pub fn new(files: Arc<dyn Files>, entry: StoryPath, key: String) -> Self {
        let details = Details { title: entry.stem().into(), ..Details::default() };
        Self { files, details, entry, manifest: None, root: None, path: None, package: None, key }
    }

    /// The story with its lines translated, where it has translations. Only Loreline has.
    pub fn in_language(mut self, tag: &str) -> Self {
        if self.language().traits().has_translations && !tag.is_empty() {
            self.details.language = tag.into();
            self.details.translation = tag.into();
        }
        self
    }

    pub fn language(&self) -> Language {
        Language::of(&self.entry)
    }

    pub fn is_package(&self) -> bool {
        self.package.is_some()
    }

    /// A folder is never signed, since its files are there to be changed.
    pub fn signature(&self) -> Signature {
        self.package.as_ref().map_or(Signature::Unsigned, |package| package.signature().clone())
    }

    pub fn compile(&self) -> Result<Arc<Program>, Unreadable> {
        self.compile_with(Build { files: &*self.files, previous: None, highlights: false })
    }

    pub fn compile_with(&self, build: Build) -> Result<Arc<Program>, Unreadable> {
        build.run(&self.entry, self.details.clone()).map(Arc::new)
    }
}
