//! Edits of several files that were made as one, and so are undone and redone as one.

use rea_engine::source::StoryPath;

use crate::app::editor::TextId;
use crate::app::studio::document::Document;

pub struct LinkedEdit {
    /// Each file with its text before the edit and after it.
    files: Vec<(StoryPath, [TextId; 2])>,
    is_undone: bool,
}

impl LinkedEdit {
    pub fn new(files: Vec<(StoryPath, [TextId; 2])>) -> Self {
        Self { files, is_undone: false }
    }

    /// If it has been undone or redone in one file, does the same in the others, unless they have
    /// been edited since.
    pub fn follow(&mut self, documents: &mut [Document]) {
        let (now, next) = if self.is_undone { (0, 1) } else { (1, 0) };
        let is_at = |document: &Document, side: usize| {
            self.files
                .iter()
                .any(|(path, ids)| *path == document.path && ids[side] == document.buffer.text_id())
        };
        if documents.iter().any(|document| is_at(document, next)) {
            for document in documents.iter_mut().filter(|document| is_at(document, now)) {
                if !self.is_undone {
                    document.buffer.undo();
                } else if document.buffer.text_id_after_redo().is_some_and(|id| self.leads_to(id)) {
                    document.buffer.redo();
                }
            }
            self.is_undone ^= true;
        }
    }

    fn leads_to(&self, text: TextId) -> bool {
        self.files.iter().any(|(_, [_, after])| *after == text)
    }

    /// A file that is opened again has a new history.
    pub fn forget(&mut self, file: &StoryPath) {
        self.files.retain(|(path, _)| path != file);
    }
}
