//! Names for places that survive edits: the nearest anchor plus the text there.

use ecow::{EcoString, eco_format};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Address, Mark, MarkKind, Name, Program, Section, is_default};
use crate::source::Span;

/// Enough of a place's text to recognise it.
const NAME_CHARACTERS: usize = 160;
/// From this resemblance on, one text is taken for a rewording of another.
pub const REWORDED: f64 = 0.6;
/// How many new sections are searched for a place whose section has been split.
const SPLIT_REACH: usize = 8;

/// The index of each of a chunk's marks, by its function, kind, text and twin.
pub(super) type MarkIndex = FxHashMap<(Name, MarkKind, EcoString, u32), u32>;

/// A mark in one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MarkId {
    pub section: u32,
    pub index: u32,
}

/// A mark in any edition of a story.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct MarkName {
    /// The section's name, or `NAME()` inside a function.
    pub under: Name,
    pub kind: MarkKind,
    pub text: EcoString,
    /// Tells apart marks that agree in all the above.
    #[serde(default, skip_serializing_if = "is_default")]
    pub twin: u32,
    /// Its index among the section's marks of this kind, and how many of those there are.
    pub ordinal: u32,
    pub of: u32,
    /// A hash of `Mark::detail`, or 0 if there is none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub detail: u32,
}

impl MarkName {
    /// How likely it is that this is `old` reworded, from 0 to 1.
    pub fn likeness(&self, old: &MarkName) -> f64 {
        let text = resemblance(&self.text, &old.text);
        let same_detail = self.detail != 0 && self.detail == old.detail;
        if same_detail { REWORDED + (1.0 - REWORDED) * text } else { text }
    }
}

/// How alike two texts are, from 0 to 1, whether retyped in place or reordered.
fn resemblance(a: &str, b: &str) -> f64 {
    strsim::sorensen_dice(a, b).max(strsim::normalized_levenshtein(a, b))
}

impl Program {
    pub fn mark(&self, id: MarkId) -> Option<&Mark> {
        self.sections.get(id.section as usize)?.chunk.marks.get(id.index as usize)
    }

    /// The mark that a frame whose next instruction is at `at` is waiting at.
    pub fn mark_resuming_at(&self, at: Address) -> Option<MarkId> {
        let waits = |mark: &Mark| mark.resume == at.offset && mark.start < mark.resume;
        let index = self.section(at).chunk.marks.iter().position(waits)?;
        Some(MarkId { section: at.section, index: index as u32 })
    }

    /// Whether `at` is among the instructions that put a menu together.
    pub fn is_in_menu(&self, at: Address) -> bool {
        let mut menus =
            self.section(at).chunk.marks.iter().filter(|mark| mark.kind == MarkKind::Menu);
        menus.any(|menu| (menu.start..menu.resume).contains(&at.offset))
    }

    pub fn mark_name(&self, id: MarkId) -> Option<MarkName> {
        let section = self.sections.get(id.section as usize)?;
        let mut name = self.mark_names(section).get(id.index as usize)?.clone();
        if name.under.is_empty() {
            name.under = section.name.clone();
        }
        Some(name)
    }

    /// The mark of exactly this name. `is_new` tells which sections the reading has not met.
    pub fn find_mark(&self, name: &MarkName, is_new: impl Fn(&Section) -> bool) -> Option<MarkId> {
        let home = self.home(name)?;
        if let Some(index) = self.unchanged_mark(&self.sections[home as usize], name) {
            return Some(MarkId { section: home, index });
        }
        let below = (home + 1..self.sections.len() as u32)
            .take(SPLIT_REACH)
            .take_while(|section| is_new(&self.sections[*section as usize]));
        let same = |(_, found): &(MarkId, &MarkName)| found.text == name.text;
        let twins = self.candidates(home, name).filter(same);
        if let Some((id, _)) = twins.min_by_key(|(_, found)| found.twin.abs_diff(name.twin)) {
            return Some(id);
        }
        let mut moved = below.flat_map(|section| self.candidates(section, name)).filter(same);
        // In another section the text alone could match by chance, so the body must match too.
        moved.find(|(_, found)| found.detail == name.detail).map(|(id, _)| id)
    }

    /// Looks up a mark whose name has not changed, in the section's index.
    fn unchanged_mark(&self, section: &Section, name: &MarkName) -> Option<u32> {
        let key = |it: &MarkName| {
            let function = if it.under.ends_with("()") { it.under.clone() } else { Name::new() };
            (function, it.kind, it.text.clone(), it.twin)
        };
        let index = || Box::new(self.mark_names(section).iter().map(key).zip(0..).collect());
        section.chunk.marks_by_name.get_or_init(index).get(&key(name)).copied()
    }

