//! The method `invariant`, which looks for equations between the states of both sides that every step preserves.

pub mod equations;
mod relations;

pub use relations::{after_each_action, difference, marginal};

use super::attempt::{Failure, Settled, Truth};
use super::evidence::Evidence;
use super::method::{Finding, limited};
use super::problem::Problem;
use crate::base::budget::within;
use crate::proof::script::Reason;
use crate::proof::{Proof, rewrite};
use crate::term::Equation;

/// Proves the goal by an invariant, or else notes in `problem` that it is false.
pub fn prove(problem: &mut Problem, share: u64) -> Finding {
    let goal = problem.goal;
    let found = limited(share, || {
        let in_part = within(share / 3, || in_the_part_that_differs(goal)).flatten();
        Ok(in_part.or_else(|| relations::prove(goal, problem.evidence())))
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

/// An invariant for the smallest part in which the sides of `goal` differ, if that is not the whole.
fn in_the_part_that_differs(goal: &Equation) -> Option<(Proof, Reason)> {
    let mut reason = Reason::Def;
    let proof = rewrite::innermost(goal, &mut |part| {
        if part == goal {
            return None;
        }
        let (proof, found) = relations::prove(part, &mut Evidence::new(part))?;
        reason = found;
        Some(proof)
    })?;
    Some((proof, reason))
}
