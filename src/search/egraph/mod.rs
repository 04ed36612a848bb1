//! The methods `one step` and `saturation`, which rewrite with the axioms, the lemmas and the hypotheses.
//!
//! Saturation runs on egg. An e-graph keeps many equal terms at once, in classes, so a rewrite adds a term and loses
//! none. The rules are applied in rounds until both sides of the goal are in one class.
//!
//! The e-graph holds only closed terms, with each fixpoint a leaf. Every union carries a kernel proof, and an
//! explanation is replayed from those, so nothing that egg does is trusted.

mod fixpoint;
mod graph;
mod pattern;
mod rounds;
mod rules;
mod saturation;

pub use rounds::prove;
pub use saturation::Saturation;

use super::attempt::{Failure, Settled};
use super::method::{Finding, limited};
use super::problem::Problem;
use crate::proof::script::{Reason, Rule};

/// Proves the goal by one rewrite with any rule.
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
pub struct Toolkit {
    lemmas: bool,
    algebra: bool,
}

/// The toolkit of the axioms and the local facts. It has no lemmas, since those that happen to fit would make detours.
pub const OWN: Toolkit = Toolkit {
    lemmas: false,
    algebra: false,
};
/// The toolkit of the axioms, the local facts and the lemmas.
pub const ALL: Toolkit = Toolkit {
    lemmas: true,
    algebra: false,
};

impl Toolkit {
    /// This toolkit with normal forms as single steps, which reach further and read worse.
    pub fn with_algebra(self) -> Self {
        Self {
            algebra: true,
            ..self
        }
    }
}

/// Saturates an e-graph with `toolkit`.
pub fn saturate(problem: &mut Problem, share: u64, toolkit: Toolkit) -> Finding {
    let mut saturation = everything(problem);
    saturation.algebra = toolkit.algebra;
    if !toolkit.lemmas {
        saturation
            .rules
            .retain(|rule| !matches!(rule, Rule::Lemma(..)));
    }
    let (proof, chain) = prove(problem.goal, &saturation, share)?;
    Ok(Settled::Proved(proof, chain))
}

/// The search of `by r1, r2, …`: saturation with these `rules` alone.
pub fn by_rules(problem: &Problem, rules: &[Rule], share: u64) -> Finding {
    let mut saturation = everything(problem);
    saturation.rules = rules.to_vec();
    saturation.unique = false;
    let (proof, chain) = prove(problem.goal, &saturation, share)?;
    Ok(Settled::Proved(proof, chain))
}

fn everything<'a>(problem: &Problem<'a>) -> Saturation<'a> {
    Saturation::everything(problem.facts, problem.strategy.worst())
}
