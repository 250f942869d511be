//! Text in portions small enough to lay out within a frame, and how each sort of it is set.

use std::sync::atomic::{AtomicU64, Ordering};

use egui::{Rect, pos2};
use rea_engine::program::{Align, Run, Style};
use rea_engine::source::Slice;
use unicode_bidi::{Direction, get_base_direction_full};

use super::column::Column;
use super::text::Setting;
use crate::app::theme::page::{self, Measures};

/// Longer paragraphs become several passages, each starting on a new line.
const PASSAGE_BYTES: usize = 8 * 1024;

/// The sort of text that a passage is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextKind {
    Body,
    Heading(u8),
    Aligned(Align, u8),
    Quote(u8),
    Speaker,
    Speech,
    Verbatim,
    Caption,
    Answer,
    Warning,
    /// A word to the reader from the program, not from the story.
    Notice,
    Option,
    Note,
    /// Stands in a frame for a picture that cannot be shown.
    Placeholder,
    /// Stands beside a sound's button.
    Sound,
}

/// A paragraph, or a part of a very long one.
pub struct Passage {
    /// Names it in the cache of layouts.
    pub id: u64,
    pub kind: TextKind,
    pub runs: Vec<Run>,
    /// Which of the paragraph's runs the first of `runs` is, or was cut from.
    pub first_run: usize,
    pub right_to_left: bool,
    /// Whether `right_to_left` comes from its own letters, and not from a default.
    pub has_direction: bool,
    /// Whether it is the first, and whether the last, passage of its paragraph.
    pub opens: bool,
    pub closes: bool,
    bytes: usize,
}

impl Passage {
    /// All the passages of a paragraph. There is always one.
    pub fn split(runs: &[Run], kind: TextKind) -> Vec<Self> {
        let direction = if kind == TextKind::Verbatim { Direction::Ltr } else { direction(runs) };
        let mut passages = Vec::new();
        let mut current = Self::empty(kind, &direction, 0, true);
        for (index, run) in runs.iter().enumerate() {
            let mut rest = run.text.as_str();
            while current.bytes + rest.len() >= PASSAGE_BYTES {
                let fitting = rest.slice(..rest.floor_char_boundary(PASSAGE_BYTES - current.bytes));
                let forced = if current.runs.is_empty() { fitting.len() } else { 0 };
                let (head, tail) = rest.split_at(last_pause(fitting).unwrap_or(forced));
                current.push(run, head);
                let next = Self::empty(kind, &direction, index, false);
                passages.push(Self { closes: false, ..std::mem::replace(&mut current, next) });
                rest = tail;
            }
            current.push(run, rest);
        }
        passages.push(current);
        passages
    }

    /// As much of `runs` as one passage holds, for labels and captions.
    pub fn label(runs: &[Run], kind: TextKind) -> Self {
        Self { closes: true, ..Self::split(runs, kind).swap_remove(0) }
    }

