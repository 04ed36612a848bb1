//! The method `counterexample`.

use super::method::Finding;
use crate::search::attempt::{Failure, Settled, Truth};
use crate::search::problem::Problem;
use crate::search::refute::{Effort, refute};

/// On a few random samples.
pub fn quickly(problem: &mut Problem, share: u64) -> Finding {
    search(problem, Effort::Quick(share))
}

/// To the depth bound, and down rare paths.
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
