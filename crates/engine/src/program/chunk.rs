use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use ecow::EcoString;
use serde::{Deserialize, Serialize};

use super::edition::SectionSketch;
use super::portable_hash::PortableHasher;
use super::{Definition, Language, Lock, MarkName, MediaKind, Name, NoteName, Offset, Op};
use crate::source::{Code, Diagnostic, Highlight, Hint, Span, Spanned};

/// One compiled stretch of a file, from a heading or anchor to the next.
///
/// It refers to the rest of the story by name only, and its spans count from its own start,
/// so it can be reused as it is after an edit elsewhere.
#[derive(Debug, Default)]
pub struct Chunk {
    pub language: Language,
    /// Whether it holds only declarations, so that the story's flow skips it.
    pub is_aside: bool,
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub spans: Vec<Span>,
    pub marks: Vec<Mark>,
    pub anchors: Vec<AnchorDefinition>,
    pub functions: Vec<Function>,
    pub definitions: Vec<Spanned<Definition>>,
    pub imports: Vec<Import>,
    /// The written path of each part that a gate or link leads to.
    pub parts: Vec<(Span, EcoString)>,
    pub locks: Vec<Lock>,
    /// The `{set}`s that are not inside any block or option.
    pub assignments: Vec<Assignment>,
    /// Comments and notes for the author, which are left out of a package.
    pub remarks: Vec<Span>,
    /// The text that the author has marked to be shown as it is, in order.
    pub verbatim: Vec<Span>,
    pub timers: Vec<TimerBlock>,
    /// The instructions that only a group of readers reaches.
    pub for_groups: Vec<Range<Offset>>,
    /// The entry of everything in it that runs only when called.
    pub routines: Vec<Offset>,
    pub notes: Vec<NoteDefinition>,
    pub unnamed_notes_used: u32,
    /// The offset and written path of each include.
    pub includes: Vec<(Offset, EcoString)>,
    /// The written path of each picture, sound and film.
    pub media: Vec<(Span, EcoString)>,
    /// The pictures, sounds and films whose paths are worked out while reading.
    pub computed_media: Vec<ComputedPath>,
    pub diagnostics: Vec<Diagnostic>,
    /// Sorted, without overlaps. Empty unless an editor asked for them.
    pub highlights: Vec<(Span, Highlight)>,
    pub(super) mark_names: OnceLock<Vec<MarkName>>,
    pub(super) sketch: OnceLock<Arc<SectionSketch>>,
    fingerprint: OnceLock<u64>,
}

impl Chunk {
    pub fn emit(&mut self, op: Op, span: Span) -> Offset {
        self.ops.push(op);
        self.spans.push(span);
        self.here() - 1
    }

    /// The offset of the next instruction.
    pub fn here(&self) -> Offset {
        self.ops.len() as Offset
    }

    /// Points the given jumps at the next instruction.
    pub fn land(&mut self, jumps: impl IntoIterator<Item = Offset>) {
        let here = self.here();
        jumps.into_iter().for_each(|jump| self.ops[jump as usize].retarget(here));
    }

    pub(crate) fn report(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<Hint>,
    ) {
        self.diagnostics.push(Diagnostic::new(code, span, message, hint));
    }

    pub(crate) fn define(&mut self, definition: Definition, span: Span) {
        self.definitions.push(Spanned::new(definition, span));
    }

    /// Starts a mark at the next instruction.
    pub fn mark(&mut self, kind: MarkKind, span: Span) -> u32 {
        let (start, (label, detail, function)) = (self.here(), Default::default());
        self.marks.push(Mark { kind, span, label, detail, function, start, resume: start });
        self.marks.len() as u32 - 1
    }

    pub fn shrink_to_fit(&mut self) {
        // Asked to shrink a block by less than half, the allocator leaves it as it is.
        fn copy_exactly<T>(items: &mut Vec<T>) {
            let mut exact = Vec::with_capacity(items.len());
            exact.append(items);
            *items = exact;
        }
        copy_exactly(&mut self.ops);
        copy_exactly(&mut self.spans);
        copy_exactly(&mut self.marks);
        self.anchors.shrink_to_fit();
    }

    /// The includes, extensions and parts that it names.
    pub fn sources_named(&self) -> impl Iterator<Item = (Span, &EcoString)> {
        let includes =
            self.includes.iter().map(|(offset, path)| (self.spans[*offset as usize], path));
        let imports = self.imports.iter().map(|import| (import.span, &import.path));
        includes.chain(imports).chain(self.parts.iter().map(|(span, path)| (*span, path)))
    }

    /// A hash of the instructions. While it is unchanged, saved offsets stay valid.
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let mut hasher = PortableHasher::default();
            self.ops.hash(&mut hasher);
            hasher.finish()
        })
    }
}

#[derive(Clone, Debug)]
pub struct AnchorDefinition {
    pub name: Name,
    pub offset: Offset,
    pub level: Option<u8>,
    pub routine: Option<Offset>,
    pub loop_depth: u8,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub span: Span,
    pub parameters: Vec<Name>,
    pub entry: Offset,
}

/// The instructions from `start` compute a value, which the one at `store` stores.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub name: Name,
    pub start: Offset,
    pub store: Offset,
    /// Whether it is in `{on story_start}`.
    pub at_story_start: bool,
}

/// An extension whose functions are called as `alias.name()`.
#[derive(Clone, Debug)]
pub struct Import {
    pub path: EcoString,
    pub alias: Name,
    pub span: Span,
}

/// What is known of a path before it is worked out. Its start and its end may be empty.
#[derive(Clone, Debug)]
pub struct ComputedPath {
    pub kind: MediaKind,
    pub start: EcoString,
    pub end: EcoString,
}

/// The instructions that a timer runs over. The one at `end` cancels it.
#[derive(Clone, Debug)]
pub struct TimerBlock {
    pub start: Offset,
    pub end: Offset,
    pub loop_depth: u8,
}

#[derive(Clone, Debug)]
pub struct NoteDefinition {
    pub name: NoteName,
    pub entry: Offset,
}

/// A place that a reading can wait at or keep a count for, and so must find again after edits.
#[derive(Clone, Debug)]
pub struct Mark {
    pub kind: MarkKind,
    /// The text that identifies it.
    pub span: Span,
    /// Identifies it in place of that text.
    pub label: Option<EcoString>,
    /// Further text that helps to recognise it once reworded, such as an option's body.
    pub detail: Span,
    /// The function it stands in, which identifies it wherever the function is moved.
    pub function: Option<Name>,
    /// Where to start in order to reach it afresh.
    pub start: Offset,
    /// Where a reading that waits here goes on.
    pub resume: Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkKind {
    Menu,
    Option,
    /// An input, a deck, a wait or a lock.
    Question,
    /// A call, tunnel or include, which reading returns to.
    Call,
    /// Varying text, or something shown only once.
    Counter,
}
