//! Names for places: the nearest anchor plus the text there. A group's readers know their votes by
//! them, and version 1 saves their places.

use ecow::{EcoString, eco_format};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Address, Mark, MarkKind, Name, Program, Section, is_default};
use crate::source::{Slice, Span};

/// Enough of a place's text to recognise it.
const NAME_CHARACTERS: usize = 160;

/// A mark in one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "[u32; 2]", into = "[u32; 2]")]
pub struct MarkId {
    pub section: u32,
    pub index: u32,
}

impl From<[u32; 2]> for MarkId {
    fn from([section, index]: [u32; 2]) -> Self {
        Self { section, index }
    }
}

impl From<MarkId> for [u32; 2] {
    fn from(id: MarkId) -> Self {
        [id.section, id.index]
    }
}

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

    /// The marks of the same kind as `name`, under the same anchor or function.
    pub(super) fn marks_like(&self, name: &MarkName) -> Vec<(MarkId, &MarkName)> {
        let Some(section) = self.home(name) else { return Vec::new() };
        let function = if name.under.ends_with("()") { name.under.as_str() } else { "" };
        (0..)
            .zip(self.mark_names(&self.sections[section as usize]))
            .filter(|(_, found)| found.kind == name.kind && found.under == function)
            .map(|(index, found)| (MarkId { section, index }, found))
            .collect()
    }

    fn home(&self, name: &MarkName) -> Option<u32> {
        match name.under.strip_suffix("()") {
            Some(function) => {
                self.function(&function.into(), Default::default()).map(|(_, at)| at.section)
            }
            None => self.section_named(&name.under),
        }
    }

    /// The names of a section's marks. `under` is empty outside functions, since a chunk
    /// does not know its section's name.
    fn mark_names<'a>(&'a self, section: &'a Section) -> &'a [MarkName] {
        section.chunk.mark_names.get_or_init(|| {
            let source = self.file(section.file).text.slice(section.start as usize..);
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
