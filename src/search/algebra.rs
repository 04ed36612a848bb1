//! The method `algebra`, which compares the normal forms of the sides. [`crate::proof::algebra`] computes them.

use super::attempt::{Failure, Settled};
use super::method::{Finding, LARGE};
use super::problem::Problem;
use crate::proof::script::Reason;
use crate::proof::{Proof, algebra, bulk};
use crate::term::Features;

/// Proves a goal whose sides have one normal form.
pub fn equate(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    if goal.left == goal.right {
        return Ok(Settled::Proved(Proof::start(&goal.left), Reason::Def));
    }
    let proof = algebra::decide(goal, share).map_err(Failure::of)?;
    let proof = proof.ok_or(Failure::FoundNothing)?;
    Ok(Settled::Proved(proof, Reason::Algebra))
}

/// The share of the first try. With loops or tests, normal forms seldom settle a goal, so they get less for each node.
pub fn share(problem: &Problem) -> u64 {
    let goal = problem.goal;
    let is_finite = !goal.has(Features::LOOP) && !goal.has(Features::TEST);
    let per_node = if is_finite { 3_000 } else { 400 };
    (algebra::SMALL + per_node * bulk(goal)).min(3 * LARGE)
}
