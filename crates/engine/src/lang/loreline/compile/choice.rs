//! Choices and alternatives.

use super::Compiler;
use crate::lang::loreline::syntax::{Block, Line, MenuItem};
use crate::program::{BinaryOp, LoopKind, LorelineOp, MarkKind, Name, Offset, Op, VaryMode};
use crate::source::{Highlight, Span};

impl Compiler<'_> {
    pub(super) fn choice(&mut self, entries: &[MenuItem], span: Span) {
        let (mark, mut bodies) = (self.numbered_mark(MarkKind::Menu, span), Vec::new());
        for entry in entries {
            match entry {
                MenuItem::Option { label, once, body, span } => {
                    bodies.push((self.offer(label, *once, *span), body))
                }
                MenuItem::Insertion(beat, condition) => {
                    let skip = condition.as_ref().map(|condition| self.test(condition));
                    let insert = Op::Loreline(LorelineOp::Insert(self.beat_named(beat)));
                    self.emit_call(MarkKind::Call, insert, beat.span);
                    self.chunk.land(skip);
                }
            }
        }
        // The reader can go on without choosing only when everything is disabled.
        let is_sure = |entry: &MenuItem| match entry {
            MenuItem::Option { label, once, .. } => label.condition.is_none() && !once,
            MenuItem::Insertion(..) => false,
        };
        let can_run_out = !entries.iter().any(is_sure) || bodies.len() < entries.len();
        self.emit(Op::Choose { mark, can_run_out }, span);
        self.chunk.marks[mark as usize].resume = self.chunk.here();
        let mut exits = Vec::new();
        for (offer, body) in bodies {
            exits.push(self.emit(Op::Jump(0), span));
            self.chunk.land([offer]);
            self.block(body);
        }
        self.chunk.land(exits);
        self.emit(Op::Gather, span);
    }

    fn offer(&mut self, label: &Line, once: bool, whole: Span) -> Offset {
        let (span, mut barred) = (label.span, Vec::new());
        let mark = self.chunk.mark(MarkKind::Option, span);
        self.chunk.marks[mark as usize].detail = Span { start: span.end, end: whole.end };
        self.paint(span, Highlight::Bold);
        if once {
            self.emit(Op::Count { mark }, span);
            barred.push(self.emit(Op::JumpIf(0), span));
        }
        barred.extend(label.condition.as_ref().map(|condition| self.test(condition)));
        if !barred.is_empty() {
            let enabled = self.emit(Op::Jump(0), span);
            self.chunk.land(barred);
            self.emit_loreline(LorelineOp::Bar, span);
            self.chunk.land([enabled]);
        }
        self.captured_line(label);
        self.emit(Op::Offer { mark, body: 0, echoes: false, counted: once, hidden: false }, span)
    }

    pub(super) fn alternatives(&mut self, mode: Option<VaryMode>, blocks: &[Block], span: Span) {
        let mark = self.numbered_mark(MarkKind::Counter, span);
        let Some(mode) = mode else { return self.all_shuffled(blocks, span) };
        let dispatch = self.emit(Op::Jump(0), span);
        let mut targets = Vec::new();
        let mut exits = Vec::new();
        for block in blocks {
            targets.push(self.chunk.here());
            self.block(block);
            exits.push(self.emit(Op::Jump(0), span));
        }
        targets.push(self.chunk.here());
        self.chunk.land(exits);
        self.chunk.ops[dispatch as usize] = Op::Vary { mark, mode, targets: targets.into() };
    }

    fn all_shuffled(&mut self, blocks: &[Block], span: Span) {
        let next = Name::from("next alternative");
        self.emit_loreline(LorelineOp::Shuffled(blocks.len() as u32), span);
        self.repeat(LoopKind::Items, Some(next.clone()), span, |it| {
            for (index, block) in blocks.iter().enumerate() {
                it.apply_to(&next, BinaryOp::Equal, index.into(), span);
                let skip = it.emit(Op::JumpUnless(0), span);
                it.block(block);
                let again = it.emit(Op::Jump(0), span);
                if let Some(innermost) = it.loops.last_mut() {
                    innermost.repeats.push(again);
                }
                it.chunk.land([skip]);
            }
        });
    }
}
