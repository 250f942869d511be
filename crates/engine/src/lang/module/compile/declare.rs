//! The first pass: what the module declares, so that any body can use any of it.

use std::sync::Arc;

use ecow::eco_format;
use indexmap::IndexMap;

use super::Compiler;
use super::names::{ClassType, Signature, Symbol};
use crate::lang::module::syntax::{
    ClassNode, ExpressionKind, FunctionNode, Item, ItemKind, StatementKind, Variable,
};
use crate::program::module::{Class, Global, Type};
use crate::program::{Name, Value};
use crate::source::{Code, Spanned, limits};

type Methods<'t> = Vec<(&'t FunctionNode, Arc<Signature>)>;

/// What is left to compile.
#[derive(Default)]
pub struct Declared<'t> {
    pub globals: Vec<(Global, &'t Variable)>,
    /// Each with whether a story can call it.
    pub functions: Vec<(&'t FunctionNode, Arc<Signature>, bool)>,
    /// Each still without its methods.
    pub classes: Vec<(Class, Methods<'t>)>,
}

fn variables(item: &Item) -> &[Variable] {
    match &item.kind {
        ItemKind::Statement(Spanned { value: StatementKind::Declare(variables), .. }) => variables,
        _ => &[],
    }
}

impl Compiler {
    pub(super) fn declare<'t>(&mut self, items: &'t [Item]) -> Declared<'t> {
        let (mut declared, mut classes) = (Declared::default(), Vec::new());
        for item in items {
            if let ItemKind::Class(class) = &item.kind
                && self.define(item, &class.name, Symbol::Class(self.key(&class.name.value)))
            {
                self.classes.insert(self.key(&class.name.value), Arc::default());
                classes.push(class);
            }
        }
        let all_variables =
            || items.iter().flat_map(|item| variables(item).iter().map(move |it| (item, it)));
        for (item, variable) in all_variables().filter(|(_, it)| it.is_constant) {
            let symbol = self.declare_constant(variable);
            self.define(item, &variable.name, symbol);
        }
        for (item, variable) in all_variables().filter(|(_, it)| !it.is_constant) {
            let (module, name) = (eco_format!("module {}", self.file), variable.name.value.clone());
            let global = Global { module, name, kind: self.type_of(variable) };
            if self.define(item, &variable.name, Symbol::Global(global.clone())) {
                declared.globals.push((global, variable));
            }
        }
        for item in items {
            let ItemKind::Function(function) = &item.kind else { continue };
            let signature = self.signature(function, &function.name.value);
            if self.define(item, &function.name, Symbol::Function(signature.clone())) {
                declared.functions.push((function, signature, item.is_exported));
            }
        }
        classes.iter().for_each(|class| self.declare_parent(class));
        declared.classes = classes.iter().map(|class| self.declare_members(class)).collect();
        classes.iter().for_each(|class| self.check_inheritance(class));
        declared
    }

    /// Adds a symbol, or reports a duplicate. Returns whether the name was free.
    fn define(&mut self, item: &Item, name: &Spanned<Name>, symbol: Symbol) -> bool {
        if self.symbols.contains_key(&name.value) {
            self.declared_twice(name);
            return false;
        }
        let in_full = item.module.iter().map(|module| eco_format!("{module}.{}", name.value));
        for name in in_full.chain([name.value.clone()]) {
            self.exports.extend(item.is_exported.then(|| (name.clone(), symbol.clone())));
            self.symbols.insert(name, symbol.clone());
        }
        true
    }

    pub(super) fn declared_twice(&mut self, name: &Spanned<Name>) {
        let message = format!("`{}` is declared twice", name.value);
        self.type_error(name.span, message, "Rename one of them.");
    }

    pub(super) fn declare_constant(&mut self, variable: &Variable) -> Symbol {
        let kind = self.type_of(variable);
        let Some(written) = &variable.value else {
            let hint = "Give it one with `=`.";
            self.type_error(variable.name.span, "a constant needs a value", hint);
            return Symbol::Constant(Value::Undefined, Type::Unknown);
        };
        match self.constant(written, &kind) {
            Some(value) => Symbol::Constant(value, kind),
            None => Symbol::Constant(Value::Undefined, Type::Unknown),
        }
    }

    /// An array that is declared without a length has that of its first value.
    pub(super) fn type_of(&mut self, variable: &Variable) -> Type {
        let span = variable.name.span;
        match (self.resolve(&variable.kind), variable.value.as_ref().map(|it| &it.value)) {
            (Type::Array(item, None), Some(ExpressionKind::Array(items))) => {
                Type::Array(item, Some(items.len() as u32))
            }
            (Type::Array(_, None), None) => {
                self.type_error(span, "this array has no length", "Write it like `int dice[2];`.")
            }
            (Type::Void, _) => {
                self.type_error(span, "a variable cannot be `void`", "Give it a type.")
            }
            (kind, _) => kind,
        }
    }

    fn signature(&mut self, function: &FunctionNode, name: &str) -> Arc<Signature> {
        for given in function.parameters.iter().filter_map(|it| it.value.as_ref()) {
            let hint = "Pass the value in each call.";
            self.type_error(given.span, "a parameter cannot have a default", hint);
        }
        let parameters = function.parameters.iter().map(|it| self.resolve(&it.kind)).collect();
        let result = self.resolve(&function.result);
        Arc::new(Signature { key: self.key(name), parameters, result })
    }

    fn declare_parent(&mut self, class: &ClassNode) {
        let Some(written) = &class.parent else { return };
        let Type::Object(parent) = self.class_named(written) else { return };
        let key = self.key(&class.name.value);
        let ancestors =
            Vec::from_iter(self.lineage(&parent).map(|(key, _)| key).take(limits::NESTING));
        if ancestors.contains(&&key) || ancestors.len() == limits::NESTING {
            let message =
                "this class would be its own ancestor, or pass the limit of 200 ancestors";
            self.type_error(written.span, message, "Extend another class.");
        } else {
            self.classes
                .insert(key, Arc::new(ClassType { parent: Some(parent), ..ClassType::default() }));
        }
    }

    fn declare_members<'t>(&mut self, class: &'t ClassNode) -> (Class, Methods<'t>) {
        let key = self.key(&class.name.value);
        let parent = self.classes.get(&key).and_then(|it| it.parent.clone());
        let mut own = ClassType { parent: parent.clone(), ..ClassType::default() };
        let (mut fields, mut bodies) = (IndexMap::new(), Vec::new());
        for field in &class.fields {
            if field.is_constant {
                let hint = "Declare it above the class.";
                self.report(Code::Misplaced, field.name.span, "a class has no constants", hint);
            }
            let kind = self.type_of(field);
            let first = field.value.as_ref().and_then(|value| self.constant(value, &kind));
            if own.fields.insert(field.name.value.clone(), kind.clone()).is_some() {
                self.declared_twice(&field.name);
            }
            fields.insert(field.name.value.clone(), (kind, first));
        }
        for method in &class.methods {
            let signature =
                self.signature(method, &format!("{}.{}", class.name.value, method.name.value));
            let earlier = match method.name.value == class.name.value {
                true => own.constructor.replace(signature.clone()),
                false => own.methods.insert(method.name.value.clone(), signature.clone()),
            };
            if earlier.is_some() {
                self.declared_twice(&method.name);
            }
            bodies.push((method, signature));
        }
        self.classes.insert(key.clone(), Arc::new(own));
        (Class { key, parent, fields, methods: Default::default() }, bodies)
    }

    /// A member that an ancestor has too must be of the same type.
    fn check_inheritance(&mut self, class: &ClassNode) {
        let Some(own) = self.classes.get(&self.key(&class.name.value)).cloned() else { return };
        let Some(parent) = &own.parent else { return };
        let fields = class.fields.iter().map(|it| &it.name).filter(|name| {
            self.field_of(parent, &name.value)
                .is_some_and(|it| own.fields.get(&name.value) != Some(&it))
        });
        let methods = class.methods.iter().map(|it| &it.name).filter(|name| {
            let both = self.method_of(parent, &name.value).zip(own.methods.get(&name.value));
            both.is_some_and(|(old, new)| {
                old.parameters != new.parameters || !self.is_kind_of(&new.result, &old.result)
            })
        });
        for Spanned { value: name, span } in Vec::from_iter(fields.chain(methods)) {
            let message =
                format!("`{name}` has other types here than in the class that this extends");
            self.type_error(*span, message, "Give it the same types, or another name.");
        }
    }
}
