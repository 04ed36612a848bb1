//! Equality saturation with egg: short proofs, lemmas and hypotheses.
//!
//! The e-graph holds only closed terms, with each fixpoint a leaf. Every union carries a kernel proof, and
//! an explanation is replayed from those, so nothing that egg does is trusted.

mod fixpoint;
mod graph;
mod rules;

use self::fixpoint::Fixpoints;
use self::graph::Graph;
use self::rules::Rewrite;
use super::algebra::{Form, Normaliser, SMALL};
use super::facts::Facts;
use super::script::{Reason, Rule};
use super::{Miss, Proof, shorten, traced};
use crate::base::budget::{announce, within};
use crate::kernel::Grade;
use crate::term::Equation;

/// The most lines that a proof may take.
const LONGEST: usize = 5_000;

/// What saturation may use.
pub struct Saturation<'a> {
    pub facts: &'a Facts,
    pub rules: Vec<Rule>,
    /// Whether to try `unique`. Rewriting under `fix` is always allowed.
    pub unique: bool,
    /// Whether a term may go to its normal form in one step.
    pub algebra: bool,
    /// The worst grade of lemma to use.
    pub worst: Grade,
    /// The most terms that the e-graph may hold.
    pub room: usize,
}

impl<'a> Saturation<'a> {
    /// Table 1, the fixpoint rule, the rules for tests, and all the `facts`.
    pub fn everything(facts: &'a Facts, worst: Grade) -> Self {
        let rules = facts.rules().into_iter().chain(Rule::built_in()).collect();
        Self {
            facts,
            rules,
            unique: true,
            algebra: false,
            worst,
            room: 60_000,
        }
    }

    /// A proof of `goal` and its chain, found with at most `work`.
    pub fn prove(&self, goal: &Equation, work: u64) -> Option<(Proof, Reason)> {
        self.decide(goal, work).ok()
    }

    /// [`Self::prove`], with the reason for a failure.
    pub fn decide(&self, goal: &Equation, work: u64) -> Result<(Proof, Reason), Miss> {
        announce("saturating an e-graph");
        let proof = traced(|| within(work, || self.saturate(goal))).ok_or(Miss::TooLarge)??;
        let chain = proof
            .chain(LONGEST, &|name| self.facts.is_taken(name))
            .ok_or(Miss::TooLarge)?;
        let one_step = |step: &Equation| {
            self.rules
                .iter()
                .find(|rule| self.facts.rewrite(step, rule, self.worst).is_some())
                .cloned()
                .map(Reason::Rule)
        };
        Ok((proof, shorten::chain(&goal.left, chain, &one_step)))
    }

    fn saturate(&self, goal: &Equation) -> Result<Proof, Miss> {
        let mut graph = Graph::default();
        let mut rewrites: Vec<_> = self.rules.iter().flat_map(Rewrite::of).collect();
        let mut fixpoints = Fixpoints::new(goal, self, &mut graph);
        let locals = self
            .rules
            .iter()
            .filter(|rule| matches!(rule, Rule::Local(_)));
        locals
            .filter_map(|rule| self.facts.apply(rule, [None, None], self.worst))
            .for_each(|fact| graph.union(fact));
        for mut normaliser in [Form::Flat, Form::Tidy]
            .map(Normaliser::new)
            .into_iter()
            .filter(|_| self.algebra)
        {
            for term in fixpoints.landmarks() {
                let normal = within(SMALL / 5, || normaliser.normal(term))
                    .filter(|proof| proof.end().size() / 4 < term.size().max(50));
                normal.into_iter().for_each(|proof| {
                    graph.union(Proof::step(proof.theorem().clone(), || Reason::Algebra))
                });
            }
        }
        graph.rebuild();
        let mut size = None;
        while graph.terms().len() < self.room {
            fixpoints.advance(&mut graph);
            if let Some(proof) = graph.explain(goal) {
                return Ok(proof);
            }
            let waiting = rewrites.iter().any(Rewrite::is_waiting);
            if size.replace(graph.progress()) == Some(graph.progress()) && !waiting {
                return Err(Miss::Different);
            }
            if self.rules.iter().any(|rule| matches!(rule, Rule::Boolean)) {
                graph.merge_equivalent_tests();
            }
            graph.rebuild();
            let steps: Vec<_> = rewrites
                .iter_mut()
                .flat_map(|rewrite| rewrite.steps(&graph, self))
                .collect();
            for step in steps {
                if graph.terms().len() < self.room {
                    graph.union(step);
                }
            }
            graph.rebuild();
        }
        fixpoints.advance(&mut graph);
        graph.explain(goal).ok_or(Miss::TooLarge)
    }
}
