//! Loreline's functions on text. Positions count characters.

use super::Outcome;
use super::functions::argument;
use crate::program::{LorelineFunction, TooLarge, Value};
use crate::runtime::machine::Machine;
use crate::source::{Slice, limits};

impl Machine<'_> {
    pub(super) fn call_string_function(
        &mut self,
        function: LorelineFunction,
        values: &[Value],
    ) -> Outcome {
        use LorelineFunction::*;
        let (text, part) = (self.print(argument(values, 0))?, self.print(argument(values, 1))?);
        let part = part.as_str();
        let result: Value = match function {
            StringUpper => Value::concat([text.to_uppercase().as_str()])?,
            StringLower => Value::concat([text.to_lowercase().as_str()])?,
            StringTrim => text.trim().into(),
            StringContains => text.contains(part).into(),
            StringStarts => text.starts_with(part).into(),
            StringEnds => text.ends_with(part).into(),
            StringIndex => {
                text.find(part).map_or(Value::Int(-1), |at| text.slice(..at).chars().count().into())
            }
            StringSplit => self.new_list(split(&text, part).map(Value::from))?,
            StringReplace => {
                let new = self.print(argument(values, 2))?;
                let pieces = split(&text, part).flat_map(|piece| [new.as_str(), piece]);
                Value::concat(pieces.skip(1))?
            }
            StringRepeat => {
                let count = self.number(argument(values, 1))? as usize;
                if count.saturating_mul(text.len()) > limits::STRING_BYTES {
                    return Err(TooLarge::String.into());
                }
                text.as_str().repeat(count).as_str().into()
            }
            StringSub => {
                let start = self.number(argument(values, 1))?;
                let whole = text.chars().count() as f64;
                let length = values.get(2).map(|it| self.number(it)).transpose()?.unwrap_or(whole);
                let start = if start < 0.0 { whole + start } else { start };
                Value::Str(text.chars().skip(start as usize).take(length as usize).collect())
            }
            _ => text.chars().count().into(),
        };
        self.state.budget.charge_bytes(text.len() + result.weight());
        Ok(result)
    }
}

/// An empty separator divides it into its characters.
fn split<'a>(text: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(separator).filter(|piece| !(separator.is_empty() && piece.is_empty()))
}
