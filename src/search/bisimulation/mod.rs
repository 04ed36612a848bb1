//! The method `bisimulation`, which settles large programs on their flow graphs.
//!
//! With no coin and no fork, the kernel decides the equation by itself. Otherwise `classes` guesses which nodes are
//! equal, and the kernel checks the guess. `settle` chooses between the two, and looks for a counterexample.

mod classes;
mod settle;

pub use settle::prove;

use super::attempt::{Failure, Settled, Truth};
use super::method::{Finding, limited};
use super::problem::Problem;
use crate::base::budget::announce;
use crate::kernel::bisimulation::Flow;
use crate::proof::Proof;
use crate::proof::script::Reason;

/// Compares the flow graphs of the sides.
pub fn compare(problem: &mut Problem, share: u64) -> Finding {
    announce("looking for a bisimulation");
    let (goal, depth) = (problem.goal, problem.strategy.depth);
    let settled = limited(share, || {
        let flow = Flow::of(goal).ok_or(Failure::FoundNothing)?;
        Ok(settle::settle(&flow, depth))
    })?;
    match settled {
        Ok(theorem) if !problem.strategy.axioms_only => {
            let proof = Proof::step(theorem, || Reason::Bisimulation);
            return Ok(Settled::Proved(proof, Reason::Bisimulation));
        }
        Ok(_) => problem.truth = Truth::True,
        Err(Some(found)) if depth.is_some_and(|depth| depth < found.depth()) => {
            problem.truth = Truth::False
        }
        // A false equation may still follow from hypotheses.
        Err(Some(_)) if problem.facts.has_hypotheses() => problem.truth = Truth::False,
        Err(Some(found)) => return Ok(Settled::Refuted(found)),
        Err(None) => {}
    }
    Err(Failure::FoundNothing)
}
