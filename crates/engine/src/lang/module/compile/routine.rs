//! The second pass: compiles the routines, and the wrappers through which a story calls them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Compiler;
use super::declare::Declared;
use super::names::{Signature, Symbol};
use super::statement::Exits;
use crate::lang::module::syntax::{FunctionNode, Item, ItemKind, StatementKind, Variable};
use crate::program::module::{Callee, Global, Method, ModuleOp, Target, Type};
use crate::program::{Definition, Function, Name, Offset, Op, Value};
use crate::source::{Span, Spanned};

/// The routine that is being compiled.
#[derive(Default)]
pub struct Body {
    /// For each name, its meanings from the outermost block in.
    pub locals: FxHashMap<Name, Vec<(usize, Symbol)>>,
    /// The names that each open block has declared.
    pub blocks: Vec<Vec<Name>>,
    slots: u32,
    /// The key of the class whose method it is.
    pub class: Option<Name>,
    /// None outside a function.
    pub result: Option<Type>,
    pub exits: Vec<Exits>,
    pub returns: bool,
    pub is_broken: bool,
}

impl Compiler {
    pub(super) fn new_slot(&mut self) -> u32 {
        self.body.slots += 1;
        self.body.slots - 1
    }

    pub(super) fn local(&self, name: &str) -> Option<Symbol> {
        self.body.locals.get(name)?.last().map(|(_, symbol)| symbol.clone())
    }

    pub(super) fn declare_local(&mut self, name: &Spanned<Name>, symbol: Symbol) {
        let depth = self.body.blocks.len();
        let meanings = self.body.locals.entry(name.value.clone()).or_default();
        let is_taken = meanings.last().is_some_and(|(block, _)| *block == depth);
        meanings.push((depth, symbol));
        if let Some(block) = self.body.blocks.last_mut() {
            block.push(name.value.clone());
        }
        if is_taken {
            self.declared_twice(name);
        }
    }

    pub(super) fn in_block(&mut self, inside: impl FnOnce(&mut Self)) {
        self.body.blocks.push(Vec::new());
        inside(self);
        for name in self.body.blocks.pop().into_iter().flatten() {
            self.body.locals.get_mut(&name).map(Vec::pop);
        }
    }

    pub(super) fn call_key(&mut self, key: &Name, arguments: usize, span: Span) {
        let callee = Callee { name: key.clone(), arguments: arguments as u32 };
        self.emit_module_op(ModuleOp::CallNamed(Box::new(callee)), span);
    }

    /// `body` starts with a slot for each argument. A routine with a mistake fails when called.
    fn routine(
        &mut self,
        key: &Name,
        body: Body,
        span: Span,
        inside: impl FnOnce(&mut Self),
    ) -> Offset {
        let (arguments, entry) = (body.slots, self.label());
        self.body = body;
        self.emit_module_op(ModuleOp::Reserve(0), span);
        self.in_block(inside);
        self.push(Value::Undefined, span);
        self.emit_module_op(ModuleOp::Return, span);
        let Body { slots, is_broken, .. } = std::mem::take(&mut self.body);
        let first = if is_broken {
            ModuleOp::Fail("has a mistake")
        } else {
            ModuleOp::Reserve(slots - arguments)
        };
        self.chunk.ops[entry as usize] = Op::Module(first);
        let entry = entry + u32::from(!is_broken && slots == arguments);
        self.entries.insert(key.clone(), entry);
        self.chunk.define(Definition::Routine { key: key.clone(), entry }, span);
        entry
    }

    fn function(
        &mut self,
        function: &FunctionNode,
        signature: &Signature,
        class: Option<&Name>,
    ) -> Offset {
        let (first, Spanned { value: name, span }) = (u32::from(class.is_some()), &function.name);
        let left_out =
            self.unreadable.get(self.unreadable.partition_point(|at| *at < function.span.start));
        let has_unknown_type =
            signature.result == Type::Unknown || signature.parameters.contains(&Type::Unknown);
        let body = Body {
            slots: first + function.parameters.len() as u32,
            class: class.cloned(),
            result: Some(signature.result.clone()),
            is_broken: has_unknown_type || left_out.is_some_and(|at| *at <= function.span.end),
            ..Body::default()
        };
        self.routine(&signature.key, body, *span, |it| {
            let parameters = function.parameters.iter().zip(&signature.parameters);
            for ((parameter, kind), slot) in parameters.zip(first..) {
                it.declare_local(&parameter.name, Symbol::Local(slot, kind.clone()));
            }
            it.statements(&function.body);
            if signature.result != Type::Void && name != "main" {
                if !it.body.returns && !it.body.is_broken {
                    let message = format!("`{name}` never returns its `{}`", signature.result);
                    it.type_error(*span, message, "Add a `return`, or declare it `void`.");
                }
                it.emit_module_op(ModuleOp::Fail("has come to its end without a `return`"), *span);
            }
        })
    }

