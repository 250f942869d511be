//! Turns a section's tree into a chunk.

mod attributes;
mod builtin;
mod cards;
mod command;
mod condition;
mod control;
mod events;
mod expression;
mod interaction;
mod lock;
mod menu;
mod places;
mod prose;
mod repetition;
mod routine;
mod together;
mod waiting;

use std::sync::Arc;

use super::syntax::{Expression, SectionTree};
use crate::program::{Chunk, Command, MarkKind, Name, Notation, Offset, Op, Value};
use crate::source::{Code, Hint, Span};

pub fn section(text: &str, tree: SectionTree, notation: &Notation, is_extension: bool) -> Chunk {
    let mut chunk = Chunk::default();
    chunk.diagnostics = tree.diagnostics;
    chunk.remarks = tree.remarks;
    let mut compiler = Compiler {
        text,
        notation,
        chunk,
        newest_label: 0,
        lock_numbers: Vec::new(),
        padding: String::new(),
        context: Context::default(),
    };
    if is_extension {
        compiler.extension(&tree.nodes)
    } else {
        compiler.nodes(&tree.nodes)
    }
    compiler.start_chapter();
    compiler.report_lost_locks(&tree.locks);
    compiler.chunk
}

struct Compiler<'s> {
    text: &'s str,
    notation: &'s Notation,
    chunk: Chunk,
    /// The last offset that something may jump to. Instructions before it cannot be merged.
    newest_label: Offset,
    /// The number of the latest lock at each depth of locks.
    lock_numbers: Vec<u32>,
    /// A buffer that `parse_expression` reuses.
    padding: String,
    context: Context,
}

/// Where in the story's flow, or in one routine, the compiler is.
#[derive(Default)]
struct Context {
    routine: Option<Offset>,
    function: Option<Name>,
    in_handler: bool,
    at_story_start: bool,
    /// How many lists of nodes are open.
    depth: usize,
    owner: Option<Owner>,
    /// What the blocks around it ask of the next group of options.
    menu_rules: Vec<MenuRule>,
    /// How many polls have been compiled, and the jumps that those who lose the open race take.
    polls: usize,
    losses: Vec<Offset>,
    /// The `#` heading whose line has yet to end.
    open_chapter: Option<Span>,
    loops: Vec<control::Loop>,
    /// Whether a jump has turned the flow aside, with no anchor since.
    has_jumped: bool,
    /// Whether the condition being compiled stands under an odd number of `not`s.
    is_negated: bool,
    /// The checkpoint of the `{restore}` whose guard is being compiled, or `undefined`.
    restoring: Option<Value>,
    /// How many styles and links are open.
    wraps: usize,
    /// Whether anything may have been written since the last line end.
    line_used: bool,
    /// Whether the routine puts text on the page, and whether it returns a value.
    prints: bool,
    returns: bool,
}

/// A block that gives the handlers inside it another meaning.
#[derive(Clone)]
enum Owner {
    State { machine: Name, state: Name, states: Arc<[Name]> },
    Zone(Expression),
}

enum MenuRule {
    /// Offer the group again, this many times or else until it runs out.
    Repeat(Option<Expression>),
    Poll(together::Poll),
}

impl Compiler<'_> {
    fn emit(&mut self, op: Op, span: Span) -> Offset {
        self.chunk.emit(op, span)
    }

    /// The offset of the next instruction, as something to jump to.
    fn label(&mut self) -> Offset {
        self.newest_label = self.chunk.here();
        self.newest_label
    }

    /// Points the given jumps at the next instruction.
    fn land(&mut self, jumps: impl IntoIterator<Item = Offset>) {
        for jump in jumps {
            let here = self.label();
            self.chunk.ops[jump as usize].retarget(here);
        }
    }

    /// Starts a mark at the next instruction.
    fn mark(&mut self, kind: MarkKind, span: Span) -> u32 {
        self.label();
        let mark = self.chunk.mark(kind, span);
        self.chunk.marks[mark as usize].function = self.context.function.clone();
        mark
    }

    /// Emits an instruction at which a reading can wait, to go on after it.
    fn emit_pause(&mut self, mark: u32, op: Op, span: Span) {
        self.emit(op, span);
        self.chunk.marks[mark as usize].resume = self.label();
    }

    /// Emits an instruction that goes elsewhere and comes back.
    fn emit_call(&mut self, op: Op, span: Span) {
        let asks =
            matches!(&op, Op::Call(site) if site.command().is_some_and(Command::is_question));
        let mark = self.mark(if asks { MarkKind::Question } else { MarkKind::Call }, span);
        self.emit_pause(mark, op, span);
        self.context.line_used = true;
    }

    fn report(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<Hint>,
    ) {
        self.chunk.report(code, span, message, hint);
    }
}
