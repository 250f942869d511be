//! Loreline's lists and maps, and modules' objects. Values refer to them by number.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::program::{Array, Key, Name, TooLarge, Value};
use crate::runtime::error::RuntimeError;
use crate::runtime::machine::Machine;
use crate::runtime::state::State;
use crate::runtime::table::Table;
use crate::source::limits;

/// What an object takes beyond its items.
const OVERHEAD: usize = 160;
/// A heap smaller than this is not worth collecting.
const SMALL: usize = 16 * 1024;
/// How much of a nested value is shown to a host.
const EXPANDED_ITEMS: usize = 100_000;

type Found = IndexSet<u64, FxBuildHasher>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Heap {
    #[serde(skip_serializing_if = "Table::is_empty")]
    pub(in crate::runtime) objects: Table<u64, Object>,
    next: u64,
    /// An upper bound on its size, and its size when it was last collected.
    bytes: usize,
    collected_bytes: usize,
    /// How many values the last collection visited. The more, the later the next one.
    looked_at: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Object {
    shape: Shape,
    /// Always an array: of items by position for a list, else by name.
    items: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    List,
    Map,
    Character(Name),
    /// Of the class with this key.
    Instance(Name),
}

impl Heap {
    pub fn is_empty(&self) -> bool {
        self.next == 0
    }

    pub(in crate::runtime) fn get(&self, value: &Value) -> Option<(&Shape, &Array)> {
        let Value::Ref(id) = value else { return None };
        let Object { shape, items } = self.objects.get(id)?;
        Some((shape, items.as_array()?))
    }

    pub(in crate::runtime) fn field(&self, object: &Value, name: &str) -> Option<&Value> {
        self.get(object)?.1.get_named(name)
    }

    pub(super) fn reshape(&mut self, value: &Value, shape: Shape) {
        if let Value::Ref(id) = value
            && let Some(object) = self.objects.get_mut(id)
        {
            object.shape = shape;
        }
    }

    /// Finds the objects that `waiting` leads to, and counts the values visited. `meet` gets the
    /// discovery index of each reference's object, which does not depend on the objects' numbers.
    fn trace<'a>(
        &'a self,
        mut waiting: Vec<&'a Value>,
        mut meet: impl FnMut(usize),
    ) -> (Found, usize) {
        let (mut found, mut looked_at) = (Found::default(), waiting.len());
        while let Some(value) = waiting.pop() {
            match value {
                Value::Ref(id) => {
                    let (index, is_new) = found.insert_full(*id);
                    meet(index);
                    waiting.extend(self.objects.get(id).filter(|_| is_new).map(|it| &it.items));
                }
                Value::Array(array) => {
                    looked_at += array.len();
                    let may_refer = |it: &&Value| matches!(it, Value::Ref(_) | Value::Array(_));
                    waiting.extend(array.values().filter(may_refer));
                }
                _ => {}
            }
        }
        (found, looked_at)
    }

    /// A copy of `value` with arrays in place of references. A cycle ends in `undefined`.
    pub fn expand(&self, value: &Value) -> Value {
        self.expand_inside(value, &mut Vec::new(), &mut { EXPANDED_ITEMS })
    }

    fn expand_inside(&self, value: &Value, open: &mut Vec<Value>, left: &mut usize) -> Value {
        let inner = || value.as_array().filter(|it| !self.is_empty() && it.len() <= *left);
        let Some(items) = self.get(value).map(|(_, items)| items).or_else(inner) else {
            return value.clone();
        };
        let is_cycle = matches!(value, Value::Ref(_)) && open.contains(value);
        if is_cycle || open.len() + 1 >= limits::NESTING || items.len() > *left {
            return Value::Undefined;
        }
        *left -= items.len();
        open.push(value.clone());
        let keys = (0..items.items().len())
            .map(Key::Position)
            .chain(items.named().map(|(name, _)| Key::Name(name.clone())));
        let mut copy = Array::default();
        let copied = keys
            .zip(items.values())
            .try_for_each(|(key, item)| copy.set(key, self.expand_inside(item, open, left)));
        open.pop();
        copied.ok().map(|()| copy).into()
    }
}

