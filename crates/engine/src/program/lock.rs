use ecow::EcoString;
use icu::casemap::CaseMapper;
use rustc_hash::FxHashSet;

use super::{Address, Card, FileId, Name, Offset, Position, Program, Requirement, Section};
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
    /// Whether its body is an attribute, which packing leaves as it is.
    pub is_inline: bool,
    pub tag: Span,
    pub body: Span,
    /// The instructions that push whether its condition holds.
    pub condition: Option<std::ops::Range<Offset>>,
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

    pub fn position(&self, at: Address) -> Position {
        let span = self.section(at).chunk.spans.get(at.offset as usize);
        Position { section: at.section, byte: span.map_or(0, |span| span.start) }
    }

    /// Whether every way to `place` leads through a lock that `is_shut`, which is given each lock
    /// with its section. A file that `is_at_hand` needs no way to it.
    pub fn is_behind_lock(
        &self,
        place: Position,
        is_at_hand: impl Fn(FileId) -> bool,
        mut is_shut: impl FnMut(u32, &Lock) -> bool,
    ) -> bool {
        if !self.has_locks {
            return false;
        }
        let (mut waiting, mut seen) = (vec![place], FxHashSet::default());
        while let Some(Position { section, byte }) = waiting.pop() {
            let Section { chunk, file, .. } = &self.sections[section as usize];
            let mut around =
                chunk.locks.iter().filter(|it| it.body.range().contains(&(byte as usize)));
            if around.any(|lock| is_shut(section, lock)) || !seen.insert(*file) {
                continue;
            }
            if self.file(*file).entrances.is_empty() || is_at_hand(*file) {
                return false;
            }
            waiting.extend(&self.file(*file).entrances);
        }
        true
    }

    /// Whether a package shows `place` before any lock has had its answer.
    pub fn is_known_at_first(&self, place: Position) -> bool {
        let first = self.section(self.start).file;
        !self.is_behind_lock(place, |file| file == first, |_, lock| lock.asks())
    }

    /// What the reader is told before the story starts.
    pub fn requirements(&self) -> Vec<Requirement> {
        let all = self.catalog.requirements.iter();
        all.filter(|(_, place)| self.is_known_at_first(*place)).map(|(it, _)| it.clone()).collect()
    }

    /// The roles that a reader may take, which is done before the story starts.
    pub fn roles(&self) -> impl Iterator<Item = &Card> {
        let roles = self.catalog.cards.values().filter(|card| card.it.kind == "role");
        roles.filter(|card| self.is_known_at_first(card.position())).map(|card| &*card.it)
    }

    /// Whether a jump from `from` to `to` could be refused.
    pub fn may_be_locked(&self, from: Address, to: Address) -> bool {
        let is_outside = |section, lock: &Lock| {
            section != from.section || !(lock.start..lock.end).contains(&from.offset)
        };
        self.is_behind_lock(self.position(to), |file| file == self.section(from).file, is_outside)
    }

    /// Notes the places that name each file, since locks around them may keep it from a reader.
    pub(super) fn find_entrances(&mut self) {
        self.has_locks = self.sections.iter().any(|section| !section.chunk.locks.is_empty());
        let roots = self.details.open_parts().chain(&self.details.extensions);
        let roots = Vec::from_iter(roots.filter_map(|path| self.file_id(path)));
        for (section, placed) in (0..).zip(self.sections.iter().filter(|_| self.has_locks)) {
            for (span, written) in placed.chunk.sources_named() {
                let named = self.files[placed.file.0 as usize].includes.get(written).copied();
                let is_root =
                    |id: &FileId| id.0 == 0 || roots.contains(id) || self.plugins.contains(id);
                if let Some(id) = named.filter(|id| !is_root(id)) {
                    self.files[id.0 as usize]
                        .entrances
                        .push(Position { section, byte: span.start });
                }
            }
        }
    }

    /// The locks whose bodies hold the instruction at `at`, outermost first.
    pub fn locks_around(&self, at: Address) -> impl Iterator<Item = &Lock> {
        let locks = self.section(at).chunk.locks.iter();
        locks.filter(move |lock| (lock.start..lock.end).contains(&at.offset))
    }
}
