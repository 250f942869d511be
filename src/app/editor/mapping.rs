//! Maps offsets in a text to where they are after an edit.

use std::ops::Range;

/// A stretch of the old text, and the stretch of the new text that took its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// Where an offset goes if text is inserted right at it, or replaced around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Before,
    After,
    /// As far into the new text as it was into the old. This may be inside a character.
    Within,
}

/// The effect of any number of edits on offsets, as patches in the order of the text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mapping(Vec<Patch>);

impl FromIterator<Patch> for Mapping {
    fn from_iter<I: IntoIterator<Item = Patch>>(patches: I) -> Self {
        Self(patches.into_iter().collect())
    }
}

impl Mapping {
    pub fn map(&self, offset: usize, side: Side) -> usize {
        let started = self.0.partition_point(|patch| patch.old.start <= offset);
        let Some(Patch { old, new }) = self.0[..started].last() else { return offset };
        if offset > old.end || (offset == old.end && !old.is_empty()) {
            return new.end + (offset - old.end);
        }
        match side {
            Side::After if old.is_empty() || offset > old.start => new.end,
            Side::Before | Side::After => new.start,
            Side::Within => new.end.min(new.start + (offset - old.start)),
        }
    }

    /// The effect of this mapping and then `next`. Patches that touch become one, so a run of
    /// typing stays a single patch.
    pub fn then(&self, next: &Self) -> Self {
        let (mut first, mut second) = (self.0.iter().peekable(), next.0.iter().peekable());
        // The sweep runs over the middle text. These shift its offsets to the old and new texts.
        let (mut to_old, mut to_new) = (0, 0);
        let mut patches = Vec::new();
        loop {
            let starts = [first.peek().map(|p| p.new.start), second.peek().map(|p| p.old.start)];
            let Some(start) = starts.into_iter().flatten().min() else { return Self(patches) };
            let old_start = start.saturating_add_signed(to_old);
            let new_start = start.saturating_add_signed(to_new);
            let mut end = start;
            loop {
                if let Some(patch) = first.next_if(|patch| patch.new.start <= end) {
                    end = end.max(patch.new.end);
                    to_old = patch.old.end as isize - patch.new.end as isize;
                } else if let Some(patch) = second.next_if(|patch| patch.old.start <= end) {
                    end = end.max(patch.old.end);
                    to_new = patch.new.end as isize - patch.old.end as isize;
                } else {
                    break;
                }
            }
            patches.push(Patch {
                old: old_start..end.saturating_add_signed(to_old),
                new: new_start..end.saturating_add_signed(to_new),
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patch(old: Range<usize>, new: Range<usize>) -> Mapping {
        Mapping(vec![Patch { old, new }])
    }

    #[test]
    fn only_places_inside_a_change_depend_on_their_side() {
        let replaced = patch(2..5, 2..9);
        assert_eq!([1, 2, 3, 5, 6].map(|at| replaced.map(at, Side::Before)), [1, 2, 2, 9, 10]);
        assert_eq!([1, 2, 3, 5, 6].map(|at| replaced.map(at, Side::After)), [1, 2, 9, 9, 10]);
        assert_eq!([1, 2, 3, 5, 6].map(|at| replaced.map(at, Side::Within)), [1, 2, 3, 9, 10]);
        let inserted = patch(2..2, 2..4);
        assert_eq!([Side::Before, Side::After].map(|side| inserted.map(2, side)), [2, 4]);
    }

    #[test]
    fn a_run_of_typing_stays_one_patch() {
        let typed = patch(3..3, 3..4).then(&patch(4..4, 4..5)).then(&patch(4..5, 4..4));
        assert_eq!(typed, patch(3..3, 3..4));
    }
}