    /// Where a reading that waited at `name` waits now.
    pub fn find_place(&self, name: &MarkName, is_new: impl Fn(&Section) -> bool) -> Option<MarkId> {
        self.find_mark(name, is_new).or_else(|| self.find_reworded(name, |_| false))
    }

    /// The mark that `name` has most likely been reworded into, among those not `taken`.
    pub fn find_reworded(&self, name: &MarkName, taken: impl Fn(MarkId) -> bool) -> Option<MarkId> {
        let home = self.home(name)?;
        let free = || self.candidates(home, name).filter(|(id, _)| !taken(*id));
        let in_place = |found: &MarkName| (found.ordinal, found.of) == (name.ordinal, name.of);
        let best = free()
            .map(|(id, found)| (found.likeness(name), in_place(found), id))
            .filter(|(likeness, ..)| *likeness >= REWORDED)
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        match (best, name.kind) {
            (Some((.., id)), _) => Some(id),
            // An option with different words is a new option, even at the same position.
            (None, MarkKind::Option) => None,
            (None, _) => free().find(|(_, found)| in_place(found)).map(|(id, _)| id),
        }
    }

    fn home(&self, name: &MarkName) -> Option<u32> {
        match name.under.strip_suffix("()") {
            Some(function) => {
                self.function(&function.into(), Default::default()).map(|(_, at)| at.section)
            }
            None => self.section_named(&name.under),
        }
    }

    fn candidates<'a>(
        &'a self,
        section: u32,
        like: &'a MarkName,
    ) -> impl Iterator<Item = (MarkId, &'a MarkName)> {
        let function = if like.under.ends_with("()") { like.under.as_str() } else { "" };
        (0..)
            .zip(self.mark_names(&self.sections[section as usize]))
            .filter(move |(_, found)| found.kind == like.kind && found.under == function)
            .map(move |(index, found)| (MarkId { section, index }, found))
    }

    /// The names of a section's marks. `under` is empty outside functions, since a chunk
    /// does not know its section's name.
    fn mark_names<'a>(&'a self, section: &'a Section) -> &'a [MarkName] {
        section.chunk.mark_names.get_or_init(|| {
            let source = &self.file(section.file).text[section.start as usize..];
            name_marks(&section.chunk.marks, source)
        })
    }
}

fn name_marks(marks: &[Mark], source: &str) -> Vec<MarkName> {
    // Names end up in saves, which must not give away what is behind a lock.
    let words = |span: Span| {
        let text = source.get(span.range()).unwrap_or_default();
        text.split_whitespace().take_while(|word| !word.contains("{lock"))
    };
    let mut twins = FxHashMap::<_, u32>::default();
    let mut kinds = FxHashMap::<_, u32>::default();
    let mut names: Vec<MarkName> = Vec::with_capacity(marks.len());
    for (index, mark) in marks.iter().enumerate() {
        let text = if mark.kind == MarkKind::Menu && mark.label.is_none() {
            let inside = marks[index + 1..].iter().take_while(|inner| inner.start < mark.resume);
            let options = inside.filter(|inner| inner.kind == MarkKind::Option);
            excerpt(options.flat_map(|option| words(option.span)))
        } else {
            mark.label.clone().unwrap_or_else(|| excerpt(words(mark.span)))
        };
        let detail = excerpt(words(mark.detail));
        let under = mark.function.as_ref().map_or_else(Name::new, |name| eco_format!("{name}()"));
        let next = |count: &mut u32| std::mem::replace(count, *count + 1);
        names.push(MarkName {
            twin: next(twins.entry((under.clone(), mark.kind, text.clone())).or_default()),
            ordinal: next(kinds.entry((under.clone(), mark.kind)).or_default()),
            of: 0,
            detail: if detail.is_empty() { 0 } else { xxh3_64(detail.as_bytes()) as u32 },
            kind: mark.kind,
            under,
            text,
        });
    }
    for name in &mut names {
        name.of = kinds[&(name.under.clone(), name.kind)];
    }
    names
}

fn excerpt<'a>(words: impl Iterator<Item = &'a str>) -> EcoString {
    let spaced = words.flat_map(|word| std::iter::once(' ').chain(word.chars()));
    spaced.skip(1).take(NAME_CHARACTERS).collect()
}
