//! Functions, whose bodies are code and never prose.

use winnow::combinator::alt;

use super::parser::Parser;
use super::{Block, Cursor, Expression, StatementKind as Kind};
use crate::lang::cursor::{Parsed, equals, name, word};
use crate::source::Highlight;

impl Parser<'_> {
    /// After the word `function`.
    pub fn function(&mut self, indent: usize) -> Parsed<Kind> {
        let function = self.cursor.expect(name, "the function's name")?;
        self.cursor.expect('(', "`(`")?;
        let parameters = self
            .cursor
            .listed(')', |it| Ok((it.expect(name, "a parameter's name")?, it.initial_value()?)))?;
        self.in_function = true;
        let body = self.block(indent, Self::statement);
        self.in_function = false;
        Ok(Kind::Function { name: function, parameters, body: body? })
    }

    pub fn function_statement(&mut self, indent: usize) -> Parsed<Kind> {
        let compound = alt((word("if"), word("while"), word("do"), word("for"), word("switch")));
        let simple = alt((word("var"), word("return"), word("break"), word("continue")));
        let keyword = self.sign(alt((compound, simple)), Highlight::Keyword);
        let statement = match keyword.map(|keyword| keyword.value) {
            Some("if") => return self.conditional(indent),
            Some("while") => {
                let condition = self.cursor.expression()?;
                let body = self.block(indent, Self::statement)?;
                return Ok(Kind::While { condition, body, tests_first: true });
            }
            Some("for") => return self.each(indent),
            Some("switch") => {
                let subject = self.cursor.expression()?;
                return Ok(Kind::Switch(subject, self.block(indent, Self::case)?));
            }
            Some("do") => {
                let body = self.block(indent, Self::statement)?;
                if !self.continues_with(indent, word("while")) {
                    return Err(self.cursor.unexpected("`while` and a condition"));
                }
                Kind::While { condition: self.cursor.expression()?, body, tests_first: false }
            }
            Some("var") => {
                Kind::Var(self.cursor.expect(name, "a name")?, self.cursor.initial_value()?)
            }
            Some("return") if self.at_line_end() => Kind::Return(None),
            Some("return") => Kind::Return(Some(self.cursor.assignment()?)),
            Some("break") => Kind::Break,
            Some(_) => Kind::Continue,
            None => Kind::Expression(self.cursor.assignment()?),
        };
        self.end_line().map(|()| statement)
    }

    fn each(&mut self, indent: usize) -> Parsed<Kind> {
        let bracketed = self.cursor.take('(').is_some();
        let item = self.cursor.expect(name, "a name for each item")?;
        if !self.keyword("in") {
            return Err(self.cursor.unexpected("`in`"));
        }
        let items = self.cursor.expression()?;
        let end = self.cursor.take("...").map(|_| self.cursor.expression()).transpose()?;
        if bracketed {
            self.cursor.expect(')', "`)`")?;
        }
        Ok(Kind::For { item, items, end, body: self.block(indent, Self::statement)? })
    }

    fn case(&mut self) -> Parsed<(Vec<Expression>, Block)> {
        let (indent, mut values) = (self.indent(), Vec::new());
        if !self.keyword("default") {
            if !self.keyword("case") {
                return Err(self.cursor.unexpected("`case` or `default`"));
            }
            while values.is_empty() || self.cursor.take(',').is_some() {
                values.push(self.cursor.expression()?);
            }
        }
        Ok((values, self.block(indent, Self::statement)?))
    }
}

impl Cursor<'_> {
    fn initial_value(&mut self) -> Parsed<Option<Expression>> {
        self.take(equals).map(|_| self.expression()).transpose()
    }
}
