//! Globals, arrays, and assignment to any of a module's places.

use std::sync::Arc;

use super::{Outcome, fault};
use crate::program::module::{Global, Miscalculation, Target, Type};
use crate::program::{Array, Key, Name, Value};
use crate::runtime::loreline::Shape;
use crate::runtime::machine::Machine;

/// The position of `index` among `length` things that are counted from `first`.
pub(super) fn position(index: &Value, length: usize, first: i64) -> Outcome<usize> {
    let position = index.as_i64().and_then(|index| usize::try_from(index.checked_sub(first)?).ok());
    position.filter(|position| *position < length).ok_or_else(|| {
        let hint = match length {
            0 => "It is empty.".into(),
            _ => format!("Its items go from {first} to {}.", length as i64 - 1 + first),
        };
        fault(format!("there is no item {index} in this"), &hint)
    })
}

/// The keys that `indices` stand for in `whole`, and how much is copied if it changes there.
fn keys_into(mut whole: &Value, indices: &[Value]) -> Outcome<(Vec<Key>, usize)> {
    let (mut keys, mut copied) = (Vec::new(), 0);
    for index in indices {
        let Value::Array(array) = whole else { return Err(not_an_array(whole)) };
        let at = position(index, array.items().len(), 0)?;
        if copied > 0 || Arc::strong_count(array) > 1 {
            copied += array.items().len() * Value::BYTES;
        }
        keys.push(Key::Position(at));
        whole = &array.items()[at];
    }
    Ok((keys, copied))
}

fn not_an_array(value: &Value) -> crate::runtime::RuntimeError {
    fault(format!("this needs an array, but has {}", value.kind()), "Check the values first.")
}

impl Machine<'_> {
    /// A module's globals are one object on the heap, so they are saved and explored as objects are.
    pub(super) fn global(&self, Global { module, name, .. }: &Global) -> Option<&Value> {
        self.state.heap.field(self.state.variables.get(module)?, name)
    }

    fn globals(&mut self, module: &Name) -> Outcome {
        if let Some(globals) = self.state.variables.get(module) {
            return Ok(globals.clone());
        }
        let globals = self.allocate(Shape::Map, Array::default())?;
        self.state.variables.insert(module.clone(), globals.clone());
        Ok(globals)
    }

    pub(super) fn zero(&mut self, kind: &Type) -> Outcome {
        let Type::Array(item, length) = kind else { return Ok(kind.plain_zero().into()) };
        let (item, length) = (self.zero(item)?, length.unwrap_or(0) as usize);
        self.account_for(length * Value::BYTES)?;
        Ok(Array::from_items(std::iter::repeat_n(item, length))?.into())
    }

    /// `value` as one of `kind`, or why it cannot be.
    pub(super) fn convert(&mut self, value: Value, kind: &Type) -> Outcome {
        let fits = match (kind, &value) {
            (Type::Array(item, length), Value::Array(array)) => {
                if length.is_some_and(|length| length as usize != array.len()) {
                    let message = format!("this needs `{kind}`, but has {} items", array.len());
                    return Err(fault(message, "Give it as many as it was declared with."));
                }
                self.state.budget.charge(array.len() as u64);
                let items = array.values().map(|it| self.convert(it.clone(), item));
                return Ok(Array::from_items(items.collect::<Outcome<Vec<_>>>()?)?.into());
            }
            (Type::Object(_), Value::Undefined) => true,
            (Type::Object(wanted), _) => (self.class_of(&value, "").ok()).is_some_and(|own| {
                self.program.lineage(own).any(|(_, class)| class.key == *wanted)
            }),
            _ => return Ok(kind.cast(&value)?),
        };
        let kind_of = if matches!(value, Value::Ref(_)) { "another class" } else { value.kind() };
        fits.then_some(value).ok_or_else(|| Miscalculation::Mismatch(kind.clone(), kind_of).into())
    }

    pub(super) fn item_of(&mut self, whole: &Value, index: &Value) -> Outcome {
        match whole {
            Value::Array(array) => {
                Ok(array.items()[position(index, array.items().len(), 0)?].clone())
            }
            Value::Str(text) => {
                self.state.budget.charge_bytes(text.len());
                let at = position(index, text.chars().count(), 1)?;
                Ok(text.chars().nth(at).map(Name::from).into())
            }
            other => Err(not_an_array(other)),
        }
    }

    pub(super) fn assign_in_module(&mut self, target: &Target, indices: usize) -> Outcome<()> {
        self.collect_garbage();
        let (value, indices) = (self.pop(), self.pop_many(indices));
        let (object, name) = match target {
            Target::Local(slot) => return self.assign_local(*slot, &indices, value),
            Target::Field(name) => (self.pop(), name),
            Target::Global(global) => (self.globals(&global.module)?, &global.name),
        };
        let key = Key::Name(name.clone());
        // An object from an older save may lack the field.
        if self.state.heap.field(&object, name).is_none() {
            let first = match target {
                Target::Global(global) => self.zero(&global.kind)?,
                _ => self.read_field(&object, name)?,
            };
            self.change_object(&object, std::slice::from_ref(&key), first)?;
        }
        let whole = self.state.heap.field(&object, name);
        let (keys, copied) = keys_into(whole.unwrap_or(&Value::Undefined), &indices)?;
        self.account_for(copied)?;
        self.change_object(&object, &[vec![key], keys].concat(), value)
    }

    fn assign_local(&mut self, slot: u32, indices: &[Value], value: Value) -> Outcome<()> {
        let base = self.state.frame.activations.last().map_or(0, |it| it.base);
        let Some(whole) = self.state.stack.get_mut(base + slot as usize) else { return Ok(()) };
        let (keys, copied) = keys_into(whole, indices)?;
        whole.set_at(&keys, value)?;
        self.account_for(copied)
    }
}
