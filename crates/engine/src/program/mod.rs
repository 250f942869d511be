//! What every language compiles to: chunks of flat instructions, linked by name.

mod anchor;
pub mod as_hex;
mod builtin;
mod catalog;
mod chunk;
mod command;
mod component;
pub mod edition;
mod endpoint;
mod file;
mod language;
mod link;
mod lock;
mod loreline;
pub mod module;
mod notation;
mod op;
mod place;
mod portable_hash;
mod prose;
mod value;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub use anchor::{Anchor, AnchorId, END, is_mark, slug};
pub use builtin::{Builtin, CallSite, SiteArgument};
pub use catalog::*;
pub use chunk::{
    AnchorDefinition, Assignment, Chunk, ComputedPath, Function, Import, Mark, MarkKind,
    NoteDefinition, TimerBlock,
};
pub use command::Command;
pub use component::Component;
use ecow::EcoString;
pub use endpoint::Endpoint;
pub use file::{FileId, Located, PlacedChunk, Position, SourceFile};
pub use language::{Language, Traits};
pub use lock::{Lock, SEAL_MARKER_START, fold_answer, seal_marker};
pub use loreline::{DECLARATIONS, LorelineFunction, LorelineOp};
pub use notation::Notation;
pub use op::{BinaryOp, LoopKind, LoopStep, Need, NoteName, Offset, Op, VaryMode};
pub use place::{MarkId, MarkName};
use portable_hash::PortableHasher;
pub use prose::*;
use rustc_hash::FxHashMap;
pub use value::{
    Area, Array, BadPlace, BoundedText, Decimals, Key, Moment, Pattern, Period, Point, Route,
    TooLarge, Value, Wildcard,
};

use crate::source::{Diagnostic, Span, StoryPath};

/// The name of a variable, anchor or function, in NFC.
pub type Name = EcoString;

/// Starts the name of the function that an extension's constant is compiled to.
pub const CONSTANT: char = '=';

/// Where an instruction is. It means something only in the program it came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address {
    pub section: u32,
    pub offset: Offset,
}

/// A chunk in its place in a program.
#[derive(Debug)]
pub struct Section {
    pub chunk: Arc<Chunk>,
    pub file: FileId,
    /// Where the chunk's text starts in its file.
    pub start: u32,
    /// Unique in the story, and unchanged by edits elsewhere.
    pub name: Name,
    first_anchor: u32,
    /// How many `[^]` notes the file has used before this section.
    unnamed_notes_before: u32,
}

/// What a story knows about itself.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Details {
    pub title: EcoString,
    pub version: EcoString,
    /// A BCP 47 tag, or empty if the story names none.
    pub language: EcoString,
    /// The direction of paragraphs that have no letter to tell it by.
    pub right_to_left: bool,
    /// The language that Loreline's lines are translated into, or empty.
    pub translation: EcoString,
    /// Whether a lone reader plays one role, and not all of them.
    pub single_role: bool,
    /// Whether the first file is a class module that runs as a program, with no story around it.
    pub runs_alone: bool,
    /// The manifest's `id`, or empty.
    pub id: EcoString,
    /// The manifest's parts in order, and the files that are included before the first.
    pub parts: Vec<StoryPath>,
    pub plugins: Vec<StoryPath>,
    /// The paths that `:1`, `:2` and so on stand for.
    pub assets: Vec<EcoString>,
    /// Values that take the place of the first `{set}` of their names.
    pub presets: Vec<(Name, Value)>,
    /// The extensions that the manifest lists, which are checked and packed even if unused.
    pub extensions: Vec<StoryPath>,
    /// The parts that need not be read until a lock leads to them.
    pub locked_parts: Vec<StoryPath>,
    /// Whether its parts do not play in order, even if no gate is to be seen.
    pub is_gated: bool,
    pub notation: Notation,
    /// Why `reast.json` has been ignored, if it has.
    pub presets_fault: Option<EcoString>,
    /// The manifest's `allowed_urls`, flawed ones included.
    pub endpoints: Vec<Endpoint>,
}

