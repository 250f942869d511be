//! Each expression leaves one value on the stack, and gives its type.

use ecow::eco_format;

use super::Compiler;
use super::names::Symbol;
use crate::lang::module::syntax::{Expression, ExpressionKind as Kind};
use crate::program::module::{ModuleOp, Type};
use crate::program::{Array, Name, Op, Value};
use crate::source::{Code, Diagnostic, Span, Spanned};

/// What a name stands for where it is written.
pub enum Meaning {
    Symbol(Symbol),
    /// A field of the object whose method is being compiled.
    OwnField(Type),
}

impl Compiler {
    pub(super) fn expression(&mut self, expression: &Expression) -> Type {
        let span = expression.span;
        if let Some(meaning) = self.meaning(expression) {
            return self.load(meaning, expression);
        }
        match &expression.value {
            Kind::Literal(value) => {
                self.push(value.clone(), span);
                type_of_literal(value)
            }
            Kind::Character(character) => {
                self.push(Name::from(*character), span);
                Type::Char
            }
            Kind::Array(items) => self.array(items, None, span),
            Kind::Name(name) if matches!(name.as_str(), "my" | "myself" | "super") => {
                let message = format!("`{name}` cannot stand here");
                self.report(Code::Misplaced, span, message, "Use it in a method.")
            }
            Kind::Name(name) => self.unknown("variable", name, span),
            Kind::Member(whole, name) => {
                let whole = self.expression(whole);
                self.emit_module_op(ModuleOp::Field(name.value.clone()), name.span);
                self.field(&whole, name)
            }
            Kind::Item(parts) => {
                let whole = self.expression(&parts[0]);
                self.index(&parts[1]);
                self.emit_module_op(ModuleOp::Item, span);
                self.item(whole, parts[0].span)
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, span),
            Kind::Fitted(_) => {
                let message = "only `write` and `writeln` take a width";
                self.report(Code::Misplaced, span, message, "Remove it.")
            }
            Kind::New(new) => self.new_object(new, span),
            Kind::Negate(operand) => self.negate(operand, span),
            Kind::Not(operand) => {
                self.condition(operand);
                self.fold(Op::Not, 1, span, |values| Some((!values[0].is_truthy()).into()));
                Type::Bool
            }
            Kind::Chain(first, rest) => self.chain(first, rest),
            Kind::Conditional(parts) => self.conditional(parts, span),
            Kind::Assign(assignment) => self.assign(assignment, true),
        }
    }

    /// For `name` and `Module.name`.
    pub(super) fn meaning(&self, expression: &Expression) -> Option<Meaning> {
        match &expression.value {
            Kind::Name(name) if name == "my" || name == "myself" => {
                Some(Meaning::Symbol(Symbol::Local(0, Type::Object(self.body.class.clone()?))))
            }
            Kind::Name(name) => (self.local(name).map(Meaning::Symbol))
                .or_else(|| self.field_of(self.body.class.as_ref()?, name).map(Meaning::OwnField))
                .or_else(|| self.symbol(name).map(Meaning::Symbol)),
            Kind::Member(whole, name) => {
                let Kind::Name(module) = &whole.value else { return None };
                let is_variable =
                    |it| !matches!(it, Meaning::Symbol(Symbol::Class(_) | Symbol::Function(_)));
                let symbol = self.symbol(&eco_format!("{module}.{}", name.value))?;
                (!self.meaning(whole).is_some_and(is_variable)).then_some(Meaning::Symbol(symbol))
            }
            _ => None,
        }
    }

    fn load(&mut self, meaning: Meaning, written: &Expression) -> Type {
        let (op, kind) = match (meaning, &written.value) {
            (Meaning::Symbol(Symbol::Local(slot, kind)), _) => {
                (Op::Module(ModuleOp::Local(slot)), kind)
            }
            (Meaning::Symbol(Symbol::Constant(value, kind)), _) => (Op::Push(value), kind),
            (Meaning::Symbol(Symbol::Global(global)), _) => {
                (Op::Module(ModuleOp::Global(Box::new(global.clone()))), global.kind)
            }
            (Meaning::OwnField(kind), Kind::Name(name)) => {
                self.emit_module_op(ModuleOp::Local(0), written.span);
                (Op::Module(ModuleOp::Field(name.clone())), kind)
            }
            _ => {
                let hint = "Call a function with brackets, and make an object with `new`.";
                return self.type_error(written.span, "this is not a value", hint);
            }
        };
        self.chunk.emit(op, written.span);
        self.body.is_broken |= kind == Type::Unknown;
        kind
    }

    pub(super) fn field(&mut self, whole: &Type, name: &Spanned<Name>) -> Type {
        let found =
            if let Type::Object(class) = whole { self.field_of(class, &name.value) } else { None };
        found.unwrap_or_else(|| self.unknown_member("field", whole, name))
    }

    pub(super) fn index(&mut self, index: &Expression) {
        let kind = self.expression(index);
        if !matches!(kind, Type::Int(_) | Type::Unknown) {
            self.mismatch(&Type::INT, &kind, index.span);
        }
    }

