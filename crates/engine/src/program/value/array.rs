use std::sync::Arc;

use ecow::EcoString;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{TooLarge, Value};
use crate::source::limits;

/// Items by position, then items by name. Its size is always within the limits.
#[derive(Clone, Debug, Default)]
pub struct Array {
    items: Vec<Value>,
    named: IndexMap<EcoString, Value, FxBuildHasher>,
    weight: usize,
    /// At least as deep as anything inside it.
    nesting: usize,
}

/// Which item of an array is meant.
#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    Position(usize),
    Name(EcoString),
}

impl Key {
    /// One part of a dotted path.
    pub fn parse(part: &str) -> Self {
        part.parse().map_or_else(|_| Self::Name(part.into()), Self::Position)
    }

    pub fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::Str(name) => Some(Self::parse(name)),
            number => number.as_i64()?.try_into().ok().map(Self::Position),
        }
    }
}

impl Array {
    pub fn from_items(items: impl IntoIterator<Item = Value>) -> Result<Self, TooLarge> {
        let mut array = Self::default();
        items.into_iter().try_for_each(|item| array.push(item))?;
        Ok(array)
    }

    pub fn from_named<N: Into<EcoString>>(
        entries: impl IntoIterator<Item = (N, Value)>,
    ) -> Result<Self, TooLarge> {
        let mut array = Self::default();
        for (name, value) in entries {
            array.set(Key::Name(name.into()), value)?;
        }
        Ok(array)
    }

    pub fn len(&self) -> usize {
        self.items.len() + self.named.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn weight(&self) -> usize {
        self.weight
    }

    pub fn items(&self) -> &[Value] {
        &self.items
    }

    pub fn named(&self) -> impl ExactSizeIterator<Item = (&EcoString, &Value)> {
        self.named.iter()
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.items.iter().chain(self.named.values())
    }

    /// The `index`th of `values`.
    pub fn nth(&self, index: usize) -> Option<&Value> {
        let named = || self.named.get_index(index - self.items.len()).map(|(_, value)| value);
        self.items.get(index).or_else(named)
    }

    pub fn get(&self, key: &Key) -> Option<&Value> {
        match key {
            Key::Position(index) => self.items.get(*index),
            Key::Name(name) => self.named.get(name),
        }
    }

    pub fn get_named(&self, name: &str) -> Option<&Value> {
        self.named.get(name)
    }

    pub fn push(&mut self, value: Value) -> Result<(), TooLarge> {
        self.set(Key::Position(self.items.len()), value)
    }

    /// A position past the end leaves `undefined` items before it.
    pub fn set(&mut self, key: Key, value: Value) -> Result<(), TooLarge> {
        let added = match &key {
            Key::Position(index) => index.saturating_add(1).saturating_sub(self.items.len()),
            Key::Name(name) => usize::from(!self.named.contains_key(name)),
        };
        let nesting = value.as_array().map_or(0, |inner| inner.nesting + 1);
        if added > limits::ARRAY_ITEMS - self.len() {
            return Err(TooLarge::Items);
        }
        if nesting >= limits::NESTING {
            return Err(TooLarge::Nesting);
        }
        if self.weight + value.weight() > limits::VARIABLE_BYTES {
            return Err(TooLarge::Variables);
        }
        self.nesting = self.nesting.max(nesting);
        self.weight += added * Value::Undefined.weight() + value.weight();
        let slot = match key {
            Key::Position(index) => {
                self.items.resize(self.items.len() + added, Value::Undefined);
                &mut self.items[index]
            }
            Key::Name(name) => {
                self.weight += added * name.len();
                self.named.entry(name).or_default()
            }
        };
        self.weight -= std::mem::replace(slot, value).weight();
        Ok(())
    }

    /// Removes the first of `values` that is `wanted`.
    pub fn remove_first(&mut self, wanted: impl Fn(&Value) -> bool) {
        let Some(index) = self.values().position(wanted) else { return };
        let name = index.checked_sub(self.items.len()).and_then(|it| self.named.get_index(it));
        self.remove(&name.map_or(Key::Position(index), |(name, _)| Key::Name(name.clone())));
    }

    pub fn remove(&mut self, key: &Key) -> Option<Value> {
        let removed = match key {
            Key::Position(index) => (*index < self.items.len()).then(|| self.items.remove(*index)),
            Key::Name(name) => self.named.shift_remove(name),
        }?;
        self.weight -= removed.weight();
        Some(removed)
    }

    /// Takes an item out so that it can be changed without being copied.
    fn take(&mut self, key: &Key) -> Value {
        let slot = match key {
            Key::Position(index) => self.items.get_mut(*index),
            Key::Name(name) => self.named.get_mut(name),
        };
        let taken = slot.map(std::mem::take).unwrap_or_default();
        self.weight -= taken.weight() - Value::Undefined.weight();
        taken
    }
}

impl Value {
    /// The array to change, copied first if it is shared. Any other value becomes an empty array.
    pub fn make_array(&mut self) -> &mut Array {
        match self {
            Self::Array(array) => Arc::make_mut(array),
            other => {
                *other = Array::default().into();
                other.make_array()
            }
        }
    }

    /// Changes the item that `keys` lead to, making arrays along the way.
    pub fn change_at(
        &mut self,
        keys: &[Key],
        change: impl FnOnce(&mut Value) -> Result<(), TooLarge>,
    ) -> Result<(), TooLarge> {
        let Some((key, deeper)) = keys.split_first() else { return change(self) };
        if keys.len() > limits::NESTING {
            return Err(TooLarge::Nesting);
        }
        let array = self.make_array();
        let mut item = array.take(key);
        let changed = item.change_at(deeper, change);
        array.set(key.clone(), item).and(changed)
    }

    pub fn set_at(&mut self, keys: &[Key], value: Value) -> Result<(), TooLarge> {
        self.change_at(keys, |item| {
            *item = value;
            Ok(())
        })
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items && self.named == other.named
    }
}
