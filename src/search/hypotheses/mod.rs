//! The methods `elimination`, `rewriting` and `model`, which are for claims with hypotheses. The first two look for
//! a proof that uses the hypotheses, and the last for programs that satisfy them and refute the claim.

mod cases;
mod commuting;
mod direct;
mod elimination;
mod induction;
mod models;
mod notebook;
mod solving;
mod words;

pub use direct::by_direct_rewriting;
pub use induction::rewritten;
pub use models::general_model;

use super::attempt::{Failure, Settled};
use super::method::{Finding, LARGE, Method, Needs, limited, row};
use super::problem::Problem;
use crate::base::budget::within;

/// The search for a model alone, for a claim whose written proof is wrong or in doubt.
pub const MODEL: &[Method] = &[row("model", &[Needs::Hypotheses], |_| LARGE, refute)];

/// Replaces each atom by the most general program that the hypotheses allow.
pub fn eliminate(problem: &mut Problem, share: u64) -> Finding {
    found(share, || elimination::by_elimination(problem))
}

/// Uses the hypotheses as rules on words: for a few steps in either direction, if normal forms do not do it.
pub fn rewrite(problem: &mut Problem, share: u64) -> Finding {
    let directly = || within(share / 8, || by_direct_rewriting(problem))?;
    found(share, || induction::by_rewriting(problem).or_else(directly))
}

/// Refutes the goal in a model.
pub fn refute(problem: &mut Problem, share: u64) -> Finding {
    found(share, || {
        let counterexample = models::find_model(problem)?;
        Some(Settled::Refuted(counterexample.into()))
    })
}

fn found(share: u64, search: impl FnOnce() -> Option<Settled>) -> Finding {
    limited(share, || search().ok_or(Failure::FoundNothing))
}