impl State {
    /// Equal for states whose lists and maps have the same contents and are shared alike.
    pub(in crate::runtime) fn hash_heap(&self, hasher: &mut impl Hasher) {
        if self.heap.is_empty() {
            return;
        }
        let (found, _) = self.heap.trace(self.roots(), |index| index.hash(hasher));
        let objects = found.iter().filter_map(|id| self.heap.objects.get(id));
        objects.for_each(|object| (&object.shape, &object.items).hash(hasher));
    }
}

impl Machine<'_> {
    /// Call it only while every value in use is in the state.
    pub(in crate::runtime) fn collect_garbage(&mut self) {
        let heap = &self.state.heap;
        let threshold = heap.collected_bytes.saturating_mul(2).max(SMALL);
        if heap.bytes <= threshold.max(heap.looked_at.saturating_mul(8)) {
            return;
        }
        let (kept, looked_at) = heap.trace(self.state.roots(), drop);
        let objects: Table<_, _> =
            kept.into_iter().filter_map(|id| Some((id, heap.objects.get(&id)?.clone()))).collect();
        let bytes = objects.iter().map(|(_, object)| OVERHEAD + object.items.weight()).sum();
        self.state.heap =
            Heap { objects, next: heap.next, bytes, collected_bytes: bytes, looked_at };
        self.state.budget.charge(self.state.variables.len() as u64);
    }

    /// Garbage may make up half of the heap, which is why the bound is twice the limit.
    fn grow(&mut self, bytes: usize) -> Result<(), TooLarge> {
        self.state.budget.charge_bytes(bytes);
        self.state.budget.note_made(bytes);
        let heap = &mut self.state.heap;
        heap.bytes = heap.bytes.saturating_add(bytes);
        let is_full = heap.collected_bytes > limits::VARIABLE_BYTES;
        if is_full && bytes > 0 { Err(TooLarge::Variables) } else { Ok(()) }
    }

    pub(in crate::runtime) fn allocate(&mut self, shape: Shape, items: Array) -> Outcome {
        self.grow(OVERHEAD + items.weight())?;
        let heap = &mut self.state.heap;
        heap.next = heap.next.wrapping_add(1);
        heap.objects.insert(heap.next, Object { shape, items: items.into() });
        Ok(Value::Ref(heap.next))
    }

    pub(super) fn new_list(&mut self, items: impl IntoIterator<Item = Value>) -> Outcome {
        self.allocate(Shape::List, Array::from_items(items)?)
    }

    /// Changes a list or map in place, adding at most `added` to it.
    pub(super) fn alter<T: Default>(
        &mut self,
        whole: &Value,
        added: Option<&Value>,
        change: impl FnOnce(&mut Array) -> Result<T, TooLarge>,
    ) -> Result<T, RuntimeError> {
        self.grow(added.map_or(0, Value::weight))?;
        let Value::Ref(id) = whole else { return Ok(T::default()) };
        let Some(object) = self.state.heap.objects.get_mut(id) else { return Ok(T::default()) };
        let before = object.items.weight();
        if matches!(&object.items, Value::Array(items) if std::sync::Arc::strong_count(items) > 1) {
            self.state.budget.note_made(before);
        }
        let result = change(object.items.make_array())?;
        let grown = object.items.weight().saturating_sub(before + added.map_or(0, Value::weight));
        self.grow(grown)?;
        Ok(result)
    }

    /// Sets what `keys` lead to in an object, without copying what is around it.
    pub(in crate::runtime) fn change_object(
        &mut self,
        object: &Value,
        keys: &[Key],
        value: Value,
    ) -> Result<(), RuntimeError> {
        let Value::Ref(id) = object else { return Ok(()) };
        let Some(Object { items, .. }) = self.state.heap.objects.get_mut(id) else { return Ok(()) };
        let before = items.weight();
        items.set_at(keys, value)?;
        let grown = items.weight().saturating_sub(before);
        Ok(self.grow(grown)?)
    }

    /// A copy of `value` with references in place of arrays.
    pub(in crate::runtime) fn intern(&mut self, value: Value) -> Outcome {
        let Some(array) = value.as_array() else { return Ok(value) };
        let items =
            array.values().map(|item| self.intern(item.clone())).collect::<Result<Vec<_>, _>>()?;
        if !array.items().is_empty() || items.is_empty() {
            return self.new_list(items);
        }
        let names = array.named().map(|(name, _)| name.clone());
        self.allocate(Shape::Map, Array::from_named(names.zip(items))?)
    }
}
