//! An edit as a value that can be applied and inverted.

use std::ops::Range;

use rea_engine::source::Slice;
use ropey::Rope;

use super::mapping::{Mapping, Patch};
use super::text;

#[derive(Clone, Debug)]
struct Change {
    patch: Patch,
    removed: String,
    inserted: String,
}

/// Replacements made all at once.
#[derive(Clone, Debug)]
pub struct Edit(Vec<Change>);

impl Edit {
    /// The ranges come in order and do not overlap.
    pub fn new<'a>(
        text: &Rope,
        replacements: impl IntoIterator<Item = (Range<usize>, &'a str)>,
    ) -> Self {
        let mut changes: Vec<Change> = Vec::new();
        for (range, inserted) in replacements {
            let old = text::snap_range(text, range);
            let removed = text::slice(text, old.clone()).into_owned();
            let inserted = text::unify_line_ends(inserted).into_owned();
            if removed != inserted {
                let shifted = |last: &Change| last.patch.new.end + old.start - last.patch.old.end;
                let start = changes.last().map_or(old.start, shifted);
                let patch = Patch { old, new: start..start + inserted.len() };
                changes.push(Change { patch, removed, inserted });
            }
        }
        Self(changes)
    }

    /// Turns `text` into `wanted`, leaving alone what they start and end with in common.
    pub fn difference(text: &Rope, wanted: &str) -> Self {
        let (old, new) = (text.to_string(), text::unify_line_ends(wanted));
        let prefix = old.floor_char_boundary(common_length(old.bytes(), new.bytes()));
        let suffix =
            common_length(old.slice(prefix..).bytes().rev(), new.slice(prefix..).bytes().rev());
        let old_end = old.ceil_char_boundary(old.len() - suffix);
        let new_end = new.len() - (old.len() - old_end);
        Self::new(text, [(prefix..old_end, new.slice(prefix..new_end))])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the edit removes the text on both sides of `offset`.
    pub fn engulfs(&self, offset: usize) -> bool {
        self.0.iter().any(|change| change.patch.old.start < offset && offset < change.patch.old.end)
    }

    pub fn inverted(&self) -> Self {
        let invert = |change: &Change| Change {
            patch: Patch { old: change.patch.new.clone(), new: change.patch.old.clone() },
            removed: change.inserted.clone(),
            inserted: change.removed.clone(),
        };
        Self(self.0.iter().map(invert).collect())
    }

    pub fn mapping(&self) -> Mapping {
        self.0.iter().map(|change| change.patch.clone()).collect()
    }

    pub fn apply(&self, text: &mut Rope) {
        for Change { patch, inserted, .. } in self.0.iter().rev() {
            let start = text.byte_to_char(patch.old.start);
            text.remove(start..text.byte_to_char(patch.old.end));
            text.insert(start, inserted);
        }
    }
}

fn common_length(a: impl Iterator<Item = u8>, b: impl Iterator<Item = u8>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}