    pub(super) fn item(&mut self, whole: Type, span: Span) -> Type {
        match whole {
            Type::Array(item, _) => *item,
            Type::Str => Type::Char,
            Type::Unknown => whole,
            _ => {
                let message = format!("`{whole}` has no items");
                self.type_error(span, message, "Only arrays and texts do.")
            }
        }
    }

    /// If `kind` is `None`, the first item decides the type of the items.
    fn array(&mut self, items: &[Expression], mut kind: Option<Type>, span: Span) -> Type {
        for item in items {
            match &kind {
                Some(kind) => _ = self.value_for(item, kind),
                None => kind = Some(self.expression(item)),
            }
        }
        let op = Op::Module(ModuleOp::Gather(items.len() as u32));
        self.fold(op, items.len(), span, |values| Array::from_items(values).ok().map(Value::from));
        Type::Array(Box::new(kind.unwrap_or(Type::INT)), Some(items.len() as u32))
    }

    pub(super) fn condition(&mut self, condition: &Expression) {
        let kind = self.expression(condition);
        self.require_truth(&kind, condition.span);
    }

    /// As in C, a number is true unless it is 0, and an object unless it is `nil`.
    pub(super) fn require_truth(&mut self, kind: &Type, span: Span) {
        if kind.is_text() || matches!(kind, Type::Void | Type::Array(..)) {
            self.mismatch(&Type::Bool, kind, span);
        }
    }

    /// Leaves a value of the `wanted` type, or gives `Unknown`.
    pub(super) fn value_for(&mut self, value: &Expression, wanted: &Type) -> Type {
        let found = match (&value.value, wanted) {
            (Kind::Array(items), Type::Array(item, _)) => {
                self.array(items, Some((**item).clone()), value.span)
            }
            (Kind::Literal(Value::Str(text)), Type::Char) if text.chars().count() == 1 => {
                self.expression(value);
                Type::Char
            }
            _ => self.expression(value),
        };
        self.coerce(&found, wanted, value.span)
    }

    /// Whether a `found` can be used as a `wanted` without conversion.
    pub(super) fn is_kind_of(&self, found: &Type, wanted: &Type) -> bool {
        match (found, wanted) {
            (Type::Unknown, _)
            | (_, Type::Unknown)
            | (Type::Nil, Type::Object(_))
            | (Type::Char, Type::Str) => true,
            (Type::Object(own), Type::Object(wanted)) => {
                self.lineage(own).any(|(key, _)| key == wanted)
            }
            (Type::Int(_), _) if *wanted == Type::INT => true,
            (Type::Float { .. }, _) if *wanted == Type::FLOAT => true,
            (Type::Array(own, length), Type::Array(item, wanted)) => {
                self.is_kind_of(own, item) && (wanted.is_none() || length == wanted)
            }
            _ => found == wanted,
        }
    }

    pub(super) fn coerce(&mut self, found: &Type, wanted: &Type, span: Span) -> Type {
        let converts = match (found, wanted) {
            (Type::Unknown, _) => return Type::Unknown,
            _ if self.is_kind_of(found, wanted) => return wanted.clone(),
            (Type::Array(own, None), Type::Array(item, _)) => self.is_kind_of(own, item),
            _ => wanted.is_number() && (found.is_number() || *found == Type::Char),
        };
        if converts { self.convert(wanted, span) } else { self.mismatch(wanted, found, span) }
    }

    pub(super) fn convert(&mut self, kind: &Type, span: Span) -> Type {
        let op = Op::Module(ModuleOp::Convert(Box::new(kind.clone())));
        self.fold(op, 1, span, |values| kind.cast(&values[0]).ok());
        kind.clone()
    }

    pub(super) fn mismatch(&mut self, wanted: &Type, found: &Type, span: Span) -> Type {
        let (hint, cast) = match wanted {
            Type::Str if found.is_plain() => {
                ("Make text of it, as with `\"\" + value`.".into(), Some("\"\" + (".to_owned()))
            }
            _ if wanted.is_plain() && found.is_plain() && *found != Type::Str => {
                let hint = format!("If that is meant, write `{wanted}(…)` around it.");
                (hint, Some(format!("{wanted}(")))
            }
            _ => ("Give it a value of that type.".into(), None),
        };
        let message = format!("this needs `{wanted}`, but has `{found}`");
        let mut mistake = Diagnostic::new(Code::Type, span, message, hint);
        if let Some(cast) = cast {
            let end = Span { start: span.end, ..span };
            let edits = [(span.prefix(0), cast), (end, ")".into())];
            mistake = mistake.with_edits(format!("Convert it to {wanted}"), edits);
        }
        self.body.is_broken = true;
        self.chunk.diagnostics.push(mistake);
        Type::Unknown
    }
}

fn type_of_literal(value: &Value) -> Type {
    match value {
        Value::Int(_) => Type::INT,
        Value::Float(_) => Type::FLOAT,
        Value::Bool(_) => Type::Bool,
        Value::Str(_) => Type::Str,
        _ => Type::Nil,
    }
}
