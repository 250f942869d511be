//! The edits that a writer makes at the selection.

use std::ops::Range;

use super::buffer::Buffer;
use super::document::Selection;
use super::edit::Edit;
use super::history::Activity;
use super::text;

pub(super) const INDENT: &str = "  ";

impl Buffer {
    /// Types over the selection. Undo takes typing back a word at a time.
    pub(super) fn type_text(&mut self, typed: &str) {
        let range = self.selection();
        let previous = self.text().chars_at(self.text().byte_to_char(range.start)).prev();
        if previous.is_some_and(char::is_whitespace) && !typed.starts_with(char::is_whitespace) {
            self.end_undo_step();
        }
        self.overwrite(range, typed, Some(Activity::Typing));
    }

    /// Replaces the selection, as an undo step of its own.
    pub(super) fn replace_selection(&mut self, text: &str) {
        self.overwrite(self.selection(), text, None);
    }

    /// Moves or copies the selected text to `offset`, and selects it there.
    pub(super) fn drop_selection(&mut self, offset: usize, is_copy: bool) {
        let from = self.selection();
        if (from.start..=from.end).contains(&offset) {
            return;
        }
        let words = self.excerpt(from.clone()).into_owned();
        let start = if offset > from.end && !is_copy { offset - from.len() } else { offset };
        let mut changes = vec![(offset..offset, words.as_str())];
        changes.extend((!is_copy).then_some((from, "")));
        changes.sort_by_key(|(range, _)| range.start);
        let edit = Edit::new(self.text(), changes);
        self.commit(edit, None, |_| Selection::new(start, start + words.len()));
    }

    /// Erases the selection or, if there is none, the text between the caret and `offset`.
    pub(super) fn erase_to(&mut self, offset: usize) {
        let selection = self.selection();
        if selection.is_empty() {
            let range = Selection::new(selection.start, self.document().confined(offset)).range();
            self.overwrite(range, "", Some(Activity::Erasing));
        } else {
            self.replace_selection("");
        }
    }

    /// Starts a line that is indented like the one before.
    pub(super) fn break_line(&mut self) {
        let range = self.selection();
        let line_start = text::line_at(self.text(), range.start).start;
        let mut indentation = text::indentation(self.text(), line_start);
        indentation.truncate(range.start - line_start);
        self.end_undo_step();
        self.overwrite(range, &format!("\n{indentation}"), Some(Activity::Typing));
    }

    /// Indents the selected lines, or types an indent if nothing is selected.
    pub(super) fn indent(&mut self) {
        if self.selection().is_empty() {
            return self.type_text(INDENT);
        }
        let filled = |&start: &usize| self.text().get_byte(start).is_some_and(|byte| byte != b'\n');
        let indents = self.selected_line_starts().filter(filled).map(|at| (at..at, INDENT));
        self.apply(Edit::new(self.text(), indents));
    }

    pub(super) fn outdent(&mut self) {
        let indents = self.selected_line_starts().map(|start| {
            let blanks = text::indentation(self.text(), start);
            let length =
                if blanks.starts_with(INDENT) { INDENT.len() } else { blanks.len().min(1) };
            (start..start + length, "")
        });
        self.apply(Edit::new(self.text(), indents));
    }

    /// A line that the selection only reaches the start of does not count.
    fn selected_line_starts(&self) -> impl Iterator<Item = usize> {
        let (text, range) = (self.text(), self.selection());
        let last = range.end.saturating_sub(1).max(range.start);
        (text.byte_to_line(range.start)..=text.byte_to_line(last))
            .map(|line| text.line_to_byte(line))
    }

    fn overwrite(&mut self, range: Range<usize>, text: &str, activity: Option<Activity>) {
        let tail = self.text().len_bytes() - range.end;
        let edit = Edit::new(self.text(), [(range, text)]);
        self.commit(edit, activity, |edited| Selection::caret(edited.text.len_bytes() - tail));
    }
}
