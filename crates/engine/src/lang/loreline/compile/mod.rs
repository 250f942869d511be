//! Turns a section's tree into a chunk.

mod choice;
mod expression;
mod function;
mod story;
mod text;

use super::Translations;
use super::syntax::{SectionTree, StatementKind};
use crate::program::{Chunk, Language, LorelineOp, MarkKind, Name, Notation, Offset, Op};
use crate::source::{Highlight, Span, flatten_highlights};

pub fn section(
    tree: SectionTree,
    notation: &Notation,
    translations: &Translations,
    highlights: bool,
) -> Chunk {
    use StatementKind::{Beat, Character, Function, Import, State};
    let mut chunk = Chunk::default();
    chunk.language = Language::Loreline;
    chunk.is_aside = tree.statements.iter().all(|it| {
        matches!(it.value, Beat(..) | Function { .. } | State { .. } | Character(..) | Import(_))
    });
    chunk.diagnostics = tree.diagnostics;
    let colours = highlights.then(|| {
        tree.comments.iter().map(|span| (*span, Highlight::Comment)).chain(tree.signs).collect()
    });
    chunk.remarks = tree.comments;
    let translations = Some(translations);
    let mut compiler =
        Compiler { chunk, notation: Some(notation), translations, colours, ..Compiler::default() };
    compiler.block(&tree.statements);
    compiler.declare_speakers();
    compiler.chunk.highlights = compiler.colours.map(flatten_highlights).unwrap_or_default();
    compiler.chunk
}

#[derive(Default)]
struct Compiler<'a> {
    chunk: Chunk,
    notation: Option<&'a Notation>,
    translations: Option<&'a Translations<'a>>,
    /// Spans that may nest, if an editor wants them.
    colours: Option<Vec<(Span, Highlight)>>,
    /// The line whose translation is being compiled. It replaces the translation's own spans,
    /// which are in another file.
    translated: Option<Span>,
    /// The beats being compiled, outermost first: each one's full name, and its nested beats.
    beats: Vec<(Name, Vec<Name>)>,
    /// How many choices and alternatives have come so far.
    blocks: u32,
    in_function: bool,
    /// A function's variables that are in scope, each with the name that it is stored under.
    locals: Vec<(Name, Name)>,
    loops: Vec<function::Loop>,
    /// The speakers of lines outside any beat. Each is declared as a character.
    speakers: indexmap::IndexMap<Name, Span>,
}

impl Compiler<'_> {
    fn emit(&mut self, op: Op, span: Span) -> Offset {
        self.chunk.emit(op, self.translated.unwrap_or(span))
    }

    fn emit_loreline(&mut self, op: LorelineOp, span: Span) {
        self.emit(Op::Loreline(op), span);
    }

    fn paint(&mut self, span: Span, highlight: Highlight) {
        if let Some(colours) = self.colours.as_mut().filter(|_| self.translated.is_none()) {
            colours.push((span, highlight));
        }
    }

    /// Emits an instruction that goes elsewhere and comes back.
    fn emit_call(&mut self, kind: MarkKind, op: Op, span: Span) {
        let mark = self.chunk.mark(kind, self.translated.unwrap_or(span));
        self.emit(op, span);
        self.chunk.marks[mark as usize].resume = self.chunk.here();
    }

    /// Loreline finds a choice or an alternative again by its position in the beat.
    fn numbered_mark(&mut self, kind: MarkKind, span: Span) -> u32 {
        let mark = self.chunk.mark(kind, span);
        self.blocks += 1;
        self.chunk.marks[mark as usize].label = Some(ecow::eco_format!("block {}", self.blocks));
        mark
    }

    /// Compiles `body` as a routine that the main flow jumps over, and returns its entry.
    fn routine(&mut self, span: Span, body: impl FnOnce(&mut Self)) -> Offset {
        let over = self.emit(Op::Jump(0), span);
        self.chunk.routines.push(over + 1);
        body(self);
        self.emit(Op::Push(Default::default()), span);
        self.emit(Op::Return, span);
        self.chunk.land([over]);
        over + 1
    }
}
