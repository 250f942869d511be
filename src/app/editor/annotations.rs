//! Highlights and problems, kept in place while the text changes under them.

use std::ops::Range;
use std::sync::Arc;

use rea_engine::source::{Highlight, Severity, Span};

use super::mapping::{Mapping, Side};

/// Something to underline and explain.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub span: Span,
    pub severity: Severity,
    pub message: String,
}

/// The spans stay as they were compiled and are mapped when read, so an edit costs the same
/// however many there are.
#[derive(Clone, Default)]
pub struct Annotations {
    highlights: Arc<Vec<(Span, Highlight)>>,
    problems: Arc<Vec<Problem>>,
    since_compiled: Mapping,
}

impl Annotations {
    pub fn new(
        highlights: Vec<(Span, Highlight)>,
        problems: Vec<Problem>,
        since_compiled: Mapping,
    ) -> Self {
        Self { highlights: Arc::new(highlights), problems: Arc::new(problems), since_compiled }
    }

    pub fn follow(&mut self, edit: &Mapping) {
        self.since_compiled = self.since_compiled.then(edit);
    }

    /// The highlights that reach into `range`, in order.
    pub fn highlights(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, Highlight)> {
        let ends_before = |span| self.place(span, Side::After).end <= range.start;
        let first = self.highlights.partition_point(|&(span, _)| ends_before(span));
        self.highlights[first..]
            .iter()
            .map(|&(span, highlight)| (self.place(span, growth(highlight)), highlight))
            .take_while(move |(place, _)| place.start < range.end)
            .filter(move |(place, _)| !place.is_empty() && place.end > range.start)
    }

    /// The problems that touch `range`, and where they are now.
    pub fn problems(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, &Problem)> {
        self.problems
            .iter()
            .map(|problem| (self.place(problem.span, Side::Before), problem))
            .filter(move |(place, _)| place.start <= range.end && place.end >= range.start)
    }

    fn place(&self, span: Span, end_side: Side) -> Range<usize> {
        let span = span.range();
        let start = self.since_compiled.map(span.start, Side::After);
        start..self.since_compiled.map(span.end, end_side).max(start)
    }
}

/// Text typed at the end of a name or heading extends its highlight. Punctuation's never grows.
fn growth(highlight: Highlight) -> Side {
    match highlight {
        Highlight::Punctuation | Highlight::Flow => Side::Before,
        _ => Side::After,
    }
}
