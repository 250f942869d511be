use std::cmp::Ordering;

use icu::collator::CollatorBorrowed;
use unicode_segmentation::UnicodeSegmentation;

use super::{Arguments, Outcome};
use crate::program::{Array, BoundedText, Builtin, Value};
use crate::runtime::effort::Effort;
use crate::runtime::machine::Machine;
use crate::runtime::random::Random;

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

/// Of an array or of text. A negative position counts from the end.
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
        _ => Value::Undefined,
    })
}

/// Numbers first, by size; then everything else as a dictionary would have it.
pub fn sort(value: &Value, effort: &mut Effort) -> Outcome {
    let Some(array) = value.as_array() else { return Ok(Value::Undefined) };
    let collator = CollatorBorrowed::try_new(Default::default(), Default::default()).ok();
    let mut keyed = Vec::with_capacity(array.len());
    for item in array.values() {
        let number = item.as_f64().filter(|_| matches!(item, Value::Int(_) | Value::Float(_)));
        keyed.push((number, if number.is_some() { "".into() } else { item.to_text()? }, item));
    }
    effort.charge(keyed.len() as u64 * 4);
    keyed.sort_by(|(a, a_text, _), (b, b_text, _)| match (a, b, &collator) {
        (Some(a), Some(b), _) => a.total_cmp(b),
        (Some(_), None, _) => Ordering::Less,
        (None, Some(_), _) => Ordering::Greater,
        (None, None, Some(collator)) => collator.compare(a_text, b_text),
        (None, None, None) => a_text.cmp(b_text),
    });
    Ok(Array::from_items(keyed.into_iter().map(|(.., item)| item.clone()))?.into())
}

pub fn shuffle(value: &Value, random: &mut Random) -> Outcome {
    let Some(array) = value.as_array() else { return Ok(Value::Undefined) };
    let mut items: Vec<Value> = array.values().cloned().collect();
    random.shuffle(&mut items);
    Ok(Array::from_items(items)?.into())
}

impl Machine<'_> {
    pub(super) fn sort(&mut self, value: &Value) -> Outcome {
        sort(value, &mut self.state.effort)
    }

    /// `append` and `remove`, which change the variable they are given.
    pub(super) fn change_array(&mut self, builtin: Builtin, mut arguments: Arguments) -> Outcome {
        let (site, item) = (arguments.site, arguments.get("item").clone());
        let mut subject = site
            .position("array")
            .map(|at| std::mem::take(&mut arguments.values[at]))
            .unwrap_or_default();
        if !matches!(subject, Value::Array(_) | Value::Undefined) {
            return Ok(Value::Undefined);
        }
        if builtin == Builtin::Remove {
            self.state.effort.charge_bytes(subject.weight());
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
                self.state.effort.charge_bytes(subject.weight());
                change(&mut subject)?;
            }
        }
        Ok(if site.alone { Value::Undefined } else { subject })
    }
}
