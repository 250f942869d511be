//! Works out what changed between one scene and the next.

use std::ops::Range;

use rea_engine::program::{Block, Run};

use super::{Scene, echo};

/// Some items of a list, replaced by others.
pub struct Splice {
    pub removed: Range<usize>,
    pub added: usize,
}

impl Splice {
    /// The smallest single splice that turns `old` into `new`.
    fn between(old: &[Block], new: &[Block]) -> Self {
        let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let from_the_end = old[start..].iter().rev().zip(new[start..].iter().rev());
        let kept = from_the_end.take_while(|(a, b)| a == b).count();
        Self { removed: start..old.len() - kept, added: new.len() - kept - start }
    }

    /// Widens the splice to neighbours that are, or were, drawn as one with a changed block.
    fn with_echoes(mut self, old: &[Block], new: &[Block]) -> Self {
        if echo::is_at(old, self.removed.end) || echo::is_at(new, self.inserted().end) {
            self.removed.end += 1;
            self.added += 1;
        }
        if echo::is_at(old, self.removed.start) || echo::is_at(new, self.removed.start) {
            self.removed.start -= 1;
            self.added += 1;
        }
        self
    }

    /// Where the added items now stand.
    pub fn inserted(&self) -> Range<usize> {
        self.removed.start..self.removed.start + self.added
    }

    /// Where the item at `index` went, or what took its place.
    pub fn follow(&self, index: usize) -> usize {
        match index.checked_sub(self.removed.end) {
            Some(past) => self.inserted().end + past,
            None => index.min(self.inserted().end),
        }
    }
}

pub struct Change {
    pub blocks: Splice,
    pub options: bool,
    /// The reader is somewhere else in the story, rather than the same place having been edited.
    pub moved_on: bool,
}

/// The scene as last shown. Its text is shared with the original.
#[derive(Default)]
pub struct Transcript {
    blocks: Vec<Block>,
    options: Vec<Vec<Run>>,
    greyed: Vec<usize>,
    barred: Vec<Vec<Run>>,
    live_from: usize,
    revision: Option<u64>,
}

impl Transcript {
    pub fn update(&mut self, scene: &Scene<'_>) -> Option<Change> {
        if self.revision == Some(scene.revision) && self.live_from == scene.live_from {
            return None;
        }
        let blocks = Splice::between(&self.blocks, scene.blocks);
        let moved_on = self.live_from != scene.live_from && !self.is_edit(scene, &blocks);
        let blocks = blocks.with_echoes(&self.blocks, scene.blocks);
        let options = self.options != scene.options
            || self.greyed != scene.greyed
            || self.barred != scene.barred;

        self.blocks.splice(blocks.removed.clone(), scene.blocks[blocks.inserted()].iter().cloned());
        if options {
            self.greyed = scene.greyed.to_vec();
            self.options = scene.options.to_vec();
            self.barred = scene.barred.to_vec();
        }
        self.live_from = scene.live_from;
        self.revision = Some(scene.revision);
        Some(Change { blocks, options, moved_on })
    }

    /// Whether `live_from` differs only because the writer added or removed blocks before it.
    fn is_edit(&self, scene: &Scene<'_>, splice: &Splice) -> bool {
        let answers = |blocks: &[Block]| {
            blocks.iter().filter(|block| matches!(block, Block::Answer(_))).count()
        };
        let live_text_slid = (splice.removed.end..self.blocks.len()).contains(&self.live_from)
            && splice.follow(self.live_from) == scene.live_from;
        let past_changed = splice.removed.start < self.live_from.min(scene.live_from);
        (live_text_slid || past_changed) && answers(&self.blocks) == answers(scene.blocks)
    }
}
