//! The distributions of the two sides, outcome by outcome.

use std::collections::BTreeMap;

use crate::base::budget::within;
use crate::semantics::oracle::{self, Outcome};
use crate::semantics::{Automaton, Counterexample, Expansion, Probe};
use crate::weight::{Field, Rational, Weight};

const WORK: u64 = 3_000_000;

/// Outcomes with their probabilities on the left and on the right, the largest differences first.
pub struct Comparison {
    pub rows: Vec<(Outcome, [Rational; 2])>,
}

impl Comparison {
    fn new(sides: [Vec<(Outcome, Weight)>; 2]) -> Self {
        let mut table = BTreeMap::new();
        for (side, distribution) in sides.into_iter().enumerate() {
            for (outcome, probability) in distribution {
                table
                    .entry(outcome)
                    .or_insert([Rational::zero(), Rational::zero()])[side] = probability
                    .constant()
                    .cloned()
                    .unwrap_or_else(Rational::zero);
            }
        }
        let mut rows = Vec::from_iter(table);
        rows.sort_by_cached_key(|(_, [left, right])| {
            (left.minus(right).min(right.minus(left)), left.negated())
        });
        Self { rows }
    }

    /// The whole outcomes up to `depth`; `None` if there are too many.
    pub fn at(counterexample: &Counterexample, depth: u32) -> Option<Self> {
        let eval = |side| oracle::eval(side, depth.into(), &counterexample.environment);
        within(WORK, || Self::new(counterexample.sides.sides().map(eval)))
    }

    /// The outcomes with all but the words of the witness left out; `None` if even those are too many.
    pub fn of_witness(counterexample: &Counterexample) -> Option<Self> {
        let words = counterexample
            .words()
            .iter()
            .map(|(word, _)| word.clone())
            .collect();
        let probe = Probe {
            words,
            environment: counterexample.environment.clone(),
        };
        let marginal = |side| {
            let mut automaton = Automaton::default();
            let root = automaton.add(side);
            let series = probe
                .expand(
                    &automaton,
                    Expansion::Events(vec![u64::MAX; probe.words.len()]),
                )
                .series(root);
            let count = |&(word, n): &(usize, u64)| {
                (
                    probe.words[word].clone(),
                    num_bigint::BigInt::from(n).into(),
                )
            };
            series
                .terms()
                .iter()
                .map(|(counts, p)| {
                    (
                        counts.factors().iter().rev().map(count).collect(),
                        p.clone(),
                    )
                })
                .collect()
        };
        within(WORK, || {
            Self::new(counterexample.sides.sides().map(marginal))
        })
    }

    /// How many of the rows after the first `shown` differ.
    pub fn differing_after(&self, shown: usize) -> usize {
        self.rows
            .iter()
            .skip(shown)
            .filter(|(_, [left, right])| left != right)
            .count()
    }
}