    fn empty(kind: TextKind, direction: &Direction, first_run: usize, opens: bool) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self {
            id,
            kind,
            runs: Vec::new(),
            first_run,
            right_to_left: *direction == Direction::Rtl,
            has_direction: *direction != Direction::Mixed,
            opens,
            closes: true,
            bytes: 0,
        }
    }

    fn push(&mut self, run: &Run, text: &str) {
        // An empty run may still have a marker to lay out.
        self.bytes += text.len().max(1);
        let text = if text.len() == run.text.len() { run.text.clone() } else { text.into() };
        self.runs.push(Run { text, style: run.style, role: run.role.clone() });
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn measures(&self) -> Measures {
        match self.kind {
            TextKind::Body | TextKind::Aligned(..) | TextKind::Quote(_) | TextKind::Speech => {
                page::BODY
            }
            TextKind::Heading(level) => {
                page::HEADINGS[usize::from(level).clamp(1, page::HEADINGS.len()) - 1]
            }
            TextKind::Speaker => page::SPEAKER,
            TextKind::Verbatim => page::VERBATIM,
            TextKind::Caption | TextKind::Placeholder | TextKind::Sound => page::CAPTION,
            TextKind::Answer | TextKind::Notice => page::ANSWER,
            TextKind::Note | TextKind::Warning => page::NOTE,
            TextKind::Option => page::OPTION,
        }
    }

    /// The space between the edges of its row and the text.
    pub fn insets(&self, column: Column) -> Insets {
        let steps = |count: u8| f32::from(count) * page::INDENT;
        let padding = page::PADDING;
        let (start, end, vertical) = match self.kind {
            TextKind::Aligned(Align::Center, _) => (0.0, 0.0, 0.0),
            TextKind::Aligned(_, count) => (steps(count), 0.0, 0.0),
            TextKind::Quote(depth) => (steps(depth), page::INDENT, 0.0),
            TextKind::Speaker | TextKind::Speech | TextKind::Warning => (steps(1), 0.0, 0.0),
            TextKind::Answer => (steps(1), page::WAY_BACK, 0.0),
            TextKind::Verbatim | TextKind::Notice => (padding.x, padding.x, padding.y),
            TextKind::Placeholder => (padding.x, padding.x, page::FIGURE_SPACE),
            TextKind::Option => (page::OPTION_GUTTER, padding.x, padding.y),
            TextKind::Sound => (page::OPTION_GUTTER, 0.0, page::NOTE_GAP),
            TextKind::Body | TextKind::Heading(_) | TextKind::Caption | TextKind::Note => {
                (0.0, 0.0, 0.0)
            }
        };
        let (start, end) = (column.ems(start).min(column.width / 2.0), column.ems(end));
        let (left, right) = if self.align() == Align::Right { (end, start) } else { (start, end) };
        let edge = |is_edge: bool| if is_edge { column.ems(vertical) } else { 0.0 };
        Insets { left, right, top: edge(self.opens), bottom: edge(self.closes) }
    }

    fn align(&self) -> Align {
        match self.kind {
            TextKind::Aligned(align, _) => align,
            TextKind::Heading(..=1) | TextKind::Caption | TextKind::Placeholder => Align::Center,
            _ if self.right_to_left => Align::Right,
            _ => Align::Left,
        }
    }

    pub fn setting(&self, column: Column) -> Setting {
        let (measures, insets) = (self.measures(), self.insets(column));
        use TextKind::{Answer, Heading, Notice, Placeholder, Sound, Speaker, Verbatim};
        let bold = matches!(self.kind, Heading(2..) | Speaker);
        let italic = matches!(self.kind, Heading(4..) | Answer | Notice | Placeholder | Sound);
        let style = Style { bold, italic, mono: self.kind == Verbatim, ..Style::default() };
        let leading = (measures.leading * column.spacing).max(page::LEAST_LEADING);
        Setting {
            size: column.ems(measures.size),
            line_height: column.ems(measures.size * leading),
            face: column.face,
            width: match self.kind {
                Verbatim => f32::INFINITY,
                _ => (column.width - insets.left - insets.right).max(column.em),
            },
            style,
            align: self.align(),
            right_to_left: self.right_to_left,
        }
    }

    pub fn guess_height(&self, column: Column) -> f32 {
        let (setting, insets) = (self.setting(column), self.insets(column));
        let lines = match self.kind {
            TextKind::Verbatim => self.runs.iter().map(|run| run.text.lines().count() as f32).sum(),
            _ => self.bytes as f32 * page::CHARACTER * setting.size / setting.width,
        };
        lines.ceil() * setting.line_height + insets.top + insets.bottom
    }

    /// The x that lies `distance` into `rect` from the side where its lines start.
    pub fn along(&self, rect: Rect, distance: f32) -> f32 {
        if self.right_to_left { rect.right() - distance } else { rect.left() + distance }
    }
}

pub struct Insets {
    pub left: f32,
    pub right: f32,
    pub top: f32,
    pub bottom: f32,
}

impl Insets {
    pub fn origin_in(&self, rect: Rect) -> egui::Pos2 {
        pos2(rect.left() + self.left, rect.top() + self.top)
    }
}

/// The first letter that has a direction gives it to the paragraph.
fn direction(runs: &[Run]) -> Direction {
    let mut directions = runs.iter().map(|run| get_base_direction_full(run.text.as_str()));
    directions.find(|direction| *direction != Direction::Mixed).unwrap_or(Direction::Mixed)
}

/// The offset just after the last line, or failing that the last sentence or word.
fn last_pause(text: &str) -> Option<usize> {
    ["\n", ". ", "。", " "].iter().find_map(|pause| Some(text.rfind(pause)? + pause.len()))
}

#[cfg(test)]
mod tests {
    use rea_engine::program::plain_text;

    use super::*;

    #[test]
    fn splitting_loses_nothing_and_keeps_count_of_the_runs() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..40 {
            let texts = ["word ", "é", "One. ", "line\n", ""];
            let runs: Vec<_> = (0..random.usize(1..8))
                .map(|_| Run::plain(texts[random.usize(..5)].repeat(random.usize(..9000))))
                .collect();
            let mut rejoined = vec![String::new(); runs.len()];
            for passage in Passage::split(&runs, TextKind::Body) {
                assert!(plain_text(&passage.runs).len() <= PASSAGE_BYTES);
                for (index, run) in passage.runs.iter().enumerate() {
                    rejoined[passage.first_run + index].push_str(&run.text);
                }
            }
            assert!(runs.iter().zip(&rejoined).all(|(run, text)| run.text == *text));
        }
    }
}
