//! Beats, and the statements in them.

use ecow::eco_format;

use super::Compiler;
use super::expression::Use;
use crate::lang::loreline::syntax::{
    Block, Expression, Field, MenuItem, Statement, StatementKind as Kind,
};
use crate::program::{
    AnchorDefinition, DECLARATIONS, Definition, END, Import, LorelineOp, Name, Offset, Op,
};
use crate::source::{Highlight, Span, Spanned};

impl Compiler<'_> {
    pub(super) fn block(&mut self, statements: &Block) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.value {
            Kind::Line { speaker, line } => self.say(speaker.as_ref(), line),
            Kind::Choice(entries) => self.choice(entries, span.prefix("choice".len())),
            Kind::If(branches) => self.conditional(branches, span, Self::scoped),
            Kind::Alternatives(mode, blocks) => {
                self.alternatives(*mode, blocks, span.prefix("once".len()))
            }
            Kind::Goto(None) => _ = self.emit(Op::Goto { anchor: END.into(), routine: None }, span),
            Kind::Goto(Some(beat)) => {
                let anchor = self.beat_named(beat);
                self.emit(Op::Goto { anchor, routine: None }, beat.span);
            }
            Kind::Expression(action) => self.used(action, Use::Effect),
            Kind::State { temporary, fields } => self.state(*temporary, fields, span),
            Kind::Character(name, fields) => {
                self.paint(name.span, Highlight::Speaker);
                self.declaration(0, name.span, |it| it.character(name, fields));
            }
            Kind::Beat(name, body) => self.beat(name, body),
            Kind::Function { name, parameters, body } => self.function(name, parameters, body),
            Kind::Import(Spanned { value: path, span }) => {
                self.paint(*span, Highlight::Path);
                let import = Import { path: path.clone(), alias: Name::new(), span: *span };
                self.chunk.imports.push(import);
            }
            _ => self.function_statement(statement),
        }
    }

    pub(super) fn conditional(
        &mut self,
        branches: &[(Option<Expression>, Block)],
        span: Span,
        body: fn(&mut Self, &Block),
    ) {
        let mut exits = Vec::new();
        for (index, (condition, block)) in branches.iter().enumerate() {
            let skip = condition.as_ref().map(|condition| self.test(condition));
            body(self, block);
            exits.extend((index + 1 < branches.len()).then(|| self.emit(Op::Jump(0), span)));
            self.chunk.land(skip);
        }
        self.chunk.land(exits);
    }

    /// Emits the jump that is taken unless `condition` holds.
    pub(super) fn test(&mut self, condition: &Expression) -> Offset {
        self.expression(condition);
        self.emit(Op::JumpUnless(0), condition.span)
    }

    /// A beat inside another is `Outer.Inner`.
    pub(super) fn full_name(&self, name: &Name) -> Name {
        let around = self.beats.iter().rfind(|(_, inner)| inner.contains(name));
        match around {
            Some((outer, _)) => eco_format!("{outer}.{name}"),
            // `END` ends the story, so a beat of that name gets a trailing space.
            None if name == END => eco_format!("{name} "),
            None => name.clone(),
        }
    }

    pub(super) fn beat_named(&mut self, name: &Spanned<Name>) -> Name {
        self.paint(name.span, Highlight::Anchor);
        self.full_name(&name.value)
    }

    fn beat(&mut self, name: &Spanned<Name>, body: &Block) {
        let span = name.span;
        self.paint(span, Highlight::Heading);
        // The flow jumps over a beat, except one that is a section of its own: that one's anchor
        // must be the section's first instruction.
        let over = (!self.chunk.ops.is_empty() || !self.chunk.is_aside)
            .then(|| self.emit(Op::Jump(0), span));
        let name = self.full_name(&name.value);
        let level = Some(2 + self.beats.len().min(200) as u8);
        let offset = self.emit(Op::Anchor(self.chunk.anchors.len() as u32), span);
        let anchor =
            AnchorDefinition { name: name.clone(), offset, level, routine: None, loop_depth: 0 };
        self.chunk.anchors.push(anchor);
        let mut inner = Vec::new();
        nested_beats(body, &mut inner);
        self.beats.push((name, inner));
        let outer_loops = std::mem::take(&mut self.loops);
        self.block(body);
        self.loops = outer_loops;
        self.beats.pop();
        self.emit(Op::LeaveTunnel, span);
        self.emit(Op::Goto { anchor: END.into(), routine: None }, span);
        self.chunk.land(over);
    }

    /// Compiles something to run in this `phase` of the story's declarations.
    fn declaration(&mut self, phase: usize, span: Span, body: impl FnOnce(&mut Self)) {
        let entry = self.routine(span, body);
        self.chunk.define(Definition::Handler { event: DECLARATIONS[phase].into(), entry }, span);
    }

    fn state(&mut self, temporary: bool, fields: &[Field], span: Span) {
        fields.iter().for_each(|(name, _)| self.paint(name.span, Highlight::Variable));
        let Some((beat, _)) = self.beats.last().cloned() else {
            return self.declaration(0, span, |it| {
                for (name, value) in fields {
                    it.init_once(name, &name.value, |it| it.expression(value));
                }
            });
        };
        for (name, value) in fields {
            if temporary {
                self.expression(value);
                self.store_local(&name.value, name.span);
            } else {
                let key = eco_format!("{beat}/{}", name.value);
                self.init_once(name, &key, |it| it.expression(value));
            }
        }
    }

    /// Makes `name` mean the variable `key`, which gets its `value` the first time only.
    fn init_once(&mut self, name: &Spanned<Name>, key: &Name, value: impl FnOnce(&mut Self)) {
        let alias = Box::new((name.value.clone(), key.clone()));
        self.emit_loreline(LorelineOp::Recall(alias), name.span);
        let is_set = self.emit(Op::JumpIf(0), name.span);
        value(self);
        self.store(&name.value, name.span);
        self.chunk.land([is_set]);
    }

    fn character(&mut self, name: &Spanned<Name>, fields: &[Field]) {
        self.init_once(name, &name.value, |it| {
            it.map(fields, name.span);
            it.emit_loreline(LorelineOp::Character(name.value.clone()), name.span);
        });
    }

    pub(super) fn declare_speakers(&mut self) {
        for (name, span) in std::mem::take(&mut self.speakers) {
            self.declaration(1, span, |it| it.character(&Spanned::new(name, span), &[]));
        }
    }
}

/// Collects the beats declared in `block`, without descending into them.
fn nested_beats(block: &Block, found: &mut Vec<Name>) {
    for statement in block {
        match &statement.value {
            Kind::Beat(name, _) => found.push(name.value.clone()),
            Kind::If(branches) => branches.iter().for_each(|(_, block)| nested_beats(block, found)),
            Kind::Alternatives(_, blocks) => {
                blocks.iter().for_each(|block| nested_beats(block, found))
            }
            Kind::Choice(entries) => {
                for entry in entries {
                    if let MenuItem::Option { body, .. } = entry {
                        nested_beats(body, found);
                    }
                }
            }
            _ => {}
        }
    }
}
