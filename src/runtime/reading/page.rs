//! What has been read so far.

use crate::program::{Address, Block, Role, rewrite_runs};

#[derive(Clone, Default)]
pub struct Page {
    pub blocks: Vec<Block>,
    /// The first block since the reader last moved on.
    pub live_from: usize,
    /// Where each block was written from, as far as that is known.
    pub sources: Vec<Option<Address>>,
    /// The blocks that hold a label or a cycling word.
    rewritable: Vec<usize>,
    /// What each rewritten block was before, so that undo can put it back.
    rewritten: Vec<(usize, Block)>,
}

/// The page as it once was.
#[derive(Clone, Copy)]
pub struct Bookmark {
    pub blocks: usize,
    live_from: usize,
    rewritten: usize,
}

impl Page {
    pub fn push(&mut self, block: Block) {
        let mut roles = block
            .as_paragraph()
            .into_iter()
            .flat_map(|it| &it.runs)
            .filter_map(|run| run.role.as_deref());
        if roles.any(|role| matches!(role, Role::Label(_) | Role::Cycle { .. })) {
            self.rewritable.push(self.blocks.len());
        }
        self.blocks.push(block);
    }

    /// Call it before the block is pushed.
    pub fn note_source(&mut self, source: Option<Address>) {
        self.sources.resize(self.blocks.len(), None);
        self.sources.push(source);
    }

    /// Gives new text to a label wherever it stands, or to a cycling word where it is live.
    pub fn rewrite(&mut self, role: &Role, text: &str) {
        let from = if matches!(role, Role::Label(_)) { 0 } else { self.live_from };
        for &index in self.rewritable.iter().filter(|index| **index >= from) {
            let Block::Paragraph(paragraph) = &mut self.blocks[index] else { continue };
            if paragraph
                .runs
                .iter()
                .any(|run| run.role.as_deref() == Some(role) && run.text != text)
            {
                self.rewritten.push((index, Block::Paragraph(paragraph.clone())));
                rewrite_runs(&mut paragraph.runs, role, text);
            }
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            blocks: self.blocks.len(),
            live_from: self.live_from,
            rewritten: self.rewritten.len(),
        }
    }

    pub fn go_back(&mut self, to: Bookmark) {
        for (index, block) in self.rewritten.drain(to.rewritten..).rev() {
            self.blocks[index] = block;
        }
        self.blocks.truncate(to.blocks);
        self.sources.truncate(to.blocks);
        self.rewritable.truncate(self.rewritable.partition_point(|index| *index < to.blocks));
        self.live_from = to.live_from;
    }
}
