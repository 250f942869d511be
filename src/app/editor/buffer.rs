//! The text of one open file, with its history.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rea_engine::source::{Highlight, Span};
use ropey::Rope;

use super::annotations::{Annotations, Problem};
use super::document::{Document, Selection};
use super::edit::Edit;
use super::history::{Activity, History, TextId};
use super::mapping::Mapping;
use super::text;
use super::unread::Unread;

/// One counter serves all buffers, so a late result for a closed file never fits an open one.
static NEXT_REVISION: AtomicU64 = AtomicU64::new(1);

struct Revision {
    number: u64,
    text: TextId,
    from_previous: Mapping,
}

/// Text being edited. Offsets are in bytes, and every line end becomes a `\n`.
pub struct Buffer {
    document: Document,
    history: History,
    revisions: Vec<Revision>,
    saved: TextId,
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let text = Rope::from_str(&text::unify_line_ends(text));
        let mut buffer = Self {
            document: Document { text, ..Document::default() },
            history: History::default(),
            revisions: Vec::new(),
            saved: TextId::default(),
        };
        buffer.add_revision(Mapping::default());
        buffer
    }

    /// Cheap to clone for another thread.
    pub fn text(&self) -> &Rope {
        &self.document.text
    }

    /// Grows with every edit, undo and redo. No two buffers share a revision.
    pub fn revision(&self) -> u64 {
        self.revisions.last().map_or(0, |revision| revision.number)
    }

    pub fn selection(&self) -> Range<usize> {
        self.document.selection.range()
    }

    /// The caret's line and character, both from 1.
    pub fn caret_position(&self) -> (usize, usize) {
        let (line, column) = text::position(self.text(), self.document.selection.head);
        (line + 1, column + 1)
    }

    /// An edit that is one undo step. The selection stays with the text it was on.
    #[cfg(test)]
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.substitute([range], text);
    }

    /// Replaces the part that differs from `text`. A caret there keeps its line and column.
    pub fn replace_all(&mut self, text: &str) {
        let edit = Edit::difference(self.text(), text);
        let head = self.document.selection.head;
        let position = edit.engulfs(head).then(|| text::position(self.text(), head));
        self.commit(edit, None, |moved| match position {
            Some(position) => Selection::caret(text::offset_at(&moved.text, position)),
            None => moved.selection,
        });
    }

    /// Shows only these whole lines, until a place outside them is gone to.
    pub fn narrow(&mut self, lines: Option<Range<usize>>) {
        let lines = lines.map(|lines| text::snap_range(self.text(), lines));
        if self.document.narrowed != lines {
            self.document.narrowed = lines;
            self.select(self.document.selection);
        }
    }

    pub fn is_narrowed(&self) -> bool {
        self.document.narrowed.is_some()
    }

    /// Unlike the revision, it is the same again after an undo.
    pub fn text_id(&self) -> TextId {
        self.history.current()
    }

    pub fn text_id_after_redo(&self) -> Option<TextId> {
        self.history.after_redo()
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    /// Notes that the text as it was at `revision` is what the file now holds.
    pub fn mark_saved(&mut self, revision: u64) {
        if let Some(index) = self.index_of(revision) {
            self.saved = self.revisions[index].text;
            // Otherwise further typing would join this step, and undo would skip the saved text.
            self.history.end_step();
        }
    }

    pub fn is_modified(&self) -> bool {
        self.history.current() != self.saved
    }

    /// Takes what a compile found in the text as it was at `revision`, and moves it past the
    /// edits made since. The highlights are sorted and do not overlap.
    pub fn annotate(
        &mut self,
        revision: u64,
        highlights: Vec<(Span, Highlight)>,
        problems: Vec<Problem>,
    ) {
        if let Some(mapping) = self.mapping_since(revision) {
            self.document.annotations = Annotations::new(highlights, problems, mapping);
        }
    }

    /// Marks the lines that had these starts at `revision`, in place of any marked before.
    pub fn mark_unread(&mut self, revision: u64, starts: Vec<usize>, explanation: &'static str) {
        if let Some(since_marked) = self.mapping_since(revision) {
            self.document.unread = Unread { starts: starts.into(), explanation, since_marked };
        }
    }

    pub(super) fn document(&self) -> &Document {
        &self.document
    }

    /// `None` if the revision is another buffer's.
    pub(super) fn mapping_since(&self, revision: u64) -> Option<Mapping> {
        let later = self.revisions[self.index_of(revision)? + 1..].iter();
        Some(later.fold(Mapping::default(), |all, next| all.then(&next.from_previous)))
    }

    pub(super) fn select(&mut self, selection: Selection) {
        let [anchor, head] = [selection.anchor, selection.head]
            .map(|end| text::snap(self.text(), self.document.confined(end)));
        self.document.selection = Selection { anchor, head, ..selection };
        self.end_undo_step();
    }

    pub(super) fn widen_for(&mut self, range: Range<usize>) {
        self.document.widen_for(range);
    }

    pub(super) fn set_fields(&mut self, fields: Vec<super::Field>) {
        self.document.fields = fields;
    }

    pub(super) fn end_undo_step(&mut self) {
        self.history.end_step();
    }

    /// Makes an undoable edit; `select` gives the selection in the edited document.
    pub(super) fn commit(
        &mut self,
        edit: Edit,
        activity: Option<Activity>,
        select: impl FnOnce(&Document) -> Selection,
    ) {
        if edit.is_empty() {
            self.document.selection = select(&self.document);
            return;
        }
        let before = self.document.selection;
        let mapping = self.document.apply(&edit);
        self.document.selection = select(&self.document);
        self.history.record(edit, before, self.document.selection, activity);
        self.add_revision(mapping);
    }

    /// Makes an edit that is one undo step. The selection stays with the text it was on.
    pub(super) fn apply(&mut self, edit: Edit) {
        self.commit(edit, None, |moved| moved.selection);
    }

    pub fn undo(&mut self) {
        if let Some((edits, selection)) = self.history.undo() {
            self.replay(&edits, selection);
        }
    }

    pub fn redo(&mut self) {
        if let Some((edits, selection)) = self.history.redo() {
            self.replay(&edits, selection);
        }
    }

    fn replay(&mut self, edits: &[Edit], selection: Selection) {
        let mapping =
            edits.iter().fold(Mapping::default(), |all, edit| all.then(&self.document.apply(edit)));
        self.document.selection = selection;
        self.document.fields.clear();
        self.add_revision(mapping);
    }

    fn add_revision(&mut self, from_previous: Mapping) {
        self.document.widen_for(self.selection());
        let number = NEXT_REVISION.fetch_add(1, Ordering::Relaxed);
        self.revisions.push(Revision { number, text: self.history.current(), from_previous });
    }

    fn index_of(&self, revision: u64) -> Option<usize> {
        self.revisions.binary_search_by_key(&revision, |known| known.number).ok()
    }
}
