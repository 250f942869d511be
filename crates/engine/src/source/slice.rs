//! Slicing text without cutting a character in two. `clippy::string_slice` forbids the other way.

use std::ops::{Bound, RangeBounds};

pub trait Slice {
    /// The text in a range of bytes. A bound inside a character is a fault, which tests and fuzzing
    /// stop at. For a user it moves back to that character's start, so that nothing is lost.
    fn slice(&self, bytes: impl RangeBounds<usize>) -> &str;
}

impl Slice for str {
    #[inline]
    #[track_caller]
    fn slice(&self, bytes: impl RangeBounds<usize>) -> &str {
        let start = match bytes.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match bytes.end_bound() {
            Bound::Included(last) => last.saturating_add(1),
            Bound::Excluded(end) => *end,
            Bound::Unbounded => self.len(),
        };
        let exact = self.get(start..end);
        debug_assert!(
            exact.is_some(),
            "{start}..{end} is no slice of {} bytes of text",
            self.len()
        );
        exact.unwrap_or_else(|| nearest(self, start, end))
    }
}

#[cold]
fn nearest(text: &str, start: usize, end: usize) -> &str {
    text.get(text.floor_char_boundary(start)..text.floor_char_boundary(end)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_faulty_range_gives_whole_characters() {
        assert_eq!(
            [(0, 2), (2, 99), (4, 1)].map(|(a, b)| super::nearest("aéb", a, b)),
            ["a", "éb", ""]
        );
    }
}
