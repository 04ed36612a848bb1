//! The method `common system`, which proves from the axioms that both sides solve one guarded system.
//!
//! It looks for a certificate, which [`common_system::check`] then turns into a kernel proof.

mod find;

use super::attempt::{Failure, Settled};
use super::method::{Finding, LARGE, MEDIUM, limited};
use super::problem::Problem;
use crate::base::budget::{Stop, stop};
use crate::proof::script::Reason;
use crate::proof::{bulk, common_system};

/// Checking a certificate takes every axiom step, so it costs this many times more than finding it.
const CHECKING: u64 = 4;

/// Proves the goal by finding a system that both sides solve.
pub fn prove(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    let find = || find::find(goal, problem.evidence()).ok_or(Failure::FoundNothing);
    let certificate = limited(share, find)?;
    let checked = limited(CHECKING * share, || {
        Ok(common_system::check(goal, &certificate))
    })?;
    let proof = checked.unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())));
    Ok(Settled::Proved(proof, Reason::Common(certificate)))
}

/// The share of this method, which grows with the number of states that the goal may have.
pub fn share(problem: &Problem) -> u64 {
    MEDIUM + (2_000 * bulk(problem.goal)).min(LARGE)
}
