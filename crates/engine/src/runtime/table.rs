use std::borrow::Borrow;
use std::fmt::{Debug, Formatter};
use std::hash::Hash;

use rpds::HashTrieMapSync;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Narrow nodes make the copy after each choice cheap.
const NODE_WIDTH: u8 = 16;

/// A map whose copies share their structure, and which allocates nothing while empty.
#[derive(Clone)]
pub struct Table<K: Eq + Hash, V>(Option<HashTrieMapSync<K, V, FxBuildHasher>>);

impl<K: Eq + Hash + Debug, V: Debug> Debug for Table<K, V> {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        f.debug_map().entries(self.0.iter().flatten()).finish()
    }
}

impl<K: Eq + Hash, V> Default for Table<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: Eq + Hash + Clone, V: Clone> Table<K, V> {
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.0.as_ref()?.get(key)
    }

    pub fn get_mut<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.0.as_mut()?.get_mut(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let empty =
            || HashTrieMapSync::new_with_hasher_and_degree_and_ptr_kind(FxBuildHasher, NODE_WIDTH);
        self.0.get_or_insert_with(empty).insert_mut(key, value);
    }

    pub fn remove(&mut self, key: &K) {
        if let Some(map) = &mut self.0 {
            map.remove_mut(key);
        }
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, HashTrieMapSync::size)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// In no useful order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().flatten()
    }

    pub fn sorted(&self) -> Vec<(&K, &V)>
    where
        K: Ord,
    {
        let mut entries: Vec<_> = self.iter().collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries
    }
}

impl<K: Eq + Hash + Clone> Table<K, u32> {
    /// For a table that grows with the reading, where sorting would be most of a save's time.
    pub fn serialize_unsorted<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>
    where
        K: Serialize,
    {
        serializer.collect_map(self.iter())
    }

    pub fn count(&self, key: &K) -> u32 {
        self.get(key).copied().unwrap_or(0)
    }

    /// Adds one, and gives the count before.
    pub fn tally(&mut self, key: K) -> u32 {
        let before = self.count(&key);
        self.insert(key, before.saturating_add(1));
        before
    }
}

impl<K: Eq + Hash + Clone, V: Clone> FromIterator<(K, V)> for Table<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut table = Self::default();
        entries.into_iter().for_each(|(key, value)| table.insert(key, value));
        table
    }
}

impl<K: Ord + Hash + Clone + Serialize, V: Clone + Serialize> Serialize for Table<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.sorted())
    }
}

impl<'de, K, V> Deserialize<'de> for Table<K, V>
where
    K: Ord + Hash + Clone + Deserialize<'de>,
    V: Clone + Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(std::collections::BTreeMap::deserialize(deserializer)?.into_iter().collect())
    }
}
