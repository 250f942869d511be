//! What a save keeps of the edition that it was made in. It holds none of the story's words.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::FuzzyHash;
use super::fuzzy::chain;
use crate::program::{
    Chunk, Language, Mark, MarkKind, Offset, Op, Program, Section, as_hex, is_default,
};
use crate::source::Slice;

/// How much of the text before a mark, and of the line after it, helps to recognise it.
const REACH_BYTES: usize = 240;

#[derive(Debug, Serialize, Deserialize)]
pub struct Sketch {
    /// Equal only for the same text, compiled to the same instructions.
    #[serde(with = "as_hex")]
    pub(super) id: u64,
    pub(super) sections: Vec<PlacedSketch>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct PlacedSketch {
    /// The hashes of the section's name, and of the keys of the anchors further down in it.
    pub key: KeyHash,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub anchors: Vec<KeyHash>,
    /// Whether the story can end in it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ends: bool,
    #[serde(flatten)]
    pub it: Arc<SectionSketch>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct KeyHash(#[serde(with = "as_hex")] u64);

impl KeyHash {
    pub fn of(key: &str) -> Self {
        Self(xxh3_64(key.as_bytes()))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct SectionSketch {
    #[serde(with = "as_hex")]
    pub(super) fingerprint: u64,
    /// The name of the anchor that it starts with, and all that follows that line.
    pub(super) title: FuzzyHash,
    pub(super) text: FuzzyHash,
    /// A digest of its first sentence-like line, which may be all that a revision has left.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) opening: u32,
    /// Whether reading can run off its end, into the next section.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) runs_on: bool,
    #[serde(skip)]
    jumps_to_end: bool,
    pub(super) marks: Vec<MarkSketch>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct MarkSketch {
    pub kind: MarkKind,
    /// Where a reading that waits here goes on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resume: Option<Offset>,
    /// An option's menu, or the option in whose body any other mark stands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<u32>,
    /// The hashes of the function and of the lock that it stands in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub function: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lock: u32,
    /// The hash of `Mark::label`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: u32,
    /// Its own text, which for a menu is that of its options.
    pub own: FuzzyHash,
    /// The body of an option, or of all a menu's options. For the others, the next line.
    #[serde(default, skip_serializing_if = "is_default")]
    pub after: FuzzyHash,
    /// The last line of prose before it, and the text since the last option.
    #[serde(default, skip_serializing_if = "is_default")]
    pub line: FuzzyHash,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lead: FuzzyHash,
}

impl PartialEq for Sketch {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Sketch {
    /// How many marks of the whole story have each text. A menu's options count, and not it.
    pub(super) fn text_counts(&self) -> FxHashMap<FuzzyHash, u32> {
        let mut counts = FxHashMap::default();
        for mark in self.sections.iter().flat_map(|section| &section.it.marks) {
            let texts = match mark.kind {
                MarkKind::Menu => [mark.line, FuzzyHash::default()],
                _ => [mark.own, mark.after],
            };
            texts.into_iter().for_each(|text| *counts.entry(text).or_default() += 1);
        }
        counts
    }
}

impl Program {
    /// The first call reads the whole text. After an edit, only the changed sections are read.
    pub fn sketch(&self) -> &Arc<Sketch> {
        self.sketch.get_or_init(|| {
            let placed = |(index, section): (usize, &Section)| {
                let it = section.chunk.sketch.get_or_init(|| self.sketch_section(index)).clone();
                let is_last = self.leads_nowhere(index as u32);
                PlacedSketch {
                    key: KeyHash::of(&section.name),
                    anchors: self.inner_anchors(section).map(KeyHash::of).collect(),
                    ends: it.jumps_to_end || (it.runs_on && is_last),
                    it,
                }
            };
            let sections = Vec::from_iter(self.sections.iter().enumerate().map(placed));
            let fingerprints = sections.iter().map(|section| section.it.fingerprint);
            Arc::new(Sketch { id: chain(fingerprints.chain([self.edition()])), sections })
        })
    }

    /// Whether running off the end of `section` ends the story.
    pub fn leads_nowhere(&self, section: u32) -> bool {
        let file = self.file(self.sections[section as usize].file);
        self.next_in_flow(section).is_none()
            && file.continuation.is_none()
            && file.next_part.is_none()
    }

    /// The keys of a section's anchors, but for the one that it starts with.
    pub(super) fn inner_anchors(&self, section: &Section) -> impl Iterator<Item = &str> {
        let inner = (0..).zip(&section.chunk.anchors).filter(|(_, anchor)| anchor.offset > 0);
        inner.map(|(index, _)| self.anchor(self.anchor_in(section, index)).key.as_str())
    }

    fn sketch_section(&self, index: usize) -> Arc<SectionSketch> {
        let Section { chunk, file, start, .. } = &self.sections[index];
        let text = &self.file(*file).text;
        let next = self.sections.get(index + 1).filter(|next| next.file == *file);
        let text = text.slice(*start as usize..next.map_or(text.len(), |next| next.start as usize));
        let title = chunk.anchors.first().filter(|anchor| anchor.offset == 0);
        let title_end = title.map_or(0, |_| text.find('\n').unwrap_or(text.len()));
        let source = Source::new(text, title_end, chunk);
        let body = source.visible(title_end..text.len(), None);
        let mut lines = prose_lines(&body).map(FuzzyHash::of_words);
        Arc::new(SectionSketch {
            fingerprint: chunk.fingerprint(),
            title: FuzzyHash::of_letters(title.map_or("", |anchor| &anchor.name)),
            text: FuzzyHash::of_lines(&body),
            opening: lines.find(|line| line.size() >= 3).map_or(0, FuzzyHash::exact),
            runs_on: runs_on(chunk),
            jumps_to_end: chunk.language == Language::Rea && chunk.ops.iter().any(Op::ends_story),
            marks: sketch_marks(&source, &chunk.marks),
        })
    }
}

/// A section's text, less what differs between its source, its package and its opened package.
struct Source<'a> {
    text: &'a str,
    title_end: usize,
    /// Comments, and each lock's tag and body, by their start. A body has its lock's id.
    hidden: Vec<(Range<usize>, Option<&'a str>)>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str, title_end: usize, chunk: &'a Chunk) -> Self {
        let mut hidden = Vec::from_iter(chunk.remarks.iter().map(|span| (span.range(), None)));
        for lock in &chunk.locks {
            let body = lock.body.range();
            let tag = text.get(..body.start).and_then(|before| before.rfind("{lock"));
            hidden.push((tag.unwrap_or(body.start)..body.start, None));
            hidden.push((body, Some(lock.id.as_str())));
        }
        hidden.sort_by_key(|(range, _)| range.start);
        Self { text, title_end, hidden }
    }

    /// The text of `range`. The bodies of the locks around the offset `seen_from` are in it.
    fn visible(&self, range: Range<usize>, seen_from: Option<usize>) -> String {
        let mut text = String::new();
        let mut at = range.start;
        for (hidden, lock) in self.hidden.iter().take_while(|(it, _)| it.start < range.end) {
            let is_open = lock.is_some() && seen_from.is_some_and(|from| hidden.contains(&from));
            if !is_open && hidden.end > at {
                text += self.text.get(at..hidden.start).unwrap_or_default();
                at = hidden.end;
            }
        }
        text + self.text.get(at..range.end).unwrap_or_default()
    }

    fn lock_at(&self, offset: usize) -> Option<&str> {
        self.hidden.iter().rev().find_map(|(range, lock)| lock.filter(|_| range.contains(&offset)))
    }

    /// The visible text that ends at `end`, from `start` at the earliest.
    fn before(&self, start: usize, end: usize) -> String {
        let near = self.text.floor_char_boundary(end.saturating_sub(REACH_BYTES)).max(start);
        let is_near = |(range, _): &(Range<usize>, _)| range.start < end && range.end > near;
        let start = if self.hidden.iter().any(is_near) { start } else { near };
        let mut text = self.visible(start.max(self.title_end)..end, Some(end));
        text.split_off(text.floor_char_boundary(text.len().saturating_sub(REACH_BYTES)))
    }

    /// The first line with words from `start` on.
    fn after(&self, start: usize, seen_from: usize) -> FuzzyHash {
        let near = self.text.floor_char_boundary(start + REACH_BYTES);
        let is_near = |(range, _): &(Range<usize>, _)| range.start < near && range.end > start;
        let end = if self.hidden.iter().any(is_near) { self.text.len() } else { near };
        let text = self.visible(start..end, Some(seen_from));
        let lines = text.slice(..text.floor_char_boundary(REACH_BYTES)).lines();
        lines.map(FuzzyHash::of_words).find(|line| !line.is_empty()).unwrap_or_default()
    }
}

pub(super) fn short_hash(name: &str) -> u32 {
    xxh3_64(name.as_bytes()) as u32
}

fn sketch_marks(source: &Source, marks: &[Mark]) -> Vec<MarkSketch> {
    let hash = |name: Option<&str>| name.map_or(0, short_hash);
    let mut sketches = Vec::with_capacity(marks.len());
    let mut menus: Vec<u32> = Vec::new();
    for ((index, mark), (outer, since)) in (0..).zip(marks).zip(surroundings(marks)) {
        let span = mark.span.range();
        let words = |range| source.visible(range, Some(span.start));
        let mut sketch = MarkSketch {
            kind: mark.kind,
            resume: (mark.start < mark.resume).then_some(mark.resume),
            parent: outer,
            function: hash(mark.function.as_deref()),
            lock: hash(source.lock_at(span.start)),
            label: hash(mark.label.as_deref()),
            own: FuzzyHash::of_letters(&words(span.clone())),
            after: FuzzyHash::default(),
            line: FuzzyHash::default(),
            lead: FuzzyHash::default(),
        };
        menus.retain(|menu| marks[*menu as usize].resume > mark.start);
        if mark.kind == MarkKind::Option {
            sketch.parent = menus.last().copied();
            sketch.after = FuzzyHash::of_words(&words(mark.detail.range()));
        } else {
            let lead = source.before(since, span.start);
            sketch.line = last_line(&lead);
            sketch.lead = FuzzyHash::of_words(&lead);
            sketch.after = source.after(span.end, span.start);
        }
        if mark.kind == MarkKind::Menu {
            menus.push(index);
            let inside = marks[index as usize + 1..].iter().take_while(|it| it.start < mark.resume);
            let options = inside.filter(|it| it.kind == MarkKind::Option);
            let labels: String = options.clone().map(|it| words(it.span.range()) + " ").collect();
            let bodies: String = options.map(|it| words(it.detail.range()) + " ").collect();
            sketch.own = FuzzyHash::of_letters(&labels);
            sketch.after = FuzzyHash::of_words(&bodies);
        }
        sketches.push(sketch);
    }
    sketches
}

/// For each mark, the option that it stands in, and where the text that leads up to it starts:
/// at that option, or after the last one that has ended.
fn surroundings(marks: &[Mark]) -> Vec<(Option<u32>, usize)> {
    let mut order = Vec::from_iter((0..).zip(marks));
    order.sort_by_key(|(index, mark)| (mark.span.start, *index));
    let mut found = vec![(None, 0); marks.len()];
    let mut open: Vec<(u32, &Mark)> = Vec::new();
    let mut since = 0;
    for (index, mark) in order {
        while let Some((_, ended)) = open.pop_if(|(_, it)| it.detail.end <= mark.span.start) {
            since = since.max(ended.detail.end);
        }
        found[index as usize] = (open.last().map(|(option, _)| *option), since as usize);
        if mark.kind == MarkKind::Option {
            since = mark.span.start;
            open.push((index, mark));
        }
    }
    found
}

/// A line of commands, such as the start of a timer, is the same in many places.
fn prose_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !(line.starts_with('{') && line.ends_with('}')))
}

fn last_line(text: &str) -> FuzzyHash {
    prose_lines(text).map(FuzzyHash::of_words).rfind(|line| !line.is_empty()).unwrap_or_default()
}

/// Takes every branch as possible, but no menu as running out of options.
fn runs_on(chunk: &Chunk) -> bool {
    let mut seen = vec![false; chunk.ops.len() + 1];
    let mut due = vec![0];
    while let Some(offset) = due.pop() {
        if seen.get_mut(offset as usize).is_none_or(|seen| std::mem::replace(seen, true)) {
            continue;
        }
        match chunk.ops.get(offset as usize) {
            None | Some(Op::Goto { .. } | Op::Choose { .. } | Op::Return | Op::LeaveTunnel) => {}
            Some(Op::Jump(to)) => due.push(*to),
            Some(Op::Vary { targets, .. }) => due.extend(targets),
            Some(Op::LoopNext(step)) => due.extend([step.exit, offset + 1]),
            Some(
                Op::JumpIf(to) | Op::JumpUnless(to) | Op::Fallback(to) | Op::Offer { body: to, .. },
            ) => due.extend([*to, offset + 1]),
            Some(_) => due.push(offset + 1),
        }
    }
    chunk.language == Language::Rea && seen[chunk.ops.len()]
}
