//! An equation to settle, and what the methods share while they work on it.

use super::attempt::Truth;
use super::evidence::Evidence;
use crate::base::{Name, Set};
use crate::kernel::Grade;
use crate::proof::Facts;
use crate::term::Equation;

/// What a search may do, and what it is for.
#[derive(Clone, Default)]
pub struct Strategy {
    /// Accept no proof that needs an invariant.
    pub axioms_only: bool,
    /// Someone will read the proof, so spend a little on a chain of named steps.
    pub readable: bool,
    /// Look for no counterexample deeper than this.
    pub depth: Option<u32>,
    /// Names that an instance of an `expr` must not use as actions.
    pub taken: Set<Name>,
}

impl Strategy {
    /// The worst grade that is accepted.
    pub fn worst(&self) -> Grade {
        if self.axioms_only {
            Grade::Axioms
        } else {
            Grade::Invariant
        }
    }
}

/// What a method is given: the goal, what may be used to prove it, and what earlier methods have learnt.
pub struct Problem<'a> {
    /// The equation to settle.
    pub goal: &'a Equation,
    /// The lemmas and the hypotheses that a proof may use.
    pub facts: &'a Facts,
    /// The options of the search.
    pub strategy: &'a Strategy,
    /// What the methods so far have shown of the goal, leaving its hypotheses aside.
    pub truth: Truth,
    /// The depth up to which no counterexample has been found.
    pub agrees_to: Option<u32>,
    evidence: Option<Evidence>,
}

impl<'a> Problem<'a> {
    /// A problem of which nothing is known yet.
    pub fn new(goal: &'a Equation, facts: &'a Facts, strategy: &'a Strategy) -> Self {
        Self {
            goal,
            facts,
            strategy,
            truth: Truth::Open,
            agrees_to: None,
            evidence: None,
        }
    }

    /// The samples so far. Those that showed one guess wrong help the next method too.
    pub fn evidence(&mut self) -> &mut Evidence {
        self.evidence
            .get_or_insert_with(|| Evidence::new(self.goal))
    }

    /// Frees the samples, which can be large.
    pub fn forget_evidence(&mut self) {
        self.evidence = None;
    }
}
