use ecow::EcoString;
use icu::casemap::CaseMapper;

use super::{Address, Name, Offset, Program};
use crate::source::{Span, normalize};

/// A `{lock}` block.
#[derive(Clone, Debug)]
pub struct Lock {
    /// Unique in its section.
    pub id: Name,
    /// In source: the `key=` attribute, and its answers, folded.
    pub key: Option<Span>,
    pub answers: Vec<EcoString>,
    pub is_hard: bool,
    /// In a package: the name of its encrypted body, and whether that has yet to be put back.
    pub sealed: Option<EcoString>,
    pub is_shut: bool,
    pub body: Span,
    /// The body's instructions.
    pub start: Offset,
    pub end: Offset,
}

impl Lock {
    pub const MOST_ANSWERS: usize = 100;

    /// The label of the mark at which the lock with this `id` asks for its answer.
    pub fn mark_label(id: &str) -> EcoString {
        ecow::eco_format!("lock {id}")
    }

    /// Whether it opens with an answer, and not just on a condition.
    pub fn asks(&self) -> bool {
        self.key.is_some() || self.sealed.is_some()
    }
}

/// How an answer is compared: trimmed, case-folded and in NFC.
pub fn fold_answer(answer: &str) -> EcoString {
    normalize(&CaseMapper::new().fold_string(&normalize(answer.trim())))
}

pub const SEAL_MARKER_START: &str = "{// sealed ";

/// What stands in a package's source for the body of a lock.
pub fn seal_marker(sealed: &str) -> String {
    format!("{SEAL_MARKER_START}{sealed}}}")
}

impl Program {
    /// Every lock, with its section and the name under which a reading knows it.
    pub fn locks(&self) -> impl Iterator<Item = (u32, Name, &Lock)> {
        (0..).zip(&self.sections).flat_map(move |(index, section)| {
            section.chunk.locks.iter().map(move |lock| (index, self.lock_name(index, lock), lock))
        })
    }

    pub fn lock_name(&self, section: u32, lock: &Lock) -> Name {
        ecow::eco_format!("{} {}", self.sections[section as usize].name, lock.id)
    }

    /// The locks whose bodies hold the instruction at `at`, outermost first.
    pub fn locks_around(&self, at: Address) -> impl Iterator<Item = &Lock> {
        let locks = self.section(at).chunk.locks.iter();
        locks.filter(move |lock| (lock.start..lock.end).contains(&at.offset))
    }
}
