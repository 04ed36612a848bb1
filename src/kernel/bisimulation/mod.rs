//! Proof by a bisimulation, for large programs. It works on their `flow` graph, and makes no term for a state.
//!
//! Programs with neither coins nor forks are compared by `guarded`, which asks a `tableau` about the tests. For
//! the others, `congruence` checks a guess at which nodes are equal.

pub mod congruence;
mod flow;
pub mod guarded;
mod tableau;

pub use flow::{Flow, Id, Place};
