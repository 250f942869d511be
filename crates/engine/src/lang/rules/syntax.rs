//! Reads a block. Line breaks mean nothing, so a statement ends where its expression cannot go on.

use std::ops::Range;

use winnow::Parser as _;
use winnow::combinator::{alt, not, opt, preceded, terminated};
use winnow::token::{one_of, take_while};

use super::tree::{Block, Expression, ExpressionKind as Kind, Reference, Root, Statement};
use crate::lang::cursor::{
    Cursor, Dialect, Input, Lexed, Parsed, Token, continues_name, equals, fail, name, spaces,
    too_deep, word,
};
use crate::lang::rea::{literal, path};
use crate::program::{BinaryOp, Name};
use crate::source::{Code, Diagnostic, Highlight, Slice, Span, Spanned, limits, normalize};

const KEYWORDS: [&str; 9] = ["if", "elif", "else", "end", "loop", "as", "queue", "with", "in"];
const TIGHTEST: u8 = 6;

#[derive(Clone)]
struct Viv;

impl Dialect for Viv {
    const UNIT: &'static str = "rules";

    fn gap(text: &str, _: bool) -> usize {
        let mut rest = text.trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        text.len() - rest.len()
    }

    fn hint(found: &str) -> &'static str {
        match found {
            "=" => "Compare with `==`.",
            "and" => "Write `&&`.",
            "or" => "Write `||`.",
            "{" => "Rules have no braces. Put `{end rules}` before the story goes on.",
            "end" | "else" | "elif" => "It belongs to no `if` or `loop` here.",
            _ => "Rules look like `if @ada.mood > 50: @ada.status = \"happy\" end`.",
        }
    }

    fn meant_by(found: &str) -> Option<&'static str> {
        match found {
            "=" => Some("=="),
            "and" => Some("&&"),
            "or" => Some("||"),
            _ => None,
        }
    }
}

struct Parser<'s> {
    cursor: Cursor<'s, Viv>,
    highlights: Vec<(Span, Highlight)>,
}

/// `depth` is how deep in the story the block stands.
pub fn parse(text: &str, range: Range<usize>, depth: usize) -> Block {
    let mut parser = Parser { cursor: Cursor::new(text, range, depth), highlights: Vec::new() };
    let statements = parser.statements().and_then(|statements| match parser.cursor.rest() {
        "" => Ok(statements),
        _ => Err(parser.cursor.unexpected("a statement")),
    });
    Block { statements, highlights: parser.highlights }
}

impl<'s> Parser<'s> {
    fn skip_space(&mut self) {
        let (start, rest) = (self.cursor.position(), self.cursor.rest());
        self.cursor.skip_space();
        if rest.slice(..self.cursor.position() - start).contains('/') {
            self.highlights.push((Span::new(start, self.cursor.position()), Highlight::Comment));
        }
    }

    fn take<T>(&mut self, token: impl Token<'s, T>, highlight: Highlight) -> Option<Spanned<T>> {
        self.skip_space();
        self.touch(token, highlight)
    }

    fn touch<T>(&mut self, token: impl Token<'s, T>, highlight: Highlight) -> Option<Spanned<T>> {
        self.cursor.touch(token).inspect(|found| self.highlights.push((found.span, highlight)))
    }

    fn keyword(&mut self, keyword: &'static str) -> Option<Span> {
        Some(self.take(word(keyword), Highlight::Keyword)?.span)
    }

    fn sign(&mut self, sign: char) -> bool {
        self.take(sign, Highlight::Punctuation).is_some()
    }

    fn expect<T>(
        &mut self,
        token: impl Token<'s, T>,
        highlight: Highlight,
        wanted: &str,
    ) -> Parsed<Spanned<T>> {
        self.take(token, highlight).ok_or_else(|| self.cursor.unexpected(wanted))
    }

    fn expect_sign(&mut self, sign: char) -> Parsed<()> {
        self.expect(sign, Highlight::Punctuation, &format!("`{sign}`")).map(drop)
    }

