//! How one transcript differs from another.

use std::fmt;
use std::time::Duration;

use similar::{ChangeTag, TextDiff};

/// How many unchanged lines are shown on each side of a change.
const CONTEXT: usize = 2;
/// After this long, a rougher answer will do.
const TIMEOUT: Duration = Duration::from_secs(2);

/// One line of a comparison.
#[derive(Clone, Debug, PartialEq)]
pub enum Difference {
    Same(String),
    Lost(String),
    New(String),
    /// Stands for unchanged lines between two changes.
    Gap,
}

/// Empty if the two are the same.
pub fn differences(before: &str, now: &str) -> Vec<Difference> {
    let (before, now) = (format!("{before}\n"), format!("{now}\n"));
    let diff = TextDiff::configure().timeout(TIMEOUT).diff_lines(before.as_str(), now.as_str());
    let mut lines = Vec::new();
    for group in diff.grouped_ops(CONTEXT) {
        lines.extend((!lines.is_empty()).then_some(Difference::Gap));
        lines.extend(group.iter().flat_map(|op| diff.iter_changes(op)).map(|change| {
            let line = change.value().trim_end().to_owned();
            match change.tag() {
                ChangeTag::Equal => Difference::Same(line),
                ChangeTag::Delete => Difference::Lost(line),
                ChangeTag::Insert => Difference::New(line),
            }
        }));
    }
    lines
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Same(line) => write!(f, "  {line}"),
            Self::Lost(line) => write!(f, "- {line}"),
            Self::New(line) => write!(f, "+ {line}"),
            Self::Gap => f.write_str("  …"),
        }
    }
}
