//! What has been read so far.

use rustc_hash::FxHashMap;

use crate::program::{Address, Block, Name, Role, Run, rewrite_runs};

#[derive(Clone, Default)]
pub struct Page {
    pub blocks: Vec<Block>,
    /// The first block since the reader last moved on.
    pub live_from: usize,
    /// Where each block was written from, as far as that is known.
    pub sources: Vec<Option<Address>>,
    /// The blocks that hold each label or cycling word. An undo may leave stale entries.
    rewritable: FxHashMap<Name, Vec<usize>>,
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

fn rewritten_by(role: &Role) -> Option<&Name> {
    match role {
        Role::Label(name) | Role::Cycle { variable: name, .. } => Some(name),
        _ => None,
    }
}

impl Page {
    pub fn push(&mut self, block: Block) {
        let runs = block.as_paragraph().into_iter().flat_map(|it| &it.runs);
        for name in runs.filter_map(|run| rewritten_by(run.role.as_deref()?)) {
            let blocks = self.rewritable.entry(name.clone()).or_default();
            let index = self.blocks.len();
            blocks.truncate(blocks.partition_point(|earlier| *earlier < index));
            blocks.push(index);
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
        let holders = rewritten_by(role).and_then(|name| self.rewritable.get(name));
        for &index in holders.into_iter().flatten().rev().take_while(|index| **index >= from) {
            let Some(Block::Paragraph(paragraph)) = self.blocks.get_mut(index) else { continue };
            let differs = |run: &Run| run.role.as_deref() == Some(role) && run.text != text;
            if paragraph.runs.iter().any(differs) {
                self.rewritten.push((index, Block::Paragraph(paragraph.clone())));
                rewrite_runs(&mut paragraph.runs, role, text);
            }
        }
    }

    pub fn bookmark(&self) -> Bookmark {
        let (blocks, rewritten) = (self.blocks.len(), self.rewritten.len());
        Bookmark { blocks, live_from: self.live_from, rewritten }
    }

    pub fn go_back(&mut self, to: Bookmark) {
        for (index, block) in self.rewritten.drain(to.rewritten..).rev() {
            self.blocks[index] = block;
        }
        self.blocks.truncate(to.blocks);
        self.sources.truncate(to.blocks);
        self.live_from = to.live_from;
    }
}
