//! The `reading` of a version 1 save, which gives each place by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Origin, Snapshot};
use crate::program::edition::{FuzzyHash, NamedPlaces, NamedSection};
use crate::program::{Address, Block, MarkId, MarkName, Name, Offset, as_hex, plain_text};
use crate::runtime::commands::checkpoints::Checkpoint;
use crate::runtime::fetch::Replies;
use crate::runtime::page::Page;
use crate::runtime::state::State;

#[derive(Clone, Deserialize)]
pub struct SnapshotV1 {
    #[serde(default, with = "as_hex")]
    edition: u64,
    /// Where each frame is, outermost first.
    places: Vec<Position>,
    counters: Vec<(MarkName, u32)>,
    state: State,
    #[serde(default)]
    checkpoints: Vec<(Option<Name>, SnapshotV1)>,
    /// The last of what was read, of which the first `past` blocks came before the last choice.
    #[serde(default)]
    page: Vec<Block>,
    #[serde(default)]
    past: usize,
    #[serde(default)]
    replies: Replies,
}

#[derive(Clone, Deserialize)]
struct Position {
    section: Name,
    #[serde(with = "as_hex")]
    fingerprint: u64,
    offset: Offset,
    mark: Option<MarkName>,
}

impl From<SnapshotV1> for Snapshot {
    fn from(mut old: SnapshotV1) -> Self {
        let page = Page::partial(&old.page, old.past, &old.state.display.looping);
        let last = old.page.last().and_then(Block::as_paragraph).map(|it| plain_text(&it.runs));
        let last_line =
            FuzzyHash::of_words(last.as_deref().and_then(|it| it.lines().last()).unwrap_or(""));
        // The first section stands for all the counters, whose names say where they are.
        let sections = vec![NamedSection::default()];
        let innermost = old.places.len() as u32;
        let mut names = NamedPlaces { edition: old.edition, sections, last_line, innermost };
        let replies = std::mem::take(&mut old.replies);
        let state = old.numbered(&mut names, &mut FxHashMap::default());
        Self { origin: Origin::Names(Arc::new(names)), state, history: Vec::new(), page, replies }
    }
}

impl SnapshotV1 {
    /// Its state, with addresses and marks that count in `names`.
    fn numbered(self, names: &mut NamedPlaces, known: &mut FxHashMap<MarkName, u32>) -> State {
        let mut state = self.state;
        let mut places = self.places.into_iter();
        state.for_each_frame(&mut |frame| {
            frame.at = Address { section: u32::MAX, offset: 0 };
            if let Some(Position { section, fingerprint, offset, mark }) = places.next() {
                frame.at = Address { section: names.sections.len() as u32, offset };
                let marks = Vec::from_iter(mark.map(|mark| (mark, Some(offset))));
                names.sections.push(NamedSection { name: section, fingerprint, marks });
            }
        });
        for (name, count) in self.counters {
            let index = *known.entry(name).or_insert_with_key(|name| {
                let marks = &mut names.sections[0].marks;
                marks.push((name.clone(), None));
                marks.len() as u32 - 1
            });
            state.counters.insert(MarkId { section: 0, index }, count);
        }
        let checkpoints = self.checkpoints.into_iter();
        let load =
            |(name, old): (_, Self)| Checkpoint { name, state: old.numbered(names, known).into() };
        state.checkpoints = checkpoints.map(load).collect();
        state
    }
}
