//! A map from terms, for searches that visit them in about the order in which they were made.

use crate::kernel::Term;
use rustc_hash::FxHashMap;

const PAGE: usize = 32;

/// Neighbouring terms share a page, so that a long search seldom misses the cache.
pub(super) struct TermMap<V> {
    pages: FxHashMap<usize, Box<[Option<V>; PAGE]>>,
}

impl<V: Copy> TermMap<V> {
    pub(super) fn new() -> Self {
        Self { pages: FxHashMap::default() }
    }

    #[inline]
    pub(super) fn get(&self, term: Term) -> Option<V> {
        self.pages.get(&(term.position() / PAGE))?[term.position() % PAGE]
    }

    #[inline]
    pub(super) fn insert(&mut self, term: Term, value: V) {
        let page = self.pages.entry(term.position() / PAGE).or_insert_with(|| Box::new([None; PAGE]));
        page[term.position() % PAGE] = Some(value);
    }
}
