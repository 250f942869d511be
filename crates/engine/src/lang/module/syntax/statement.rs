use winnow::combinator::alt;

use super::token::keyword;
use super::{Expression, Loop, Parser, Statement, StatementKind as Kind};
use crate::lang::cursor::Parsed;
use crate::source::Spanned;

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let start = self.start();
        let kind = if self.sees('{') {
            Kind::Block(self.braced(Self::statement)?)
        } else if self.keyword("if") {
            self.conditional()?
        } else if self.keyword("switch") {
            self.switch()?
        } else if let Some(word) =
            self.cursor.take(alt((keyword("while"), keyword("do"), keyword("for"))))
        {
            Kind::Loop(Box::new(self.repetition(word.value)?))
        } else {
            let simple = self.simple_statement()?;
            self.expect(';').map(|()| simple)?
        };
        Ok(Spanned::new(kind, self.since(start)))
    }

    /// A statement that ends with `;`.
    fn simple_statement(&mut self) -> Parsed<Kind> {
        Ok(if self.sees(';') {
            Kind::Block(Vec::new())
        } else if self.keyword("break") {
            Kind::Break
        } else if self.keyword("continue") {
            Kind::Continue
        } else if self.keyword("return") {
            Kind::Return((!self.sees(';')).then(|| self.expression()).transpose()?)
        } else if let Some(head) = self.head()? {
            Kind::Declare(self.variables(head)?)
        } else {
            Kind::Evaluate(self.expression()?)
        })
    }

    fn body(&mut self) -> Parsed<Statement> {
        // A block counts its own depth.
        if self.sees('{') { self.statement() } else { self.deeper(Self::statement) }
    }

    fn condition(&mut self) -> Parsed<Expression> {
        self.expect('(')?;
        let condition = self.expression()?;
        self.expect(')').map(|()| condition)
    }

    fn conditional(&mut self) -> Parsed<Kind> {
        let mut branches = vec![(Some(self.condition()?), self.body()?)];
        while branches.last().is_some_and(|(condition, _)| condition.is_some())
            && self.keyword("else")
        {
            branches
                .push((self.keyword("if").then(|| self.condition()).transpose()?, self.body()?));
        }
        Ok(Kind::If(branches))
    }

    fn repetition(&mut self, word: &str) -> Parsed<Loop> {
        let start = None;
        let step = Vec::new();
        let tests_last = word == "do";
        if tests_last {
            let body = self.body()?;
            self.cursor.expect(keyword("while"), "`while`")?;
            let condition = Some(self.condition()?);
            return self.expect(';').map(|()| Loop { start, condition, step, body, tests_last });
        }
        if word == "while" {
            let condition = Some(self.condition()?);
            return Ok(Loop { start, condition, step, body: self.body()?, tests_last });
        }
        self.expect('(')?;
        let start = Some(self.deeper(Self::statement)?);
        let condition = (!self.sees(';')).then(|| self.expression()).transpose()?;
        self.expect(';')?;
        let step = self.list(')', Self::expression)?;
        Ok(Loop { start, condition, step, body: self.body()?, tests_last })
    }

    fn switch(&mut self) -> Parsed<Kind> {
        let subject = self.condition()?;
        let case = |it: &mut Self| {
            let mut labels = Vec::new();
            if !it.keyword("default") {
                it.cursor.expect(keyword("case"), "`case` or `default`")?;
                while labels.is_empty() || it.take(',') {
                    labels.push(it.expression()?);
                }
            }
            it.expect(':')?;
            let mut body = Vec::new();
            while !it.sees(alt((keyword("case"), keyword("default"), "}"))) && !it.is_at_end() {
                body.extend(it.recovering(Self::statement));
            }
            Ok((labels, body))
        };
        Ok(Kind::Switch(subject, self.braced(case)?))
    }
}
