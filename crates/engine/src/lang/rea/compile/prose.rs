//! Text, and the markup inside it.

use super::Compiler;
use super::builtin::Operand;
use super::expression::ValueUse;
use crate::lang::rea::syntax::{MediaNode, Node, NodeKind};
use crate::lang::rules;
use crate::program::{
    AnchorDefinition, Command, MarkKind, Name, NoteDefinition, NoteName, Op, ParagraphKind, Style,
    VaryMode,
};
use crate::source::{Code, Diagnostic, Slice, Span, Spanned, normalize_prose};

pub const NO_ALT: &str = "this picture has no description";

impl Compiler<'_> {
    pub(super) fn nodes(&mut self, mut nodes: &[Node]) {
        self.context.depth += 1;
        while let Some(first) = nodes.first() {
            let mut taken = 1;
            if first.is_offer() {
                let run = nodes.iter().take_while(|node| node.is_filler() || node.is_offer());
                taken = run.count();
                self.menu(&nodes[..taken]);
            } else {
                self.node(first);
            }
            nodes = &nodes[taken..];
        }
        self.context.depth -= 1;
    }

    fn node(&mut self, &Node { ref value, span }: &Node) {
        match value {
            NodeKind::Text => self.text(span),
            NodeKind::Code(code) => {
                self.chunk.verbatim.push(*code);
                let style = Op::Style(Style { mono: true, ..Style::default() });
                self.wrapped(style, span, |it| it.text(*code));
            }
            NodeKind::Verbatim(lines) => {
                self.chunk.verbatim.push(*lines);
                self.line(ParagraphKind::Verbatim, span);
                self.text(*lines);
                self.paragraph_end(span);
            }
            NodeKind::LineEnd => {
                self.line_end(span);
                self.start_chapter();
            }
            NodeKind::BlankLine => self.paragraph_end(span),
            NodeKind::Prefix(kind) => self.line(kind.clone(), span),
            NodeKind::Heading { level, anchor } => {
                self.anchor(anchor, Some(*level), span);
                if *level == 1 {
                    self.builtin(Command::EndChapter, Vec::new(), span);
                    self.context.open_chapter = Some(span);
                }
                self.line(ParagraphKind::Heading { level: *level }, span);
            }
            NodeKind::Speaker(id) => self.write(Op::Speaker(id.clone()), span),
            NodeKind::Anchor(name) => self.anchor(name, None, span),
            NodeKind::Rule(weight) => self.write(Op::Rule(*weight), span),
            NodeKind::StyleStart(style) => self.wrap(Op::Style(*style), span),
            NodeKind::StyleEnd => self.unwrap(span),
            NodeKind::StoryLink { text, id } => {
                let link =
                    self.call_of(Command::StoryLink, Vec::new(), vec![("id", id.into())], span);
                self.wrapped(link, span, |it| it.nodes(text));
            }
            NodeKind::Link { text, anchor } => {
                self.note_part(anchor);
                self.wrapped(Op::Link(anchor.value.clone()), anchor.span, |it| it.nodes(text));
            }
            NodeKind::Footnote { text, note } => {
                self.capture(span, |it| it.nodes(note));
                self.wrapped(Op::Note, span, |it| it.nodes(text));
            }
            NodeKind::Hint { text, hints } => self.hint(text, hints, span),
            NodeKind::Card { prefix, id } => {
                let operands = vec![("id", id.into()), ("prefix", prefix.into())];
                self.builtin(Command::Card, operands, span);
                self.context.prints = true;
            }
            NodeKind::NoteReference(name) => self.note_reference(name.clone(), span),
            NodeKind::NoteDefinition { name, note } => {
                let entry = self.routine(None, span, |it| it.nodes(note));
                let name = name.clone().map_or(NoteName::Nth(0), NoteName::Named);
                self.chunk.notes.push(NoteDefinition { name, entry });
            }
            NodeKind::Media(media) => self.media(media, span),
            NodeKind::Jump(target) => self.goto(target),
            NodeKind::Tunnel(target) => {
                self.emit_call(Op::Tunnel(target.value.clone()), target.span)
            }
            NodeKind::LeaveTunnel => _ = self.emit(Op::LeaveTunnel, span),
            NodeKind::Print { value, alone } => {
                self.expression_at(value, if *alone { ValueUse::Alone } else { ValueUse::Needed });
                self.emit(Op::Print, span);
                self.context.line_used = true;
                self.context.prints |= !alone || value.variable().is_some();
            }
            NodeKind::Vary { mode, alternatives } => self.vary(*mode, alternatives, span),
            NodeKind::Command(command) => self.command(command),
            NodeKind::Rules(block) => self.rules(block, span),
            NodeKind::Mistake(index) => self.mistake(self.chunk.diagnostics[*index].clone(), span),
            NodeKind::Option(_) | NodeKind::Field(_) | NodeKind::Gather | NodeKind::Comment => {}
        }
    }

    fn mistake(&mut self, mistake: Diagnostic, span: Span) {
        self.emit(Op::Mistake(Box::new((mistake.code, mistake.message, mistake.hint))), span);
    }

    fn rules(&mut self, block: &rules::Block, span: Span) {
        match &block.statements {
            Ok(statements) => {
                let (loops, function) = (self.context.loops.len(), self.context.function.clone());
                let setting = rules::Setting { loops, function };
                rules::compile(statements, span, &mut self.chunk, setting);
                self.label();
                self.context.line_used = true;
            }
            Err(mistake) => {
                self.chunk.diagnostics.push((**mistake).clone());
                self.mistake((**mistake).clone(), mistake.span);
            }
        }
    }

    fn text(&mut self, span: Span) {
        let text = self.text.slice(span.range());
        self.emit(Op::Text(normalize_prose(text)), span);
        self.context.line_used = true;
        self.context.prints |= !text.trim_start().is_empty();
    }

    fn write(&mut self, op: Op, span: Span) {
        self.emit(op, span);
        self.context.line_used = true;
        self.context.prints = true;
    }

    pub(super) fn line(&mut self, kind: ParagraphKind, span: Span) {
        self.write(Op::Line(Box::new(kind)), span);
    }

    fn line_end(&mut self, span: Span) {
        if std::mem::take(&mut self.context.line_used) {
            self.emit(Op::LineEnd, span);
        }
    }

    pub(super) fn paragraph_end(&mut self, span: Span) {
        self.context.line_used = false;
        let mergeable = self.chunk.ops.len() > self.newest_label as usize;
        match self.chunk.ops.last_mut() {
            Some(last @ (Op::LineEnd | Op::ParagraphEnd)) if mergeable => *last = Op::ParagraphEnd,
            _ => _ = self.emit(Op::ParagraphEnd, span),
        }
    }

    fn wrap(&mut self, op: Op, span: Span) {
        self.emit(op, span);
        self.context.wraps += 1;
    }

    fn unwrap(&mut self, span: Span) {
        self.emit(Op::Unwrap, span);
        self.context.wraps -= 1;
    }

    pub(super) fn wrapped(&mut self, op: Op, span: Span, inside: impl FnOnce(&mut Self)) {
        self.wrap(op, span);
        inside(self);
        self.unwrap(span);
    }

    /// Collects what `inside` writes, and leaves the capture open.
    pub(super) fn capture(&mut self, span: Span, inside: impl FnOnce(&mut Self)) {
        let (line_used, prints) = (self.context.line_used, self.context.prints);
        self.emit(Op::Capture, span);
        inside(self);
        self.context.line_used = line_used;
        self.context.prints = prints;
    }

    /// Pushes the text that `inside` writes.
    pub(super) fn captured(&mut self, span: Span, inside: impl FnOnce(&mut Self)) {
        self.capture(span, inside);
        self.emit(Op::Captured, span);
    }

    fn anchor(&mut self, name: &Name, level: Option<u8>, span: Span) {
        self.context.has_jumped = false;
        let offset = self.emit(Op::Anchor(self.chunk.anchors.len() as u32), span);
        let (routine, loop_depth) = (self.context.routine, self.context.loops.len() as u8);
        let anchor = AnchorDefinition { name: name.clone(), offset, level, routine, loop_depth };
        self.chunk.anchors.push(anchor);
    }

    fn note_part(&mut self, target: &Spanned<Name>) {
        if let Some((path, _)) = target.value.rsplit_once(':') {
            self.chunk.parts.push((target.span, path.into()));
        }
    }

    fn goto(&mut self, target: &Spanned<Name>) {
        self.note_part(target);
        self.context.has_jumped |= self.context.depth == 1;
        if !self.transition(target) {
            let (anchor, routine) = (target.value.clone(), self.context.routine);
            self.emit(Op::Goto { anchor, routine }, target.span);
        }
    }

    fn note_reference(&mut self, name: Option<Name>, span: Span) {
        let name = name.map(NoteName::Named).unwrap_or_else(|| {
            self.chunk.unnamed_notes_used += 1;
            NoteName::Nth(self.chunk.unnamed_notes_used - 1)
        });
        self.capture(span, |it| {
            it.emit_call(Op::CallNote(Box::new(name)), span);
            it.emit(Op::Pop, span);
        });
        self.wrapped(Op::Note, span, |_| {});
        self.context.line_used = true;
    }

    fn vary(&mut self, mode: VaryMode, alternatives: &[Vec<Node>], span: Span) {
        if let Some(at) = self.text.slice(span.range()).find(" || ") {
            let hint = "For a condition, write `or`. For an empty alternative, write `| |`.";
            let bars = Span::new(at + 1, at + 3).shifted(span.start);
            let mistake = Diagnostic::new(Code::Syntax, span, "`||` is not an operator", hint);
            let mistake = mistake.with_replacement(bars, "or").with_replacement(bars, "| |");
            self.chunk.diagnostics.push(mistake);
        }
        let mark = self.mark(MarkKind::Counter, span);
        let dispatch = self.emit(Op::Jump(0), span);
        let (mut targets, mut exits) = (Vec::new(), Vec::new());
        for alternative in alternatives {
            targets.push(self.label());
            self.nodes(alternative);
            exits.push(self.emit(Op::Jump(0), span));
        }
        targets.push(self.label());
        self.land(exits);
        self.chunk.ops[dispatch as usize] = Op::Vary { mark, mode, targets: targets.into() };
    }

    fn media(&mut self, media: &MediaNode, span: Span) {
        let path = Operand::Written(Spanned::new(media.path.value.clone().into(), media.path.span));
        let text = if media.command == Command::Image { "alt" } else { "caption" };
        if media.command == Command::Image && media.text.is_empty() {
            let start = span.prefix(2);
            let stem = media.path.value.rsplit('/').next().and_then(|it| it.split('.').next());
            let words = stem.unwrap_or_default().replace(['_', '-'], " ");
            let hint = "Describe it for readers who cannot see it: `[!A grey pier < pier.png]`.";
            let warning = Diagnostic::new(Code::MissingAlt, span, NO_ALT, hint);
            self.chunk.diagnostics.push(warning.with_replacement(start, format!("[!{words}")));
        }
        let supplied = vec![("src", path), (text, Operand::Text(&media.text))];
        self.builtin_with(media.command, media.arguments.iter().collect(), supplied, span);
        self.context.prints = true;
    }

    /// A chapter starts once its heading has been written.
    pub(super) fn start_chapter(&mut self) {
        if let Some(heading) = self.context.open_chapter.take() {
            self.builtin(Command::StartChapter, Vec::new(), heading);
        }
    }
}
