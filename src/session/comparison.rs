//! The distributions of the two sides of a refuted equation, outcome by outcome.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::base::budget::{bounded, within};
use crate::semantics::oracle::{self, Distribution, Outcome};
use crate::semantics::{Automaton, Counterexample, Expansion, Probe};
use crate::term::Term;
use crate::weight::{Field, Rational};

/// The work for one table: about what a reader will wait for without noticing.
const WORK: u64 = 3_000_000;

/// Which words the outcomes of a comparison have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// All the words up to this length.
    Depth(u32),
    /// Only the words of the witness.
    Witness,
}

/// Outcomes with their probabilities on the left and on the right, the largest differences first.
///
/// For `a +[1/3] b = a +[1/2] b` at depth 1, the rows are:
///
/// ```text
/// {b}   2/3   1/2
/// {a}   1/3   1/2
/// ```
#[derive(Clone)]
pub struct Comparison {
    /// Which words the outcomes have.
    pub scope: Scope,
    /// Each outcome, with its probability on the left and on the right.
    pub rows: Vec<(Outcome, [Rational; 2])>,
}

impl Comparison {
    fn new(scope: Scope, sides: [Distribution; 2]) -> Self {
        let mut table = BTreeMap::new();
        for (side, distribution) in sides.into_iter().enumerate() {
            for (outcome, probability) in distribution {
                let row = table
                    .entry(outcome)
                    .or_insert([Rational::zero(), Rational::zero()]);
                // A counterexample has a value for every parameter.
                if let Some(value) = probability.constant() {
                    row[side] = value.clone();
                }
            }
        }
        let mut rows = Vec::from_iter(table);
        rows.sort_by_cached_key(|(_, [left, right])| {
            (left.minus(right).min(right.minus(left)), left.negated())
        });
        Self { scope, rows }
    }

    /// The fullest comparison at the depth of `found` that is not too large.
    pub fn of(found: &Counterexample) -> Option<Self> {
        let fullest = || Self::at(found, found.depth()).or_else(|| Self::of_witness(found));
        bounded(fullest).ok()?
    }

    /// The comparison of the whole outcomes up to `depth`; `None` if there are too many.
    pub fn at(found: &Counterexample, depth: u32) -> Option<Self> {
        let eval = |side| {
            oracle::eval(
                side,
                (depth + found.extra_depth()).into(),
                &found.environment,
            )
        };
        within(WORK, || {
            Self::new(Scope::Depth(depth), found.sides.sides().map(eval))
        })
    }

    /// The comparison of the counts of the witness's words alone; `None` if even those outcomes are too many.
    pub fn of_witness(found: &Counterexample) -> Option<Self> {
        let probe = Probe {
            words: found.words().iter().map(|(word, _)| word.clone()).collect(),
            environment: found.environment.clone(),
        };
        within(WORK, || {
            let sides = found.sides.sides().map(|side| marginal(side, &probe));
            Self::new(Scope::Witness, sides)
        })
    }

    /// How many of the rows after the first `shown` have two different probabilities.
    pub fn differing_after(&self, shown: usize) -> usize {
        let hidden = self.rows.iter().skip(shown);
        hidden.filter(|(_, [left, right])| left != right).count()
    }
}

/// The distribution of the counts of the words of `probe`.
fn marginal(side: &Term, probe: &Probe) -> Distribution {
    let mut automaton = Automaton::default();
    let root = automaton.add(side);
    let uncapped = Expansion::Events(vec![u64::MAX; probe.words.len()]);
    let series = probe.expand(&automaton, uncapped).series(root);
    let counted = |&(word, n): &(usize, u64)| (probe.words[word].clone(), BigInt::from(n).into());
    let mut distribution = Vec::new();
    for (counts, probability) in series.terms() {
        let outcome = counts.factors().iter().rev().map(counted).collect();
        distribution.push((outcome, probability.clone()));
    }
    distribution
}
