//! The methods `common system` and `invariant`, which reason about all the states of both sides.

use super::method::{Finding, limited};
use crate::base::budget::{Stop, stop, within};
use crate::search::attempt::{Failure, Settled, Truth};
use crate::search::evidence::Evidence;
use crate::search::problem::Problem;
use crate::search::proof::Proof;
use crate::search::script::Reason;
use crate::search::{common, invariant, rewrite};
use crate::term::Equation;

/// Checking a certificate takes every axiom step, so it costs this many times more than finding it.
const CHECKING: u64 = 4;

/// Shows that both sides solve one system.
pub fn common(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    let find = || common::find(goal, problem.evidence()).ok_or(Failure::FoundNothing);
    let certificate = limited(share, find)?;
    let checked = limited(CHECKING * share, || Ok(common::check(goal, &certificate)))?;
    let proof = checked.unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())));
    Ok(Settled::Proved(proof, Reason::Common(certificate)))
}

/// Finds an invariant, or else learns that the goal is false.
pub fn invariant(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    let found = limited(share, || {
        let in_part = within(share / 3, || in_the_part_that_differs(goal)).flatten();
        Ok(in_part.or_else(|| invariant::prove(goal, problem.evidence())))
    })?;
    match found {
        Some((proof, reason)) if !problem.strategy.axioms_only => {
            return Ok(Settled::Proved(proof, reason));
        }
        Some(_) => problem.truth = Truth::True,
        None => problem.truth = Truth::False,
    }
    Err(Failure::FoundNothing)
}

fn in_the_part_that_differs(goal: &Equation) -> Option<(Proof, Reason)> {
    let mut reason = Reason::Def;
    let proof = rewrite::innermost(goal, &mut |part| {
        if part == goal {
            return None;
        }
        let (proof, found) = invariant::prove(part, &mut Evidence::new(part))?;
        reason = found;
        Some(proof)
    })?;
    Some((proof, reason))
}
