//! The parcels that hosts have released to this reader.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use super::HardLocks;
use super::parcel::{Claim, Hash, Parcel, Ticket, Tickets};
use crate::source::{FileError, Files, StoryPath};
use crate::story::format::FormatFault;

/// An exported page reaches no host, and so needs no code for what one sends.
const HAS_HOSTS: bool = !cfg!(target_family = "wasm") || cfg!(feature = "group");

pub struct Released {
    tickets: Arc<BTreeMap<String, Ticket>>,
    /// Why the package's list of hard locks cannot be read.
    pub(super) fault: Option<FormatFault>,
    /// The locks file. Only a host has it, and opens its hard locks without asking anyone.
    held: OnceLock<Arc<HardLocks>>,
    parcels: RwLock<BTreeMap<String, Parcel>>,
}

impl Released {
    pub(super) fn new(files: &dyn Files) -> Self {
        let tickets = Tickets::of(files);
        let fault = tickets.as_ref().err().cloned();
        let tickets = tickets.unwrap_or_default().locks.into();
        Self { tickets, fault, held: OnceLock::new(), parcels: RwLock::default() }
    }

    /// For the same story, with nothing released yet.
    pub(super) fn fresh(&self) -> Self {
        Self {
            tickets: self.tickets.clone(),
            fault: self.fault.clone(),
            held: self.held.clone(),
            parcels: RwLock::default(),
        }
    }

    /// From now on a right answer takes its parcel straight from `locks`, without any limit.
    pub fn hold(&self, locks: Arc<HardLocks>) {
        _ = self.held.set(locks);
    }

    pub(super) fn draw_on_held(&self, sealed: &str, folded_answer: &str) {
        if !HAS_HOSTS {
            return;
        }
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
        self.tickets.get(sealed).map_or(0, Ticket::limit)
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
        if !HAS_HOSTS {
            return None;
        }
        self.parcels().values().find_map(|parcel| parcel.read(path, limit))
    }

    /// What the package knows of each hard lock, by its sealed name.
    pub fn tickets(&self) -> &BTreeMap<String, Ticket> {
        &self.tickets
    }
}
