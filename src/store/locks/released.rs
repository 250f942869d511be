//! The parcels that hosts have released to this reader, and their copies in the data folder.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use super::HardLocks;
use super::parcel::{Claim, Hash, LARGEST_PARCEL, Parcel, Ticket, Tickets};
use crate::source::{FileError, Files, StoryPath, read_limited};
use crate::store::write_atomically;

const FOLDER: &str = "locks";

pub struct Released {
    tickets: Arc<BTreeMap<String, Ticket>>,
    /// On a host, which has no one to ask.
    held: OnceLock<Arc<HardLocks>>,
    parcels: RwLock<BTreeMap<String, Parcel>>,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot keep what the lock held in {}: {cause}", path.display())]
pub struct KeepError {
    path: PathBuf,
    cause: io::Error,
}

impl Released {
    pub(super) fn new(files: &dyn Files) -> Self {
        let (held, parcels) = Default::default();
        Self { tickets: Tickets::of(files).locks.into(), held, parcels }
    }

    /// For the same story, with nothing released yet.
    pub(super) fn fresh(&self) -> Self {
        Self { tickets: self.tickets.clone(), held: self.held.clone(), parcels: RwLock::default() }
    }

    /// From now on a right answer takes its parcel straight from `locks`, without any limit.
    pub fn hold(&self, locks: Arc<HardLocks>) {
        _ = self.held.set(locks);
    }

    pub(super) fn draw_on_held(&self, sealed: &str, folded_answer: &str) {
        let release = || self.held.get()?.release(&self.claim(sealed, folded_answer)?);
        if let Some(parcel) = release().and_then(Parcel::new) {
            self.insert(sealed, parcel);
        }
    }

    fn insert(&self, sealed: &str, parcel: Parcel) {
        self.parcels.write().unwrap_or_else(PoisonError::into_inner).insert(sealed.into(), parcel);
    }

    /// Each with its lock's sealed name.
    pub fn all(&self) -> impl Iterator<Item = (String, Arc<[u8]>)> + use<> {
        self.parcels().into_iter().map(|(sealed, parcel)| (sealed, parcel.bytes))
    }

    fn parcels(&self) -> BTreeMap<String, Parcel> {
        self.parcels.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Whether `sealed` is a hard lock whose parcel has yet to come.
    pub fn lacks(&self, sealed: &str) -> bool {
        self.tickets.contains_key(sealed)
            && !self.parcels.read().unwrap_or_else(PoisonError::into_inner).contains_key(sealed)
    }

    /// What to send a host for an answer, if `sealed` is a hard lock.
    pub fn claim(&self, sealed: &str, folded_answer: &str) -> Option<Claim> {
        Some(Claim { lock: sealed.into(), proof: self.tickets.get(sealed)?.proof(folded_answer) })
    }

    /// How many bytes a host may send for `sealed`.
    pub fn size(&self, sealed: &str) -> usize {
        self.tickets.get(sealed).map_or(0, |ticket| ticket.size.min(LARGEST_PARCEL))
    }

    /// Returns whether `bytes` are the parcel that the package was packed with.
    pub fn accept(&self, sealed: &str, bytes: Arc<[u8]>) -> bool {
        let is_genuine = self.tickets.get(sealed).is_some_and(|it| it.sha256 == Hash::of(&bytes));
        is_genuine && Parcel::new(bytes).map(|parcel| self.insert(sealed, parcel)).is_some()
    }

    pub(super) fn read(
        &self,
        path: &StoryPath,
        limit: usize,
    ) -> Option<Result<Vec<u8>, FileError>> {
        self.parcels().values().find_map(|parcel| parcel.read(path, limit))
    }

    /// Takes in the parcels that were kept. One that is damaged is asked of a host again.
    pub fn recall(&self, data_folder: &Path) {
        for (sealed, ticket) in &*self.tickets {
            if let Some(bytes) = kept(data_folder, ticket) {
                self.accept(sealed, bytes.into());
            }
        }
    }

    /// Writes the parcels as they came, so that saves open without a host.
    pub fn keep(&self, data_folder: &Path) -> Result<(), KeepError> {
        for (sealed, parcel) in self.all() {
            let Some(ticket) = self.tickets.get(&sealed) else { continue };
            if kept(data_folder, ticket).is_none_or(|bytes| *bytes != *parcel) {
                let path = kept_path(data_folder, ticket);
                fs::create_dir_all(data_folder.join(FOLDER))
                    .and_then(|()| write_atomically(&path, &parcel))
                    .map_err(|cause| KeepError { path, cause })?;
            }
        }
        Ok(())
    }
}

/// Named by its hash, so that it is found wherever the package has moved.
fn kept_path(data_folder: &Path, ticket: &Ticket) -> PathBuf {
    data_folder.join(FOLDER).join(format!("{}.zip", String::from(ticket.sha256)))
}

fn kept(data_folder: &Path, ticket: &Ticket) -> Option<Vec<u8>> {
    let file = File::open(kept_path(data_folder, ticket)).ok()?;
    read_limited(file, ticket.size.min(LARGEST_PARCEL)).ok()
}
