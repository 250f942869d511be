//! A `.reast` file, read lazily. No file is given out before it has been checked.

mod directory;
mod entry;
mod names;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek};

use self::entry::ZipEntry;
use super::digest::Hash;
use super::layout::{fold, is_litter};
use super::manifest::Manifest;
use super::signature::{SIGNATURE_FILES, Signature, Signed, parse_hash};
use crate::lang::is_editable;
use crate::source::{FileError, Files, MediaReader, StoryPath};

/// What a ZIP file starts with, as does each entry in it.
pub const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// Opening checks the files up to this size, smallest first, until it has read its allowance.
const SMALL_FILE: u64 = 1 << 20;
const OPENING_ALLOWANCE: u64 = 32 << 20;

pub const TOO_MANY: &str = "it passes the limit of 20,000 entries in a package";
pub const TOO_LARGE: &str = "it passes the limit of 2 GB for an unpacked package";

/// Completes "cannot open PACKAGE: …".
type Refusal = FileError;

fn refuse<T>(cause: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Other(cause.into()))
}

pub struct Package {
    entries: BTreeMap<StoryPath, ZipEntry>,
    /// The real path for each folded one.
    spellings: BTreeMap<String, StoryPath>,
    /// The hashes that each file must have, and who says so.
    promised: BTreeMap<StoryPath, Vec<(Hash, &'static str)>>,
    signature: Signature,
}

impl Package {
    /// Enough to read the manifest, which `authenticate` needs.
    pub(super) fn open(archive: impl Read + Seek + Send + 'static) -> Result<Self, Refusal> {
        let entries = directory::read(archive)?;
        // Reversed, so that the first of several spellings wins, as it does in a folder.
        let spellings = entries.keys().rev().map(|it| (fold(it.as_str()), it.clone())).collect();
        Ok(Self { entries, spellings, promised: BTreeMap::new(), signature: Signature::Unsigned })
    }

    /// Records the hashes that the manifest and the signature promise, and checks every file
    /// against them, except media that would take long to read.
    pub(super) fn authenticate(&mut self, manifest: Option<&Manifest>) -> Result<(), Refusal> {
        for (written, hash) in manifest.iter().flat_map(|it| &it.integrity).flatten() {
            self.hold_to_manifest(written, hash)?;
        }
        self.signature = self.hold_to_signature();
        let (texts, mut others): (Vec<_>, Vec<_>) =
            self.entries.iter().partition(|(path, _)| is_editable(path) || is_manifest(path));
        others.sort_by_key(|(_, entry)| entry.size);
        let mut total = 0;
        let small = others.into_iter().take_while(|(_, entry)| {
            total += entry.size;
            entry.size <= SMALL_FILE && total <= OPENING_ALLOWANCE
        });
        self.verify_each(texts.into_iter().chain(small))
    }

    fn hold_to_manifest(&mut self, written: &str, hash: &str) -> Result<(), Refusal> {
        let path = StoryPath::new(written);
        if path.as_ref().is_ok_and(|path| is_litter(path.as_str())) {
            return Ok(());
        }
        let Ok(path) = path.and_then(|path| self.find(&path)) else {
            return refuse(format!("`{written}` has an integrity hash, but is not in the package"));
        };
        let Some(hash) = parse_hash(hash) else {
            return refuse(format!("the integrity hash of `{written}` is not a SHA-256 hash"));
        };
        // No file can hold its own hash.
        if Manifest::locate(self) != Some(&fold(path.as_str())) {
            self.promised.entry(path).or_default().push((hash, "integrity hash"));
        }
        Ok(())
    }

    fn hold_to_signature(&mut self) -> Signature {
        let own = SIGNATURE_FILES.iter().filter_map(|name| self.spellings.get(&fold(name)));
        let own: BTreeSet<_> = own.cloned().collect();
        if own.is_empty() {
            return Signature::Unsigned;
        }
        let Some(Signed { fingerprint, hashes }) = Signed::read(self) else {
            return Signature::Unverified;
        };
        let listed = hashes.iter().filter(|(path, _)| !is_litter(path.as_str()));
        let listed = listed.map(|(path, hash)| Some((self.find(path).ok()?, *hash)));
        let covers_all = |listed: &BTreeMap<_, _>| {
            self.entries.keys().all(|path| listed.contains_key(path) || own.contains(path))
        };
        let Some(listed) = listed.collect::<Option<_>>().filter(covers_all) else {
            return Signature::Unverified;
        };
        for (path, hash) in listed {
            self.promised.entry(path).or_default().push((hash, "signed hash"));
        }
        Signature::Verified { fingerprint }
    }

    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    pub fn verify_all(&self) -> Result<(), Refusal> {
        self.verify_each(self.entries.iter())
    }

    fn verify_each<'a>(
        &self,
        mut files: impl Iterator<Item = (&'a StoryPath, &'a ZipEntry)>,
    ) -> Result<(), Refusal> {
        files.try_for_each(|(path, entry)| {
            self.verify(path, entry).or_else(|cause| refuse(format!("`{path}`: {cause}")))
        })
    }

    fn verify(&self, path: &StoryPath, entry: &ZipEntry) -> Result<(), FileError> {
        let found = entry.hash().or_else(|cause| refuse(format!("it is damaged: {cause}")))?;
        match self.promised.get(path).into_iter().flatten().find(|(hash, _)| *hash != found) {
            Some((_, promise)) => refuse(format!("it was changed, and fails its {promise}")),
            None => Ok(()),
        }
    }

    fn entry(&self, path: &StoryPath) -> Result<(&StoryPath, &ZipEntry), FileError> {
        let respelt = || self.entries.get_key_value(self.spellings.get(&fold(path.as_str()))?);
        self.entries.get_key_value(path).or_else(respelt).ok_or(FileError::NotFound)
    }
}

fn is_manifest(path: &StoryPath) -> bool {
    [Manifest::FILE, Manifest::OLDER_FILE].iter().any(|it| it.eq_ignore_ascii_case(path.as_str()))
}

impl Files for Package {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        let (path, entry) = self.entry(path)?;
        self.verify(path, entry)?;
        Ok(Box::new(entry.reader()?))
    }

    fn list(&self) -> Vec<StoryPath> {
        self.entries.keys().cloned().collect()
    }

    /// Reads nothing, since compiling asks for every picture and sound.
    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        self.entry(path).map(drop)
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        self.entry(path).map(|(path, _)| path.clone())
    }

    fn read(&self, path: &StoryPath, limit: usize) -> Result<Vec<u8>, FileError> {
        if self.entry(path)?.1.size > limit as u64 {
            return Err(FileError::TooLarge(limit));
        }
        crate::source::read_limited(Files::open(self, path)?, limit)
    }
}
