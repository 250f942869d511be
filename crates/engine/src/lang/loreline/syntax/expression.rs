//! Expressions, by precedence climbing.

use winnow::Parser;
use winnow::ascii::{digit1, hex_digit1};
use winnow::combinator::{alt, not, opt, preceded, terminated};
use winnow::token::one_of;

use super::{Accessor, Cursor, Expression, ExpressionKind as Kind, Field};
use crate::lang::cursor::{Input, Lexed, Parsed, ascii_name, equals, fail, name, word};
use crate::program::{BinaryOp, Name, Value};
use crate::source::{Code, Slice, Span, Spanned};

const TIGHTEST: u8 = 7;

impl Cursor<'_> {
    /// An expression, or an assignment to one.
    pub fn assignment(&mut self) -> Parsed<Expression> {
        let target = self.expression()?;
        let Some(sign) = self.take(assigning) else { return Ok(target) };
        let value = self.deeper(Self::assignment)?;
        assign(target, sign.value, value, false).map_err(|mistake| match sign.value {
            None => mistake.with_replacement(sign.span, "==").into(),
            Some(_) => mistake,
        })
    }

    pub fn expression(&mut self) -> Parsed<Expression> {
        self.deeper(|it| {
            let condition = it.chain(0)?;
            if it.take('?').is_none() {
                return Ok(condition);
            }
            let then = it.expression()?;
            it.expect(':', "`:` and the other value")?;
            let otherwise = it.expression()?;
            let span = condition.span.to(otherwise.span);
            Ok(Spanned::new(Kind::Conditional(Box::new([condition, then, otherwise])), span))
        })
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn chain(&mut self, floor: u8) -> Parsed<Expression> {
        let (first, mut rest) = (self.prefixed()?, Vec::new());
        while let Some(Spanned { value: (op, strength), span }) =
            self.take(operator.verify(|it| it.1 > floor))
        {
            rest.push((Spanned::new(op, span), self.deeper(|it| it.chain(strength))?));
        }
        let Some((_, last)) = rest.last() else { return Ok(first) };
        let span = first.span.to(last.span);
        Ok(Spanned::new(Kind::Chain(Box::new(first), rest), span))
    }

    fn prefixed(&mut self) -> Parsed<Expression> {
        let Some(sign) = self.take(alt(("++", "--", "-", "!"))) else {
            let operand = self.accessed()?;
            return match self.touch(alt(("++", "--"))) {
                Some(sign) => step(operand, &sign, true),
                None => Ok(operand),
            };
        };
        let operand = self.deeper(|it| it.chain(TIGHTEST))?;
        let span = sign.span.to(operand.span);
        let kind = match (sign.value, &operand.value) {
            ("-", Kind::Literal(number @ (Value::Int(_) | Value::Float(_)))) => {
                Kind::Literal(Value::double(-number.as_f64().unwrap_or_default()))
            }
            ("-", _) => Kind::Negate(Box::new(operand)),
            ("!", _) => Kind::Not(Box::new(operand)),
            _ => step(operand, &sign, false)?.value,
        };
        Ok(Spanned::new(kind, span))
    }

    /// A value and any number of `.member`, `[key]` and `.method()`, each touching the last.
    pub fn accessed(&mut self) -> Parsed<Expression> {
        let (whole, mut steps) = (self.atom()?, Vec::new());
        loop {
            let start = self.position();
            let step = if self.touch('[').is_some() {
                Accessor::Item(self.enclosed(']', Self::expression)?)
            } else if let Some(member) = self.member() {
                match self.open_call() {
                    Some(_) => Accessor::Method(member.value, self.listed(')', Self::expression)?),
                    None => Accessor::Item(member.map(|name| Kind::Literal(name.into()))),
                }
            } else if steps.is_empty() {
                return Ok(whole);
            } else {
                let span = Span::new(whole.span.start as usize, start);
                return Ok(Spanned::new(Kind::Access(Box::new(whole), steps), span));
            };
            steps.push(Spanned::new(step, start..self.position()));
        }
    }

    /// Whether the name that comes next is in prose, and has letters that no declared one has.
    fn runs_into_prose(&self) -> bool {
        let is_unknown = |it: Spanned<Name>| {
            !it.value.is_ascii() && self.notation.declared.binary_search(&it.value).is_err()
        };
        self.in_text && !self.in_brackets && self.clone().touch(name).is_some_and(is_unknown)
    }

    /// Loreline's names are ASCII, so `$coinsème` is `$coins` and `ème`.
    fn name_before_prose(&mut self) -> Option<Spanned<Name>> {
        self.runs_into_prose().then(|| self.touch(ascii_name)).flatten()
    }

    fn member(&mut self) -> Option<Spanned<Name>> {
        let mut ahead = self.clone();
        let dot = ahead.touch('.')?;
        let found =
            if ahead.runs_into_prose() { ahead.touch(ascii_name) } else { ahead.touch(name) }?;
        *self = ahead;
        Some(Spanned::new(found.value, dot.span.to(found.span)))
    }

    /// In prose, a bracket after a space starts an aside.
    fn open_call(&mut self) -> Option<Spanned<char>> {
        if self.in_text && !self.in_brackets {
            self.touch('(')
        } else {
            self.touch(preceded(winnow::combinator::opt(crate::lang::cursor::spaces), '('))
        }
    }

    fn atom(&mut self) -> Parsed<Expression> {
        self.skip_space();
        let start = self.position();
        let kind = if self.touch('(').is_some() {
            self.enclosed(')', Self::assignment)?.value
        } else if self.touch('[').is_some() {
            Kind::List(self.listed(']', Self::expression)?)
        } else if self.touch('{').is_some() {
            Kind::Map(self.listed('}', |it| it.field(Self::expression))?)
        } else if self.rest().starts_with('"') {
            self.string()?
        } else if let Some(constant) = self.touch(constant) {
            Kind::Literal(constant.value)
        } else {
            let is_name = |it: &str| !matches!(it, "if" | "else" | "and" | "or");
            let name = match self.name_before_prose() {
                Some(name) => name,
                None => self.expect(name.verify(is_name), "a value")?,
            };
            match self.open_call() {
                Some(_) => Kind::Call(name, self.listed(')', Self::expression)?),
                None => Kind::Name(name.value),
            }
        };
        Ok(Spanned::new(kind, start..self.position()))
    }

    /// `name: value`. The name may be in quotes.
    pub fn field(&mut self, value: impl FnOnce(&mut Self) -> Parsed<Expression>) -> Parsed<Field> {
        let quoted = ('"', winnow::token::take_till(0.., ['"', '\n']), '"')
            .map(|(_, name, _)| Name::from(name));
        let name = self.expect(alt((name, quoted)), "a name")?;
        self.expect(':', "`:`")?;
        Ok((name, value(self)?))
    }

    /// Parses `inner` and then `closer`. Line ends count as white space in between.
    pub fn enclosed<T>(
        &mut self,
        closer: char,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outside = std::mem::replace(&mut self.in_brackets, true);
        let parsed = self
            .deeper(inner)
            .and_then(|inner| self.expect(closer, &format!("`{closer}`")).map(|_| inner));
        self.in_brackets = outside;
        parsed
    }

    /// Items up to `closer`, with commas or line ends between them.
    pub fn listed<T>(
        &mut self,
        closer: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.enclosed(closer, |it| {
            let mut items = Vec::new();
            while it.clone().take(closer).is_none() {
                items.push(item(it)?);
                let gap = it.rest().slice(..it.rest().len() - it.rest().trim_start().len());
                if it.take(',').is_none()
                    && !gap.contains('\n')
                    && !it.rest().trim_start().starts_with("//")
                {
                    break;
                }
            }
            Ok(items)
        })
    }
}