    fn deeper<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.cursor.depth >= limits::NESTING {
            return Err(too_deep(self.cursor.here()).into());
        }
        self.cursor.depth += 1;
        inner(self).inspect(|_| self.cursor.depth -= 1)
    }

    /// Up to an `end`, `elif` or `else`, or the end of the block.
    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            self.skip_space();
            let closer = alt((word("end"), word("elif"), word("else")));
            if self.cursor.rest().is_empty() || self.cursor.clone().touch(closer).is_some() {
                return Ok(statements);
            }
            statements.push(self.statement()?);
        }
    }

    fn body(&mut self) -> Parsed<Vec<Statement>> {
        self.expect_sign(':')?;
        self.deeper(Self::statements)
    }

    fn end(&mut self, opener: &str, span: Span) -> Parsed<()> {
        match self.keyword("end") {
            Some(_) => Ok(()),
            None if self.cursor.rest().is_empty() => {
                let message = format!("this `{opener}` has no `end`");
                let hint = "Write `end` after its last statement.";
                let mistake = Diagnostic::new(Code::Syntax, span, message, hint);
                Err(mistake.with_insertion(self.cursor.position(), "end\n").into())
            }
            None => Err(self.cursor.unexpected("`end`")),
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        if let Some(span) = self.keyword("if") {
            self.conditional(span)
        } else if let Some(span) = self.keyword("loop") {
            let items = self.expression()?;
            self.expect(word("as"), Highlight::Keyword, "`as`")?;
            let local =
                self.expect(local, Highlight::Variable, "a local, such as `_@friend` or `_&n`")?;
            let body = self.body()?;
            self.end("loop", span).map(|()| Statement::Loop { items, local, body })
        } else if self.keyword("queue").is_some() {
            self.reaction()
        } else {
            self.assignment()
        }
    }

    fn conditional(&mut self, span: Span) -> Parsed<Statement> {
        let mut branches = vec![(Some(self.expression()?), self.body()?)];
        while self.keyword("elif").is_some() {
            branches.push((Some(self.expression()?), self.body()?));
        }
        if self.keyword("else").is_some() {
            branches.push((None, self.body()?));
        }
        self.end("if", span).map(|()| Statement::If(branches))
    }

    fn reaction(&mut self) -> Parsed<Statement> {
        self.expect(word("action"), Highlight::Keyword, "`action`")?;
        let action = self.expect(path, Highlight::Anchor, "the name of an event")?;
        self.expect_sign(':')?;
        let mut with = Vec::new();
        if self.keyword("with").is_some() {
            self.expect_sign(':')?;
            let label = || terminated(preceded(one_of(['@', '&']), name), (opt(spaces), ':'));
            let first =
                self.expect(label(), Highlight::Keyword, "a pair, such as `@who: _@friend`")?;
            with.push((first.value, self.expression()?));
            while let Some(next) = self.take(label(), Highlight::Keyword) {
                with.push((next.value, self.expression()?));
            }
        }
        Ok(Statement::Queue { action, with })
    }

    fn assignment(&mut self) -> Parsed<Statement> {
        use BinaryOp::{Decrease, Divide, Increase, Multiply};
        let left = self.expression()?;
        let update = alt((
            "+=".value(Increase),
            "-=".value(Decrease),
            "*=".value(Multiply),
            "/=".value(Divide),
        ));
        let sign = alt((update.map(Some), equals.value(None)));
        let Some(Spanned { value: operator, .. }) = self.take(sign, Highlight::Keyword) else {
            return Ok(Statement::Evaluate(left));
        };
        match left.value {
            Kind::Reference(target) if !matches!(target.root, Root::Entity(_)) => {
                let target = Spanned::new(target, left.span);
                Ok(Statement::Assign { target, operator, value: self.expression()? })
            }
            _ => {
                let hint =
                    "Set a member of an entity, such as `@ada.mood`. To compare, write `==`.";
                fail(Code::Syntax, left.span, "this cannot be given a value", hint)
            }
        }
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.chain(0)
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn chain(&mut self, floor: u8) -> Parsed<Expression> {
        self.deeper(|it| {
            let (first, mut rest) = (it.prefixed()?, Vec::new());
            while let Some(found) =
                it.take(operator.verify(|(_, strength)| *strength > floor), Highlight::Keyword)
            {
                rest.push((found.value.0, it.chain(found.value.1)?));
            }
            let Some((_, last)) = rest.last() else { return Ok(first) };
            let span = first.span.to(last.span);
            Ok(Spanned::new(Kind::Chain { first: Box::new(first), rest }, span))
        })
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let Some(sign) = self.take(one_of(['-', '!']), Highlight::Keyword) else {
            return self.atom();
        };
        let operand = Box::new(self.chain(TIGHTEST)?);
        let span = sign.span.to(operand.span);
        let kind = if sign.value == '-' { Kind::Negate(operand) } else { Kind::Not(operand) };
        Ok(Spanned::new(kind, span))
    }

    fn atom(&mut self) -> Parsed<Expression> {
        let start = self.cursor.position();
        let kind = if self.sign('(') {
            let inner = self.expression()?;
            self.expect_sign(')').map(|()| inner.value)?
        } else if self.sign('[') {
            Kind::List(self.list(']', Self::expression)?)
        } else if let Some(found) = self.cursor.touch(literal) {
            let is_text = found.value.as_str().is_some();
            self.highlights
                .push((found.span, if is_text { Highlight::String } else { Highlight::Constant }));
            Kind::Literal(found.value)
        } else {
            self.reference()?
        };
        Ok(Spanned::new(kind, start..self.cursor.position()))
    }

    fn reference(&mut self) -> Parsed<Kind> {
        let root = if let Some(found) = self.touch((local, opt(members)), Highlight::Variable) {
            Root::Local { name: found.value.0, path: found.value.1.unwrap_or_default() }
        } else {
            let is_entity = self.touch('@', Highlight::Punctuation).is_some();
            let is_name = |it: &Name| {
                is_entity || !(KEYWORDS.contains(&it.as_str()) || it == "and" || it == "or")
            };
            let found = self.cursor.touch(path.verify(is_name));
            let found = found.ok_or_else(|| self.cursor.unexpected("a value"))?;
            let is_call = self.cursor.rest().starts_with('(');
            let highlight = if is_call { Highlight::Function } else { Highlight::Variable };
            self.highlights.push((found.span, highlight));
            match found.value {
                function if is_call && self.sign('(') => {
                    return Ok(Kind::Call { function, arguments: self.list(')', Self::argument)? });
                }
                name if is_entity && !name.contains('.') => Root::Entity(name),
                path => Root::Variable(path),
            }
        };
        let mut keys = Vec::new();
        while keys.len() < limits::NESTING && self.touch('[', Highlight::Punctuation).is_some() {
            keys.push(self.expression()?);
            self.expect_sign(']')?;
        }
        Ok(Kind::Reference(Reference { root, keys }))
    }

    fn argument(&mut self) -> Parsed<(Option<Name>, Expression)> {
        let label = terminated(name, (opt(spaces), equals));
        Ok((self.take(label, Highlight::Punctuation).map(|it| it.value), self.expression()?))
    }

    fn list<T>(&mut self, closer: char, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.sign(closer) {
            items.push(item(self)?);
            if !self.sign(',') {
                self.expect_sign(closer)?;
                break;
            }
        }
        Ok(items)
    }
}

fn local(input: &mut Input) -> Lexed<Name> {
    ('_', one_of(['@', '&']), name).take().map(normalize).parse_next(input)
}

/// `.trust.0`, without its first dot.
fn members(input: &mut Input) -> Lexed<Name> {
    let is_part = |c| continues_name(c) || c == '.';
    preceded('.', take_while(1.., is_part)).map(normalize).parse_next(input)
}

/// An operator and how tightly it binds.
fn operator(input: &mut Input) -> Lexed<(BinaryOp, u8)> {
    use BinaryOp::*;
    let comparison = alt(("==", "!=", "<=", ">=", "<", ">"));
    let arithmetic = terminated(alt(("+", "-", "*", "/", "%")), not('='));
    Ok(match alt(("||", "&&", comparison, word("in"), arithmetic)).parse_next(input)? {
        "||" => (Or, 1),
        "&&" => (And, 2),
        "==" => (Equal, 3),
        "!=" => (NotEqual, 3),
        "<=" => (LessOrEqual, 4),
        ">=" => (GreaterOrEqual, 4),
        "<" => (Less, 4),
        ">" => (Greater, 4),
        "in" => (In, 4),
        "+" => (Add, 5),
        "-" => (Subtract, 5),
        "*" => (Multiply, TIGHTEST),
        "/" => (Divide, TIGHTEST),
        _ => (Remainder, TIGHTEST),
    })
}
