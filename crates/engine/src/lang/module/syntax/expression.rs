//! Expressions, by precedence climbing.

use winnow::Parser as _;
use winnow::combinator::{alt, not, terminated};

use super::token::{self, PRODUCT, class_name, keyword, name, operator};
use super::{Assignment, Expression, ExpressionKind as Kind, New, Operator, Parser};
use crate::lang::cursor::{Parsed, equals, fail, identifier};
use crate::program::module::{Calculation, Type};
use crate::program::{Name, TooLarge, Value};
use crate::source::{Code, Span, Spanned, limits, normalize};

/// `++` or `--`, applied to `target`.
fn step(target: Expression, sign: Spanned<&str>, gives_old_value: bool) -> Kind {
    let operator = Some(if sign.value == "++" { Calculation::Add } else { Calculation::Subtract });
    let value = Spanned::new(Kind::Literal(Value::Int(1)), sign.span);
    Kind::Assign(Box::new(Assignment { target, operator, value, gives_old_value }))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.deeper(|it| {
            let (start, left) = (it.start(), it.chain(0)?);
            let kind = if it.take('?') {
                let then = it.expression()?;
                it.expect(':')?;
                Kind::Conditional(Box::new([left, then, it.expression()?]))
            } else if let Some(operator) = it.assignment_operator() {
                let value = it.expression()?;
                let assignment =
                    Assignment { target: left, operator, value, gives_old_value: false };
                Kind::Assign(Box::new(assignment))
            } else {
                return Ok(left);
            };
            Ok(Spanned::new(kind, it.since(start)))
        })
    }

    fn assignment_operator(&mut self) -> Option<Option<Calculation>> {
        use Calculation::*;
        let update = alt((
            '+'.value(Add),
            '-'.value(Subtract),
            '*'.value(Multiply),
            '/'.value(Divide),
            '%'.value(Remainder),
        ));
        Some(self.cursor.take(alt((terminated(update, '=').map(Some), equals.value(None))))?.value)
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn chain(&mut self, floor: u8) -> Parsed<Expression> {
        let (first, mut rest) = (self.prefixed()?, Vec::new());
        while let Some(found) = self.operator(floor) {
            let (operator, strength) = found.value;
            rest.push((Spanned::new(operator, found.span), self.deeper(|it| it.chain(strength))?));
        }
        let Some((_, last)) = rest.last() else { return Ok(first) };
        let span = first.span.to(last.span);
        Ok(Spanned::new(Kind::Chain(Box::new(first), rest), span))
    }

    fn operator(&mut self, floor: u8) -> Option<Spanned<(Operator, u8)>> {
        let rest = self.cursor.rest();
        if !token::starts_with_division(rest) {
            return self.cursor.take(operator.verify(|(_, strength)| *strength > floor));
        }
        if floor >= PRODUCT {
            return None;
        }
        self.cursor.advance(rest.find('/')?);
        let division = (Operator::Calculate(Calculation::DivideWhole), PRODUCT);
        let found = self.cursor.touch("//".value(division))?;
        self.divisions.push(found.span.start);
        Some(found)
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let Some(sign) = self.cursor.take(alt(("++", "--", "-", "+", "!"))) else {
            return self.postfixed();
        };
        let operand = self.deeper(Self::prefixed)?;
        let span = sign.span.to(operand.span);
        let kind = match sign.value {
            "+" => return Ok(operand),
            "-" => Kind::Negate(Box::new(operand)),
            "!" => Kind::Not(Box::new(operand)),
            _ => step(operand, sign, false),
        };
        Ok(Spanned::new(kind, span))
    }

    fn postfixed(&mut self) -> Parsed<Expression> {
        let (start, depth) = (self.start(), self.cursor.depth);
        let mut whole = Spanned::new(self.atom()?, self.since(start));
        // Stop before a dividing `//`, which `take` would skip as a comment.
        while !token::starts_with_division(self.cursor.rest()) {
            let kind = if self.take('(') {
                Kind::Call(Box::new(whole), self.list(')', Self::argument)?)
            } else if self.take('[') {
                let index = self.expression()?;
                self.expect(']').map(|()| Kind::Item(Box::new([whole, index])))?
            } else if self.take('.') {
                let member = self.cursor.expect(name, "the name of a field or method")?;
                Kind::Member(Box::new(whole), member)
            } else if let Some(sign) = self.cursor.take(alt(("++", "--"))) {
                step(whole, sign, true)
            } else {
                break;
            };
            whole = Spanned::new(kind, self.since(start));
            self.descend()?;
        }
        self.cursor.depth = depth;
        Ok(whole)
    }

    fn argument(&mut self) -> Parsed<Expression> {
        let mut parts = vec![self.expression()?];
        while parts.len() < 3 && self.take(':') {
            parts.push(self.expression()?);
        }
        let span = self.since(parts[0].span.start as usize);
        Ok(if parts.len() == 1 { parts.remove(0) } else { Spanned::new(Kind::Fitted(parts), span) })
    }

    fn atom(&mut self) -> Parsed<Kind> {
        if self.take('(') {
            let inner = self.expression()?;
            return self.expect(')').map(|()| inner.value);
        }
        if self.take('[') {
            return self.list(']', Self::expression).map(Kind::Array);
        }
        if self.keyword("new") {
            return self.new_object();
        }
        if let Some(literal) = self.literal()? {
            return Ok(literal);
        }
        let is_value = |word: &&str| {
            !token::is_reserved(word)
                || matches!(*word, "my" | "myself" | "super")
                || Type::named(word).is_some()
        };
        let word = self.cursor.expect(identifier.verify(|word| is_value(&word)), "a value")?;
        let word = Spanned::new(Kind::Name(normalize(word.value)), word.span);
        // PSCAL starts a thread with `spawn f()`. It is parsed so that the compiler can refuse it.
        match &word.value {
            Kind::Name(own) if own == "spawn" && self.sees(name) => {
                Ok(Kind::Call(Box::new(word), vec![self.deeper(Self::postfixed)?]))
            }
            _ => Ok(word.value),
        }
    }

    fn literal(&mut self) -> Parsed<Option<Kind>> {
        let too_large =
            |span: Span, message: &str| fail(Code::Limit, span, message, "Make it smaller.");
        let constant = alt((
            keyword("true").value(Value::Bool(true)),
            keyword("false").value(Value::Bool(false)),
            keyword("nil").value(Value::Undefined),
        ));
        Ok(if let Some(found) = self.cursor.take(terminated(token::number, not(identifier))) {
            let Some(value) = found.value else {
                return too_large(found.span, "this number needs more than 64 bits");
            };
            Some(Kind::Literal(value))
        } else if let Some(found) = self.cursor.take(token::string) {
            if found.value.len() > limits::STRING_BYTES {
                return too_large(found.span, &TooLarge::String.to_string());
            }
            Some(Kind::Literal(Name::from(found.value).into()))
        } else {
            let literal =
                alt((token::quoted_character.map(Kind::Character), constant.map(Kind::Literal)));
            self.cursor.take(literal).map(|found| found.value)
        })
    }

    fn new_object(&mut self) -> Parsed<Kind> {
        let class = self.cursor.expect(class_name, "the name of a class")?;
        let arguments = self.take('(').then(|| self.list(')', Self::expression)).transpose()?;
        let field = |it: &mut Self| {
            let name = it.cursor.expect(name, "the name of a field")?;
            it.expect(':')?;
            Ok((name, it.expression()?))
        };
        let fields = if self.take('{') { self.list('}', field)? } else { Vec::new() };
        Ok(Kind::New(Box::new(New { class, arguments, fields })))
    }
}
