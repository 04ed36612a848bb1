//! Finding proofs and counterexamples. None of this is trusted: every proof goes through the kernel.

pub mod algebra;
mod auto;
pub mod common;
pub mod egraph;
mod equations;
mod evidence;
mod exits;
pub mod facts;
pub mod invariant;
mod matching;
pub mod minimal;
mod proof;
pub mod refute;
pub mod rewrite;
pub mod script;
mod shorten;

pub use auto::{Answer, LARGE, Strategy, auto};
pub use evidence::has_leading_expr;
pub use proof::{Proof, traced};

use crate::term::{Equation, subterms};

/// Why a method did not prove a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    /// It ran to its end, and the sides were still apart.
    Different,
    TooLarge,
}

/// The size of `goal` that budgets grow with: as written out, unless abbreviations have made that astronomical.
fn bulk(goal: &Equation) -> u64 {
    let written = u64::from(goal.left.size()) + u64::from(goal.right.size());
    if written < 200_000 {
        written
    } else {
        written.min(100 * subterms(goal.sides()).len() as u64)
    }
}
