//! Loreline's functions on lists and maps.

use super::functions::argument;
use super::heap::Shape;
use super::{Outcome, mismatch};
use crate::program::{Array, BoundedText, Key, LorelineFunction, Value};
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::source::Code;

impl Machine<'_> {
    fn list(&self, value: &Value) -> Result<&[Value], RuntimeError> {
        match self.state.heap.get(value) {
            Some((Shape::List, list)) => Ok(list.items()),
            _ => Err(mismatch("an array", self.kind_of(value))),
        }
    }

    fn map(&self, value: &Value) -> Result<&Array, RuntimeError> {
        let map = self.state.heap.get(value).filter(|(shape, _)| **shape != Shape::List);
        map.map(|(_, map)| map).ok_or_else(|| mismatch("a map", self.kind_of(value)))
    }

    fn key(&self, whole: &Value, key: &Value) -> Result<Key, RuntimeError> {
        match self.state.heap.get(whole) {
            Some((Shape::List, _)) => match self.number(key)? {
                position if position >= 0.0 => Ok(Key::Position(position as usize)),
                _ => Err(out_of_range(key)),
            },
            Some(_) => Ok(Key::Name(key.to_text()?)),
            None => Err(mismatch("an array or a map", self.kind_of(whole))),
        }
    }

    pub(super) fn item(&self, whole: &Value, key: &Value) -> Outcome {
        match (key.as_str(), self.list(whole).ok(), whole.as_str()) {
            (Some("length"), Some(items), _) => return Ok(items.len().into()),
            (Some("length"), _, Some(text)) => return Ok(text.chars().count().into()),
            _ => {}
        }
        let at = self.key(whole, key)?;
        match self.state.heap.get(whole).and_then(|(_, items)| items.get(&at)) {
            None if matches!(at, Key::Position(_)) => Err(out_of_range(key)),
            found => Ok(found.cloned().into()),
        }
    }

    pub(super) fn set_item(
        &mut self,
        whole: &Value,
        key: &Value,
        value: Value,
    ) -> Result<(), RuntimeError> {
        let key = self.key(whole, key)?;
        self.alter(whole, Some(&value.clone()), |items| items.set(key, value))
    }

    /// A list's items, or a map's values.
    pub(super) fn items_to_loop_over(&mut self, whole: &Value) -> Outcome {
        let (_, items) =
            self.state.heap.get(whole).ok_or_else(|| mismatch("an array", self.kind_of(whole)))?;
        let copy = Array::from_items(items.values().cloned())?;
        self.state.budget.charge(copy.len() as u64);
        Ok(copy.into())
    }

    pub(super) fn call_array_function(
        &mut self,
        function: LorelineFunction,
        values: &[Value],
    ) -> Outcome {
        use LorelineFunction::*;
        let (whole, value) = (argument(values, 0), argument(values, 1));
        let length = self.list(whole)?.len();
        match function {
            ArrayLength => return Ok(length.into()),
            ArrayAdd => {
                return self.alter(whole, Some(value), |list| {
                    list.push(value.clone()).map(|()| Value::Undefined)
                });
            }
            ArrayPop => {
                return self.alter(whole, None, |list| {
                    Ok(list.remove(&Key::Position(length.saturating_sub(1))).into())
                });
            }
            ArrayPick => {
                let index = (length > 0).then(|| self.pick(length));
                return Ok(self.list(whole)?.get(index.unwrap_or(0)).cloned().into());
            }
            _ => self.state.budget.charge(length as u64),
        }
        let mut items = self.list(whole)?.to_vec();
        let position = items.iter().position(|item| item == value);
        let result = match function {
            ArrayIndex => return Ok(position.map_or(Value::Int(-1), Value::from)),
            ArrayHas => return Ok(position.is_some().into()),
            ArrayCopy => return self.new_list(items),
            ArrayJoin => {
                let separator = if value.is_undefined() { ",".into() } else { self.print(value)? };
                let mut text = BoundedText::default();
                for (index, item) in items.iter().enumerate() {
                    text.push(if index > 0 { &separator } else { "" })?;
                    text.push(&self.print(item)?)?;
                }
                self.state.budget.charge_bytes(text.0.len());
                return Ok(text.0.into());
            }
            ArrayShift => (length > 0).then(|| items.remove(0)).into(),
            ArrayRemove => position.map(|index| items.remove(index)).is_some().into(),
            ArrayPrepend => {
                items.insert(0, value.clone());
                Value::Undefined
            }
            _ => {
                self.reorder(function, &mut items)?;
                whole.clone()
            }
        };
        let added = (function == ArrayPrepend).then_some(value);
        self.alter(whole, added, |list| Array::from_items(items).map(|items| *list = items))?;
        Ok(result)
    }

    /// Numbers sort by size, and anything else by how it prints.
    fn reorder(
        &mut self,
        function: LorelineFunction,
        items: &mut Vec<Value>,
    ) -> Result<(), RuntimeError> {
        match function {
            LorelineFunction::ArrayReverse => items.reverse(),
            LorelineFunction::ArrayShuffle => self.shuffle(items),
            _ if items.iter().all(|item| self.number(item).is_ok()) => {
                items.sort_by(|a, b| {
                    a.as_f64().unwrap_or(0.0).total_cmp(&b.as_f64().unwrap_or(0.0))
                });
            }
            _ => {
                let mut keyed = Vec::with_capacity(items.len());
                for item in items.drain(..) {
                    if self.state.budget.steps >= self.state.budget.deadline() {
                        return Err(crate::program::TooLarge::String.into());
                    }
                    keyed.push((self.print(&item)?, item));
                }
                keyed.sort_by(|a, b| a.0.cmp(&b.0));
                items.extend(keyed.into_iter().map(|(_, item)| item));
            }
        }
        Ok(())
    }

    pub(super) fn call_map_function(
        &mut self,
        function: LorelineFunction,
        values: &[Value],
    ) -> Outcome {
        use LorelineFunction::*;
        let whole = argument(values, 0);
        let (map, key) = (self.map(whole)?, self.key(whole, argument(values, 1))?);
        match function {
            MapLength => Ok(map.len().into()),
            MapHas => Ok(map.get(&key).is_some().into()),
            MapGet => Ok(map.get(&key).cloned().into()),
            MapCopy => self.allocate(Shape::Map, map.clone()),
            MapSet => self
                .set_item(whole, argument(values, 1), argument(values, 2).clone())
                .map(|()| Value::Undefined),
            MapRemove => self.alter(whole, None, |map| Ok(map.remove(&key).is_some().into())),
            _ => {
                let mut keys = Vec::from_iter(map.named().map(|(name, _)| name.clone()));
                keys.sort();
                self.new_list(keys.into_iter().map(Value::from))
            }
        }
    }
}

fn out_of_range(position: &Value) -> RuntimeError {
    let hint = "Positions count from 0, and stay below its length.";
    RuntimeError::new(Code::Arithmetic, format!("the array has no item {position}"), hint)
}
