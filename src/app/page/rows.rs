//! The page as a stack of rows, each with a height that is a guess until it is measured.

use std::ops::Range;

use ecow::EcoString;
use egui::Rangef;
use rea_engine::program::{Block, plain_text};

use super::Scene;
use super::column::Column;
use super::content::Content;
use super::passage::{Passage, TextKind};
use super::transcript::Splice;
use crate::app::theme::page;

/// Limits on what Tab and screen readers can reach out of view: the number of options, and the
/// rows and bytes of the live text.
const LEADING_OPTIONS: usize = 100;
const LIVE_ROWS: usize = 300;
const LIVE_BYTES: usize = 48 * 1024;
/// How many rows away from the view the next answer is looked for.
const ANSWER_REACH: usize = 500;

pub struct Row {
    /// Which block or option of the scene it shows.
    pub index: usize,
    /// Its number among the rows of that block.
    pub part: usize,
    pub content: Content,
    pub height: f32,
}

/// A place on the page that holds while the heights of rows above it change.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub row: usize,
    pub below_top: f32,
}

/// A place between two characters of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub row: usize,
    pub byte: usize,
}

impl Point {
    /// The part of `span` that is in `row`. It may reach past the row's end.
    pub fn bytes_of(span: &Range<Self>, row: usize) -> Option<Range<usize>> {
        let start = if row == span.start.row { span.start.byte } else { 0 };
        let end = if row == span.end.row { span.end.byte } else { usize::MAX };
        (span.start.row..=span.end.row).contains(&row).then_some(start..end)
    }
}

#[derive(Default)]
pub struct Rows {
    /// The blocks' rows, then the options'.
    rows: Vec<Row>,
    option_count: usize,
    /// The top of each row, then of the footer.
    tops: Vec<f32>,
    column: Column,
    /// The story's own direction.
    pub right_to_left: bool,
}

impl Rows {
    pub fn set_column(&mut self, column: Column) {
        if self.column != column {
            self.column = column;
            for row in &mut self.rows {
                row.height = row.content.guess_height(column);
            }
            self.restack(0);
        }
    }

    /// Applies a change to the blocks, and returns the resulting change to the rows.
    pub fn replace_blocks(&mut self, change: &Splice, blocks: &[Block]) -> Splice {
        let [start, end] =
            [change.removed.start, change.removed.end].map(|b| self.first_of_block(b));
        let first_option = self.first_option();
        for row in &mut self.rows[end..first_option] {
            row.index = change.follow(row.index);
        }
        let mut added = Vec::new();
        for index in change.inserted() {
            let parts = Content::of(blocks, index).into_iter().enumerate();
            added.extend(parts.map(|(part, content)| self.row(index, part, content)));
        }
        let splice = Splice { removed: start..end, added: added.len() };
        self.rows.splice(start..end, added);
        self.restack(start);
        splice
    }

    pub fn replace_options(&mut self, &Scene { options, greyed, barred, .. }: &Scene) {
        let first = self.first_option();
        self.rows.truncate(first);
        for (index, runs) in options.iter().chain(barred).enumerate() {
            let is_open = index < options.len() && greyed.binary_search(&index).is_err();
            let kind = if is_open { Content::Option } else { Content::Barred };
            self.rows.push(self.row(index, 0, kind(Passage::label(runs, TextKind::Option))));
        }
        self.option_count = options.len() + barred.len();
        self.restack(first);
    }

    fn row(&self, index: usize, part: usize, content: Content) -> Row {
        let content = content.with_default_direction(self.right_to_left);
        Row { index, part, height: content.guess_height(self.column), content }
    }

    pub fn get(&self, row: usize) -> Option<&Row> {
        self.rows.get(row)
    }

    pub fn column(&self) -> Column {
        self.column
    }

    /// The block that `row` shows. The options and the footer have none.
    pub fn block_of(&self, row: usize) -> Option<usize> {
        self.rows[..self.first_option()].get(row).map(|row| row.index)
    }

    pub fn prose(&self, row: usize) -> Option<&Passage> {
        self.rows.get(row)?.content.prose()
    }

    pub fn text(&self, row: usize) -> EcoString {
        self.prose(row).map(|text| plain_text(&text.runs)).unwrap_or_default()
    }

    pub fn all_text(&self) -> String {
        self.text_between(&(Point { row: 0, byte: 0 }..Point { row: self.rows.len(), byte: 0 }))
    }

