//! The methods `elimination`, `rewriting` and `model`, which are for claims with hypotheses.

use super::method::{Finding, limited};
use crate::base::budget::within;
use crate::search::attempt::{Failure, Settled};
use crate::search::hypotheses::{self, Plain};
use crate::search::problem::Problem;

/// Replaces each atom by the most general program that the hypotheses allow.
pub fn eliminate(problem: &Problem, share: u64, plain: Plain) -> Finding {
    found(share, || hypotheses::by_elimination(problem, plain))
}

/// Uses the hypotheses as rules on words: for a few steps in either direction, if normal forms do not do it.
pub fn rewrite(problem: &Problem, share: u64, plain: Plain) -> Finding {
    let directly = || {
        within(share / 8, || {
            hypotheses::by_direct_rewriting(problem, plain)
        })?
    };
    found(share, || {
        hypotheses::by_rewriting(problem, plain).or_else(directly)
    })
}

/// Refutes the goal in a model.
pub fn refute(problem: &Problem, share: u64, plain: Plain) -> Finding {
    found(share, || {
        let counterexample = hypotheses::find_model(problem, plain)?;
        Some(Settled::Refuted(counterexample.into()))
    })
}

fn found(share: u64, search: impl FnOnce() -> Option<Settled>) -> Finding {
    limited(share, || search().ok_or(Failure::FoundNothing))
}