fn step(target: Expression, sign: &Spanned<&str>, gives_old: bool) -> Parsed<Expression> {
    let operator = if sign.value == "++" { BinaryOp::Increase } else { BinaryOp::Decrease };
    assign(target, Some(operator), Spanned::new(Kind::Literal(Value::Int(1)), sign.span), gives_old)
}

pub fn assign(
    target: Expression,
    operator: Option<BinaryOp>,
    value: Expression,
    gives_old: bool,
) -> Parsed<Expression> {
    let is_place = match &target.value {
        Kind::Access(_, steps) => {
            steps.last().is_some_and(|last| matches!(last.value, Accessor::Item(_)))
        }
        other => matches!(other, Kind::Name(_)),
    };
    if !is_place {
        let hint = "To compare, write `==`.";
        return fail(Code::Syntax, target.span, "this cannot be assigned to", hint);
    }
    let span = target.span.union(value.span);
    let (target, value) = (Box::new(target), Box::new(value));
    Ok(Spanned::new(Kind::Assign { target, operator, value, gives_old }, span))
}

/// `=`, or the operator of a sign such as `+=`.
pub fn assigning(input: &mut Input) -> Lexed<Option<BinaryOp>> {
    let updating = one_of(['+', '-', '*', '/', '%']).map(|sign| match sign {
        '+' => BinaryOp::Increase,
        '-' => BinaryOp::Decrease,
        '*' => BinaryOp::Multiply,
        '/' => BinaryOp::Divide,
        _ => BinaryOp::Remainder,
    });
    terminated(opt(updating), equals).parse_next(input)
}

/// An operator and how tightly it binds.
fn operator(input: &mut Input) -> Lexed<(BinaryOp, u8)> {
    use BinaryOp::*;
    let arithmetic = terminated(alt(("+", "-", "*", "/", "%")), not(one_of(['=', '>', '/', '*'])));
    let comparison = alt(("==", "!=", "<=", ">=", "<", ">"));
    let mut sign = alt((word("or"), word("and"), "||", "&&", comparison, arithmetic));
    Ok(match sign.parse_next(input)? {
        "or" | "||" => (Or, 1),
        "and" | "&&" => (And, 2),
        "==" => (Equal, 3),
        "!=" => (NotEqual, 3),
        "<" => (Less, 4),
        "<=" => (LessOrEqual, 4),
        ">" => (Greater, 4),
        ">=" => (GreaterOrEqual, 4),
        "+" => (Add, 5),
        "-" => (Subtract, 5),
        "*" => (Multiply, 6),
        "/" => (Divide, 6),
        _ => (Remainder, 6),
    })
}

/// A number, `true`, `false` or `null`.
pub fn constant(input: &mut Input) -> Lexed<Value> {
    let hexadecimal = preceded("0x", hex_digit1)
        .verify_map(|digits| u32::from_str_radix(digits, 16).ok().map(f64::from));
    let decimal =
        (digit1, opt(('.', digit1)), opt((one_of(['e', 'E']), opt('-'), digit1))).take().parse_to();
    alt((
        alt((hexadecimal, decimal)).map(Value::double),
        word("true").value(Value::Bool(true)),
        word("false").value(Value::Bool(false)),
        word("null").value(Value::Undefined),
    ))
    .parse_next(input)
}
