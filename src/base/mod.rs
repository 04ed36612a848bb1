//! What every layer uses: names, hash-consing, the work budget, and two small tools for graphs.

pub mod budget;
pub mod clock;
mod components;
mod deep_stack;
mod intern;
mod name;
mod numbering;
mod stack;

pub use components::Components;
pub use deep_stack::drop_deep;
pub use intern::{Interned, Interner, Shared};
pub use name::Name;
pub use numbering::Numbering;
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use stack::Stack;

/// Mixes two numbers into one that looks random (the SplitMix64 finaliser).
pub fn scramble(seed: u64, value: u64) -> u64 {
    let mut x = (seed.rotate_left(23) ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
