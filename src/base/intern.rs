//! Hash-consing: equal values share one allocation, so equality is a comparison of pointers.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

const SHARDS: usize = 32;

struct Entry<T: Default + 'static> {
    /// A hash of the structure, never of an address, so that it is the same in every run.
    hash: u64,
    value: T,
}

impl<T: Default + 'static> Drop for Entry<T> {
    fn drop(&mut self) {
        super::drop_deep(std::mem::take(&mut self.value));
    }
}

/// A value of which there is only one copy.
pub struct Shared<T: Default + 'static>(Arc<Entry<T>>);

type Shard<T> = Mutex<HashTable<(u64, Weak<Entry<T>>)>>;

/// The table of all live values of one type. It keeps none of them alive.
pub struct Interner<T: Default + 'static>([Shard<T>; SHARDS]);

impl<T: Default + 'static + Hash + Eq> Interner<T> {
    /// An empty table.
    pub const fn new() -> Self {
        Self([const { Mutex::new(HashTable::new()) }; SHARDS])
    }

    /// The one copy of `value`.
    pub fn intern(&self, value: T) -> Shared<T> {
        let hash = FxBuildHasher.hash_one(&value);
        let mut table = self.0[(hash >> 32) as usize % SHARDS]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let mut vacant = None;
        for (_, slot) in table.iter_hash_mut(hash).filter(|slot| slot.0 == hash) {
            match slot.upgrade() {
                Some(entry) if entry.value == value => return Shared(entry),
                Some(_) => {}
                None => vacant = Some(slot),
            }
        }
        let entry = Arc::new(Entry { hash, value });
        // A value that is made and dropped again and again must not leave a slot behind each time.
        if let Some(slot) = vacant {
            *slot = Arc::downgrade(&entry);
            return Shared(entry);
        }
        if table.len() == table.capacity() {
            table.retain(|slot| slot.1.strong_count() > 0);
            let room = table.len().max(100);
            table.reserve(room, |slot| slot.0);
        }
        table.insert_unique(hash, (hash, Arc::downgrade(&entry)), |slot| slot.0);
        Shared(entry)
    }
}

impl<T: Default + 'static> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.value
    }
}

impl<T: Default + 'static> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Default + 'static> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Default + 'static> Eq for Shared<T> {}

impl<T: Default + 'static> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// Shows only the hash: written out in full, a shared value can be exponentially long.
impl<T: Default + 'static> std::fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{:x}", self.0.hash)
    }
}
