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

/// What turns one table into another.
#[derive(Debug, Serialize, Deserialize)]
#[serde(default, bound(deserialize = "K: Deserialize<'de>, V: Deserialize<'de>"))]
pub struct TableChange<K, V> {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub set: Vec<(K, V)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<K>,
}

impl<K, V> Default for TableChange<K, V> {
    fn default() -> Self {
        Self { set: Vec::new(), removed: Vec::new() }
    }
}

impl<K, V> TableChange<K, V> {
    pub fn is_empty(&self) -> bool {
        self.set.is_empty() && self.removed.is_empty()
    }
}

impl<K: Ord + Hash + Clone, V: Clone> Table<K, V> {
    /// Compares entries by identity, so it is quick and small only if one table was made from the
    /// other.
    pub fn change_from(&self, base: &Self) -> TableChange<K, V> {
        let mut change = TableChange::default();
        if self.0.as_ref().zip(base.0.as_ref()).is_some_and(|(own, base)| own.ptr_eq(base)) {
            return change;
        }
        // Both come in the order of their hashes.
        let (mut news, mut olds) = (self.iter(), base.iter());
        let (mut new, mut old) = (news.next(), olds.next());
        loop {
            match (new, old) {
                (None, None) => break,
                (Some((_, a)), Some((_, b))) if std::ptr::eq(a, b) => {
                    new = news.next();
                    old = olds.next();
                }
                (_, Some((key, _))) if self.get(key).is_none() => {
                    change.removed.push(key.clone());
                    old = olds.next();
                }
                (Some((key, value)), _) => {
                    let before = base.get(key);
                    if !before.is_some_and(|before| std::ptr::eq(before, value)) {
                        change.set.push((key.clone(), value.clone()));
                    }
                    new = news.next();
                    if before.is_some() {
                        old = olds.next();
                    }
                }
                (None, Some(_)) => old = olds.next(),
            }
        }
        change.set.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        change
    }

    pub fn changed(&self, change: TableChange<K, V>) -> Self {
        let mut table = self.clone();
        change.removed.iter().for_each(|key| table.remove(key));
        change.set.into_iter().for_each(|(key, value)| table.insert(key, value));
        table
    }
}

impl<K: Eq + Hash + Clone> Table<K, u32> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_turns_one_table_into_the_other_and_holds_only_what_was_touched() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let base = Table::from_iter((0..rng.usize(..200)).map(|_| (rng.u8(..), rng.u32(..))));
            let (mut table, touched) = (base.clone(), rng.usize(..12));
            for _ in 0..touched {
                if rng.bool() { table.insert(rng.u8(..), 1) } else { table.remove(&rng.u8(..)) }
            }
            for (from, to) in [(&base, &table), (&table, &base)] {
                let change = to.change_from(from);
                assert!(change.set.len() + change.removed.len() <= touched);
                assert_eq!(from.changed(change).sorted(), to.sorted());
            }
        }
    }
}
