//! Says whether two terms seem equal.
//!
//! Fingerprints reject most edits at little cost, and more samples sift the rest. With [`Trust::Proofs`], or where
//! there are variables, an edit must also be proved.

use crate::base::Map;
use crate::base::budget::{scaled, spent, within};
use crate::search::evidence::Evidence;
use crate::search::{self, AUTO, Problem, Settled, hypotheses};
use crate::term::{Equation, Features, Substitution, Term};
use crate::weight::Residue;

/// The work after which the search makes do with what it has.
const PATIENCE: u64 = 150_000_000;
/// The work for proving one edit.
const ONE_PROOF: u64 = 3_000_000;

/// What an edit must pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// An edit must pass random samples. That is quick, but misses a difference on a rare path.
    Samples,
    /// An edit must pass the samples, and be proved as well.
    Proofs,
}

/// The values of a term on two random samples. Equal terms have equal fingerprints.
pub type Fingerprint = [Residue; 2];

/// Compares terms under the hypotheses of a problem.
pub struct Judge<'a> {
    /// The problem whose facts and strategy the judge uses.
    pub problem: &'a Problem<'a>,
    trust: Trust,
    /// The samples, or `None` if there are variables, which samples cannot run.
    evidence: Option<Evidence>,
    /// Terms are sampled in the most general model of those hypotheses that can be solved.
    model: Substitution,
    fingerprints: Map<Term, Option<Fingerprint>>,
    /// The count of work spent at which the search is to stop.
    deadline: u64,
}

impl<'a> Judge<'a> {
    /// A judge of terms that are made of the names in `problem`.
    pub fn new(problem: &'a Problem<'a>, trust: Trust) -> Self {
        let has_variables = problem.goal.has(Features::STORE) || problem.facts.use_store();
        let mut model = None;
        if !has_variables && problem.facts.has_hypotheses() {
            model = within(ONE_PROOF, || hypotheses::general_model(problem)).flatten();
        }
        let model = model.unwrap_or_default();
        let sampled = model.equation(problem.goal);
        Self {
            problem,
            trust: if has_variables { Trust::Proofs } else { trust },
            evidence: (!has_variables)
                .then(|| Evidence::new(sampled.as_ref().unwrap_or(problem.goal))),
            model,
            fingerprints: Map::default(),
            deadline: spent().saturating_add(scaled(PATIENCE)),
        }
    }

    /// Whether the search has had its share of work.
    pub fn is_tired(&self) -> bool {
        spent() > self.deadline
    }

    /// The fingerprint of the closed `term`, if it can be sampled.
    pub fn fingerprint(&mut self, term: &Term) -> Option<Fingerprint> {
        let evidence = self.evidence.as_mut()?;
        let sampled = || {
            let instance = self.model.apply(term).filter(Term::is_well_formed)?;
            within(ONE_PROOF, || evidence.fingerprint(&instance))
        };
        *self
            .fingerprints
            .entry(term.clone())
            .or_insert_with(sampled)
    }

    /// Whether the closed `old` may be replaced by `new`.
    pub fn is_equal(&mut self, old: &Term, new: &Term) -> bool {
        if self.is_tired() || !new.is_closed() || !new.is_well_formed() {
            return false;
        }
        if self.fingerprint(old) != self.fingerprint(new) {
            return false;
        }
        let goal = Equation::new(old, new);
        match (&mut self.evidence, self.model.well_formed(&goal)) {
            (None, _) => {}
            (Some(evidence), Some(instance)) => {
                if within(ONE_PROOF, || evidence.tells_apart(&instance)) != Some(false) {
                    return false;
                }
            }
            (Some(_), None) => return self.proves(&goal),
        }
        self.accepts(old, new)
    }

    /// Whether to take a step from `old` to `new` that is right as far as samples can tell.
    pub fn accepts(&self, old: &Term, new: &Term) -> bool {
        self.trust == Trust::Samples || self.proves(&Equation::new(old, new))
    }

    fn proves(&self, goal: &Equation) -> bool {
        let problem = Problem::new(goal, self.problem.facts, self.problem.strategy);
        let search = within(10 * ONE_PROOF, || search::settle(AUTO, problem));
        search.is_some_and(|search| matches!(search.answer, Ok(Settled::Proved(..))))
    }
}
