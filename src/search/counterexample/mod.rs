//! The method `counterexample`, which looks for a difference between the sides at the least depth.

mod refute;
pub mod stores;

use self::refute::{Effort, refute};
use super::attempt::{Failure, Settled, Truth};
use super::method::Finding;
use super::problem::{Problem, Strategy};
use crate::semantics::Counterexample;
use crate::term::{Equation, Features};

/// A counterexample to `goal` that a few milliseconds find. The goal may have variables.
pub fn refute_quickly(goal: &Equation, strategy: &Strategy) -> Option<Box<Counterexample>> {
    let Strategy { depth, taken, .. } = strategy;
    if goal.has(Features::STORE) {
        return stores::refute_quickly(goal, *depth, taken).map(Box::new);
    }
    let effort = Effort::Quick(Effort::quick_work(goal));
    refute(goal, *depth, effort, taken).ok().map(Box::new)
}

/// The share of the first, quick look.
pub fn share(problem: &Problem) -> u64 {
    Effort::quick_work(problem.goal)
}

/// Looks for a difference on a few random samples.
pub fn quickly(problem: &mut Problem, share: u64) -> Finding {
    search(problem, Effort::Quick(share))
}

/// Looks for a difference down to the depth bound, and along rare paths.
pub fn thoroughly(problem: &mut Problem, share: u64) -> Finding {
    problem.forget_evidence();
    search(problem, Effort::Thorough(share))
}

fn search(problem: &mut Problem, effort: Effort) -> Finding {
    let strategy = problem.strategy;
    match refute(problem.goal, strategy.depth, effort, &strategy.taken) {
        // A false equation may still follow from hypotheses.
        Ok(_) if problem.facts.has_hypotheses() => {
            problem.truth = Truth::False;
            Err(Failure::FoundNothing)
        }
        Ok(counterexample) => Ok(Settled::Refuted(counterexample.into())),
        Err(missed) => {
            problem.agrees_to = missed.depth;
            // A quick look is meant to run out.
            if missed.out_of_work && matches!(effort, Effort::Thorough(_)) {
                return Err(Failure::OutOfWork);
            }
            Err(Failure::FoundNothing)
        }
    }
}
