//! The search for a counterexample at the least depth.

use super::evidence::{Evidence, generic_instance};
use super::{bulk, invariant};
use crate::base::budget::{announce, within};
use crate::base::{Name, Set, scramble};
use crate::semantics::{self, Counterexample, Id, Instance, Probe, Sample, mean};
use crate::term::{Equation, Features, Node, Symbols, Term};
use crate::weight::{Field, Param, Point, Polynomial, Probability, Range, Rational, Weight};

const QUICK: u64 = 2_000_000;
const THOROUGH: u64 = 100_000_000;
const CONFIRM: u64 = 20_000_000;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Random samples, for a few milliseconds.
    Quick,
    /// Random samples to the depth bound, and samples steered down rare paths.
    Thorough,
}

/// A counterexample no deeper than `most`; or else the greatest depth that was tried.
/// Instances of `expr`s use no action whose name is in `taken`.
pub fn refute(
    goal: &Equation,
    most: Option<u32>,
    effort: Effort,
    taken: &Set<Name>,
) -> Result<Counterexample, Option<u32>> {
    announce("looking for a counterexample");
    let exprs = if goal.has(Features::EXPR) {
        Symbols::of(goal.sides())
    } else {
        Symbols::default()
    };
    let (used, exprs) = (exprs.names(), Vec::from_iter(exprs.exprs));
    let letters = (0..).flat_map(|round| {
        ('a'..='z').map(move |c| {
            if round == 0 {
                c.to_string()
            } else {
                format!("{c}{round}")
            }
        })
    });
    let mut fresh = letters
        .map(|text| Name::new(&text))
        .filter(|name| !used.contains(name) && !taken.contains(name));
    let mut action = || {
        fresh
            .next()
            .map_or_else(Term::fail, |name| Term::new(Node::Action(name)))
    };
    let actions: Vec<_> = exprs.iter().map(|_| [action(), action()]).collect();
    let instance = |values: &[Term]| Instance {
        exprs: exprs.iter().cloned().zip(values.iter().cloned()).collect(),
        ..Instance::default()
    };
    let search = |values: &[Term], most, effort| {
        let mut search = Search::new(instance(values).of(goal).ok_or(None)?);
        let sample = search.find(most, effort)?;
        let (sample, least) = search.lower(sample);
        Ok((search, sample, least))
    };
    // A generic instance shows the least depth; plain actions are cheaper, and may reach further.
    let mut values: Vec<_> = (0..exprs.len())
        .map(|i| generic_instance(&exprs[i], i, actions[i].clone()))
        .collect();
    let mut found = search(&values, most, effort).or_else(|tried: Option<u32>| {
        values = actions.iter().map(|pair| pair[0].clone()).collect();
        if exprs.is_empty() {
            Err(tried)
        } else {
            search(&values, most, effort).map_err(|_| tried)
        }
    })?;
    for (index, expr) in exprs.iter().enumerate() {
        let depth = found.0.evidence.pool.height(found.1);
        for small in small_instances(&actions[index])
            .into_iter()
            .filter(|small| expr.is_nullable() || !small.is_nullable())
        {
            let mut simpler = values.clone();
            simpler[index] = small;
            if let Ok(again) = search(&simpler, depth, effort) {
                (values, found) = (simpler, again);
                break;
            }
        }
    }
    let (mut search, sample, least) = found;
    let mut counterexample = search
        .witness(goal, instance(&values), sample)
        .ok_or(None)?;
    counterexample.least = least;
    Ok(counterexample)
}

fn small_instances([a, b]: &[Term; 2]) -> Vec<Term> {
    let (skip, fail) = (Term::skip(), Term::fail());
    let half = Weight::one()
        .over(&2.into())
        .and_then(|half| Probability::new(half).ok());
    let coins = half.iter().flat_map(|half| {
        [
            a.choice(half, b),
            skip.choice(half, &fail),
            a.choice(half, &fail),
        ]
    });
    [
        fail.clone(),
        skip.clone(),
        a.clone(),
        skip.amp(&skip),
        a.amp(a),
        a.amp(b),
        skip.amp(a),
    ]
    .into_iter()
    .chain(coins)
    .collect()
}

/// The search on one equation with no `expr`.
struct Search {
    goal: Equation,
    evidence: Evidence,
    difference: Polynomial<Id, Weight>,
}

impl Search {
    fn new(goal: Equation) -> Self {
        Self {
            evidence: Evidence::new(&goal),
            difference: Polynomial::zero(),
            goal,
        }
    }

    fn at(&mut self, height: u32, tries: usize) -> Option<Sample> {
        (0..tries)
            .map(|number| Sample::random(height, number))
            .find(|&sample| self.evidence.pool.refutes(&self.difference, sample))
    }

    fn find(&mut self, most: Option<u32>, effort: Effort) -> Result<Sample, Option<u32>> {
        let mut tried = None;
        let mut work = if effort == Effort::Quick {
            QUICK + 200 * bulk(&self.goal).min(100_000)
        } else {
            THOROUGH
        };
        if effort == Effort::Thorough && self.goal.has(Features::TEST) {
            work = QUICK;
        }
        let mut scan = || {
            let bound = self.prepare(most);
            let heights = std::iter::successors(Some(0), |&height| {
                (height < bound).then(|| bound.min(2 * height + 1))
            });
            for height in heights {
                if let Some(sample) = self.at(height, 4) {
                    return Some(sample);
                }
                tried = Some(height);
            }
            None
        };
        let scanned = within(work, &mut scan);
        if let Some(Some(sample)) = scanned {
            return Ok(self.bisect(sample, tried.map_or(0, |height| height + 1)));
        }
        self.evidence.pool.forget();
        // Means alone are much cheaper to follow, so they reach further.
        let further = scanned.is_none() && !self.goal.has(Features::TEST);
        if let Some(sample) = further
            .then(|| within(work.max(5 * QUICK), || self.by_means(most)))
            .flatten()
            .flatten()
        {
            return Ok(sample);
        }
        match (effort == Effort::Thorough)
            .then(|| within(THOROUGH, || self.decide(most)))
            .flatten()
        {
            Some(Some(sample)) => Ok(sample),
            Some(None) => Err(most.or(tried)),
            None => Err(tried),
        }
    }

