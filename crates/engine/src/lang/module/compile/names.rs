//! What names and types mean, in this module and in those it imports.

use std::sync::Arc;

use ecow::eco_format;
use rustc_hash::FxHashMap;

use super::Compiler;
use super::library::unsupported_kind;
use crate::lang::module::syntax::{Expression, Import, TypeName};
use crate::program::module::{Global, Routine, Type};
use crate::program::{Name, TooLarge, Value};
use crate::source::{Code, Span, Spanned, limits};

/// What a module offers to those that import it.
pub struct Interface {
    pub(super) exports: FxHashMap<Name, Symbol>,
    pub(super) classes: FxHashMap<Name, Arc<ClassType>>,
    pub(super) initialisers: Vec<Name>,
}

#[derive(Clone)]
pub enum Symbol {
    Local(u32, Type),
    Constant(Value, Type),
    Global(Global),
    Function(Arc<Signature>),
    /// By its key.
    Class(Name),
}

pub struct Signature {
    /// The key of its routine.
    pub key: Name,
    pub parameters: Vec<Type>,
    pub result: Type,
}

/// A class's own members.
#[derive(Default)]
pub struct ClassType {
    pub parent: Option<Name>,
    pub fields: FxHashMap<Name, Type>,
    pub methods: FxHashMap<Name, Arc<Signature>>,
    pub constructor: Option<Arc<Signature>>,
}

impl Compiler {
    pub(super) fn import(&mut self, import: &Import, interface: Option<&Interface>) {
        let Some(Interface { exports, classes, initialisers }) = interface else {
            self.has_gaps = true;
            return;
        };
        for (name, symbol) in exports {
            let alias = import.alias.as_ref().filter(|_| !name.contains('.'));
            let aliased = alias.map(|alias| eco_format!("{alias}.{name}"));
            for name in aliased.into_iter().chain([name.clone()]) {
                self.imported.entry(name).or_insert_with(|| symbol.clone());
            }
        }
        self.classes.extend(classes.clone());
        let new = initialisers.iter().filter(|it| !self.initialisers.contains(it));
        self.initialisers.extend(Vec::from_iter(new.cloned()));
    }

    /// Looks `name` up in the module and its imports, ignoring locals.
    pub(super) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).or_else(|| self.imported.get(name)).cloned()
    }

    /// The class with this key, and then its ancestors.
    pub(super) fn lineage(&self, key: &Name) -> impl Iterator<Item = (&Name, &ClassType)> {
        let entry =
            |key: &Name| self.classes.get_key_value(key).map(|(key, class)| (key, &**class));
        std::iter::successors(entry(key), move |(_, class)| entry(class.parent.as_ref()?))
    }

    pub(super) fn field_of(&self, class: &Name, name: &str) -> Option<Type> {
        self.lineage(class).find_map(|(_, class)| class.fields.get(name).cloned())
    }

    pub(super) fn method_of(&self, class: &Name, name: &str) -> Option<Arc<Signature>> {
        self.lineage(class).find_map(|(_, class)| class.methods.get(name).cloned())
    }

    pub(super) fn constructor_of(&self, class: &Name) -> Option<Arc<Signature>> {
        self.lineage(class).find_map(|(_, class)| class.constructor.clone())
    }

    /// `what` is the kind of thing that was looked for.
    pub(super) fn unknown(&mut self, what: &str, name: &str, span: Span) -> Type {
        if let Some(kind) = unsupported_kind(name) {
            let message =
                format!("`{name}` is one of PSCAL's {kind} built-ins, which are not offered here");
            let hint = "A story is a sandbox: it cannot draw, play sound, use files or start threads by itself.";
            return self.report(Code::UnknownFunction, span, message, hint);
        }
        if self.has_gaps || !self.unreadable.is_empty() {
            self.body.is_broken = true;
            return Type::Unknown;
        }
        let own = self.body.locals.keys().chain(self.symbols.keys()).chain(self.imported.keys());
        let built_in =
            Routine::ALL.iter().map(|it| it.name()).chain(["int", "float", "bool", "str"]);
        let otherwise = "Declare it, or import the module that does.";
        let hint = self.suggester.hint(name, own.map(Name::as_str).chain(built_in), otherwise);
        self.report(Code::Undeclared, span, format!("there is no {what} `{name}`"), hint)
    }

    pub(super) fn unknown_member(
        &mut self,
        what: &str,
        whole: &Type,
        name: &Spanned<Name>,
    ) -> Type {
        let members: Vec<Name> = match whole {
            Type::Unknown => return Type::Unknown,
            Type::Object(_) if !self.unreadable.is_empty() => {
                return self.unknown(what, "", name.span);
            }
            Type::Object(key) => {
                let own =
                    self.lineage(key).flat_map(|(_, it)| it.fields.keys().chain(it.methods.keys()));
                own.take(limits::NESTING).cloned().collect()
            }
            _ => Vec::new(),
        };
        let hint =
            self.suggester.hint(&name.value, members.iter().map(Name::as_str), "Check what it is.");
        let message = format!("`{whole}` has no {what} `{}`", name.value);
        self.report(Code::Undeclared, name.span, message, hint)
    }

    pub(super) fn class_named(&mut self, name: &Spanned<Name>) -> Type {
        match self.symbol(&name.value) {
            Some(Symbol::Class(key)) => Type::Object(key),
            _ => self.unknown("type", &name.value, name.span),
        }
    }

    pub(super) fn resolve(&mut self, TypeName { name, lengths }: &TypeName) -> Type {
        let mut kind = Type::named(&name.value).unwrap_or_else(|| self.class_named(name));
        for length in lengths.iter().rev() {
            kind = Type::Array(Box::new(kind), length.as_ref().map(|it| self.length(it)));
        }
        if kind.size() > limits::ARRAY_ITEMS {
            let message = TooLarge::Items.to_string();
            return self.report(Code::Limit, name.span, message, "Make it smaller.");
        }
        kind
    }

    fn length(&mut self, written: &Expression) -> u32 {
        match self.constant(written, &Type::INT) {
            Some(Value::Int(length @ 1..)) => u32::try_from(length).unwrap_or(u32::MAX),
            Some(_) => {
                let message = "an array needs 1 item or more";
                self.report(Code::BadValue, written.span, message, "Make it larger.");
                1
            }
            None => 1,
        }
    }

    /// Evaluates `written` at compile time, or reports that it cannot be.
    pub(super) fn constant(&mut self, written: &Expression, wanted: &Type) -> Option<Value> {
        let (start, mistakes) = (self.chunk.ops.len(), self.chunk.diagnostics.len());
        let kind = self.value_for(written, wanted);
        let count = self.chunk.ops.len() - start;
        let value = self.constants(1).filter(|_| count == 1).and_then(|mut values| values.pop());
        self.drop_last_ops(count);
        if value.is_none() && kind != Type::Unknown && mistakes == self.chunk.diagnostics.len() {
            let hint = "Use only numbers, texts and constants that are declared above it.";
            self.type_error(written.span, "this must be known before anything runs", hint);
        }
        value
    }
}
