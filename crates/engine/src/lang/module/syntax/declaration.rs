//! Imports, modules, classes, functions and variables.

use super::token::{self, class_name, name, type_name};
use super::{ClassNode, Expression, FunctionNode, Import, Item, ItemKind, Parser};
use super::{StatementKind, TypeName, Variable};
use crate::lang::cursor::{Parsed, equals, fail};
use crate::program::Name;
use crate::source::{Code, Spanned};

/// What a variable and a function both start with.
pub struct Head {
    start: usize,
    is_constant: bool,
    kind: TypeName,
    name: Spanned<Name>,
}

enum Member {
    Fields(Vec<Variable>),
    Method(FunctionNode),
}

impl Parser<'_> {
    /// After `#import`.
    pub(super) fn imports(&mut self) -> Parsed<Vec<Import>> {
        let mut imports = Vec::new();
        while imports.is_empty() || self.take(',') {
            let path = self.cursor.expect(token::string, "a path in quotes")?;
            let alias =
                self.keyword("as").then(|| self.cursor.expect(name, "a name")).transpose()?;
            imports.push(Import { path: path.map(Into::into), alias: alias.map(|it| it.value) });
        }
        self.take(';');
        Ok(imports)
    }

    /// One item, or all those of a module.
    pub(super) fn items(&mut self) -> Parsed<Vec<Item>> {
        if !self.keyword("module") {
            return Ok(vec![Item { kind: self.item()?, module: None, is_exported: true }]);
        }
        let module = self.cursor.expect(name, "the module's name")?.value;
        self.braced(|it| {
            let is_exported = it.keyword("export");
            Ok(Item { kind: it.item()?, module: Some(module.clone()), is_exported })
        })
    }

    fn item(&mut self) -> Parsed<ItemKind> {
        if self.keyword("class") {
            return self.class().map(ItemKind::Class);
        }
        let Some(head) = self.head()? else { return self.statement().map(ItemKind::Statement) };
        if self.sees('(') {
            return self.function(head).map(ItemKind::Function);
        }
        let (start, variables) = (head.start, self.variables(head)?);
        self.expect(';')?;
        Ok(ItemKind::Statement(Spanned::new(StatementKind::Declare(variables), self.since(start))))
    }

    /// Takes nothing unless a declaration starts here.
    pub(super) fn head(&mut self) -> Parsed<Option<Head>> {
        let start = self.start();
        let before = self.cursor.clone();
        let divisions = self.divisions.len();
        let is_constant = self.keyword("const");
        let kind = self.cursor.take(type_name);
        let kind = kind.and_then(|name| Some(TypeName { name, lengths: self.lengths().ok()? }));
        match (kind, self.cursor.take(name)) {
            (Some(kind), Some(name)) => return Ok(Some(Head { start, is_constant, kind, name })),
            (Some(kind), None) if token::is_reserved(&kind.name.value) && !self.sees('(') => {
                return Err(self.cursor.unexpected("a name"));
            }
            _ if is_constant => return Err(self.cursor.unexpected("a type and a name")),
            _ => {}
        }
        self.cursor = before;
        self.divisions.truncate(divisions);
        Ok(None)
    }

    fn lengths(&mut self) -> Parsed<Vec<Option<Expression>>> {
        self.deeper(|it| {
            let mut lengths = Vec::new();
            while it.take('[') {
                it.descend()?;
                lengths.push((!it.sees(']')).then(|| it.expression()).transpose()?);
                it.expect(']')?;
            }
            Ok(lengths)
        })
    }

    fn variable(&mut self, head: &Head, name: Spanned<Name>) -> Parsed<Variable> {
        let mut kind = TypeName { name: head.kind.name.clone(), lengths: self.lengths()? };
        kind.lengths.extend(head.kind.lengths.iter().cloned());
        let value = self.take(equals).then(|| self.expression()).transpose()?;
        Ok(Variable { kind, name, value, is_constant: head.is_constant })
    }

    pub(super) fn variables(&mut self, head: Head) -> Parsed<Vec<Variable>> {
        if self.sees('(') {
            let (message, hint) = ("a function cannot stand inside another", "Move it out.");
            return fail(Code::Misplaced, head.name.span, message, hint);
        }
        let mut variables = vec![self.variable(&head, head.name.clone())?];
        // `int[2] a, b` is not allowed, since the lengths would be copied for each name.
        while head.kind.lengths.is_empty() && self.take(',') {
            let name = self.cursor.expect(name, "a name")?;
            variables.push(self.variable(&head, name)?);
        }
        Ok(variables)
    }

    fn function(&mut self, Head { start, kind, name, .. }: Head) -> Parsed<FunctionNode> {
        self.expect('(')?;
        let parameters = self.list(')', |it| {
            let head =
                it.head()?.ok_or_else(|| it.cursor.unexpected("a parameter's type and name"))?;
            it.variable(&head, head.name.clone())
        })?;
        let body = self.braced(Self::statement)?;
        Ok(FunctionNode { result: kind, name, parameters, body, span: self.since(start) })
    }

    fn class(&mut self) -> Parsed<ClassNode> {
        let own = self.cursor.expect(name, "the class's name")?;
        let extends = self.keyword("extends");
        let parent = extends.then(|| self.cursor.expect(class_name, "a class")).transpose()?;
        let members = self.braced(|it| it.member(&own.value))?;
        self.take(';');
        let mut class = ClassNode { name: own, parent, fields: Vec::new(), methods: Vec::new() };
        for member in members {
            match member {
                Member::Fields(fields) => class.fields.extend(fields),
                Member::Method(method) => class.methods.push(method),
            }
        }
        Ok(class)
    }

    fn member(&mut self, class: &Name) -> Parsed<Member> {
        let head = match self.head()? {
            Some(head) => head,
            None => {
                let start = self.start();
                let own = winnow::Parser::verify(name, |own: &Name| own == class);
                let name = self.cursor.expect(own, "a field or a method, with its type")?;
                let kind =
                    TypeName { name: Spanned::new("void".into(), name.span), lengths: Vec::new() };
                Head { start, is_constant: false, kind, name }
            }
        };
        if self.sees('(') {
            return self.function(head).map(Member::Method);
        }
        let fields = self.variables(head)?;
        self.expect(';').map(|()| Member::Fields(fields))
    }
}
