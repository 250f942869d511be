//! Lists and maps, which a script's values refer to by number.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::program::{Array, Key, Name, TooLarge, Value};
use crate::runtime::fault::Complaint;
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

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Heap {
    objects: Table<u64, Object>,
    next: u64,
    /// An upper bound on its size, and its size when it was last collected.
    bytes: usize,
    collected_bytes: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Object {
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
}

impl Heap {
    pub fn is_empty(&self) -> bool {
        self.next == 0
    }

    pub(super) fn get(&self, value: &Value) -> Option<(&Shape, &Array)> {
        let Value::Ref(id) = value else { return None };
        let Object { shape, items } = self.objects.get(id)?;
        Some((shape, items.as_array()?))
    }

    pub(super) fn reshape(&mut self, value: &Value, shape: Shape) {
        if let Value::Ref(id) = value
            && let Some(object) = self.objects.get_mut(id)
        {
            object.shape = shape;
        }
    }

    /// The objects that `roots` lead to, in an order that does not depend on their numbers.
    fn reachable<'a>(&'a self, mut waiting: Vec<&'a Value>) -> IndexSet<u64, FxBuildHasher> {
        let mut found = IndexSet::default();
        while let Some(value) = waiting.pop() {
            match value {
                Value::Ref(id) if found.insert(*id) => {
                    waiting.extend(self.objects.get(id).map(|it| &it.items))
                }
                Value::Array(array) => {
                    waiting.extend(array.values().filter(|it| matches!(it, Value::Ref(_))))
                }
                _ => {}
            }
        }
        found
    }

    /// A copy of `value` with arrays in place of references. A cycle ends in `undefined`.
    pub fn expand(&self, value: &Value) -> Value {
        self.expand_inside(value, &mut Vec::new(), &mut { EXPANDED_ITEMS })
    }

    fn expand_inside(&self, value: &Value, open: &mut Vec<Value>, left: &mut usize) -> Value {
        let Some((_, items)) = self.get(value) else { return value.clone() };
        if open.contains(value) || open.len() + 1 >= limits::NESTING || items.len() > *left {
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
    fn roots(&self) -> Vec<&Value> {
        let mut roots = Vec::from_iter(
            self.variables.sorted().into_iter().map(|(_, value)| value).chain(&self.stack),
        );
        let mut frames = Vec::from_iter(self.frames());
        while let Some(frame) = frames.pop() {
            roots.extend(
                frame
                    .locals
                    .iter()
                    .map(|(_, value)| value)
                    .chain(frame.loops.iter().map(|it| &it.items)),
            );
            for thread in &frame.threads.held {
                roots.extend(&thread.stack);
                frames.extend(&thread.frames);
            }
        }
        roots
    }

    /// Equal for states whose lists and maps have the same contents and are shared alike.
    pub(in crate::runtime) fn hash_heap(&self, hasher: &mut impl Hasher) {
        if self.heap.is_empty() {
            return;
        }
        let roots = self.roots();
        let found = self.heap.reachable(roots.clone());
        let objects = || found.iter().filter_map(|id| self.heap.objects.get(id));
        objects().for_each(|object| (&object.shape, &object.items).hash(hasher));
        let inner = objects().filter_map(|object| object.items.as_array()).flat_map(Array::values);
        for value in roots.into_iter().chain(inner) {
            if let Value::Ref(id) = value {
                found.get_index_of(id).hash(hasher);
            }
        }
    }
}

impl Machine<'_> {
    /// Call it only while every value in use is in the state.
    pub(super) fn collect_garbage(&mut self) {
        let heap = &self.state.heap;
        if heap.bytes <= heap.collected_bytes.saturating_mul(2).max(SMALL) {
            return;
        }
        let kept = heap.reachable(self.state.roots()).into_iter();
        let objects: Table<_, _> =
            kept.filter_map(|id| Some((id, heap.objects.get(&id)?.clone()))).collect();
        let bytes = objects.iter().map(|(_, object)| OVERHEAD + object.items.weight()).sum();
        self.state.heap = Heap { objects, next: heap.next, bytes, collected_bytes: bytes };
        self.state.effort.charge(self.state.variables.len() as u64);
    }

    /// Garbage may make up half of the heap, which is why the bound is twice the limit.
    fn grow(&mut self, bytes: usize) -> Result<(), TooLarge> {
        self.state.effort.charge_bytes(bytes);
        let heap = &mut self.state.heap;
        heap.bytes = heap.bytes.saturating_add(bytes);
        if heap.collected_bytes > limits::VARIABLE_BYTES && bytes > 0 {
            Err(TooLarge::Variables)
        } else {
            Ok(())
        }
    }

    pub(super) fn allocate(&mut self, shape: Shape, items: Array) -> Outcome {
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
    ) -> Result<T, Complaint> {
        self.grow(added.map_or(0, Value::weight))?;
        let Value::Ref(id) = whole else { return Ok(T::default()) };
        let Some(object) = self.state.heap.objects.get_mut(id) else { return Ok(T::default()) };
        let before = object.items.weight();
        let result = change(object.items.make_array())?;
        let grown = object.items.weight().saturating_sub(before + added.map_or(0, Value::weight));
        self.grow(grown)?;
        Ok(result)
    }

    /// A copy of `value` with references in place of arrays.
    pub(in crate::runtime) fn intern(&mut self, value: Value) -> Outcome {
        let Some(array) = value.as_array() else { return Ok(value) };
        let items =
            array.values().map(|item| self.intern(item.clone())).collect::<Result<Vec<_>, _>>()?;
        if !array.items().is_empty() || items.is_empty() {
            return self.new_list(items);
        }
        self.allocate(
            Shape::Map,
            Array::from_named(array.named().map(|(name, _)| name.clone()).zip(items))?,
        )
    }
}
