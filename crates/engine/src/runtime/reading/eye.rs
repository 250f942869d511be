//! Where the reader is on the page, and what follows from that. A reading that nobody has looked at
//! is taken to be read as far as it has run.

use ecow::EcoString;

use super::Reading;
use crate::program::{Block, Program, plain_text};
use crate::runtime::page::{Cue, Place, Sight};
use crate::runtime::state::{Outline, Prompt, State};
use crate::source::Slice;

const EXCERPT_CHARACTERS: usize = 140;

/// An entry of the contents.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Heading {
    pub block: usize,
    /// 0 for the highest level on the page, and 1 for the next.
    pub depth: u8,
    pub title: EcoString,
}

impl Reading {
    pub fn sight(&self) -> Option<Sight> {
        self.page.eye.sight
    }

    pub fn look(&mut self, sight: Sight) {
        self.page.eye.sight = Some(sight);
        self.page.eye.reached = self.page.eye.reached.max(sight.end);
        self.page.eye.has_seen_the_end |= sight.has_prompt && self.prompt() == Some(&Prompt::End);
    }

    /// The first block that the reader has yet to come to.
    pub fn reached(&self) -> usize {
        self.page.eye.reached.max(self.page.live_from)
    }

    /// The sight, unless the end of the text is in it.
    fn sight_within_text(&self) -> Option<Sight> {
        self.sight().filter(|sight| !sight.has_prompt)
    }

    pub fn cues(&self) -> &[Cue] {
        &self.page.cues
    }

    /// Looking back does not make it unfinished.
    pub fn is_finished(&self) -> bool {
        self.prompt() == Some(&Prompt::End)
            && (self.page.eye.has_seen_the_end || self.sight_within_text().is_none())
    }

    /// The reader's chapter, else their heading of any level.
    pub fn chapter(&self) -> EcoString {
        match self.sight_within_text().filter(|_| !self.page.headings.is_empty()) {
            Some(sight) => self.chapter_at(sight.focus),
            None => {
                let Outline { chapter, scene, .. } = &self.state.outline;
                if chapter.is_empty() { scene } else { chapter }.clone()
            }
        }
    }

    pub fn chapter_at(&self, block: usize) -> EcoString {
        let headings = &self.page.headings;
        let passed = &headings[..headings.partition_point(|(at, _)| *at <= block)];
        let heading = passed.iter().rfind(|(_, level)| *level == 1).or(passed.last());
        heading.map(|(at, _)| self.words_of(*at)).unwrap_or_default()
    }

    /// From 0 to 1: the share of the story's scenes that have been read, and 1 at its end. The
    /// text between two prompts goes evenly from the share at one to the share at the other.
    pub fn progress(&self) -> f64 {
        let at_prompt = self.state.share_read(&self.program);
        let sight = self.sight_within_text().filter(|_| !self.is_finished());
        let Some(sight) = sight else { return at_prompt };
        let block = sight.focus.min(self.page.blocks.len());
        let (before, after) =
            self.history.split_at(self.history.partition_point(|it| it.page.blocks <= block));
        let milestone = |it: &std::sync::Arc<super::UndoPoint>| {
            (it.page.blocks, it.state.share_read(&it.program))
        };
        let (start, from) = before.last().map_or((0, 0.0), milestone);
        let (end, to) = after.first().map_or((self.page.blocks.len(), at_prompt), milestone);
        let share = block.saturating_sub(start) as f64 / end.saturating_sub(start).max(1) as f64;
        from + (to - from) * share.min(1.0)
    }

    /// The start of what the reader is reading.
    pub fn excerpt(&self) -> EcoString {
        if let Some(sight) = self.sight_within_text() {
            return self.excerpt_at(sight.top);
        }
        let last = self.page.blocks.iter().rposition(|block| block.as_paragraph().is_some());
        last.map(|block| shortened(&self.words_of(block))).unwrap_or_default()
    }

    /// The first prose from `place` on, which is no heading.
    pub fn excerpt_at(&self, place: Place) -> EcoString {
        let is_heading = |block| self.page.headings.binary_search_by_key(&block, |it| it.0).is_ok();
        let blocks = (place.block..self.page.blocks.len()).filter(|block| !is_heading(*block));
        let mut texts = blocks.map(|block| (block, self.words_of(block)));
        match texts.find(|(_, text)| !text.is_empty()) {
            Some((block, text)) if block == place.block && place.byte > 0 => shortened(
                &["…", text.slice(text.floor_char_boundary(place.byte)..).trim_start()].concat(),
            ),
            Some((_, text)) => shortened(&text),
            None => EcoString::new(),
        }
    }

    pub(super) fn words_of(&self, block: usize) -> EcoString {
        let paragraph = self.page.blocks.get(block).and_then(Block::as_paragraph);
        paragraph.map(|it| plain_text(&it.runs)).unwrap_or_default()
    }

    /// The headings of the two highest levels that the reader has come to. One that only repeats
    /// the one before is left out.
    pub fn contents(&self) -> Vec<Heading> {
        let reached = self.reached();
        let headings = self.page.headings.iter().take_while(|(block, _)| *block < reached);
        let highest = headings.clone().map(|(_, level)| *level).min().unwrap_or(1);
        let entry = |&(block, level): &(usize, u8)| Heading {
            block,
            depth: level - highest,
            title: self.words_of(block),
        };
        let mut contents = Vec::from_iter(headings.filter(|it| it.1 - highest <= 1).map(entry));
        contents.dedup_by(|a, b| (a.depth, &a.title) == (b.depth, &b.title));
        contents
    }

    /// In order.
    pub fn bookmarks(&self) -> &[Place] {
        &self.page.eye.bookmarks
    }

    pub fn set_bookmark(&mut self, place: Place, is_wanted: bool) {
        let bookmarks = &mut self.page.eye.bookmarks;
        bookmarks.retain(|other| *other != place);
        if is_wanted {
            bookmarks.insert(bookmarks.partition_point(|other| *other < place), place);
        }
    }
}

impl State {
    /// Like `progress`, with a scene that is being read for the first time counted only as far as
    /// the reading has got in it.
    fn share_read(&self, program: &Program) -> f64 {
        let (visited, at) =
            (self.progress(program), self.frames().next().unwrap_or(&self.frame).at);
        let Some(section) = program.sections.get(at.section as usize) else { return visited };
        if self.frame.prompt == Some(Prompt::End) {
            return visited;
        }
        let within = (f64::from(at.offset) / section.chunk.ops.len().max(1) as f64).min(1.0);
        match self.visits.count(&section.name) {
            0 if self.visits.is_empty() && program.sections.len() == 1 => within,
            1 => visited * (1.0 - (1.0 - within) / self.visits.len() as f64),
            _ => visited,
        }
    }
}

fn shortened(text: &str) -> EcoString {
    text.chars().map(|c| if c == '\n' { ' ' } else { c }).take(EXCERPT_CHARACTERS).collect()
}
