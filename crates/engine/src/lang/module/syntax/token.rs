use winnow::Parser;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, terminated};
use winnow::token::{any, none_of, one_of, take_while};

use super::Operator;
use crate::lang::cursor::{Dialect, Input, Lexed, Token, continues_name, identifier};
use crate::program::module::{Calculation, Type};
use crate::program::{Name, Value};
use crate::source::{Slice, normalize};

pub const KEYWORDS: &[&str] = &[
    "class", "new", "extends", "my", "myself", "super", "if", "else", "while", "for", "do",
    "switch", "case", "default", "break", "continue", "return", "const", "module", "export", "div",
    "true", "false", "nil",
];

#[derive(Clone)]
pub struct Pscal;

impl Dialect for Pscal {
    const UNIT: &'static str = "file";

    fn gap(text: &str, _: bool) -> usize {
        let mut rest = text.trim_start();
        while let Some(length) = comment_length(rest) {
            rest = rest.slice(length..).trim_start();
        }
        text.len() - rest.len()
    }

    fn hint(found: &str) -> &'static str {
        match found {
            "" => "Look for a bracket or brace that was not closed.",
            "&" | "|" | "^" | "~" => {
                "Bits cannot be worked on here. For logic, write `&&` and `||`."
            }
            _ if is_reserved(found) => "This word is reserved, and cannot be used as a name.",
            _ => "Check the signs just before it.",
        }
    }

    fn meant_by(found: &str) -> Option<&'static str> {
        match found {
            "&" => Some("&&"),
            "|" => Some("||"),
            _ => None,
        }
    }
}

/// The length of the comment that `text` starts with. An unclosed one runs to the end.
pub fn comment_length(text: &str) -> Option<usize> {
    let closer =
        [("//", "\n"), ("/*", "*/")].into_iter().find(|(opener, _)| text.starts_with(opener))?.1;
    Some(text.slice(2..).find(closer).map_or(text.len(), |at| 2 + at + closer.len()))
}

pub fn is_reserved(word: &str) -> bool {
    KEYWORDS.contains(&word) || Type::named(word).is_some()
}

pub fn keyword<'s>(word: &'static str) -> impl Token<'s, &'s str> {
    terminated(word, not(one_of(continues_name)))
}

pub fn name(input: &mut Input) -> Lexed<Name> {
    identifier.verify(|word| !is_reserved(word)).map(normalize).parse_next(input)
}

/// `Name` or `Module.Name`.
pub fn class_name(input: &mut Input) -> Lexed<Name> {
    (name, opt(('.', name))).take().map(normalize).parse_next(input)
}

pub fn type_name(input: &mut Input) -> Lexed<Name> {
    let long = (keyword("long"), take_while(1.., char::is_whitespace), keyword("double"));
    let built_in = identifier.verify(|word| *word != *"long" && Type::named(word).is_some());
    alt((long.value("long".into()), built_in.map(Name::from), class_name)).parse_next(input)
}

/// None for a number that is too large.
pub fn number(input: &mut Input) -> Lexed<Option<Value>> {
    let in_base = |letter: char, base: u32| {
        let digits = take_while(1.., move |c: char| c.is_digit(base));
        preceded(('0', one_of([letter, letter.to_ascii_uppercase()])), digits)
            .map(move |digits| i64::from_str_radix(digits, base).ok().map(Value::Int))
    };
    let exponent = || (one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1);
    let fraction = alt(((digit1, '.', digit0).void(), ('.', digit1).void()));
    let float = alt(((fraction, opt(exponent())).void(), (digit1, exponent()).void())).take();
    let float = terminated(float, opt(one_of(['f', 'F', 'l', 'L'])))
        .map(|digits: &str| digits.parse().ok().map(Value::float).filter(|it| !it.is_undefined()));
    let whole = digit1.map(|digits: &str| {
        let is_octal = digits.starts_with('0') && !digits.contains(['8', '9']);
        i64::from_str_radix(digits, if is_octal { 8 } else { 10 }).ok().map(Value::Int)
    });
    alt((in_base('x', 16), in_base('b', 2), float, whole)).parse_next(input)
}