impl Details {
    /// The parts that a reader has from the start.
    pub fn open_parts(&self) -> impl Iterator<Item = &StoryPath> {
        self.parts.iter().filter(|part| !self.locked_parts.contains(part))
    }
    /// The path that a story means by `written`, which may be the number of an asset.
    pub fn asset<'a>(&'a self, written: &'a str) -> &'a str {
        let number = written.strip_prefix(':').and_then(|it| it.parse::<usize>().ok());
        let index = number.and_then(|number| number.checked_sub(1));
        index.and_then(|index| self.assets.get(index)).map_or(written, EcoString::as_str)
    }
}

/// The first number of a version such as `v1.2`. A save opens only in the same major version.
pub fn major_version(version: &str) -> Option<u64> {
    let numbers = version.trim().trim_start_matches(['v', 'V']);
    numbers.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// A whole story, ready to run. The first file is where reading starts.
#[derive(Debug, Default)]
pub struct Program {
    pub details: Details,
    /// The first instruction that a reading carries out.
    pub start: Address,
    pub files: Vec<SourceFile>,
    /// In order, a file at a time. Every file has at least one.
    pub sections: Vec<Section>,
    pub anchors: Vec<Anchor>,
    pub catalog: Catalog,
    /// The files that are included before the story starts.
    pub plugins: Vec<FileId>,
    /// The value that each of these `Store` instructions stores in place of its own.
    pub presets: FxHashMap<Address, Value>,
    /// What its files were compiled by.
    pub notation: Notation,
    pub has_locks: bool,
    edition: OnceLock<u64>,
    sketch: OnceLock<Arc<edition::Sketch>>,
    anchors_by_name: FxHashMap<Name, Vec<AnchorId>>,
    sections_by_name: FxHashMap<Name, u32>,
    /// The section and index of each function, by the extension or part it is in. Those of the
    /// story are under `None` too.
    functions: FxHashMap<(Option<FileId>, Name), (u32, usize)>,
    /// The extension that each name before a dot stands for, in a file and in the story at large.
    aliases: FxHashMap<(Option<FileId>, Name), FileId>,
    notes: FxHashMap<(FileId, NoteName), Address>,
}

impl Program {
    /// Equal for programs made from the same text, presets and translations.
    pub fn edition(&self) -> u64 {
        *self.edition.get_or_init(|| {
            let mut hasher = PortableHasher::default();
            self.files.iter().for_each(|file| file.text.hash(&mut hasher));
            self.details.presets.hash(&mut hasher);
            if self.files.iter().any(|file| file.is_translated) {
                for section in &self.sections {
                    section.chunk.fingerprint().hash(&mut hasher);
                }
            }
            hasher.finish()
        })
    }

    /// A story is written in one language throughout.
    pub fn language(&self) -> Language {
        self.sections.first().map(|section| section.chunk.language).unwrap_or_default()
    }

    pub fn traits(&self) -> Traits {
        self.language().traits()
    }

    pub fn section(&self, at: Address) -> &Section {
        &self.sections[at.section as usize]
    }

    pub fn section_named(&self, name: &str) -> Option<u32> {
        self.sections_by_name.get(name).copied()
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn file_id(&self, path: &StoryPath) -> Option<FileId> {
        self.files.iter().position(|file| file.path == *path).map(|index| FileId(index as u32))
    }

    /// Where reading goes when it runs off the end of `section`, unless that ends the file.
    pub fn section_after(&self, section: u32) -> Option<Address> {
        let file = self.sections[section as usize].file;
        let next = self.sections.get(section as usize + 1)?;
        (next.file == file).then_some(Address { section: section + 1, offset: 0 })
    }

    /// Like `section_after`, but skips the sections that hold only declarations.
    pub fn next_in_flow(&self, section: u32) -> Option<Address> {
        std::iter::successors(self.section_after(section), |at| self.section_after(at.section))
            .find(|at| !self.section(*at).chunk.is_aside)
    }

    /// Like `next_in_flow`, and at the end of a file, where the story goes on from there.
    pub fn after_section(&self, section: u32) -> Option<Address> {
        let file = self.file(self.sections[section as usize].file);
        self.next_in_flow(section)
            .or(file.continuation)
            .or(file.next_part.map(|part| self.file(part).entry))
    }

    /// The anchors and files that the instruction `op`, at `at`, may lead to.
    pub fn targets(&self, at: Address, op: &Op) -> impl Iterator<Item = Address> {
        let file = self.section(at).file;
        let anchor = move |name: &str| self.destination(name, file).map(|id| self.anchor(id).at);
        let (own, site) = match op {
            Op::Goto { anchor: name, .. }
            | Op::Link(name)
            | Op::Tunnel(name)
            | Op::Loreline(LorelineOp::Insert(name)) => (anchor(name), None),
            Op::Include(written) => {
                (self.file(file).includes.get(written).map(|id| self.file(*id).entry), None)
            }
            Op::Call(site) => {
                (self.beat_called(site, file).map(|id| self.anchor(id).at), Some(site))
            }
            _ => (None, None),
        };
        let named = site.into_iter().flat_map(|site| site.targets());
        own.into_iter().chain(named.filter_map(move |(name, _)| anchor(&name)))
    }

    /// Whether `op` goes to its targets as a call, which reading comes back from.
    pub fn returns_from(&self, op: &Op) -> bool {
        match op {
            Op::Tunnel(_) | Op::Loreline(LorelineOp::Insert(_)) => true,
            Op::Call(_) => self.traits().has_one_namespace,
            _ => false,
        }
    }

    /// The Loreline beat that a call runs, if it names neither a function nor a built-in.
    pub fn beat_called(&self, site: &CallSite, from: FileId) -> Option<AnchorId> {
        let may_be_beat = site.builtin.is_none() && self.traits().has_one_namespace;
        let name = site.function.as_ref().filter(|_| may_be_beat)?;
        self.find_anchor(name, from).filter(|_| self.function(name, from).is_none())
    }

    pub fn anchor(&self, id: AnchorId) -> &Anchor {
        &self.anchors[id.0 as usize]
    }

    /// The anchor that `Op::Anchor(index)` in `section` stands for.
    pub fn anchor_in(&self, section: &Section, index: u32) -> AnchorId {
        AnchorId(section.first_anchor + index)
    }

    /// The first anchor of this name in the file `from`, else the first in the story.
    /// `PATH:ANCHOR` is an anchor in a part that `from` names, and `PATH:` the start of that part.
    pub fn find_anchor(&self, name: &str, from: FileId) -> Option<AnchorId> {
        if let Some((path, anchor)) = name.rsplit_once(':') {
            let part = *self.file(from).includes.get(path)?;
            return match anchor {
                "" => Some(self.file(part).start),
                _ => self.find_anchor(anchor, part),
            };
        }
        let found = self.anchors_by_name.get(name)?;
        let nearby = found.iter().find(|id| self.section(self.anchor(**id).at).file == from);
        nearby.or(found.first()).copied()
    }

    /// Where a jump to `name` leads. A gate to a scene that its part lacks opens at its start.
    pub fn destination(&self, name: &str, from: FileId) -> Option<AnchorId> {
        let start_of_part = || self.find_anchor(&format!("{}:", name.rsplit_once(':')?.0), from);
        self.find_anchor(name, from).or_else(start_of_part)
    }

    /// The heading that `section` starts with, or else the one that it is under.
    pub fn heading_at(&self, section: u32) -> Option<&Anchor> {
        let placed = &self.sections[section as usize];
        placed.chunk.anchors.first().filter(|anchor| anchor.offset == 0)?;
        let anchor = self.anchor(self.anchor_in(placed, 0));
        if anchor.level.is_some() { Some(anchor) } else { anchor.parent.map(|id| self.anchor(id)) }
    }

    /// The author's function that `name` means in the file `from`, and where it starts.
    /// A part sees its own functions before the story's, and an extension only its own.
    pub fn function(&self, name: &Name, from: FileId) -> Option<(&Function, Address)> {
        match name.rsplit_once('.') {
            Some((alias, name)) => {
                let find = |file| self.aliases.get(&(file, alias.into())).copied();
                self.function_in(Some(find(Some(from)).or_else(|| find(None))?), name.into())
            }
            None if self.file(from).is_extension() => self.function_in(Some(from), name.clone()),
            None => (self.function_in(Some(from), name.clone()))
                .or_else(|| self.function_in(None, name.clone())),
        }
    }

    fn function_in(&self, file: Option<FileId>, name: Name) -> Option<(&Function, Address)> {
        let &(section, index) = self.functions.get(&(file, name))?;
        let function = &self.sections[section as usize].chunk.functions[index];
        Some((function, Address { section, offset: function.entry }))
    }

    /// The functions that the story can call, as it would write them.
    pub fn function_names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        let functions = self.functions.keys().filter(|(_, name)| !name.starts_with(CONSTANT));
        for (extension, name) in functions {
            let aliases = self.aliases.iter().filter(|(_, file)| Some(**file) == *extension);
            let aliases = aliases.filter(|((user, _), _)| user.is_none());
            names.extend(aliases.map(|((_, alias), _)| ecow::eco_format!("{alias}.{name}")));
            names.extend(extension.is_none().then(|| name.clone()));
        }
        names
    }

    /// The routine that gives the value of an extension's constant.
    pub fn constant(&self, name: &str, from: FileId) -> Option<Address> {
        self.function_in(Some(from), ecow::eco_format!("{CONSTANT}{name}")).map(|(_, entry)| entry)
    }

    /// The routine that prints a footnote: the one in the same section, else in the file.
    pub fn note(&self, name: &NoteName, from: Address) -> Option<Address> {
        let section = self.section(from);
        if let NoteName::Nth(nth) = name {
            let name = NoteName::Nth(section.unnamed_notes_before + nth);
            return self.notes.get(&(section.file, name)).copied();
        }
        let first = *self.notes.get(&(section.file, name.clone()))?;
        let own = || section.chunk.notes.iter().find(|note| note.name == *name);
        let own = (first.section != from.section).then(own).flatten();
        Some(own.map_or(first, |note| Address { offset: note.entry, ..from }))
    }

    /// The entry of the innermost routine that `at` is in.
    pub fn routine_at(&self, at: Address) -> Option<Offset> {
        let Chunk { routines, ops, .. } = &*self.section(at).chunk;
        // Each routine comes right after the jump over it.
        let holds = |entry: &Offset| matches!(ops[*entry as usize - 1], Op::Jump(end) if (*entry..end).contains(&at.offset));
        routines.iter().copied().rfind(holds)
    }

    /// The text that the instruction at `at` was compiled from, in its file.
    pub fn span(&self, at: Address) -> Span {
        let section = self.section(at);
        let span = section.chunk.spans.get(at.offset as usize).copied().unwrap_or_default();
        span.shifted(section.start)
    }

    pub fn locate(&self, at: Address, diagnostic: Diagnostic) -> Located {
        self.file(self.section(at).file).locate(diagnostic)
    }

    /// Every instruction, a section at a time.
    pub fn ops(&self) -> impl Iterator<Item = (Address, &Op)> {
        (0..).zip(&self.sections).flat_map(|(section, Section { chunk, .. })| {
            (0..).zip(&chunk.ops).map(move |(offset, op)| (Address { section, offset }, op))
        })
    }
}