    /// Adds both sides to the pool, and gives the greatest depth that is worth trying.
    fn prepare(&mut self, most: Option<u32>) -> u32 {
        let [left, right] = self
            .goal
            .sides()
            .map(|side| Polynomial::variable(self.evidence.id(side)));
        self.difference = left.minus(&right);
        // Two expressions with N states that agree to depth N-1 are equal.
        (self.evidence.pool.automaton().targets() as u32 + 1).min(most.unwrap_or(u32::MAX))
    }

    fn by_means(&mut self, most: Option<u32>) -> Option<Sample> {
        let (bound, pool) = (self.prepare(most), &mut self.evidence.pool);
        let roots = self.goal.sides().map(|side| pool.add(side));
        let word = mean::differing_word(pool, roots, 0..=bound)?;
        Some(pool.along(&word))
    }

    fn decide(&mut self, depth: Option<u32>) -> Option<Sample> {
        self.prepare(depth);
        invariant::difference(&self.goal, depth, &mut self.evidence)
    }

    /// The lowest random sample that shows a difference, of a height from `low` to that of `sample`.
    fn bisect(&mut self, mut sample: Sample, mut low: u32) -> Sample {
        while let Some(middle) = self
            .evidence
            .pool
            .height(sample)
            .filter(|&high| high > low)
            .map(|high| low.midpoint(high - 1))
        {
            match self.at(middle, 4) {
                Some(lower) => sample = lower,
                None => low = middle + 1,
            }
        }
        sample
    }

    /// A sample as low as can be found, and whether it is certain that none is lower.
    fn lower(&mut self, mut sample: Sample) -> (Sample, bool) {
        announce("confirming the least depth");
        while let Some(height) = self
            .evidence
            .pool
            .height(sample)
            .and_then(|height| height.checked_sub(1))
        {
            let tree = Sample::Tree { height, seed: 0 };
            let whole = || {
                self.evidence
                    .pool
                    .refutes(&self.difference, tree)
                    .then_some(tree)
            };
            let whole = if self.goal.has(Features::TEST) {
                None
            } else {
                within(QUICK, whole)
            };
            match whole.or_else(|| within(CONFIRM, || self.decide(Some(height)))) {
                Some(None) => break,
                Some(Some(lower)) => sample = lower,
                None => match within(CONFIRM, || self.at(height, 40)).flatten() {
                    Some(lower) => sample = self.bisect(lower, 0),
                    None => return (sample, false),
                },
            }
        }
        (sample, true)
    }

    fn witness(
        &mut self,
        goal: &Equation,
        mut instance: Instance,
        sample: Sample,
    ) -> Option<Counterexample> {
        announce("computing the witness");
        let params = Vec::from_iter(
            Symbols::of(
                goal.sides()
                    .into_iter()
                    .filter(|side| side.has(Features::PARAM)),
            )
            .params,
        );
        let pool = &mut self.evidence.pool;
        instance.params = (0..200)
            .map(|attempt| point(&params, attempt))
            .find(|point| {
                pool.set_point(point.clone());
                within(THOROUGH, || pool.refutes(&self.difference, sample)) == Some(true)
            })?;
        let (roots, length) = (
            self.goal.sides().map(|side| pool.add(side)),
            pool.height(sample)?,
        );
        let by_mean = within(THOROUGH, || {
            mean::differing_word(pool, roots, length..=length)
        })
        .flatten();
        let mut probe = match by_mean {
            Some(word) => Probe {
                words: vec![word],
                ..Probe::default()
            },
            None => within(THOROUGH, || {
                semantics::shrink(pool, &self.difference, sample, 0)
            })?,
        };
        for seed in 1..6 {
            if probe.words.len() > 1 {
                let other = within(QUICK, || {
                    semantics::shrink(pool, &self.difference, sample, seed)
                });
                probe = other
                    .filter(|other| other.words.len() < probe.words.len())
                    .unwrap_or(probe);
            }
        }
        Counterexample::new(goal, instance, probe)
    }
}

/// Values inside the ranges: simple ones at first, then ones that no polynomial is likely to vanish at.
fn point(params: &[Param], attempt: u64) -> Point {
    let scale = 2 + attempt.pow(2) / 8;
    let share = |param: &Param| {
        Rational::from((1 + scramble(attempt, param.name().seed()) % (scale - 1)) as i64)
    };
    let value = |param: &Param| match param.range() {
        Range::Dist(_) => share(param).over(&Rational::sum(param.family().iter().map(share))),
        Range::Interval(low, high) => {
            let rest = Rational::from(
                (1 + attempt.min(1) * (1 + scramble(!attempt, param.name().seed()) % scale)) as i64,
            );
            Some(
                share(param)
                    .over(&share(param).plus(&rest))?
                    .times(&high.value.minus(&low.value))
                    .plus(&low.value),
            )
        }
    };
    params
        .iter()
        .flat_map(Param::family)
        .filter_map(|param| Some((param.clone(), value(&param)?)))
        .collect()
}
