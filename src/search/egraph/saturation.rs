//! What saturation may use.

use crate::kernel::Grade;
use crate::proof::Facts;
use crate::proof::script::Rule;

/// The rules and the freedoms of one run.
pub struct Saturation<'a> {
    /// The hypotheses and the lemmas that the rules refer to.
    pub facts: &'a Facts,
    /// The rules to rewrite with.
    pub rules: Vec<Rule>,
    /// Whether to try `unique`. Rewriting under `fix` is always allowed.
    pub unique: bool,
    /// Whether a term may go to its normal form in one step.
    pub algebra: bool,
    /// The worst grade of lemma to use.
    pub worst: Grade,
}

impl<'a> Saturation<'a> {
    /// Table 1, the fixpoint rule, the rules for tests, and all the `facts`.
    pub fn everything(facts: &'a Facts, worst: Grade) -> Self {
        Self {
            facts,
            rules: facts.rules().into_iter().chain(Rule::built_in()).collect(),
            unique: true,
            algebra: false,
            worst,
        }
    }

    /// The first of the rules that proves `step` in one exact rewrite.
    pub(super) fn one_step(&self, step: &crate::term::Equation) -> Option<&Rule> {
        let proves = |rule: &&Rule| self.facts.rewrite(step, rule, self.worst).is_some();
        self.rules.iter().find(proves)
    }
}
