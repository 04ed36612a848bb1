//! Finding proofs and counterexamples. None of this is trusted: every proof goes through the kernel.

pub mod algebra;
mod auto;
pub mod common;
pub mod egraph;
mod equations;
mod evidence;
pub mod facts;
pub mod invariant;
mod matching;
mod proof;
pub mod refute;
pub mod rewrite;
pub mod script;

pub use auto::{Answer, Strategy, auto};
pub use proof::{Proof, traced};
