//! The locks file: what a host needs to open a package's hard locks. See `docs/formats.md`.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};
use zip::ZipArchive;

use super::cipher::{Entropy, random};
use super::parcel::{
    self, Claim, Hash, LARGEST_INDEX, LARGEST_PARCEL, Ticket, Tickets, write_archive,
};
use crate::source::{FileError, Files, StoryPath, read_limited};
use crate::story::format::{Format, FormatFault};

const FORMAT: Format = Format { name: Some("rea-locks"), version: 1, in_words: "a locks file" };
const INDEX: &str = "index.json";

#[derive(Serialize, Deserialize)]
struct Index {
    /// For each lock, one for each answer.
    #[serde(default)]
    verifiers: BTreeMap<String, Vec<Hash>>,
}

struct HardLock {
    ticket: Ticket,
    verifiers: Vec<Hash>,
    parcel: Arc<[u8]>,
}

/// A package's hard locks, by their sealed names.
#[derive(Default)]
pub struct HardLocks(BTreeMap<String, HardLock>);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum LocksFault {
    #[error(transparent)]
    Unreadable(#[from] FileError),
    #[error("it is damaged, or is not a locks file; pack the story again")]
    Damaged,
    #[error("it was written by a newer version of Rea Studio")]
    Newer,
    #[error("it was not packed together with this package; pack the story again to get a pair")]
    OtherPackage,
}

impl HardLocks {
    pub const EXTENSION: &str = "locks";

    /// Where packing puts the locks file of `package`.
    pub fn path_beside(package: &Path) -> PathBuf {
        package.with_added_extension(Self::EXTENSION)
    }

    /// Whether the package that has these `files` needs a locks file.
    pub fn are_in(files: &dyn Files) -> bool {
        Tickets::of(files).is_ok_and(|tickets| !tickets.locks.is_empty())
    }

    /// Reads all of a locks file, and checks it against the package that has these `files`.
    pub fn read(file: impl Read + Seek, files: &dyn Files) -> Result<Self, LocksFault> {
        let tickets = Tickets::of(files).map_err(|_| LocksFault::OtherPackage)?;
        let mut archive = ZipArchive::new(file).map_err(|_| LocksFault::Damaged)?;
        let mut read = |name: &str, limit| {
            let bytes = archive.by_name(name).ok().and_then(|it| read_limited(it, limit).ok());
            bytes.ok_or(LocksFault::Damaged)
        };
        let index: Index =
            FORMAT.parse(&read(INDEX, LARGEST_INDEX)?).map_err(|fault| match fault {
                FormatFault::TooNew(_) => LocksFault::Newer,
                _ => LocksFault::Damaged,
            })?;
        // Sealed names are random at each packing, so equal names mean the same packing.
        if !index.verifiers.keys().eq(tickets.locks.keys()) {
            return Err(LocksFault::OtherPackage);
        }
        let mut locks = BTreeMap::new();
        for ((name, verifiers), ticket) in
            index.verifiers.into_iter().zip(tickets.locks.into_values())
        {
            let parcel = read(&parcel_name(&name), ticket.limit())?;
            if Hash::of(&parcel) != ticket.sha256 {
                return Err(LocksFault::Damaged);
            }
            locks.insert(name, HardLock { ticket, verifiers, parcel: parcel.into() });
        }
        Ok(Self(locks))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, lock: &str) -> bool {
        self.0.contains_key(lock)
    }

    /// The lock's parcel, if the claim was made with a right answer. Limiting guesses is up to
    /// the caller.
    pub fn release(&self, claim: &Claim) -> Option<Arc<[u8]>> {
        let lock = self.0.get(&claim.lock)?;
        lock.verifiers.contains(&claim.proof.verifier()).then(|| lock.parcel.clone())
    }

    /// Takes in a lock whose encrypted `files` are to stay out of the package.
    pub(super) fn add(
        &mut self,
        sealed: &str,
        answers: &[EcoString],
        files: &BTreeMap<StoryPath, Vec<u8>>,
        entropy: Entropy,
    ) -> Result<(), String> {
        let files = files.iter().map(|(path, bytes)| (path.as_str(), &bytes[..]));
        let parcel = write_archive(Cursor::new(Vec::new()), files).map_err(|it| it.to_string())?;
        let parcel = parcel.into_inner();
        if parcel.len() > LARGEST_PARCEL {
            return Err(format!("a hard lock holds at most {} MB", LARGEST_PARCEL >> 20));
        }
        let salt = hex::encode(random::<16>(entropy)?);
        let ticket = Ticket { salt, size: parcel.len(), sha256: Hash::of(&parcel) };
        let verifiers = answers.iter().map(|answer| ticket.proof(answer).verifier()).collect();
        self.0.insert(sealed.into(), HardLock { ticket, verifiers, parcel: parcel.into() });
        Ok(())
    }

    pub(super) fn tickets(&self) -> Tickets {
        let locks = self.0.iter().map(|(name, lock)| (name.clone(), lock.ticket.clone()));
        Tickets { format_version: parcel::FORMAT.version, locks: locks.collect() }
    }

    pub fn write(&self, file: impl Write + Seek) -> io::Result<()> {
        let verifiers = self.0.iter().map(|(name, lock)| (name.clone(), lock.verifiers.clone()));
        let index = serde_json::to_vec(&FORMAT.labelled(Index { verifiers: verifiers.collect() }))?;
        let parcels: Vec<_> =
            self.0.iter().map(|(name, it)| (parcel_name(name), &it.parcel)).collect();
        let parcels = parcels.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]));
        let files = [(INDEX, &index[..])].into_iter().chain(parcels);
        write_archive(file, files)?.flush()
    }
}

fn parcel_name(sealed: &str) -> String {
    format!("{sealed}.zip")
}