    /// Compiles the routine that initialises the globals. It skips those restored from a save.
    fn initialiser(&mut self, globals: Vec<(Global, &Variable)>) {
        let Some(span) = globals.first().map(|(_, variable)| variable.name.span) else { return };
        let key = self.key("the globals");
        self.routine(&key, Body::default(), span, |it| {
            for (global, variable) in globals {
                let span = variable.name.span;
                it.emit_module_op(ModuleOp::IsSet(Box::new(global.clone())), span);
                let skip = it.chunk.emit(Op::JumpIf(0), span);
                it.first_value(variable, &global.kind);
                it.emit_module_op(ModuleOp::Assign(Box::new(Target::Global(global)), 0), span);
                it.land([skip]);
            }
        });
        self.initialisers.push(key);
    }

    /// One routine that runs the initialisers of this module and all its imports.
    fn initialise_all(&mut self) -> Name {
        let (key, span) = (self.key("all the globals"), Span::default());
        self.routine(&key, Body::default(), span, |it| {
            it.initialisers.clone().iter().for_each(|key| it.call_for_effect(key, span));
        });
        key
    }

    fn call_for_effect(&mut self, key: &Name, span: Span) {
        self.call_key(key, 0, span);
        self.chunk.emit(Op::Pop, span);
    }

    /// The function that a story calls, which checks its arguments and then calls the routine.
    fn for_stories(
        &mut self,
        function: &FunctionNode,
        signature: &Signature,
        class: Option<&Name>,
        initialise: &Name,
    ) -> Function {
        let (entry, span) = (self.label(), function.name.span);
        let object = class.cloned().map(Type::Object);
        let types: Box<[Type]> = object.into_iter().chain(signature.parameters.clone()).collect();
        let count = types.len();
        self.emit_module_op(ModuleOp::Admit(types), span);
        self.call_for_effect(initialise, span);
        self.call_key(&signature.key, count, span);
        self.chunk.emit(Op::Return, span);
        let parameters = function.parameters.iter().map(|it| it.name.value.clone()).collect();
        Function { name: function.name.value.clone(), span, parameters, entry }
    }

    /// Compiles every routine. The chunk's main flow runs the module as a standalone program;
    /// a story never enters it.
    pub(super) fn program(&mut self, items: &[Item], declared: Declared) {
        let Declared { globals, functions, classes } = declared;
        let start = self.chunk.emit(Op::Jump(0), Span::default());
        self.initialiser(globals);
        let initialise = self.initialise_all();
        for (function, signature, is_exported) in functions {
            self.function(function, &signature, None);
            if is_exported {
                let function = self.for_stories(function, &signature, None, &initialise);
                self.chunk.functions.push(function);
            }
        }
        for (mut class, methods) in classes {
            for (method, signature) in methods {
                let entry = self.function(method, &signature, Some(&class.key));
                if !class.key.ends_with(&format!("/{}", method.name.value)) {
                    let for_stories =
                        self.for_stories(method, &signature, Some(&class.key), &initialise);
                    class.methods.insert(method.name.value.clone(), Method { entry, for_stories });
                }
            }
            self.chunk.define(Definition::Class(Arc::new(class)), Span::default());
        }
        let main = self.top_level(items);
        self.land([start]);
        self.call_for_effect(&initialise, Span::default());
        self.call_for_effect(&main, Span::default());
    }

    /// The statements outside any function, or if there are none, `main`.
    fn top_level(&mut self, items: &[Item]) -> Name {
        let statements = Vec::from_iter(items.iter().filter_map(|item| {
            let ItemKind::Statement(statement) = &item.kind else { return None };
            match &statement.value {
                StatementKind::Declare(_) => None,
                StatementKind::Block(inside) if inside.is_empty() => None,
                _ => Some(statement),
            }
        }));
        let key = self.key("the statements");
        self.routine(&key, Body::default(), Span::default(), |it| {
            statements.iter().for_each(|statement| it.statement(statement));
            if let Some(Symbol::Function(main)) = it.symbols.get("main").cloned()
                && statements.is_empty()
                && main.parameters.is_empty()
            {
                it.call_for_effect(&main.key, Span::default());
            }
        });
        key
    }
}
