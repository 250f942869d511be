//! Checks a module's types and turns it into one chunk, in a single walk over each body.

mod call;
mod declare;
mod expression;
mod library;
mod names;
mod operators;
mod place;
mod routine;
mod statement;

use std::sync::Arc;

use ecow::eco_format;
pub use names::Interface;
use names::{ClassType, Symbol};
use routine::Body;
use rustc_hash::FxHashMap;

use super::syntax::{Tree, highlights};
use crate::program::module::{ModuleOp, Type};
use crate::program::{Chunk, Import, Name, Offset, Op, Value};
use crate::source::{Code, Hint, Span, Suggester};

/// `file` names the module in saves. `imported` has an entry for each of the tree's imports.
pub fn compile(
    text: &str,
    mut tree: Tree,
    file: &str,
    imported: &[Option<Arc<Interface>>],
    with_highlights: bool,
) -> (Chunk, Interface) {
    let mut compiler = Compiler { file: file.into(), ..Compiler::default() };
    compiler.chunk.diagnostics = std::mem::take(&mut tree.diagnostics);
    compiler.unreadable = Vec::from_iter(compiler.chunk.diagnostics.iter().map(|it| it.span.start));
    compiler.unreadable.sort_unstable();
    for (import, interface) in tree.imports.iter().zip(imported) {
        let (path, span) = (import.path.value.clone(), import.path.span);
        compiler.chunk.imports.push(Import { path, alias: Name::new(), span });
        compiler.import(import, interface.as_deref());
    }
    let declared = compiler.declare(&tree.items);
    compiler.program(&tree.items, declared);
    compiler.resolve_calls();
    if with_highlights {
        compiler.chunk.highlights = highlights(text, &tree.divisions);
    }
    compiler.chunk.shrink_to_fit();
    let Compiler { chunk, exports, classes, initialisers, .. } = compiler;
    (chunk, Interface { exports, classes, initialisers })
}

#[derive(Default)]
struct Compiler {
    file: Name,
    chunk: Chunk,
    /// The last offset that something may jump to. Instructions before it cannot be merged.
    newest_label: Offset,
    /// Where the parser left something out. Sorted.
    unreadable: Vec<u32>,
    /// Whether an import failed. Unknown names are then not reported, as it may define them.
    has_gaps: bool,
    /// By their bare names, and by `Module.name`.
    symbols: FxHashMap<Name, Symbol>,
    imported: FxHashMap<Name, Symbol>,
    exports: FxHashMap<Name, Symbol>,
    /// By key, including imported classes.
    classes: FxHashMap<Name, Arc<ClassType>>,
    /// The routines that give globals their first values, those of imports first.
    initialisers: Vec<Name>,
    entries: FxHashMap<Name, Offset>,
    body: Body,
    suggester: Suggester,
}

impl Compiler {
    /// Qualifies `name` with the module's file name, to keep it apart from other modules' names.
    fn key(&self, name: &str) -> Name {
        eco_format!("{}/{name}", self.file)
    }

    fn emit_module_op(&mut self, op: ModuleOp, span: Span) -> Offset {
        self.chunk.emit(Op::Module(op), span)
    }

    fn push(&mut self, value: impl Into<Value>, span: Span) {
        self.chunk.emit(Op::Push(value.into()), span);
    }

    /// The offset of the next instruction, as something to jump to.
    fn label(&mut self) -> Offset {
        self.newest_label = self.chunk.here();
        self.newest_label
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = Offset>) {
        self.label();
        self.chunk.land(jumps);
    }

    /// The last `count` values, if they are all known already.
    fn constants(&self, count: usize) -> Option<Vec<Value>> {
        let from = self.chunk.ops.len().checked_sub(count)?;
        let ops = self.chunk.ops.get(from..).filter(|_| from >= self.newest_label as usize)?;
        let pushed = |op: &Op| if let Op::Push(value) = op { Some(value.clone()) } else { None };
        ops.iter().map(pushed).collect()
    }

    fn drop_last_ops(&mut self, count: usize) {
        let kept = self.chunk.ops.len() - count;
        self.chunk.ops.truncate(kept);
        self.chunk.spans.truncate(kept);
        self.newest_label = self.newest_label.min(kept as Offset);
    }

    /// Emits `op`, or folds it into `result` if its `count` operands are constants.
    fn fold(
        &mut self,
        op: Op,
        count: usize,
        span: Span,
        result: impl FnOnce(Vec<Value>) -> Option<Value>,
    ) {
        let known = self.constants(count).and_then(result).inspect(|_| self.drop_last_ops(count));
        self.chunk.emit(known.map_or(op, Op::Push), span);
    }

    /// Reports a mistake. Returns `Unknown`, as the type of the faulty expression.
    fn report(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<Hint>,
    ) -> Type {
        self.body.is_broken = true;
        self.chunk.report(code, span, message, hint);
        Type::Unknown
    }

    fn type_error(&mut self, span: Span, message: impl Into<String>, hint: &str) -> Type {
        self.report(Code::Type, span, message, hint)
    }

    /// Turns the calls of this module's own routines into jumps.
    fn resolve_calls(&mut self) {
        for op in &mut self.chunk.ops {
            if let Op::Module(ModuleOp::CallNamed(callee)) = op
                && let Some(&entry) = self.entries.get(&callee.name)
            {
                *op = Op::Module(ModuleOp::Call { entry, arguments: callee.arguments });
            }
        }
    }
}
