//! Compiles a block into the chunk of the story around it.

use ecow::eco_format;

use super::tree::{Expression, ExpressionKind as Kind, Reference, Root, Statement};
use crate::program::{BinaryOp, Builtin, CallSite, Chunk, Command, LoopKind, MarkKind};
use crate::program::{Name, Need, Op, SiteArgument, Value};
use crate::source::{Code, Span, Spanned};

/// Where in the story a block stands.
pub struct Setting {
    /// How many loops are open around it.
    pub loops: usize,
    pub function: Option<Name>,
}

struct Compiler<'c> {
    chunk: &'c mut Chunk,
    setting: Setting,
    /// As written, outermost first.
    locals: Vec<Name>,
}

pub fn compile(statements: &[Statement], span: Span, chunk: &mut Chunk, setting: Setting) {
    let mut compiler = Compiler { chunk, setting, locals: Vec::new() };
    compiler.statements(statements);
    compiler.command(Command::RunReactions, Vec::new(), span);
}

impl Compiler<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::If(branches) => {
                let mut exits = Vec::new();
                for (condition, body) in branches {
                    let skip = condition.as_ref().map(|condition| {
                        self.expression(condition, Need::Maybe);
                        (self.chunk.emit(Op::JumpUnless(0), condition.span), condition.span)
                    });
                    self.statements(body);
                    exits.extend(skip.map(|(_, span)| self.chunk.emit(Op::Jump(0), span)));
                    self.chunk.land(skip.map(|(jump, _)| jump));
                }
                self.chunk.land(exits);
            }
            Statement::Loop { items, local, body } => self.repeat(items, local, body),
            Statement::Queue { action, with } => {
                let mut arguments = vec![self.text("event", &action.value, action.span)];
                for (name, value) in with {
                    self.expression(value, Need::Maybe);
                    arguments.push(SiteArgument::new(Some(name.as_str()), value.span));
                }
                self.command(Command::Queue, arguments, action.span);
            }
            Statement::Assign { target, operator, value } => self.assign(target, *operator, value),
            Statement::Evaluate(expression) => {
                if !matches!(expression.value, Kind::Call { .. } | Kind::Chain { .. }) {
                    let hint = "Give it a value with `=`, or remove it.";
                    let message = "this does nothing";
                    self.chunk.report(Code::Unreachable, expression.span, message, hint);
                }
                self.expression(expression, Need::Maybe);
                self.chunk.emit(Op::Pop, expression.span);
            }
        }
    }

    fn repeat(&mut self, items: &Expression, local: &Spanned<Name>, body: &[Statement]) {
        let found = match &items.value {
            Kind::Literal(value) => Some(value.kind()),
            Kind::Reference(Reference { root: Root::Entity(_), .. }) => Some("an entity"),
            _ => None,
        };
        if let Some(found) = found {
            let message = format!("`loop` goes through a list, but this is {found}");
            let hint = "List the items, as in `[1, 2, 3]`.";
            self.chunk.report(Code::BadValue, items.span, message, hint);
        }
        let (depth, span) = ((self.setting.loops + self.locals.len()) as u8, items.span);
        self.expression(items, Need::Maybe);
        self.chunk.emit(Op::LoopStart { depth, kind: LoopKind::List }, span);
        self.locals.push(local.value.clone());
        let item = self.local(&local.value, local.span);
        let head = self.chunk.emit(Op::loop_next(depth, item, None), span);
        self.statements(body);
        self.locals.pop();
        self.chunk.emit(Op::Jump(head), span);
        self.chunk.land([head]);
        self.chunk.emit(Op::LoopEnd { depth }, span);
    }

    /// The variable behind a local. Its number keeps it apart from an outer one of the same name.
    fn local(&mut self, name: &Name, span: Span) -> Option<Name> {
        let depth = self.locals.iter().rposition(|own| own == name);
        if depth.is_none() {
            let hint = format!("A local lasts from `loop … as {name}:` to that loop's `end`.");
            let message = format!("`{name}` is used outside its loop");
            self.chunk.report(Code::Misplaced, span, message, &hint);
        }
        depth.map(|depth| eco_format!("{name} {depth}"))
    }

    fn load_local(&mut self, name: &Name, span: Span) {
        let load = self.local(name, span).map(|name| Op::Load { name, need: Need::Maybe });
        self.chunk.emit(load.unwrap_or(Op::Push(Value::Undefined)), span);
    }

    /// Pushes a local and the path to one of its members, as arguments.
    fn member(&mut self, local: &Name, path: &Name, span: Span) -> Vec<SiteArgument> {
        self.load_local(local, span);
        vec![SiteArgument::new(Some("of"), span), self.text("path", path, span)]
    }

    fn assign(
        &mut self,
        target: &Spanned<Reference>,
        operator: Option<BinaryOp>,
        value: &Expression,
    ) {
        let (Reference { root, keys }, span) = (&target.value, target.span);
        let compute = |it: &mut Self| {
            if operator.is_some() {
                it.reference(&target.value, Need::Maybe, span);
            }
            it.expression(value, if operator.is_some() { Need::Value } else { Need::Maybe });
            if let Some(op) = operator {
                it.chunk.emit(Op::Binary(op), span.to(value.span));
            }
        };
        let name = match root {
            Root::Local { name, path } if !path.is_empty() => {
                let mut arguments = self.member(name, path, span);
                for key in keys {
                    self.chunk.emit(Op::Push(".".into()), span);
                    self.chunk.emit(Op::Binary(BinaryOp::Add), span);
                    self.expression(key, Need::Value);
                    self.chunk.emit(Op::Binary(BinaryOp::Add), span);
                }
                compute(self);
                arguments.push(SiteArgument::new(Some("value"), value.span));
                return self.command(Command::SetMember, arguments, span);
            }
            Root::Local { name, .. } => self.local(name, span),
            Root::Variable(name) | Root::Entity(name) => Some(name.clone()),
        };
        let Some(name) = name else { return };
        keys.iter().for_each(|key| self.expression(key, Need::Value));
        compute(self);
        self.chunk.emit(Op::Store { name, keys: keys.len() as u8 }, span);
    }

    fn reference(&mut self, Reference { root, keys }: &Reference, need: Need, span: Span) {
        match root {
            Root::Variable(name) => {
                _ = self.chunk.emit(Op::Load { name: name.clone(), need }, span)
            }
            Root::Entity(name) => _ = self.chunk.emit(Op::Push(name.clone().into()), span),
            Root::Local { name, path } if path.is_empty() => self.load_local(name, span),
            Root::Local { name, path } => {
                let arguments = self.member(name, path, span);
                self.command(Command::Member, arguments, span);
            }
        }
        for key in keys {
            self.expression(key, Need::Value);
            self.chunk.emit(Op::Index, key.span);
        }
    }

    fn expression(&mut self, &Spanned { ref value, span }: &Expression, need: Need) {
        let op = match value {
            Kind::Literal(value) => Op::Push(value.clone()),
            Kind::Reference(reference) => return self.reference(reference, need, span),
            Kind::Chain { first, rest } => return self.chain(first, rest),
            Kind::List(items) => {
                items.iter().for_each(|item| self.expression(item, Need::Maybe));
                Op::Array(vec![None; items.len()].into())
            }
            Kind::Negate(operand) => {
                self.expression(operand, Need::Value);
                Op::Negate
            }
            Kind::Not(operand) => {
                self.expression(operand, Need::Maybe);
                Op::Not
            }
            Kind::Call { function, arguments } => {
                let arguments =
                    arguments.iter().map(|(name, value)| self.argument(name, value)).collect();
                let (builtin, function) = (Builtin::function(function), Some(function.clone()));
                return self.call(CallSite { function, builtin, arguments, alone: false }, span);
            }
        };
        self.chunk.emit(op, span);
    }

    fn chain(&mut self, first: &Expression, rest: &[(BinaryOp, Expression)]) {
        use BinaryOp::*;
        let need = |op| match op {
            Add | Subtract | Multiply | Divide | Remainder => Need::Value,
            _ => Need::Maybe,
        };
        self.expression(first, rest.first().map_or(Need::Maybe, |(op, _)| need(*op)));
        for &(op, ref operand) in rest {
            let span = first.span.to(operand.span);
            let decided = matches!(op, And | Or).then(|| {
                self.chunk.emit(Op::Duplicate, span);
                self.chunk.emit(Op::jump_when(op == Or), span)
            });
            self.expression(operand, need(op));
            self.chunk.emit(Op::Binary(op), span);
            self.chunk.land(decided);
            if decided.is_some() {
                // Short-circuited or not, the result becomes `true` or `false`.
                self.chunk.emit(Op::Not, span);
                self.chunk.emit(Op::Not, span);
            }
        }
    }

    /// Pushes an argument, and records the variable or literal written there for the built-ins.
    fn argument(&mut self, name: &Option<Name>, value: &Expression) -> SiteArgument {
        self.expression(value, Need::Maybe);
        let (literal, variable) = match &value.value {
            Kind::Literal(value) => (Some(value.clone()), None),
            Kind::Reference(Reference { root: Root::Variable(path), keys }) if keys.is_empty() => {
                (None, Some(path.clone()))
            }
            _ => (None, None),
        };
        SiteArgument { name: name.clone(), span: value.span, literal, variable }
    }

    fn text(&mut self, parameter: &str, text: &Name, span: Span) -> SiteArgument {
        self.chunk.emit(Op::Push(text.clone().into()), span);
        let literal = Some(text.clone().into());
        SiteArgument { literal, ..SiteArgument::new(Some(parameter), span) }
    }

    fn command(&mut self, command: Command, arguments: Vec<SiteArgument>, span: Span) {
        self.call(CallSite::of_command(command, arguments), span);
    }

    /// A function or a handler may ask the reader something, so a reading can wait at any call.
    fn call(&mut self, site: CallSite, span: Span) {
        let mark = self.chunk.mark(MarkKind::Call, span) as usize;
        self.chunk.emit(Op::Call(Box::new(site)), span);
        let (resume, mark) = (self.chunk.here(), &mut self.chunk.marks[mark]);
        mark.resume = resume;
        mark.function = self.setting.function.clone();
    }
}