fn character(quote: char) -> impl for<'s> Fn(&mut Input<'s>) -> Lexed<char> {
    move |input| {
        let code = |base: u32, most: usize| {
            take_while(1..=most, move |c: char| c.is_digit(base))
                .verify_map(move |digits| char::from_u32(u32::from_str_radix(digits, base).ok()?))
        };
        let named = none_of('\n').map(|letter| match letter {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            'a' => '\u{7}',
            'b' => '\u{8}',
            'f' => '\u{c}',
            'v' => '\u{b}',
            other => other,
        });
        let escape =
            alt((preceded('x', code(16, 2)), preceded('u', code(16, 4)), code(8, 3), named));
        alt((preceded('\\', escape), none_of([quote, '\\', '\n']))).parse_next(input)
    }
}

pub fn quoted_character(input: &mut Input) -> Lexed<char> {
    delimited('\'', character('\''), '\'').parse_next(input)
}

pub fn string(input: &mut Input) -> Lexed<String> {
    delimited('"', repeat(0.., character('"')), '"').parse_next(input)
}

/// A quote that is not closed takes the rest of its line, so that the line is read only once.
pub fn any_token<'s>(input: &mut Input<'s>) -> Lexed<&'s str> {
    let unclosed = ('"', take_while(0.., |c| c != '\n')).void();
    let literal = alt((string.void(), unclosed, quoted_character.void(), number.void()));
    alt((literal, identifier.void(), "#import".void(), any.void())).take().parse_next(input)
}

/// An operator and how tightly it binds.
pub fn operator(input: &mut Input) -> Lexed<(Operator, u8)> {
    use Calculation::*;
    let comparison = alt(("==", "!=", "<=", ">=", "<", ">"));
    let arithmetic = terminated(alt(("+", "-", "*", "/", "%")), not('='));
    let (calculation, strength) =
        match alt(("||", "&&", comparison, keyword("div"), arithmetic)).parse_next(input)? {
            "||" => return Ok((Operator::Or, 1)),
            "&&" => return Ok((Operator::And, 2)),
            "==" => (Equal, 3),
            "!=" => (NotEqual, 3),
            "<" => (Less, 4),
            "<=" => (LessOrEqual, 4),
            ">" => (Greater, 4),
            ">=" => (GreaterOrEqual, 4),
            "+" => (Add, 5),
            "-" => (Subtract, 5),
            "*" => (Multiply, PRODUCT),
            "/" => (Divide, PRODUCT),
            "%" => (Remainder, PRODUCT),
            _ => (DivideWhole, PRODUCT),
        };
    Ok((Operator::Calculate(calculation), strength))
}

pub const PRODUCT: u8 = 6;

/// Whether `rest`, which follows an operand, starts with a `//` that divides. It counts as a
/// comment if the words after it, up to a `;` or the line's end, read like prose.
pub fn starts_with_division(rest: &str) -> bool {
    /// The limit keeps a line of many divisions from taking quadratic time.
    const LOOKED_AT: usize = 200;
    let Some(after) = rest.trim_start_matches([' ', '\t']).strip_prefix("//") else { return false };
    let after: String =
        after.chars().take_while(|c| !matches!(c, ';' | '\n')).take(LOOKED_AT).collect();
    let words = Vec::from_iter(after.split_whitespace());
    let are_adjacent = |pair: &[&str]| {
        pair[0].ends_with(continues_name)
            && pair[1].starts_with(continues_name)
            && !pair.contains(&"div")
    };
    let starts_operand = |c| continues_name(c) || "(-+'.".contains(c);
    words.first().is_some_and(|first| first.starts_with(starts_operand))
        && !words.last().is_some_and(|last| last.ends_with('.'))
        && !words.windows(2).any(are_adjacent)
}
