//! Puts what a story writes together into paragraphs.
//!
//! Breaks are only noted, and made when more text comes. That is how a line that prints
//! nothing leaves no trace.

use std::sync::Arc;

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use crate::program::{Paragraph, ParagraphKind, Role, Run, Style, rewrite_runs};

/// A paragraph longer than this ends at its next line break, so that a runaway loop gives
/// pieces that can be laid out one at a time.
const LONG_PARAGRAPH: usize = 64 * 1024;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Writer {
    paragraph: Paragraph,
    length: usize,
    pub line: LineState,
    pub wraps: Vec<Wrap>,
    pub captures: Vec<Capture>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LineState {
    pub kind: ParagraphKind,
    /// The break that is due before any more text.
    pub gap: Gap,
    /// Goes up whenever something is written.
    pub writes: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Gap {
    #[default]
    None,
    Line,
    Paragraph,
}

/// The style and role of everything written until it is taken off.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Wrap {
    style: Style,
    role: Option<Arc<Role>>,
    /// The value of `LineState::writes` when it began, if it has a role of its own.
    role_since: Option<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Capture {
    runs: Vec<Run>,
    outside: LineState,
}

impl Writer {
    /// Returns the paragraph that this text has ended, if any.
    pub fn write(&mut self, text: EcoString) -> Option<Paragraph> {
        let (style, role) =
            self.wraps.last().map(|it| (it.style, it.role.clone())).unwrap_or_default();
        self.write_run(Run { text, style, role })
    }

    pub fn write_run(&mut self, mut run: Run) -> Option<Paragraph> {
        let runs = self.captures.last().map_or(&self.paragraph.runs, |capture| &capture.runs);
        let changes_kind = self.captures.is_empty() && self.paragraph.kind != self.line.kind;
        let starts_line = self.line.gap != Gap::None
            || changes_kind
            || (runs.is_empty() && self.captures.is_empty());
        let is_marker = run.text.is_empty()
            && matches!(run.role.as_deref(), Some(Role::Note(_) | Role::Label(_)));
        if self.line.kind != ParagraphKind::Verbatim {
            let after_space = runs.last().is_some_and(|last| last.text.ends_with(' '));
            let kept = match (starts_line, after_space) {
                (true, _) => run.text.trim_start(),
                (false, true) => run.text.trim_start_matches(' '),
                (false, false) => &run.text,
            };
            if kept.len() < run.text.len() {
                run.text = kept.into();
            }
        }
        if run.text.is_empty()
            && !(is_marker && runs.last().is_none_or(|last| last.role != run.role))
        {
            return None;
        }
        self.line.writes = self.line.writes.wrapping_add(1);
        let gap = std::mem::take(&mut self.line.gap);
        if let Some(capture) = self.captures.last_mut() {
            if gap != Gap::None {
                separate(&mut capture.runs, " ");
            }
            append(&mut capture.runs, run);
            return None;
        }
        let one_line_only = matches!(
            self.line.kind,
            ParagraphKind::Heading { .. } | ParagraphKind::Dialogue { .. }
        );
        let ends = gap == Gap::Paragraph
            || (gap == Gap::Line && (one_line_only || self.length > LONG_PARAGRAPH));
        let finished = if ends || changes_kind { self.finish() } else { None };
        if self.paragraph.runs.is_empty() {
            self.paragraph.kind = self.line.kind.clone();
        } else if gap == Gap::Line {
            separate(&mut self.paragraph.runs, "\n");
        }
        self.length = self.length.saturating_add(run.text.len());
        append(&mut self.paragraph.runs, run);
        finished
    }

    /// Ends the paragraph now, and returns it unless it is empty.
    pub fn finish(&mut self) -> Option<Paragraph> {
        self.length = 0;
        trim_end(&mut self.paragraph.runs);
        self.paragraph.runs.shrink_to_fit();
        (!self.paragraph.runs.is_empty()).then(|| std::mem::take(&mut self.paragraph))
    }

    pub fn is_in_paragraph(&self) -> bool {
        !self.paragraph.runs.is_empty()
    }

    pub fn rewrite(&mut self, role: &Role, text: &str) {
        rewrite_runs(&mut self.paragraph.runs, role, text);
    }

    pub fn wrap(&mut self, style: Style, role: Option<Role>) {
        let outer = self.wraps.last().cloned().unwrap_or_default();
        self.wraps.push(Wrap {
            style: outer.style.with(style),
            role_since: role.is_some().then_some(self.line.writes),
            role: role.map(Arc::new).or(outer.role),
        });
    }

    /// A footnote or label around no text still leaves its marker.
    pub fn unwrap(&mut self) -> Option<Paragraph> {
        let Wrap { style, role, role_since } = self.wraps.pop()?;
        if role_since != Some(self.line.writes) {
            return None;
        }
        self.write_run(Run { text: EcoString::new(), style, role })
    }

    pub fn start_capture(&mut self) {
        let inside = LineState { writes: self.line.writes, ..LineState::default() };
        let outside = std::mem::replace(&mut self.line, inside);
        self.captures.push(Capture { runs: Vec::new(), outside });
    }

    /// Adds to the open capture, with no regard for spaces or breaks.
    pub fn capture_verbatim(&mut self, run: Run) {
        if let Some(capture) = self.captures.last_mut().filter(|_| run != Run::default()) {
            append(&mut capture.runs, run);
        }
    }

    pub fn end_capture(&mut self) -> Vec<Run> {
        let Some(Capture { runs, outside }) = self.captures.pop() else { return Vec::new() };
        self.line = outside;
        runs
    }
}

fn append(runs: &mut Vec<Run>, run: Run) {
    match runs.last_mut() {
        Some(last) if last.style == run.style && last.role == run.role && !run.text.is_empty() => {
            last.text.push_str(&run.text);
        }
        _ => runs.push(run),
    }
}

/// Ends a line that more text follows.
fn separate(runs: &mut Vec<Run>, separator: &str) {
    trim_end(runs);
    match runs.last_mut() {
        Some(last) if last.role.is_none() => last.text.push_str(separator),
        Some(_) => runs.push(Run::plain(separator)),
        None => {}
    }
}

pub fn trim_end(runs: &mut Vec<Run>) {
    while let Some(last) = runs.last_mut().filter(|last| last.text.ends_with(char::is_whitespace)) {
        let kept = last.text.trim_end().len();
        last.text.truncate(kept);
        if kept == 0 {
            runs.pop();
        }
    }
}
