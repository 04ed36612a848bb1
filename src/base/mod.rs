//! What every layer uses: names, hash-consing and the work budget.

pub mod budget;
mod deep_stack;
mod intern;
mod name;
mod stack;

pub use intern::{Interner, Shared};
pub use name::Name;
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use stack::Stack;

/// Mixes two numbers into one that looks random (the SplitMix64 finaliser).
pub fn scramble(seed: u64, value: u64) -> u64 {
    let mut x = (seed.rotate_left(23) ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Drops a value that may own a very deep tree, on a new stack segment if need be.
pub fn drop_deep<T>(value: T) {
    stacker::maybe_grow(32 << 10, 1 << 20, || drop(value));
}
