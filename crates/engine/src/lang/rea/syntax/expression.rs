//! Expressions and argument lists, by precedence climbing.

use std::sync::Arc;

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, terminated};
use winnow::token::{any, none_of, take_while};

use super::cursor::{
    Cursor, Input, Lexed, Parsed, continues_name, equals, fail, name, too_deep, word, written_path,
};
use super::{Argument, Expression, ExpressionKind as Kind, Operator};
use crate::program::{BinaryOp, Pattern, TooLarge, Value};
use crate::source::{Code, Diagnostic, Span, Spanned, limits, normalize, normalize_prose};

const TIGHTEST: u8 = 9;

impl Cursor<'_> {
    pub fn expression(&mut self) -> Parsed<Expression> {
        self.descend()?;
        let condition = self.chain(0)?;
        let whole = if self.take('?').is_some() { self.branches(condition)? } else { condition };
        self.depth -= 1;
        Ok(whole)
    }

    fn branches(&mut self, condition: Expression) -> Parsed<Expression> {
        let then = self.expression()?;
        self.expect(':', "`:` and the other value")?;
        let otherwise = self.expression()?;
        let span = condition.span.to(otherwise.span);
        Ok(Spanned::new(Kind::Conditional(Box::new([condition, then, otherwise])), span))
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > limits::NESTING { Err(too_deep(self.here()).into()) } else { Ok(()) }
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn chain(&mut self, floor: u8) -> Parsed<Expression> {
        let first = self.prefixed()?;
        let mut rest = Vec::new();
        while let Some(found) = self.take(operator.verify(|(_, strength)| *strength > floor)) {
            let (operator, strength) = found.value;
            rest.push((Spanned::new(operator, found.span), self.operand(strength)?));
        }
        let Some((_, last)) = rest.last() else { return Ok(first) };
        let span = first.span.to(last.span);
        Ok(Spanned::new(Kind::Chain { first: Box::new(first), rest }, span))
    }

    fn operand(&mut self, floor: u8) -> Parsed<Expression> {
        self.descend()?;
        let operand = self.chain(floor)?;
        self.depth -= 1;
        Ok(operand)
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let Some(sign) = self.take(alt(("-", "!", word("not")))) else { return self.indexed() };
        // `not` binds loosely, so `not a = b` is `not (a = b)`, while `!a = b` is `(!a) = b`.
        let operand = self.operand(if sign.value == "not" { 2 } else { TIGHTEST })?;
        let span = sign.span.to(operand.span);
        let kind = match (sign.value, operand.literal()) {
            ("-", Some(Value::Int(n))) if *n > 0 => Kind::Literal(Value::Int(-n)),
            ("-", Some(Value::Float(n))) => Kind::Literal(Value::Float(-n)),
            ("-", _) => Kind::Negate(Box::new(operand)),
            _ => Kind::Not(Box::new(operand)),
        };
        Ok(Spanned::new(kind, span))
    }

    fn indexed(&mut self) -> Parsed<Expression> {
        let whole = self.atom()?;
        let keys = self.keys()?;
        if keys.is_empty() {
            return Ok(whole);
        }
        let span = Span::new(whole.span.start as usize, self.position());
        Ok(Spanned::new(Kind::Index { whole: Box::new(whole), keys }, span))
    }

    /// Any number of `[key]` and `.key`, touching what came before.
    pub fn keys(&mut self) -> Parsed<Vec<Expression>> {
        let mut keys = Vec::new();
        loop {
            if self.touch('[').is_some() {
                keys.push(self.expression()?);
                self.expect(']', "`]`")?;
            } else if let Some(key) = self.touch(preceded('.', take_while(1.., continues_name))) {
                keys.push(Spanned::new(Kind::Literal(normalize(key.value).into()), key.span));
            } else {
                return Ok(keys);
            }
        }
    }

    fn atom(&mut self) -> Parsed<Expression> {
        self.skip_space();
        let start = self.position();
        let kind = if self.touch('(').is_some() {
            let inner = self.expression()?;
            self.expect(')', "`)`")?;
            inner.value
        } else if self.touch('[').is_some() {
            Kind::Array(self.enclosed_arguments(']')?)
        } else if let Some(place) = self.place()? {
            Kind::Literal(place)
        } else if let Some(sign) = self.touch("@(") {
            let function = Spanned::new("@".into(), sign.span.prefix(1));
            Kind::Call { function, arguments: self.enclosed_arguments(')')? }
        } else if let Some(value) = self.literal()? {
            Kind::Literal(value)
        } else {
            let written =
                self.expect(written_path.verify(|it: &str| !is_reserved(it)), "a value")?;
            let function = self.variable(written);
            match self.touch('(') {
                Some(_) => Kind::Call { function, arguments: self.enclosed_arguments(')')? },
                None => Kind::Variable(function.value),
            }
        };
        Ok(Spanned::new(kind, start..self.position()))
    }

    fn literal(&mut self) -> Parsed<Option<Value>> {
        if self.rest().starts_with(char::is_numeric) && self.clone().touch(written_path).is_some() {
            return Ok(None);
        }
        let Some(found) = self.touch(regex) else {
            let Some(Spanned { value, span }) = self.touch(literal) else { return Ok(None) };
            if value.is_undefined() && span.range().len() > limits::STRING_BYTES {
                return fail(Code::Limit, span, TooLarge::String.to_string(), "Divide it.");
            }
            return Ok(Some(value));
        };
        let pattern = Pattern::new(found.value.0, found.value.1).map_err(|cause| {
            let hint = "Put `\\` before a sign that stands for itself. \
                        Look-around and back-references are not available.";
            Diagnostic::new(Code::BadValue, found.span, cause, hint)
        })?;
        Ok(Some(Value::Regex(Arc::new(pattern))))
    }

    fn enclosed_arguments(&mut self, closer: char) -> Parsed<Vec<Argument>> {
        let mut arguments: Vec<Argument> = Vec::new();
        while self.take(closer).is_none() {
            let mut argument = self.argument()?;
            if argument.name.is_none() && arguments.last().is_some_and(|it| it.name.is_some()) {
                let flag = argument.as_flag().filter(|_| closer == ')');
                let Some(flag) = flag else {
                    let message = "a value without a name comes after a named one";
                    let hint = "Move it before the named ones.";
                    return fail(Code::Syntax, argument.value.span, message, hint);
                };
                argument = flag;
            }
            arguments.push(argument);
            if self.take(',').is_none() {
                self.expect(closer, &format!("`,` or `{closer}`"))?;
                break;
            }
        }
        Ok(arguments)
    }

    /// A command's arguments, up to its end. Commas between them are optional.
    pub fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        let mut arguments = Vec::new();
        self.take(',');
        while !self.at_end() {
            arguments.push(self.argument()?);
            self.take(',');
        }
        Ok(arguments)
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let label = terminated(name.with_span(), (take_while(0.., char::is_whitespace), equals));
        let name = self.take(label).map(|found| Spanned::new(found.value.0, found.value.1));
        Ok(Argument { name, value: self.expression()? })
    }
}

