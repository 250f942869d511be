//! The page as a stack of rows, each with a height that is a guess until it is measured.

use egui::Rangef;

use super::column::Column;
use super::content::Content;
use super::passage::{Passage, Voice};
use super::transcript::Splice;
use crate::app::theme::page;
use crate::program::{Block, Run};

/// This many options can always be reached by Tab and by screen readers, even out of view.
const LEADING_OPTIONS: usize = 12;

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

#[derive(Default)]
pub struct Rows {
    /// The blocks' rows, then the options'.
    rows: Vec<Row>,
    option_count: usize,
    /// The top of each row, then of the footer.
    tops: Vec<f32>,
    column: Column,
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

    /// Takes over a change to the blocks, and returns the change to the rows.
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

    pub fn replace_options(&mut self, options: &[Vec<Run>]) {
        let first = self.first_option();
        self.rows.truncate(first);
        for (index, runs) in options.iter().enumerate() {
            let row = self.row(index, 0, Content::Option(Passage::label(runs, Voice::Option)));
            self.rows.push(row);
        }
        self.option_count = options.len();
        self.restack(first);
    }

    fn row(&self, index: usize, part: usize, content: Content) -> Row {
        Row { index, part, height: content.guess_height(self.column), content }
    }

    fn first_option(&self) -> usize {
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

    fn top(&self, row: usize) -> f32 {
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

    /// The rows to draw, in order and with their tops: those in `view`, one more on each side
    /// for the focus to move to, and the leading options.
    pub fn within_reach(&self, view: Rangef) -> impl Iterator<Item = (f32, &Row)> {
        let start = self.anchor_at(view.min).row.saturating_sub(1);
        let end = (self.anchor_at(view.max).row + 2).min(self.rows.len());
        let options =
            self.first_option()..self.first_option() + self.option_count.min(LEADING_OPTIONS);
        let before = options.start..options.end.min(start);
        let after = options.start.max(end)..options.end;
        before.chain(start..end).chain(after).map(|index| (self.tops[index], &self.rows[index]))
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
