//! Keeps the blocks of a story in shape as they are typed.

use std::ops::Range;

use rea_engine::lang::Aids;

use super::document::Selection;
use super::edit::Edit;
use super::history::Activity;
use super::typing::INDENT;
use super::{Buffer, text};

/// How many bytes on each side are searched for the ends of blocks.
const BLOCK_REACH: usize = 32 * 1024;

impl Buffer {
    /// Starts a new line. If this line opens a block, indents the new one and adds the block's
    /// closer where that is missing. Returns where that closer ends.
    pub(super) fn break_line_in(&mut self, language: &dyn Aids) -> Option<usize> {
        let range = self.selection();
        let line = text::line_at(self.text(), range.start);
        if range.end != line.end || !language.indents_after(&self.line_so_far()) {
            self.break_line();
            return None;
        }
        let outer = text::indentation(self.text(), line.start);
        let step = if outer.starts_with('\t') { "\t" } else { INDENT };
        let mut new = format!("\n{outer}{step}");
        let caret = Selection::caret(range.start + new.len());
        let closer = self.missing_closer(range.clone(), language);
        new.extend(closer.iter().map(|closer| format!("\n{outer}{closer}")));
        self.end_undo_step();
        let edit = Edit::new(self.text(), [(range.clone(), new.as_str())]);
        self.commit(edit, Some(Activity::Typing), |_| caret);
        closer.map(|_| range.start + new.len())
    }

    /// Of the block that opens just before `gap`, going by the text on either side of it.
    fn missing_closer(&self, gap: Range<usize>, language: &dyn Aids) -> Option<String> {
        let before = self.excerpt(gap.start.saturating_sub(BLOCK_REACH)..gap.start);
        language.missing_closer(&before, &self.excerpt(gap.end..gap.end + BLOCK_REACH))
    }

    /// If the line that was just typed ends or divides a block, lines it up with the block's start.
    /// A closer takes the place of the one that was added with the block.
    pub(super) fn line_up_in(&mut self, language: &dyn Aids) -> Option<()> {
        let caret = self.selection().end;
        let mut line = Some(text::line_at(self.text(), caret)).filter(|it| it.end == caret)?;
        let typed = self.excerpt(line.clone()).trim().to_owned();
        let closer = language.closer_of(&typed)?;
        let opener = self.opener_above(line.start, &closer, language)?;
        let rest = self.excerpt(caret..caret + BLOCK_REACH);
        let blank = rest.len() - rest.trim_start().len();
        let next = text::line_at(self.text(), caret + blank);
        if typed == closer
            && next.start > caret
            && self.excerpt(next.clone()).trim() == closer
            && self.missing_closer(opener.end..caret, language).is_none()
        {
            line.end = next.end;
        }
        let new = text::indentation(self.text(), opener.start) + &typed;
        if self.excerpt(line.clone()) != new {
            let end = Selection::caret(line.start + new.len());
            let edit = Edit::new(self.text(), [(line, new.as_str())]);
            self.commit(edit, Some(Activity::Typing), |_| end);
        }
        Some(())
    }

    /// The nearest line before `start` that opens a block for `closer`, and has not had it yet.
    fn opener_above(
        &self,
        start: usize,
        closer: &str,
        language: &dyn Aids,
    ) -> Option<Range<usize>> {
        let (mut at, mut inner) = (start, 0_usize);
        while at > start.saturating_sub(BLOCK_REACH) {
            let line = text::line_at(self.text(), at - 1);
            let words = self.excerpt(line.clone());
            if words.trim() == closer {
                inner += 1;
            } else if language.closer(&words).as_deref() == Some(closer) {
                let Some(left) = inner.checked_sub(1) else { return Some(line) };
                inner = left;
            }
            at = line.start;
        }
        None
    }
}
