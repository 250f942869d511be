//! Inserted text with places to fill, which Tab steps through.

use std::ops::Range;

use egui::{Painter, StrokeKind};

use super::document::Selection;
use super::edit::Edit;
use super::motion::Direction;
use super::paint::View;
use super::{Buffer, Editor, Target};
use crate::app::theme;

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub range: Range<usize>,
    /// Whether it is for a name that the story has already.
    pub wants_names: bool,
}

/// Text to put in place of `range`. The fields count from its start.
#[derive(Debug, Default, PartialEq)]
pub struct Insertion {
    pub range: Range<usize>,
    pub text: String,
    /// The first is selected, and after the last the caret is left alone.
    pub fields: Vec<Field>,
}

impl Editor {
    pub fn insert(
        &mut self,
        buffer: &mut Buffer,
        Insertion { range, text, mut fields }: Insertion,
    ) {
        for Field { range: own, .. } in &mut fields {
            *own = range.start + own.start..range.start + own.end;
        }
        let end = range.start + text.len();
        let first = fields.first().map_or(end..end, |field| field.range.clone());
        let edit = Edit::new(buffer.text(), [(range, text.as_str())]);
        buffer.commit(edit, None, |_| Selection::new(first.start, first.end));
        self.assisted.wants_names = fields.first().is_some_and(|field| field.wants_names);
        buffer.set_fields(if fields.len() > 1 { fields } else { Vec::new() });
        self.target = Some(Target::CaretAnd(end));
        self.focus();
    }

    /// Enter must not split the signs around a field, so it goes on to the next. Returns whether
    /// there was one; if not, a new line is due.
    pub(super) fn enter_field(&mut self, buffer: &mut Buffer) -> bool {
        let caret = buffer.selection().end;
        let is_inside = caret < buffer.line_at(caret).end || !buffer.selection().is_empty();
        is_inside
            && self.step_field(buffer, Direction::Forward)
            && !buffer.document().fields.is_empty()
    }

    /// Goes to the next or the previous field. Returns whether the caret was among any.
    pub(super) fn step_field(&mut self, buffer: &mut Buffer, direction: Direction) -> bool {
        let (fields, caret) = (&buffer.document().fields, buffer.selection().start);
        let Some(own) = fields.iter().rposition(|it| it.range.start <= caret) else { return false };
        // The last field's end may touch the end of the whole.
        let own = own.min(fields.len() - 2);
        let next = own.saturating_add_signed(direction.sign());
        let (Field { range, wants_names }, is_last) =
            (fields[next].clone(), next + 1 == fields.len());
        buffer.select(Selection::new(range.start, range.end));
        self.assisted.wants_names = wants_names;
        if is_last {
            buffer.set_fields(Vec::new());
        }
        true
    }
}

impl Buffer {
    /// Once the writer has gone elsewhere, Tab indents again.
    pub(super) fn forget_fields_if_left(&mut self) {
        let (fields, selection) = (&self.document().fields, self.selection());
        let Some(whole) = fields.first().zip(fields.last()) else { return };
        let has_moved_on = self.excerpt(whole.1.range.clone()).contains('\n');
        if selection.start < whole.0.range.start
            || selection.end > whole.1.range.end
            || has_moved_on
        {
            self.set_fields(Vec::new());
        }
    }
}

pub fn paint(view: &View, painter: &Painter) {
    let Some((_, fields)) = view.document.fields.split_last() else { return };
    for visible in &view.rows {
        for field in fields {
            let x = visible.shaped.extent(&field.range);
            if x.span() > 0.0 {
                let ring = (theme::HAIRLINE, view.palette.faint_ink);
                let radius = theme::CORNER_RADIUS / 2;
                painter.rect_stroke(visible.rect(x), radius, ring, StrokeKind::Inside);
            }
        }
    }
}
