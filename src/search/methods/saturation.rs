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

/// What a run of saturation uses.
#[derive(Clone, Copy)]
pub struct Means {
    lemmas: bool,
    algebra: bool,
}

/// The axioms and the local facts. Lemmas that happen to fit would make detours.
pub const OWN: Means = Means {
    lemmas: false,
    algebra: false,
};
/// The lemmas too.
pub const ALL: Means = Means {
    lemmas: true,
    algebra: false,
};

impl Means {
    /// With normal forms as single steps, which reach further and read worse.
    pub fn with_algebra(self) -> Self {
        Self {
            algebra: true,
            ..self
        }
    }
}

/// Saturates an e-graph with these means.
pub fn run(problem: &mut Problem, share: u64, means: Means) -> Finding {
    let mut saturation = everything(problem);
    saturation.algebra = means.algebra;
    if !means.lemmas {
        saturation
            .rules
            .retain(|rule| !matches!(rule, Rule::Lemma(..)));
    }
    let (proof, chain) = egraph::prove(problem.goal, &saturation, share)?;
    let chain = shorten::with_algebra(&problem.goal.left, chain);
    Ok(Settled::Proved(proof, chain))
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
