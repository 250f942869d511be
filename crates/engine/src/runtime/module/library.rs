//! The string and maths built-ins. The compiler has given the arguments their types.

use super::variables::position;
use super::{Outcome, fault, output};
use crate::program::module::{Calculation, Miscalculation, Routine, Type};
use crate::program::{Name, Value};
use crate::runtime::machine::Machine;
use crate::source::Slice;

impl Machine<'_> {
    pub(super) fn call_routine(&mut self, routine: Routine, arguments: &[Value]) -> Outcome {
        let result = match (routine, arguments) {
            (Routine::Write, _) => self.print_module_value(&output::joined(arguments, "")?),
            (Routine::WriteLine, _) => self.print_module_value(&output::joined(arguments, "\n")?),
            (Routine::Printf, [format, values @ ..]) => {
                let text = output::formatted(format.as_str().unwrap_or_default(), values)?;
                self.print_module_value(&text)
            }
            (Routine::Random, [Value::Int(count @ 1..)]) => {
                self.state.random.between(0, count - 1).into()
            }
            (Routine::Random, []) => Value::Float(1.0 - self.state.random.fraction()),
            (Routine::Random, _) => {
                return Err(fault("`random` needs 1 or more", "Check it first."));
            }
            (Routine::Fit, [value, sizes @ ..]) => output::fitted(value, sizes)?.into(),
            (Routine::Length, [Value::Array(array)]) => array.len().into(),
            (_, [Value::Str(text), rest @ ..]) => on_text(routine, text, rest)?,
            _ => on_numbers(routine, arguments)?,
        };
        let read = arguments.iter().filter_map(Value::as_str).map(str::len).sum();
        self.state.budget.charge_bytes(read);
        self.account_for(result.as_str().map_or(0, str::len))?;
        Ok(result)
    }
}

fn misused(routine: Routine) -> crate::runtime::RuntimeError {
    fault(format!("`{}` cannot take these values", routine.name()), "Check them first.")
}

fn on_text(routine: Routine, text: &str, rest: &[Value]) -> Outcome {
    let first = || text.chars().next().ok_or_else(|| misused(routine));
    Ok(match (routine, rest) {
        (Routine::Length, []) => text.chars().count().into(),
        (Routine::Trim, []) => text.trim().into(),
        (Routine::Ord, []) => i64::from(u32::from(first()?)).into(),
        (Routine::Upcase, []) => {
            let mut upper = first()?.to_uppercase();
            Name::from(upper.next().filter(|_| upper.len() == 0).unwrap_or(first()?)).into()
        }
        (Routine::Copy, [Value::Int(start), Value::Int(count)]) => {
            let skipped = usize::try_from(start.saturating_sub(1)).unwrap_or(usize::MAX);
            Name::from_iter(text.chars().skip(skipped).take(usize::try_from(*count).unwrap_or(0)))
                .into()
        }
        (Routine::Position, [Value::Str(whole)]) => {
            let found = whole.find(text).filter(|_| !text.is_empty());
            found.map_or(0, |at| whole.slice(..at).chars().count() + 1).into()
        }
        (Routine::WithCharacter, [index, Value::Str(new)]) => {
            let at = position(index, text.chars().count(), 1)?;
            let (before, after) = (text.chars().take(at), text.chars().skip(at + 1));
            Name::from_iter(before.chain(new.chars()).chain(after)).into()
        }
        _ => return Err(misused(routine)),
    })
}

fn on_numbers(routine: Routine, arguments: &[Value]) -> Outcome {
    use Routine::*;
    use Value::{Float, Int};
    let whole = |result: Option<i64>| result.map(Int).ok_or(Miscalculation::Overflow);
    let float = |result: f64| Type::FLOAT.cast(&Float(result));
    let rounded = |result: f64| Type::INT.cast(&Float(result));
    Ok(match (routine, arguments) {
        (Chr, [Int(code)]) => {
            let character = u32::try_from(*code).ok().and_then(char::from_u32);
            Name::from(character.ok_or_else(|| misused(routine))?).into()
        }
        (IntToStr | RealToStr, [number]) => Type::Str.cast(number)?,
        (Square, [number]) => Calculation::Multiply.apply(number, number)?,
        (Abs, [Int(a)]) => whole(a.checked_abs())?,
        (Min, [Int(a), Int(b)]) => Int(*a.min(b)),
        (Max, [Int(a), Int(b)]) => Int(*a.max(b)),
        (Power, [Int(0), Int(..0)]) => return Err(Miscalculation::ZeroDivisor.into()),
        (Power, [Int(a @ -1..=1), Int(b)]) => {
            Int(if *b == 0 { 1 } else { a.pow(2 - (b & 1) as u32) })
        }
        (Power, [Int(_), Int(..0)]) => Int(0),
        (Power, [Int(a), Int(b)]) => whole(u32::try_from(*b).ok().and_then(|b| a.checked_pow(b)))?,
        (Floor | Ceil | Trunc | Round, [Int(a)]) => Int(*a),
        (Min, [Float(a), Float(b)]) => Float(a.min(*b)),
        (Max, [Float(a), Float(b)]) => Float(a.max(*b)),
        (Power, [Float(a), Float(b)]) => float(a.powf(*b))?,
        (Abs, [Float(a)]) => Float(a.abs()),
        (Sqrt, [Float(a)]) => float(a.sqrt())?,
        (Exp, [Float(a)]) => float(a.exp())?,
        (Ln, [Float(a)]) => float(a.ln())?,
        (Sin, [Float(a)]) => float(a.sin())?,
        (Cos, [Float(a)]) => float(a.cos())?,
        (Tan, [Float(a)]) => float(a.tan())?,
        (Floor, [Float(a)]) => rounded(a.floor())?,
        (Ceil, [Float(a)]) => rounded(a.ceil())?,
        (Trunc, [Float(a)]) => rounded(a.trunc())?,
        (Round, [Float(a)]) => rounded(a.round())?,
        _ => return Err(misused(routine)),
    })
}
