//! Small numbers for things, so that tables about them can be plain vectors.

use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

/// Numbers distinct things from 0, in the order in which they are first seen: `b, a, b` get `0, 1, 0`. The numbers
/// depend on that order alone, and never on a hash or an address.
pub struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    /// The number of `item`, which is the next free one if the item is new.
    pub fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }

    /// The items that have been seen, in the order of their numbers.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Index<u32> for Numbering<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.items[number as usize]
    }
}
