//! `write`, `writeln` and `printf`.

use std::fmt::Write;

use ecow::{EcoString, eco_format};
use fish_printf::{Arg, printf_c_locale};
use winnow::Parser;
use winnow::combinator::{opt, preceded};
use winnow::error::EmptyError;
use winnow::token::{any, take_while};

use super::{Outcome, fault};
use crate::program::module::{Miscalculation, Type, plain};
use crate::program::{BoundedText, TooLarge, Value};
use crate::runtime::machine::{Event, Machine};
use crate::runtime::writer::Gap;

/// The most that a width or a number of decimals may be.
const WIDEST: usize = 9_999;

impl Machine<'_> {
    /// Writes `text` as story text, or as program output if the module runs by itself.
    pub(super) fn print_module_value(&mut self, text: &str) -> Value {
        if self.program.details.runs_alone {
            self.state.budget.charge_bytes(text.len() * 8);
            self.emit(Event::Printed(text.into()));
            return Value::Undefined;
        }
        for line in text.split_inclusive('\n') {
            let words = line.trim_end_matches('\n');
            let at_start = self.state.writer.line.gap != Gap::None;
            self.write(words.into());
            if words.len() < line.len() {
                let is_blank = words.is_empty() && at_start;
                self.end_line(if is_blank { Gap::Paragraph } else { Gap::Line });
            }
        }
        Value::Undefined
    }
}

fn text_of(value: &Value) -> Outcome<EcoString> {
    Ok(plain(value).ok_or(Miscalculation::Mismatch(Type::Str, value.kind()))?)
}

pub(super) fn joined(values: &[Value], end: &str) -> Outcome<EcoString> {
    let mut text = BoundedText::default();
    for value in values {
        text.push(&text_of(value)?)?;
    }
    text.push(end)?;
    Ok(text.0)
}

/// `value:width` or `value:width:decimals`.
pub(super) fn fitted(value: &Value, sizes: &[Value]) -> Outcome<EcoString> {
    let size = |index: usize| Some(sizes.get(index)?.as_i64()?.clamp(0, WIDEST as i64) as usize);
    let text = match (value, value.as_f64().zip(size(1))) {
        (Value::Int(_) | Value::Float(_), Some((number, decimals))) => {
            eco_format!("{number:.decimals$}")
        }
        _ => text_of(value)?,
    };
    Ok(eco_format!("{text:>0$}", size(0).unwrap_or(0)))
}

pub(super) fn formatted(mut format: &str, values: &[Value]) -> Outcome<EcoString> {
    let wrong = |message: String| fault(message, "Give one value of the right type for each `%`.");
    let (mut text, mut values) = (BoundedText::default(), values.iter());
    while let Some((before, mut rest)) = format.split_once('%') {
        text.push(before)?;
        let digits = || take_while(0..=WIDEST.ilog10() as usize + 1, '0'..='9');
        let flags = take_while::<_, _, EmptyError>(0.., ['-', '+', ' ', '0', '#']);
        let size = take_while(0.., ['h', 'l', 'L', 'z']);
        let (flags, width, precision, _, letter) =
            (flags, digits(), opt(preceded('.', digits())), size, any)
                .parse_next(&mut rest)
                .map_err(|_| wrong("the format ends in the middle of a `%`".into()))?;
        format = rest;
        if letter == '%' {
            text.push("%")?;
            continue;
        }
        let value =
            values.next().ok_or_else(|| wrong(format!("there is no value for `%{letter}`")))?;
        let number = match letter {
            'd' | 'i' => Arg::SInt(Type::INT.cast(value)?.as_i64().unwrap_or(0), 64),
            'u' | 'x' | 'X' | 'o' => Arg::UInt(Type::INT.cast(value)?.as_i64().unwrap_or(0) as u64),
            'f' | 'F' | 'e' | 'E' | 'g' | 'G' => {
                Arg::Float(Type::FLOAT.cast(value)?.as_f64().unwrap_or(0.0))
            }
            // C counts bytes here, which would cut a character in two.
            's' | 'c' => {
                let words =
                    text_of(&if letter == 'c' { Type::Char.cast(value)? } else { value.clone() })?;
                let most = precision.map_or(usize::MAX, |it| it.parse().unwrap_or(0));
                let words = String::from_iter(words.chars().take(most));
                let width = width.parse().unwrap_or(0);
                let padded = match flags.contains('-') {
                    true => write!(text, "{words:<width$}"),
                    false => write!(text, "{words:>width$}"),
                };
                padded.map_err(|_| TooLarge::String)?;
                continue;
            }
            _ => return Err(wrong(format!("`printf` has no `%{letter}`"))),
        };
        let precision = precision.map(|digits| format!(".{digits}")).unwrap_or_default();
        let one = format!("%{flags}{width}{precision}{letter}");
        printf_c_locale(&mut text, one.as_str(), &mut [number])
            .map_err(|_| wrong(format!("cannot print this with `{one}`")))?;
    }
    text.push(format)?;
    Ok(text.0)
}