pub fn is_reserved(word: &str) -> bool {
    matches!(word, "and" | "or" | "in" | "matches")
}

/// An operator and how tightly it binds.
pub fn operator(input: &mut Input) -> Lexed<(Operator, u8)> {
    use BinaryOp::*;
    let sign = alt((
        ("!", alt((word("matches"), word("in")))).take(),
        alt((word("or"), word("and"), word("matches"), word("in"))),
        alt(("<=", ">=", "!=", "<", ">", "*", "/", "%")),
        terminated(alt(("=", "+", "-")), not('=')),
    ))
    .parse_next(input)?;
    let (op, strength) = match sign {
        "or" => return Ok((Operator::Or, 1)),
        "and" => return Ok((Operator::And, 2)),
        "=" => (Equal, 3),
        "!=" => (NotEqual, 3),
        "<" => (Less, 4),
        "<=" => (LessOrEqual, 4),
        ">" => (Greater, 4),
        ">=" => (GreaterOrEqual, 4),
        "in" => (In, 5),
        "!in" => (NotIn, 5),
        "matches" => (Matches, 6),
        "!matches" => (NotMatches, 6),
        "+" => (Add, 7),
        "-" => (Subtract, 7),
        "*" => (Multiply, 8),
        "/" => (Divide, 8),
        _ => (Remainder, 8),
    };
    Ok((Operator::Binary(op), strength))
}

pub fn literal(input: &mut Input) -> Lexed<Value> {
    alt((number, string, constant)).parse_next(input)
}

fn number(input: &mut Input) -> Lexed<Value> {
    let digits = (digit1, opt(('.', digit1))).take().parse_next(input)?;
    Ok(Value::from(digits).to_number())
}

fn constant(input: &mut Input) -> Lexed<Value> {
    alt((
        word("true").value(Value::Bool(true)),
        word("false").value(Value::Bool(false)),
        word("undefined").value(Value::Undefined),
    ))
    .parse_next(input)
}

/// What stands between the quotes of a string on one line.
pub fn quoted<'s>(input: &mut Input<'s>) -> Lexed<&'s str> {
    let piece = alt((take_while(1.., |c| !matches!(c, '"' | '\\' | '\n')).void(), escape));
    delimited('"', repeat::<_, _, (), _, _>(0.., piece).take(), '"').parse_next(input)
}

fn escape(input: &mut Input) -> Lexed<()> {
    ('\\', any.verify(|c| *c != '\n')).void().parse_next(input)
}

fn string(input: &mut Input) -> Lexed<Value> {
    let mut characters = quoted(input)?.chars();
    let mut text = String::new();
    while let Some(c) = characters.next() {
        match (c, if c == '\\' { characters.next() } else { None }) {
            (_, Some('n')) => text.push('\n'),
            (_, Some('t')) => text.push('\t'),
            (_, Some(sign @ ('"' | '\\'))) => text.push(sign),
            (c, other) => text.extend(std::iter::once(c).chain(other)),
        }
    }
    Ok(if text.len() > limits::STRING_BYTES {
        Value::Undefined
    } else {
        normalize_prose(&text).into()
    })
}

/// The source and flags of `/source/flags`.
pub fn regex<'s>(input: &mut Input<'s>) -> Lexed<(&'s str, &'s str)> {
    let in_class = repeat::<_, _, (), _, _>(0.., alt((escape, none_of([']', '[', '\n']).void())));
    let piece = alt((escape, ('[', in_class, ']').void(), none_of(['/', '\n']).void()));
    let source = delimited('/', repeat::<_, _, (), _, _>(1.., piece).take(), '/');
    (source, take_while(0.., |c: char| c.is_ascii_alphabetic())).parse_next(input)
}
