//! Code that runs only when called.

use ecow::eco_format;

use super::{Compiler, Context};
use crate::lang::rea::syntax::{Clause, Command, Head, Keyword, Node, Tag};
use crate::program::{BinaryOp, CONSTANT, Function, Name, Need, Offset, Op, Value};
use crate::source::{Code, Diagnostic, Span};

impl Compiler<'_> {
    /// Compiles `body` as a routine that the main flow jumps over, and returns its entry.
    pub(super) fn routine(
        &mut self,
        function: Option<Name>,
        span: Span,
        body: impl FnOnce(&mut Self),
    ) -> Offset {
        let over = self.emit(Op::Jump(0), span);
        let entry = self.label();
        self.chunk.routines.push(entry);
        let inside = Context { routine: Some(entry), function, ..Context::default() };
        let outside = std::mem::replace(&mut self.context, inside);
        body(self);
        self.emit(Op::Push(Value::Undefined), span);
        self.emit(Op::Return, span);
        self.context = outside;
        self.land([over]);
        entry
    }

    pub(super) fn function(&mut self, command: &Command) {
        let Clause { tag, body } = &*command.first;
        let Head::Signature { name, parameters } = &tag.head else { return };
        let entry = self.routine(Some(name.value.clone()), tag.span, |it| {
            for parameter in parameters {
                let (name, span) = (&parameter.name.value, parameter.name.span);
                let Some(default) = &parameter.default else { continue };
                it.load(name, Need::Maybe, span);
                it.emit(Op::Push(Value::Undefined), span);
                it.emit(Op::Binary(BinaryOp::Equal), span);
                let given = it.emit(Op::JumpUnless(0), span);
                it.expression(default);
                it.emit(Op::Store { name: name.clone(), keys: 0 }, span);
                it.land([given]);
            }
            it.nodes(body);
            if it.context.prints && it.context.returns {
                let message = format!("`{}` both prints text and returns a value", name.value);
                let hint =
                    "Its text appears wherever it is called, even in a condition. Split it in two.";
                it.report(Code::PrintsAndReturns, name.span, message, hint);
            }
        });
        let parameters = parameters.iter().map(|parameter| parameter.name.value.clone()).collect();
        let (name, span) = (name.value.clone(), name.span);
        self.chunk.functions.push(Function { name, span, parameters, entry });
    }

    /// An extension holds only functions, constants and further extensions.
    pub(super) fn extension(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node.as_command().map(|it| (it.keyword(), &it.first.tag.head, it)) {
                Some((Keyword::Function | Keyword::Use, _, command)) => self.command(command),
                Some((Keyword::Set, Head::Assignment { target, value, .. }, _)) => {
                    let entry = self.routine(None, target.span, |it| {
                        it.expression(value);
                        it.emit(Op::Return, value.span);
                    });
                    // Its functions may leave out the domain.
                    let short =
                        target.value.strip_prefix("story.").or(target.value.strip_prefix("part."));
                    for name in short.into_iter().chain([target.value.as_str()]) {
                        let (name, span) = (eco_format!("{CONSTANT}{name}"), target.span);
                        self.chunk.functions.push(Function {
                            name,
                            span,
                            parameters: Vec::new(),
                            entry,
                        });
                    }
                }
                _ if self.is_content(node) => {
                    let hint = "Write constants as `{set LIMIT = 3}`, and remarks as `{// …}`.";
                    let message = "an extension holds only functions and constants";
                    self.report(Code::Misplaced, node.span, message, hint);
                }
                _ => {}
            }
        }
    }

    pub(super) fn return_value(&mut self, tag: &Tag) {
        if self.context.routine.is_none() {
            let hint = "To leave a tunnel write `->->`; to end the story, `-> END`.";
            let message = "`return` is not inside a function";
            let mistake = Diagnostic::new(Code::Misplaced, tag.span, message, hint);
            let mistake = mistake.with_replacement(tag.span, "->->");
            return self.chunk.diagnostics.push(mistake.with_replacement(tag.span, "-> END"));
        }
        match &tag.head {
            Head::Expression(value) => {
                self.context.returns = true;
                self.expression(value);
            }
            // A handler that returns early still counts as having handled its event.
            _ => _ = self.emit(Op::Push(self.context.in_handler.then_some(true).into()), tag.span),
        }
        self.emit(Op::Return, tag.span);
    }
}
