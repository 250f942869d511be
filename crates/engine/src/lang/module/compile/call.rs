//! Calls of functions, methods and constructors, and casts.

use super::Compiler;
use super::expression::Meaning;
use super::names::{Signature, Symbol};
use crate::lang::module::syntax::{Expression, ExpressionKind as Kind, New};
use crate::program::module::{Callee, ModuleOp, Routine, Target, Type};
use crate::program::{Name, Op, Value};
use crate::source::{Code, Span, Spanned};

fn is_super(expression: &Expression) -> bool {
    matches!(&expression.value, Kind::Name(name) if name == "super")
}

impl Compiler {
    pub(super) fn call(
        &mut self,
        callee: &Expression,
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        // A variable does not hide a function of the same name, but a method does.
        let function = match &callee.value {
            Kind::Name(name) => match &self.body.class {
                Some(class) if self.method_of(class, name).is_some() => {
                    let class = Type::Object(class.clone());
                    let name = Spanned::new(name.clone(), callee.span);
                    self.emit_module_op(ModuleOp::Local(0), span);
                    return self.invoke(&class, &name, arguments, span);
                }
                _ => self.symbol(name).map(Meaning::Symbol),
            },
            _ => self.meaning(callee),
        };
        if let Some(Meaning::Symbol(Symbol::Function(signature))) = function {
            return self.call_routine(&signature, 0, arguments, span);
        }
        match &callee.value {
            _ if is_super(callee) => self.call_super(None, arguments, span),
            Kind::Member(whole, name) if is_super(whole) => {
                self.call_super(Some(name), arguments, span)
            }
            Kind::Member(whole, name) => {
                let class = self.expression(whole);
                self.invoke(&class, name, arguments, span)
            }
            Kind::Name(name) => match (Type::named(name), Routine::find(name)) {
                (Some(kind), _) => self.cast(&kind, arguments, span),
                (_, Some(routine)) => self.call_library(routine, arguments, span),
                _ => self.unknown("function", name, callee.span),
            },
            _ => {
                let hint = "Call a function by its name.";
                self.type_error(callee.span, "this cannot be called", hint)
            }
        }
    }

    /// Reports a wrong number of arguments, and returns whether the number is right.
    pub(super) fn count_arguments(
        &mut self,
        wanted: usize,
        arguments: &[Expression],
        span: Span,
    ) -> bool {
        if wanted != arguments.len() {
            let plural = if wanted == 1 { "" } else { "s" };
            let message =
                format!("this takes {wanted} argument{plural}, but has {}", arguments.len());
            self.report(Code::BadArgument, span, message, "Give one for each parameter.");
        }
        wanted == arguments.len()
    }

    fn arguments(&mut self, signature: &Signature, arguments: &[Expression], span: Span) {
        self.count_arguments(signature.parameters.len(), arguments, span);
        for (value, kind) in arguments.iter().zip(&signature.parameters) {
            self.value_for(value, kind);
        }
    }

    /// `pushed` arguments are on the stack already.
    fn call_routine(
        &mut self,
        signature: &Signature,
        pushed: usize,
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        self.arguments(signature, arguments, span);
        self.call_key(&signature.key, pushed + arguments.len(), span);
        signature.result.clone()
    }

    /// The object is on the stack.
    fn invoke(
        &mut self,
        class: &Type,
        name: &Spanned<Name>,
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        let found =
            if let Type::Object(class) = class { self.method_of(class, &name.value) } else { None };
        let Some(signature) = found else { return self.unknown_member("method", class, name) };
        self.arguments(&signature, arguments, span);
        let callee = Callee { name: name.value.clone(), arguments: arguments.len() as u32 + 1 };
        self.emit_module_op(ModuleOp::Invoke(Box::new(callee)), name.span);
        signature.result.clone()
    }

    /// Calls `super.method(…)`, or the parent's constructor if `method` is `None`.
    fn call_super(
        &mut self,
        method: Option<&Spanned<Name>>,
        arguments: &[Expression],
        span: Span,
    ) -> Type {
        let class = self.body.class.as_ref().and_then(|own| self.classes.get(own));
        let Some(parent) = class.and_then(|class| class.parent.clone()) else {
            let hint = "Use it in a class that extends another.";
            return self.report(Code::Misplaced, span, "`super` has no class here", hint);
        };
        let found =
            method.map_or(self.constructor_of(&parent), |it| self.method_of(&parent, &it.value));
        match (method, found) {
            (_, Some(signature)) => {
                self.emit_module_op(ModuleOp::Local(0), span);
                self.call_routine(&signature, 1, arguments, span)
            }
            (Some(name), None) => self.unknown_member("method", &Type::Object(parent), name),
            (None, None) => {
                self.count_arguments(0, arguments, span);
                self.push(Value::Undefined, span);
                Type::Void
            }
        }
    }

    fn cast(&mut self, kind: &Type, arguments: &[Expression], span: Span) -> Type {
        if !self.count_arguments(1, arguments, span) {
            return Type::Unknown;
        }
        let found = self.expression(&arguments[0]);
        if kind.is_plain() && found.is_plain() && (found != Type::Str || *kind == Type::Str) {
            self.convert(kind, span)
        } else {
            self.mismatch(kind, &found, arguments[0].span)
        }
    }

    pub(super) fn new_object(&mut self, new: &New, span: Span) -> Type {
        let New { class, arguments, fields } = new;
        let ref kind @ Type::Object(ref key) = self.class_named(class) else {
            return Type::Unknown;
        };
        self.emit_module_op(ModuleOp::New(key.clone()), span);
        let given = arguments.as_deref().unwrap_or_default();
        // Fields in braces can stand in for a constructor's arguments.
        let is_run =
            |it: &Signature| arguments.is_some() || fields.is_empty() || it.parameters.is_empty();
        match self.constructor_of(key).filter(|it| is_run(it)) {
            Some(constructor) => {
                self.chunk.emit(Op::Duplicate, span);
                self.call_routine(&constructor, 1, given, span);
                self.chunk.emit(Op::Pop, span);
            }
            None => _ = self.count_arguments(0, given, span),
        }
        for (name, value) in fields {
            self.chunk.emit(Op::Duplicate, span);
            let field = self.field(kind, name);
            self.value_for(value, &field);
            let target = Box::new(Target::Field(name.value.clone()));
            self.emit_module_op(ModuleOp::Assign(target, 0), name.span);
        }
        kind.clone()
    }
}