    /// The text of `span`, with blank lines between paragraphs and speakers' names before speech.
    pub fn text_between(&self, span: &Range<Point>) -> String {
        let (mut out, mut joint) = (String::new(), "");
        for row in span.start.row..=span.end.row {
            let Some((text, bytes)) = self.prose(row).zip(Point::bytes_of(span, row)) else {
                continue;
            };
            let words = plain_text(&text.runs);
            let words = words.get(bytes.start..bytes.end.min(words.len())).unwrap_or_default();
            if !words.is_empty() {
                out.extend([joint, words]);
                joint = match text.kind {
                    _ if !text.closes => "",
                    TextKind::Speaker => ": ",
                    _ => "\n\n",
                };
            }
        }
        out
    }

    /// The first row from `block` on that does not just repeat the reader's answer.
    pub fn first_new(&self, block: usize) -> usize {
        let first = self.first_of_block(block);
        first + self.rows[first..].iter().take_while(|row| row.content.is_answer()).count()
    }

    pub fn first_option(&self) -> usize {
        self.rows.len() - self.option_count
    }

    /// The first row of `block` or of whatever follows it.
    pub fn first_of_block(&self, block: usize) -> usize {
        self.rows[..self.first_option()].partition_point(|row| row.index < block)
    }

    /// Where the footer starts.
    pub fn end(&self) -> f32 {
        self.top(self.rows.len())
    }

    pub fn top(&self, row: usize) -> f32 {
        self.tops.get(row).or(self.tops.last()).copied().unwrap_or(page::TOP_MARGIN_POINTS)
    }

    pub fn anchor_at(&self, y: f32) -> Anchor {
        let row = self.tops.partition_point(|&top| top <= y).saturating_sub(1);
        Anchor { row, below_top: y - self.top(row) }
    }

    pub fn position_of(&self, anchor: Anchor) -> f32 {
        self.top(anchor.row) + anchor.below_top
    }

    /// Measures the rows from one view's height above `anchor` to a view and a half below it.
    pub fn measure_around(
        &mut self,
        anchor: Anchor,
        view_height: f32,
        mut measure: impl FnMut(&Row) -> f32,
    ) {
        let mut first_changed = usize::MAX;
        let mut walk = |rows: &mut dyn Iterator<Item = (usize, &mut Row)>, mut distance: f32| {
            for (index, row) in rows {
                let height = measure(row).ceil();
                if std::mem::replace(&mut row.height, height) != height {
                    first_changed = first_changed.min(index);
                }
                distance -= height.max(1.0);
                if distance < 0.0 {
                    break;
                }
            }
        };
        let middle = anchor.row.min(self.rows.len());
        let (above, below) = self.rows.split_at_mut(middle);
        walk(&mut (middle..).zip(below), anchor.below_top + 1.5 * view_height);
        walk(&mut above.iter_mut().enumerate().rev(), view_height);
        if first_changed != usize::MAX {
            self.restack(first_changed);
        }
    }

    /// The rows to draw, in order and with their numbers: those in `view`; a row and an answer on
    /// each side, for the focus to move to; the live text, from row `live`; and the options.
    pub fn within_reach(&self, view: Rangef, live: usize) -> impl Iterator<Item = (usize, &Row)> {
        let start = self.anchor_at(view.min).row.saturating_sub(1);
        let end = (self.anchor_at(view.max).row + 2).min(self.rows.len());
        let is_answer = |row: &usize| self.rows[*row].content.is_answer();
        let above = |row: usize| (0..row).rev().take(ANSWER_REACH).find(is_answer);
        let below = (end..self.rows.len()).take(ANSWER_REACH).find(is_answer);
        let mut bytes = 0;
        let live_text = (live..self.first_option()).take(LIVE_ROWS).take_while(|&row| {
            bytes += self.prose(row).map_or(0, Passage::bytes);
            bytes <= LIVE_BYTES
        });
        let options = (self.first_option()..self.rows.len()).take(LEADING_OPTIONS);
        let mut wanted: Vec<_> = (start..end).chain(live_text).chain(options).collect();
        wanted.extend([above(start), above(live), below].into_iter().flatten());
        wanted.sort_unstable();
        wanted.dedup();
        wanted.into_iter().map(|index| (index, &self.rows[index]))
    }

    fn restack(&mut self, from: usize) {
        self.tops.truncate(from);
        for index in self.tops.len()..=self.rows.len() {
            let top = index.checked_sub(1).map_or(page::TOP_MARGIN_POINTS, |before| {
                let next = self.rows.get(index).map(|row| &row.content);
                let gap = self.column.ems(self.rows[before].content.gap_before(next));
                self.tops[before] + self.rows[before].height + gap
            });
            self.tops.push(top);
        }
    }
}
