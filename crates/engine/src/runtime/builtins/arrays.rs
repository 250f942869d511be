use ecow::EcoString;
use icu::locale::Locale;
use jiff::civil::DateTime;
use unicode_segmentation::UnicodeSegmentation;

use super::{Arguments, Outcome};
use crate::program::{Array, BoundedText, Builtin, TooLarge, Value};
use crate::runtime::budget::StepBudget;
use crate::runtime::machine::Machine;
use crate::runtime::random::Random;

/// Loading a language's collator takes about as long as this many steps.
const STEPS_A_COLLATOR: u64 = 50;

pub fn join(value: &Value, separator: Option<&Value>) -> Outcome {
    let (Some(array), Some(separator)) = (value.as_array(), separator) else {
        return Ok(value.to_text()?.into());
    };
    let (mut joined, separator) = (BoundedText::default(), separator.to_text()?);
    for (index, item) in array.values().enumerate() {
        joined.push(if index > 0 { &separator } else { "" })?;
        joined.push(&item.to_text()?)?;
    }
    Ok(joined.0.into())
}

/// Slices an array or text. A negative position counts from the end.
pub fn slice(value: &Value, start: Option<i64>, end: Option<i64>) -> Outcome {
    let bounds = |length: usize| {
        let place = |at: i64| {
            if at < 0 { length.saturating_sub(at.unsigned_abs() as usize) } else { at as usize }
        };
        let start = start.map_or(0, place);
        (start, end.map_or(length, place).saturating_sub(start))
    };
    Ok(match value {
        Value::Array(array) => {
            let (start, count) = bounds(array.len());
            Array::from_items(array.values().skip(start).take(count).cloned())?.into()
        }
        Value::Str(text) => {
            let (start, count) = bounds(text.graphemes(true).count());
            Value::Str(text.graphemes(true).skip(start).take(count).collect())
        }
        Value::DateTime(_) => slice(&value.to_text()?.into(), start, end)?,
        _ => Value::Undefined,
    })
}

/// Where an item sorts: by its kind, and then within that.
enum Rank {
    Number(f64),
    Duration(i64),
    DateTime(DateTime),
    Text(EcoString),
}

impl Rank {
    fn of(item: &Value) -> Result<Self, TooLarge> {
        Ok(match item {
            Value::Int(number) | Value::Milliseconds(number) => Self::Number(*number as f64),
            Value::Float(number) => Self::Number(*number),
            Value::Duration(period) => Self::Duration(period.total_milliseconds()),
            Value::DateTime(moment) => Self::DateTime(moment.local()),
            other => Self::Text(other.to_text()?),
        })
    }

    fn kind(&self) -> u8 {
        match self {
            Self::Number(_) => 0,
            Self::Duration(_) => 1,
            Self::DateTime(_) => 2,
            Self::Text(_) => 3,
        }
    }
}

/// Numbers, durations and datetimes by size; then the rest as the language's dictionary has it.
pub fn sort(value: &Value, locale: &Locale, budget: &mut StepBudget) -> Outcome {
    let Some(array) = value.as_array() else { return Ok(Value::Undefined) };
    let collator = crate::locale::data().collator(locale);
    let ranked = array.values().map(|item| Ok((Rank::of(item)?, item)));
    let mut ranked = ranked.collect::<Result<Vec<_>, TooLarge>>()?;
    budget.charge(STEPS_A_COLLATOR + ranked.len() as u64 * 4);
    ranked.sort_by(|(a, _), (b, _)| match (a, b) {
        (Rank::Number(a), Rank::Number(b)) => a.total_cmp(b),
        (Rank::Duration(a), Rank::Duration(b)) => a.cmp(b),
        (Rank::DateTime(a), Rank::DateTime(b)) => a.cmp(b),
        (Rank::Text(a), Rank::Text(b)) => {
            collator.as_ref().map_or_else(|| a.cmp(b), |compare| compare(a, b))
        }
        _ => a.kind().cmp(&b.kind()),
    });
    Ok(Array::from_items(ranked.into_iter().map(|(_, item)| item.clone()))?.into())
}

pub fn shuffle(value: &Value, random: &mut Random) -> Outcome {
    let Some(array) = value.as_array() else { return Ok(Value::Undefined) };
    let mut items: Vec<Value> = array.values().cloned().collect();
    random.shuffle(&mut items);
    Ok(Array::from_items(items)?.into())
}

impl Machine<'_> {
    /// `append` and `remove`, which change the variable they are given.
    pub(super) fn change_array(&mut self, builtin: Builtin, mut arguments: Arguments) -> Outcome {
        let (site, item) = (arguments.site, arguments.get("item").clone());
        let subject = site.position("array").map(|at| std::mem::take(&mut arguments.values[at]));
        let mut subject = subject.unwrap_or_default();
        if !matches!(subject, Value::Array(_) | Value::Undefined) {
            return Ok(Value::Undefined);
        }
        if builtin == Builtin::Remove {
            self.state.budget.charge_bytes(subject.weight());
        }
        let change = |value: &mut Value| match builtin {
            Builtin::Append => value.make_array().push(item),
            _ => {
                value.make_array().remove_first(|found| *found == item);
                Ok(())
            }
        };
        match site.argument("array").and_then(|argument| argument.variable.as_ref()) {
            Some(variable) => {
                // With this copy gone, the variable's array can change in place.
                drop(subject);
                self.change(variable, Vec::new(), change);
                subject = self.lookup(variable).unwrap_or_default();
            }
            None => {
                self.state.budget.charge_bytes(subject.weight());
                change(&mut subject)?;
            }
        }
        Ok(if site.alone { Value::Undefined } else { subject })
    }
}
