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

pub use cipher::Entropy;
use cipher::{Envelope, Key};
pub use hard::{HardLocks, LocksFault};
pub use parcel::{Claim, Ticket};
pub use released::Released;
pub use seal::{Sealed, seal};
use serde::{Deserialize, Serialize};

use super::format::{FormatFault, from_deep_json};
use crate::lang::Unreadable;
use crate::program::{Program, SEAL_MARKER_START, fold_answer, seal_marker};
use crate::source::{FileError, Files, MediaReader, Slice, StoryPath, limits};

/// A locked file is decrypted in memory.
const LARGEST_LOCKED_FILE: usize = 512 << 20;

/// Why a lock stays shut.
#[derive(Debug, thiserror::Error)]
pub enum UnlockError {
    #[error("that answer does not open the lock")]
    WrongAnswer,
    #[error("the locked text cannot be read: {0}")]
    Envelope(#[from] FormatFault),
    #[error(transparent)]
    Text(#[from] Unreadable),
    /// No host judged the answer to a hard lock, for this reason.
    #[error("{0}")]
    NotTried(String),
}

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
    /// The envelopes that `splice` could not read, each with the reason.
    unreadable: RwLock<BTreeMap<String, FormatFault>>,
}

impl Vault {
    pub fn new(files: Arc<dyn Files>) -> Self {
        let released = Released::new(&*files);
        Self { files, released, opened: RwLock::default(), unreadable: RwLock::default() }
    }

    /// A file under `locks/`, from the package or from a parcel.
    fn stored(&self, path: &StoryPath, limit: usize) -> Result<Vec<u8>, FileError> {
        self.released.read(path, limit).unwrap_or_else(|| self.files.read(path, limit))
    }

    /// Over the same files, with nothing open.
    pub fn fresh(&self) -> Self {
        let files = self.files.clone();
        let released = self.released.fresh();
        Self { files, released, opened: RwLock::default(), unreadable: RwLock::default() }
    }

    /// Deriving the key from an answer is slow on purpose, to hinder guessing.
    pub fn unlock(&self, sealed: &str, folded_answer: Option<&str>) -> Result<(), UnlockError> {
        if let Some(answer) = folded_answer {
            self.released.draw_on_held(sealed, answer);
        }
        let json = envelope_path(sealed).and_then(|it| self.stored(&it, 2 * limits::SOURCE_BYTES));
        let json = json.map_err(|cause| match &self.released.fault {
            // A hard lock's envelope is released only for a right answer.
            _ if self.released.lacks(sealed) => UnlockError::WrongAnswer,
            Some(fault) => fault.clone().into(),
            None => FormatFault::Damaged(format!("locks/{sealed}.json: {cause}")).into(),
        })?;
        let (key, content) = cipher::FORMAT.parse::<Envelope>(&json)?.open(folded_answer)?;
        let opened = Arc::new((key, from_deep_json(&content)?));
        self.opened.write().unwrap_or_else(PoisonError::into_inner).insert(sealed.into(), opened);
        Ok(())
    }

    /// Fails if `program` lacks the text of a lock that needs no answer, which no reader would
    /// otherwise find out.
    pub fn check_conditional_locks(&self, program: &Program) -> Result<(), Unreadable> {
        for (sealed, fault) in &*self.unreadable.read().unwrap_or_else(PoisonError::into_inner) {
            let asks = program.locks().any(|(.., lock)| lock.sealed.as_deref() == Some(sealed));
            if !asks
                && let Ok(path) = envelope_path(sealed)
                && self.files.probe(&path).is_ok()
            {
                return Err(Unreadable { path, cause: FileError::Other(fault.to_string()) });
            }
        }
        Ok(())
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
        let sealed = self.stored(&stored, LARGEST_LOCKED_FILE);
        Some(sealed.and_then(|sealed| key.decrypt(&sealed).ok_or_else(damaged)))
    }

    /// Puts back each body that is open, or needs no answer. Each goes back once at most.
    fn splice(&self, mut text: String, limit: usize) -> Result<String, FileError> {
        let (mut from, mut done) = (0, Vec::new());
        while let Some(start) = text.slice(from..).find(SEAL_MARKER_START).map(|at| from + at) {
            from = start + SEAL_MARKER_START.len();
            let sealed: String =
                text.slice(from..).chars().take(64).take_while(char::is_ascii_hexdigit).collect();
            let marker = seal_marker(&sealed);
            if !text.slice(start..).starts_with(&marker) || done.contains(&sealed) {
                continue;
            }
            if !self.opened().contains_key(&sealed)
                && let Err(UnlockError::Envelope(fault)) = self.unlock(&sealed, None)
            {
                let mut unreadable =
                    self.unreadable.write().unwrap_or_else(PoisonError::into_inner);
                unreadable.insert(sealed.clone(), fault);
            }
            if let Some(lock) = self.opened().remove(&sealed) {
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
            let candidates = [StoryPath::new(written)].into_iter().chain(beside).flatten();
            let opened = self.opened();
            let locked = || opened.values().flat_map(|lock| lock.1.files.keys());
            let mut names = candidates.map(|it| fold_answer(it.as_str()));
            let found = names.find_map(|name| locked().find(|it| fold_answer(it.as_str()) == name));
            found.cloned().ok_or(cause)
        })
    }
}
