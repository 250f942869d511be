//! Undo and redo.

use std::sync::atomic::{AtomicU64, Ordering};

use super::document::Selection;
use super::edit::Edit;

/// What the writer was doing. A run of typing, or of erasing, is undone as one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    Typing,
    Erasing,
}

/// Names a text that undo and redo can return to.
/// Of two texts in any buffers, the one that was made later has the greater id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextId(u64);

static NEXT_TEXT: AtomicU64 = AtomicU64::new(1);

/// What one undo takes back.
struct UndoStep {
    edits: Vec<Edit>,
    before: Selection,
    after: Selection,
    result: TextId,
}

#[derive(Default)]
pub struct History {
    done: Vec<UndoStep>,
    undone: Vec<UndoStep>,
    /// The activity that may still add to the last step.
    ongoing: Option<Activity>,
}

impl History {
    pub fn record(
        &mut self,
        edit: Edit,
        before: Selection,
        after: Selection,
        activity: Option<Activity>,
    ) {
        self.undone.clear();
        let result = TextId(NEXT_TEXT.fetch_add(1, Ordering::Relaxed));
        match self.done.last_mut() {
            Some(step) if activity.is_some() && activity == self.ongoing => {
                step.edits.push(edit);
                step.after = after;
                step.result = result;
            }
            _ => self.done.push(UndoStep { edits: vec![edit], before, after, result }),
        }
        self.ongoing = activity;
    }

    /// Makes the next edit start a new step.
    pub fn end_step(&mut self) {
        self.ongoing = None;
    }

    pub fn current(&self) -> TextId {
        self.done.last().map_or_else(TextId::default, |step| step.result)
    }

    pub fn after_redo(&self) -> Option<TextId> {
        self.undone.last().map(|step| step.result)
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// Steps back, giving the edits to apply and the selection to restore.
    pub fn undo(&mut self) -> Option<(Vec<Edit>, Selection)> {
        self.end_step();
        let step = self.undone.push_mut(self.done.pop()?);
        Some((step.edits.iter().rev().map(Edit::inverted).collect(), step.before))
    }

    /// Steps forward, giving the edits to apply and the selection to restore.
    pub fn redo(&mut self) -> Option<(Vec<Edit>, Selection)> {
        let step = self.done.push_mut(self.undone.pop()?);
        Some((step.edits.clone(), step.after))
    }
}
