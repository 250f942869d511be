//! What has been read so far, and where in it the reader is.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::program::{Address, Block, Media, Name, ParagraphKind, Role, Run, rewrite_runs};

#[derive(Clone, Debug, Default)]
pub struct Page {
    pub blocks: Vec<Block>,
    /// The first block since the reader last moved on.
    pub live_from: usize,
    /// In the order of their blocks.
    pub cues: Vec<Cue>,
    pub eye: Eye,
    /// Where each block was written from, as far as that is known.
    pub sources: Vec<Option<Address>>,
    /// The block and the level of each heading.
    pub headings: Vec<(usize, u8)>,
    /// The blocks that hold each label or cycling word. An undo may leave stale entries.
    rewritable: FxHashMap<Name, Vec<usize>>,
    /// What each rewritten block was before, so that undo can put it back.
    rewritten: Vec<(usize, Block)>,
}

/// Something that is to happen when the reader comes to a block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cue {
    pub block: usize,
    pub kind: CueKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CueKind {
    Play(Arc<Media>),
    /// The sounds of this name, or all of them.
    Stop(Option<Name>),
    /// These loops play from here on, and no others.
    Loops(Vec<Arc<Media>>),
    Vibrate,
}

/// A place between two characters, which holds at any size of window or text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub block: usize,
    pub byte: usize,
}

/// What of the page is in view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sight {
    /// The start of the first line.
    pub top: Place,
    /// The block that the reader is taken to be reading.
    pub focus: usize,
    /// The first block below the view.
    pub end: usize,
    /// Whether the first option, or whatever else follows the text, is in view.
    pub has_prompt: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Eye {
    /// `None` from a move until the view has looked, and always in a terminal.
    pub sight: Option<Sight>,
    /// The first block that has never been in view.
    pub reached: usize,
    /// Whether the story has ended, and that has been in view.
    pub has_seen_the_end: bool,
    /// In order.
    pub bookmarks: Vec<Place>,
}

/// How long the page once was.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Extent {
    pub blocks: usize,
    live_from: usize,
    rewritten: usize,
    cues: usize,
}

impl Extent {
    /// All of it but its live text, and `kept` blocks before that.
    pub fn before_live(self, kept: usize) -> Self {
        Self { blocks: self.live_from.saturating_sub(kept), ..self }
    }

    /// What it becomes once its page has forgotten `start`.
    pub fn without(self, start: Self) -> Self {
        Self {
            blocks: self.blocks.saturating_sub(start.blocks),
            live_from: self.live_from.saturating_sub(start.blocks),
            rewritten: self.rewritten.saturating_sub(start.rewritten),
            cues: 0,
        }
    }
}

/// What turns a page, once it is cut back to `from`, into a later one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PageChange {
    from: Extent,
    blocks: Vec<Block>,
    live_from: usize,
    /// Each block that was rewritten, with what it was before that and what it is now.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rewritten: Vec<(usize, Block, Block)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    cues: Vec<Cue>,
    eye: Eye,
}

fn rewritten_by(role: &Role) -> Option<&Name> {
    match role {
        Role::Label(name) | Role::Cycle { variable: name, .. } => Some(name),
        _ => None,
    }
}

impl Page {
    /// A page that starts in the middle of a reading, with `loops` playing.
    pub fn partial(blocks: &[Block], live_from: usize, loops: &[Arc<Media>]) -> Self {
        let mut page = Self { live_from: live_from.min(blocks.len()), ..Self::default() };
        page.cue(0, CueKind::Loops(loops.to_vec()));
        blocks.iter().for_each(|block| page.push(block.clone()));
        page
    }

    /// Drops `start`, which is an earlier extent or a part of one, and all the cues.
    pub fn forget(&mut self, start: Extent) {
        let live_from = self.live_from - start.blocks;
        let Self { blocks, rewritten, .. } =
            std::mem::replace(self, Self { live_from, ..Self::default() });
        blocks.into_iter().skip(start.blocks).for_each(|block| self.push(block));
        let shifted = |(index, block): (usize, Block)| {
            (index.checked_sub(start.blocks).unwrap_or(usize::MAX), block)
        };
        self.rewritten = rewritten.into_iter().skip(start.rewritten).map(shifted).collect();
    }

    pub fn push(&mut self, block: Block) {
        let index = self.blocks.len();
        if let Some(paragraph) = block.as_paragraph() {
            if let ParagraphKind::Heading { level } = paragraph.kind {
                self.headings.push((index, level));
            }
            for name in paragraph.runs.iter().filter_map(|run| rewritten_by(run.role.as_deref()?)) {
                let blocks = self.rewritable.entry(name.clone()).or_default();
                blocks.truncate(blocks.partition_point(|earlier| *earlier < index));
                blocks.push(index);
            }
        }
        self.blocks.push(block);
    }

    pub fn cue(&mut self, block: usize, kind: CueKind) {
        let block = block.max(self.cues.last().map_or(0, |last| last.block));
        self.cues.push(Cue { block, kind });
    }

    /// Makes all the text so far past.
    pub fn move_on(&mut self) {
        self.live_from = self.blocks.len();
        self.eye.sight = None;
        self.eye.has_seen_the_end = false;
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

    pub fn extent(&self) -> Extent {
        Extent {
            blocks: self.blocks.len(),
            live_from: self.live_from,
            rewritten: self.rewritten.len(),
            cues: self.cues.len(),
        }
    }

    /// `to` may come from a damaged save, and so be anything.
    pub fn go_back(&mut self, to: Extent) {
        for (index, block) in self.rewritten.drain(to.rewritten.min(self.rewritten.len())..).rev() {
            if let Some(rewritten) = self.blocks.get_mut(index) {
                *rewritten = block;
            }
        }
        self.blocks.truncate(to.blocks);
        self.sources.truncate(to.blocks);
        self.cues.truncate(to.cues);
        let length = self.blocks.len();
        self.headings.truncate(self.headings.partition_point(|(block, _)| *block < length));
        self.live_from = to.live_from.min(length);
        self.eye.sight = None;
        self.eye.reached = self.eye.reached.min(length);
        self.eye.has_seen_the_end = false;
        self.eye.bookmarks.retain(|place| place.block < length);
    }

    /// `from` is an extent that the page has had, and has not been shorter than since.
    pub fn change_since(&self, from: Extent) -> PageChange {
        let rewritten = self.rewritten.iter().skip(from.rewritten).filter_map(|(index, before)| {
            Some((*index, before.clone(), self.blocks.get(*index)?.clone()))
        });
        PageChange {
            from,
            blocks: self.blocks.get(from.blocks..).unwrap_or_default().to_vec(),
            live_from: self.live_from,
            rewritten: rewritten.collect(),
            cues: self.cues.get(from.cues..).unwrap_or_default().to_vec(),
            eye: self.eye.clone(),
        }
    }

    pub fn apply(&mut self, change: PageChange) {
        self.go_back(change.from);
        change.blocks.into_iter().for_each(|block| self.push(block));
        change.cues.into_iter().for_each(|cue| self.cue(cue.block, cue.kind));
        for (index, before, now) in change.rewritten {
            if let Some(block) = self.blocks.get_mut(index) {
                *block = now;
                self.rewritten.push((index, before));
            }
        }
        self.live_from = change.live_from.min(self.blocks.len());
        self.eye = change.eye;
    }
}
