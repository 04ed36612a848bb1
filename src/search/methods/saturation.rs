//! The methods `one step` and `saturation`, which use the lemmas and the hypotheses.

use super::method::{Finding, limited};
use crate::search::attempt::{Failure, Settled};
use crate::search::egraph::{self, Saturation};
use crate::search::problem::Problem;
use crate::search::script::{Reason, Rule};
use crate::search::shorten;

/// One rewrite by any rule.
pub fn one_step(problem: &mut Problem, share: u64) -> Finding {
    let (proof, rule) = limited(share, || {
        let step = problem
            .facts
            .one_step(problem.goal, problem.strategy.worst());
        step.ok_or(Failure::FoundNothing)
    })?;
    Ok(Settled::Proved(proof, Reason::Rule(rule)))
}

/// Lemmas that happen to fit make detours, so the hypotheses get a turn by themselves.
pub fn without_lemmas(problem: &mut Problem, share: u64) -> Finding {
    let mut saturation = everything(problem);
    saturation
        .rules
        .retain(|rule| !matches!(rule, Rule::Lemma(..)));
    saturate(problem, &saturation, share)
}

/// With every rule, one rewrite at a time.
pub fn in_single_steps(problem: &mut Problem, share: u64) -> Finding {
    saturate(problem, &everything(problem), share)
}

/// With every rule, and with normal forms as single steps.
pub fn with_algebra(problem: &mut Problem, share: u64) -> Finding {
    let mut saturation = everything(problem);
    saturation.algebra = true;
    saturate(problem, &saturation, share)
}

/// `by r1, r2, …`: with these rules alone.
pub fn by_rules(problem: &Problem, rules: &[Rule], share: u64) -> Finding {
    let mut saturation = everything(problem);
    saturation.rules = rules.to_vec();
    saturation.unique = false;
    let (proof, chain) = egraph::prove(problem.goal, &saturation, share)?;
    Ok(Settled::Proved(proof, chain))
}

fn everything<'a>(problem: &Problem<'a>) -> Saturation<'a> {
    Saturation::everything(problem.facts, problem.strategy.worst())
}

fn saturate(problem: &Problem, saturation: &Saturation, share: u64) -> Finding {
    let (proof, chain) = egraph::prove(problem.goal, saturation, share)?;
    let chain = shorten::with_algebra(&problem.goal.left, chain);
    Ok(Settled::Proved(proof, chain))
}
