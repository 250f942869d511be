//! Locked passages in a package.
//!
//! Packing replaces each lock's body by a marker. `Vault` puts an opened body back in the text,
//! and the story is compiled again, so it reads exactly as its source does. A hard lock is sealed
//! in the same way, but its encrypted files stay with a host, who releases them as a parcel.

mod cipher;
mod hard;
mod parcel;
mod released;
mod seal;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};

use serde::{Deserialize, Serialize};

use cipher::{Envelope, Key};
pub use hard::{HardLocks, LocksError, LocksFault};
pub use parcel::Claim;
pub use released::Released;
pub use seal::{Sealed, seal};

use crate::program::{SEAL_MARKER_START, fold_answer, seal_marker};
use crate::source::{FileError, Files, MediaReader, StoryPath, limits};

/// A locked file is decrypted in memory.
const LARGEST_LOCKED_FILE: usize = 512 << 20;

/// What an envelope holds.
#[derive(Default, Serialize, Deserialize)]
struct Content {
    text: String,
    /// For each file that only this lock uses, the file that holds it encrypted.
    files: BTreeMap<StoryPath, StoryPath>,
}

fn envelope_path(sealed: &str) -> Result<StoryPath, FileError> {
    StoryPath::new(&format!("locks/{sealed}.json"))
}

/// A story's files, with what has been unlocked in its place.
pub struct Vault {
    files: Arc<dyn Files>,
    pub released: Released,
    opened: RwLock<BTreeMap<String, Arc<(Key, Content)>>>,
}

impl Vault {
    pub fn new(files: Arc<dyn Files>) -> Self {
        Self { released: Released::new(&*files), files, opened: RwLock::default() }
    }

    /// A file under `locks/`, from the package or from a parcel.
    fn stored(&self, path: &StoryPath, limit: usize) -> Result<Vec<u8>, FileError> {
        self.released.read(path, limit).unwrap_or_else(|| self.files.read(path, limit))
    }

    /// Over the same files, with nothing open.
    pub fn fresh(&self) -> Self {
        Self {
            files: self.files.clone(),
            released: self.released.fresh(),
            opened: RwLock::default(),
        }
    }

    /// Whether the answer opens it. This takes a moment, on purpose.
    pub fn unlock(&self, sealed: &str, folded_answer: Option<&str>) -> bool {
        if let Some(answer) = folded_answer {
            self.released.draw_on_held(sealed, answer);
        }
        let open = || {
            let json = self.stored(&envelope_path(sealed).ok()?, 2 * limits::SOURCE_BYTES).ok()?;
            let (key, content) =
                serde_json::from_slice::<Envelope>(&json).ok()?.open(folded_answer)?;
            Some(Arc::new((key, serde_json::from_slice(&content).ok()?)))
        };
        let Some(opened) = open() else { return false };
        self.opened.write().unwrap_or_else(PoisonError::into_inner).insert(sealed.into(), opened);
        true
    }

    fn opened(&self) -> BTreeMap<String, Arc<(Key, Content)>> {
        self.opened.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The key and the encrypted file that stand for `path`.
    fn locked_file(&self, path: &StoryPath) -> Option<(Key, StoryPath)> {
        let opened = self.opened.read().unwrap_or_else(PoisonError::into_inner);
        opened.values().find_map(|lock| Some((lock.0.clone(), lock.1.files.get(path)?.clone())))
    }

    fn decrypted(&self, path: &StoryPath) -> Option<Result<Vec<u8>, FileError>> {
        let (key, stored) = self.locked_file(path)?;
        let damaged = || FileError::Other("its locked copy is damaged".into());
        Some(
            self.stored(&stored, LARGEST_LOCKED_FILE)
                .and_then(|sealed| key.decrypt(&sealed).ok_or_else(damaged)),
        )
    }

    /// Puts back each body that is open, or needs no answer. Each goes back once at most.
    fn splice(&self, mut text: String, limit: usize) -> Result<String, FileError> {
        let (mut from, mut done) = (0, Vec::new());
        while let Some(start) = text[from..].find(SEAL_MARKER_START).map(|at| from + at) {
            from = start + SEAL_MARKER_START.len();
            let sealed: String =
                text[from..].chars().take(64).take_while(char::is_ascii_hexdigit).collect();
            let marker = seal_marker(&sealed);
            if !text[start..].starts_with(&marker) || done.contains(&sealed) {
                continue;
            }
            let lock = self
                .opened()
                .remove(&sealed)
                .or_else(|| self.unlock(&sealed, None).then(|| self.opened().remove(&sealed))?);
            if let Some(lock) = lock {
                text.replace_range(start..start + marker.len(), &lock.1.text);
                from = start;
                done.push(sealed);
            }
            if text.len() > limit {
                return Err(FileError::TooLarge(limit));
            }
        }
        Ok(text)
    }
}

impl Files for Vault {
    fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
        match self.decrypted(path) {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes?))),
            None => self.files.open(path),
        }
    }

    fn list(&self) -> Vec<StoryPath> {
        self.files.list()
    }

    fn probe(&self, path: &StoryPath) -> Result<(), FileError> {
        self.locked_file(path).map_or_else(|| self.files.probe(path), |_| Ok(()))
    }

    fn find(&self, path: &StoryPath) -> Result<StoryPath, FileError> {
        self.locked_file(path).map_or_else(|| self.files.find(path), |_| Ok(path.clone()))
    }

    fn on_disk(&self, path: &StoryPath) -> Option<PathBuf> {
        self.files.on_disk(path)
    }

    fn read(&self, path: &StoryPath, limit: usize) -> Result<Vec<u8>, FileError> {
        let bytes = self.decrypted(path).unwrap_or_else(|| self.files.read(path, limit))?;
        if memchr::memmem::find(&bytes, SEAL_MARKER_START.as_bytes()).is_none() {
            return Ok(bytes);
        }
        match String::from_utf8(bytes) {
            Ok(text) => self.splice(text, limit).map(String::into_bytes),
            Err(other) => Ok(other.into_bytes()),
        }
    }

    fn resolve(&self, written: &str, from: &StoryPath) -> Result<StoryPath, FileError> {
        self.files.resolve(written, from).or_else(|cause| {
            // Packing may have moved `from` under `story/`; locked files keep their old paths.
            let before_packing = from.within("story");
            let beside =
                [from].into_iter().chain(&before_packing).map(|from| from.sibling(written));
            let names: Vec<_> = [StoryPath::new(written)]
                .into_iter()
                .chain(beside)
                .flatten()
                .map(|it| fold_answer(it.as_str()))
                .collect();
            let locked: Vec<_> =
                self.opened().values().flat_map(|lock| lock.1.files.keys().cloned()).collect();
            names
                .iter()
                .find_map(|name| {
                    locked.iter().find(|path| fold_answer(path.as_str()) == *name).cloned()
                })
                .ok_or(cause)
        })
    }
}
