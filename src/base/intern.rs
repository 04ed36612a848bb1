//! Hash-consing: equal values share one allocation, so equality is a comparison of pointers.
//!
//! A value leaves its table as it is dropped. A proof makes and drops millions of terms, and this way the table
//! stays small, and the next term reuses memory that is still in the cache.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A table is split into this many parts, each with its own lock, so that threads seldom wait for each other.
const SHARDS: usize = 32;

/// A type whose values are shared.
pub trait Interned: Default + Eq + Hash + 'static {
    /// The one table that holds all live values of this type.
    fn table() -> &'static Interner<Self>;
}

struct Entry<T: Interned> {
    /// A hash of the structure, never of an address, so that it is the same in every run.
    hash: u64,
    value: T,
}

impl<T: Interned> Drop for Entry<T> {
    fn drop(&mut self) {
        T::table().forget(self.hash);
        super::drop_deep(std::mem::take(&mut self.value));
    }
}

/// A reference to the one copy of a value.
///
/// Two calls of `Shared::new` on equal values give the same allocation, as long as the first result is alive. So `==`
/// compares two pointers and hashing reads one stored word, however large the value. Values with the same hash are
/// compared in full, so a collision never makes two of them equal.
pub struct Shared<T: Interned>(Arc<Entry<T>>);

type Shard<T> = HashTable<(u64, Weak<Entry<T>>)>;

/// The table of all live values of one type. It keeps none of them alive.
pub struct Interner<T: Interned>([Mutex<Shard<T>>; SHARDS]);

impl<T: Interned> Interner<T> {
    /// An empty table.
    pub const fn new() -> Self {
        Self([const { Mutex::new(HashTable::new()) }; SHARDS])
    }

    /// Locks the shard for `hash`. Dropping a value locks a shard too, so none may be dropped while this lock is held.
    fn shard(&self, hash: u64) -> MutexGuard<'_, Shard<T>> {
        let shard = &self.0[(hash >> 32) as usize % SHARDS];
        shard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Removes one slot whose value has been dropped, and never that of a live one.
    fn forget(&self, hash: u64) {
        let is_dead = |slot: &(u64, Weak<_>)| slot.0 == hash && slot.1.strong_count() == 0;
        if let Ok(slot) = self.shard(hash).find_entry(hash, is_dead) {
            slot.remove();
        }
    }
}

impl<T: Interned> Shared<T> {
    /// The one copy of `value`.
    pub fn new(value: T) -> Self {
        let hash = FxBuildHasher.hash_one(&value);
        // The entries in `others` may become last references, so they and `value` are dropped after the lock.
        let mut others = Vec::new();
        let mut table = T::table().shard(hash);
        for (_, slot) in table.iter_hash(hash).filter(|slot| slot.0 == hash) {
            match slot.upgrade() {
                Some(entry) if entry.value == value => return Self(entry),
                Some(other) => others.push(other),
                None => {}
            }
        }
        let entry = Arc::new(Entry { hash, value });
        table.insert_unique(hash, (hash, Arc::downgrade(&entry)), |slot| slot.0);
        Self(entry)
    }
}

impl<T: Interned> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.value
    }
}

impl<T: Interned> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Interned> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Interned> Eq for Shared<T> {}

impl<T: Interned> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// Shows only the hash: written out in full, a shared value can be exponentially long.
impl<T: Interned> std::fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{:x}", self.0.hash)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A type whose values all have the same hash.
    #[derive(Default, PartialEq, Eq)]
    struct Colliding(u32);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }

    impl Interned for Colliding {
        fn table() -> &'static Interner<Self> {
            static TABLE: Interner<Colliding> = Interner::new();
            &TABLE
        }
    }

    #[test]
    fn dropping_a_value_frees_its_slot_and_no_other() {
        let kept = Shared::new(Colliding(0));
        let churn = || {
            for number in (1..5).cycle().take(20_000) {
                let passing = Shared::new(Colliding(number));
                assert_ne!(passing, kept);
                assert_eq!(passing, Shared::new(Colliding(number)));
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(churn);
            churn();
        });
        assert_eq!(Shared::new(Colliding(0)), kept);
        assert_eq!(Colliding::table().shard(kept.0.hash).len(), 1);
    }
}
