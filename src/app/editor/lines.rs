//! Edits of whole lines, and those that the writing aids make.

use std::ops::Range;

use rea_engine::lang::Aids;

use super::document::Selection;
use super::edit::Edit;
use super::{Buffer, Editor, Target, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEdit {
    ToggleComment,
    Duplicate,
    MoveUp,
    MoveDown,
}

impl Editor {
    /// Makes one undoable edit, and shows the caret after it.
    pub fn write(&mut self, buffer: &mut Buffer, range: Range<usize>, text: &str) {
        let caret = Selection::caret(range.start + text.len());
        buffer.commit(Edit::new(buffer.text(), [(range, text)]), None, |_| caret);
        self.target = Some(Target::Caret);
        self.focus();
    }

    /// Puts the caret on a line with no text, below the caret's or, if that starts a line, above.
    pub fn open_line(&mut self, buffer: &mut Buffer) {
        let caret = buffer.selection().end;
        let line = text::line_at(buffer.text(), caret);
        let indent = text::indentation(buffer.text(), line.start);
        if line.len() == indent.len() {
            return self.focus();
        }
        let is_above = caret <= line.start + indent.len();
        let at = if is_above { line.start + indent.len() } else { line.end };
        self.write(buffer, at..at, &format!("\n{indent}"));
        if is_above {
            buffer.select(Selection::caret(at));
        }
    }

    pub fn edit_lines(&mut self, buffer: &mut Buffer, edit: LineEdit, language: &'static dyn Aids) {
        let lines = buffer.selected_lines();
        let own = buffer.excerpt(lines.clone()).into_owned();
        let (range, new, shift) = match edit {
            LineEdit::ToggleComment => {
                let edits = language.toggle_comment(&own).into_iter();
                let placed =
                    edits.map(|(at, new)| (lines.start + at.start..lines.start + at.end, new));
                buffer.rewrite(&Vec::from_iter(placed));
                return self.focus();
            }
            LineEdit::Duplicate => {
                (lines.end..lines.end, format!("\n{own}"), own.len() as isize + 1)
            }
            LineEdit::MoveUp if lines.start > buffer.document().bounds().start => {
                let above = text::line_at(buffer.text(), lines.start - 1);
                let new = format!("{own}\n{}", buffer.excerpt(above.clone()));
                (above.start..lines.end, new, -(above.len() as isize + 1))
            }
            LineEdit::MoveDown if lines.end < buffer.document().bounds().end => {
                let below = text::line_at(buffer.text(), lines.end + 1);
                let new = format!("{}\n{own}", buffer.excerpt(below.clone()));
                (lines.start..below.end, new, below.len() as isize + 1)
            }
            LineEdit::MoveUp | LineEdit::MoveDown => return self.focus(),
        };
        let Selection { anchor, head, .. } = buffer.document().selection;
        buffer.commit(Edit::new(buffer.text(), [(range, new.as_str())]), None, |edited| {
            let moved = |end: usize| text::snap(&edited.text, end.saturating_add_signed(shift));
            Selection::new(moved(anchor), moved(head))
        });
        self.target = Some(Target::Caret);
        self.focus();
    }
}

impl Buffer {
    /// Makes the replacements, which are in order and apart, as one undoable edit.
    pub fn rewrite(&mut self, replacements: &[(Range<usize>, String)]) {
        let replacements = replacements.iter().map(|(range, new)| (range.clone(), new.as_str()));
        self.apply(Edit::new(self.text(), replacements));
    }

    /// The selected lines, without the last line end. A line does not count if the selection
    /// ends at its start.
    pub fn selected_lines(&self) -> Range<usize> {
        let range = self.selection();
        let last = range.end.saturating_sub(1).max(range.start);
        text::line_at(self.text(), range.start).start..text::line_at(self.text(), last).end
    }
}
