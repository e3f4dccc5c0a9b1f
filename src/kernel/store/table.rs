//! A hash-consing table and a list, whose frozen parts are shared between their clones.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Table<K, V> {
    frozen: Arc<Layer<K, V>>,
    own: Layer<K, V>,
    frozen_len: usize,
}

#[derive(Clone)]
struct Layer<K, V> {
    entries: Vec<(K, V)>,
    /// Hashes and positions. With the hash at hand, growing the index reads no entry.
    index: HashTable<(u32, u32)>,
}

impl<K: Hash + Eq + Clone, V: Clone> Table<K, V> {
    pub(super) fn new() -> Self {
        Self { frozen: Arc::new(Layer::new()), own: Layer::new(), frozen_len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.frozen_len + self.own.entries.len()
    }

    #[inline]
    pub(super) fn get(&self, id: u32) -> &(K, V) {
        match (id as usize).checked_sub(self.frozen_len) {
            Some(position) => &self.own.entries[position],
            None => &self.frozen.entries[id as usize],
        }
    }

    #[inline]
    pub(super) fn is_frozen(&self, id: u32) -> bool {
        (id as usize) < self.frozen_len
    }

    /// Frozen entries cannot change.
    pub(super) fn get_mut(&mut self, id: u32) -> Option<&mut V> {
        (id as usize).checked_sub(self.frozen_len).map(|position| &mut self.own.entries[position].1)
    }

    #[inline]
    pub(super) fn find(&self, key: &K) -> Option<u32> {
        self.find_by(short_hash(key), |other| other == key)
    }

    /// Finds a key without building it. `hash` must be the key's [`short_hash`].
    #[inline(always)]
    pub(super) fn find_by(&self, hash: u32, is_key: impl Fn(&K) -> bool + Copy) -> Option<u32> {
        match self.own.find(hash, is_key) {
            Some(position) => Some(position + self.frozen_len as u32),
            None => self.frozen.find(hash, is_key),
        }
    }

    /// Adds a key that `find` did not find.
    #[inline]
    pub(super) fn insert(&mut self, key: K, value: V) -> u32 {
        self.own.push(key, value);
        self.len() as u32 - 1
    }

    /// Adds an entry that `find` will not find, for a caller that has its own way to it.
    #[inline]
    pub(super) fn append(&mut self, key: K, value: V) -> u32 {
        self.own.entries.push((key, value));
        self.len() as u32 - 1
    }

    pub(super) fn reserve(&mut self, count: usize) {
        self.own.entries.reserve(count);
    }

    pub(super) fn freeze(&mut self) {
        let frozen = Arc::make_mut(&mut self.frozen);
        for (key, value) in std::mem::replace(&mut self.own, Layer::new()).entries {
            frozen.push(key, value);
        }
        self.frozen_len = frozen.entries.len();
    }
}

impl<K: Hash + Eq, V> Layer<K, V> {
    fn new() -> Self {
        Self { entries: Vec::new(), index: HashTable::new() }
    }

    #[inline(always)]
    fn find(&self, hash: u32, is_key: impl Fn(&K) -> bool) -> Option<u32> {
        let is_entry = |&(other, at): &(u32, u32)| other == hash && is_key(&self.entries[at as usize].0);
        self.index.find(spread(hash), is_entry).map(|&(_, at)| at)
    }

    #[inline]
    fn push(&mut self, key: K, value: V) {
        let hash = short_hash(&key);
        self.index.insert_unique(spread(hash), (hash, self.entries.len() as u32), |&(hash, _)| spread(hash));
        self.entries.push((key, value));
    }
}

#[inline]
pub(super) fn short_hash(key: &impl Hash) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// `HashTable` reads both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A list that only grows, whose frozen part is shared between its clones.
#[derive(Clone)]
pub(super) struct Arena<T> {
    frozen: Arc<Vec<T>>,
    own: Vec<T>,
    frozen_len: usize,
}

impl<T: Copy> Arena<T> {
    pub(super) fn new() -> Self {
        Self { frozen: Arc::default(), own: Vec::new(), frozen_len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.frozen_len + self.own.len()
    }

    #[inline]
    pub(super) fn get(&self, id: u32) -> T {
        (id as usize)
            .checked_sub(self.frozen_len)
            .map_or_else(|| self.frozen[id as usize], |position| self.own[position])
    }

    pub(super) fn reserve(&mut self, count: usize) {
        self.own.reserve(count);
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) -> u32 {
        self.own.push(item);
        u32::try_from(self.len() - 1).expect("memory runs out long before an arena has this many items")
    }

    pub(super) fn freeze(&mut self) {
        Arc::make_mut(&mut self.frozen).append(&mut self.own);
        (self.frozen_len, self.own) = (self.frozen.len(), Vec::new());
    }
}
