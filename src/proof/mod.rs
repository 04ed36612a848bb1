//! The language of proofs, and the replay of each step that involves no guess.
//!
//! A proof as people write it is a [`script::Reason`]. A [`Proof`] is what the kernel makes of it: a theorem, which
//! can remember its steps so that it can be written out again as a chain. This folder turns one step into kernel
//! calls: a rewrite by a rule, perhaps `modulo` bookkeeping; `algebra`; or a `common_system`. None of it is trusted,
//! but what it accepts is part of the file format, so it may grow and never shrink.

mod abstraction;
pub mod algebra;
mod chain;
pub mod common_system;
mod durations;
mod facts;
mod frame;
mod matching;
pub mod modulo;
pub mod rewrite;
pub mod script;
mod size;
mod trace;

pub use abstraction::Abstraction;
pub use durations::durations;
pub use facts::Facts;
pub use size::bulk;
pub use trace::{Proof, traced, untraced};
