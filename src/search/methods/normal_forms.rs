//! The method `algebra`.

use super::method::Finding;
use crate::search::algebra;
use crate::search::attempt::Settled;
use crate::search::problem::Problem;
use crate::search::proof::Proof;
use crate::search::script::Reason;

/// Proves a goal whose sides have one normal form.
pub fn equate(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    if goal.left == goal.right {
        return Ok(Settled::Proved(Proof::start(&goal.left), Reason::Def));
    }
    let proof = algebra::decide(goal, share)?;
    Ok(Settled::Proved(proof, Reason::Algebra))
}
