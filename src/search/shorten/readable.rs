//! Looks for a chain of named steps, where a goal has been proved by a normal form or a certificate.
//!
//! `by algebra` or a common system convinces the kernel, but shows a reader little. So a small goal is tried again, by
//! one rewrite and then by saturation. A short chain of no worse a grade takes the place of the first proof:
//! `a;(b & g) = a;b & a;g` is then proved by `action_amp`.

use crate::base::budget::within;
use crate::kernel::Grade;
use crate::proof::algebra::SMALL;
use crate::proof::script::{Reason, Rule};
use crate::proof::{Facts, Proof};
use crate::search::attempt::Settled;
use crate::search::egraph::{self, Saturation};
use crate::search::hypotheses::by_direct_rewriting;
use crate::search::problem::Problem;
use crate::term::Equation;

/// A chain is looked for if the goal has at most this many nodes.
const LARGEST_GOAL: u32 = 70;
/// The most steps that still read better than a certificate.
const STEPS_FOR_CERTIFICATE: usize = 24;
/// The most steps that still read better than `algebra`.
const STEPS_FOR_ALGEBRA: usize = 6;

/// The work for a short proof from hypotheses.
const DIRECT: u64 = 15_000_000;

/// A proof of the goal that says more to a reader than `proof` by `reason` does, if one is cheap.
pub fn improve(problem: &Problem, proof: &Proof, reason: &Reason) -> Option<(Proof, Reason)> {
    let (goal, facts) = (problem.goal, problem.facts);
    let most_steps = match reason {
        Reason::Algebra => STEPS_FOR_ALGEBRA,
        Reason::Common(_) | Reason::Invariant(_) => STEPS_FOR_CERTIFICATE,
        Reason::Chain(_) if facts.has_hypotheses() => return directly(problem, reason),
        _ => return None,
    };
    // An imported lemma may itself be a search, so a proof that used it could not be recorded for good.
    let facts = &facts.without_imports();
    let needs_unique = !matches!(reason, Reason::Algebra);
    let (better, chain) = match in_one_step(goal, facts) {
        Some((better, rule)) => (better, Reason::Rule(rule)),
        None => by_saturation(goal, facts, needs_unique)?,
    };
    let is_as_good = better.theorem().grade() <= proof.theorem().grade();
    (is_as_good && chain.steps() <= most_steps).then_some((better, chain))
}

/// A proof by one rewrite, or by a few rewrites with the hypotheses, that is no longer than `reason`. The methods for
/// hypotheses aim to be complete, and so go a long way round an easy goal.
fn directly(problem: &Problem, reason: &Reason) -> Option<(Proof, Reason)> {
    let facts = &problem.facts.without_imports();
    if let Some((proof, rule)) = in_one_step(problem.goal, facts) {
        return Some((proof, Reason::Rule(rule)));
    }
    let Settled::Proved(proof, chain) = within(DIRECT, || by_direct_rewriting(problem))?? else {
        return None;
    };
    let is_better = chain.steps() <= reason.steps() && !facts.assumes_progress(proof.theorem());
    is_better.then_some((proof, chain))
}

fn in_one_step(goal: &Equation, facts: &Facts) -> Option<(Proof, Rule)> {
    within(SMALL, || facts.one_step(goal, Grade::Axioms))?
}

/// A chain for a small `goal` from saturation, which uses `unique` only if it `needs_unique` and rewriting alone fails.
fn by_saturation(goal: &Equation, facts: &Facts, needs_unique: bool) -> Option<(Proof, Reason)> {
    if goal.left.size().saturating_add(goal.right.size()) > LARGEST_GOAL {
        return None;
    }
    // Where rewriting alone will do, `unique` would only find a way round.
    let mut saturation = Saturation::everything(facts, Grade::Axioms);
    saturation.unique = false;
    let by_rewriting = egraph::prove(goal, &saturation, 2 * SMALL).ok();
    if by_rewriting.is_some() || !needs_unique {
        return by_rewriting;
    }
    saturation.unique = true;
    egraph::prove(goal, &saturation, 14 * SMALL).ok()
}
