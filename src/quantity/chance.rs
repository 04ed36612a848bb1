//! The probability of an event, in one of three ways.
//!
//! - With no fork there is at most one output, so the probability is a mean.
//! - With no cycle, the distribution of the counts at a node is a polynomial in those of its operands.
//! - With both, write "the count is at its cap or more" as "any count, less each of those below the cap". What is
//!   left are the probabilities of exact counts of some patterns, the others being ignored. That all counts are 0
//!   is a [`root`](super::root). Each further vector of counts solves a linear system in the smaller ones, since at
//!   a fork either one agent makes all those outputs, or each makes fewer.
//!
//! For an example of the third way, take `fix x. choice(hit: 1/8, fail: 3/8, a;2x: 1/2)`, and the event that at least
//! two outputs end in `hit`. With `z` for the probability of no such output, and `y` for that of exactly one:
//!
//! ```text
//! z = 3/8 + (z·z)/2          so z = 1/2, the root in [0, 1]
//! y = 1/8 + (y·z + z·y)/2    so y = 1/4, since this is linear in y
//! 1 - z - y = 1/4            the probability of the event
//! ```

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::event::{Caps, Event};
use super::implicit::Root;
use super::mean::mean;
use super::process::{Node, Process};
use super::root::Equations;
use super::system::System;
use super::value::{Generic, QuantityError, Value};
use crate::base::budget::{Stop, announce, limited, spend, stop};
use crate::weight::{Field, Monomial, Polynomial, Real, Weight};

/// The most vectors of counts that an event may tell apart, where there are forks and cycles.
const MOST_VECTORS: u64 = 20_000;
/// The work for an exact value with forks. Each level of forks can double its digits, and bounds need no more.
const EXACT_WORK: u64 = 300_000_000;

/// Computes the probabilities of events in one process, with values for its weights.
pub struct Chances<'a> {
    pub process: &'a Process,
    pub weights: &'a [[Weight; 2]],
    /// The precision of the numbers that are not exact.
    pub bits: u64,
    /// Whether exact numbers have been found to grow too long.
    pub rounds: bool,
    /// If this is given, a root that is not rational is kept here as a symbol.
    pub root: Option<OnceCell<Root>>,
    /// The probabilities computed so far are right wherever none of these weights is 0.
    pub suspects: Vec<Weight>,
}

impl Chances<'_> {
    /// The probability of `event`.
    pub fn of(&mut self, event: &Event) -> Result<Real, QuantityError> {
        let caps = event.caps();
        let counted =
            self.kinds(|matches| matches.iter().any(|pattern| caps.contains_key(pattern)));
        let system = System::new(self.process, self.weights, &counted);
        if !system.has_fork() {
            return Ok(Real::Exact(self.of_one_agent(event, system, &counted)));
        }
        let is_cyclic = system.has_cycle();
        if is_cyclic {
            self.suspects.extend(self.weights.concat());
        }
        let exactly = || match is_cyclic {
            true => self.by_exact_counts(event, &caps),
            false => Ok(Real::Exact(self.by_polynomials(event, &caps, &system))),
        };
        if self.root.is_some() || Grid::new(&caps).is_none() {
            return exactly();
        }
        if !self.rounds {
            match limited(EXACT_WORK, exactly) {
                Ok(result) => return result,
                Err(Stop::Work | Stop::TooLarge(_)) => self.rounds = true,
                Err(reason) => stop(reason),
            }
        }
        self.by_exact_counts(event, &caps)
    }

    /// For each kind of output, whether the patterns that it matches are `wanted`.
    fn kinds(&self, wanted: impl Fn(&[usize]) -> bool) -> Vec<bool> {
        self.process
            .kinds
            .iter()
            .map(|matches| wanted(matches))
            .collect()
    }

    /// The probability of `event` where no agent forks, so that there is at most one output.
    ///
    /// The event holds or fails as it does with no output, unless the output is of a kind that turns it. The
    /// probability of such an output is the mean number of them.
    fn of_one_agent(&mut self, event: &Event, mut system: System, counted: &[bool]) -> Weight {
        let holds = |matches: &[usize]| event.holds(&|pattern| matches.contains(&pattern).into());
        let turning = self.kinds(|matches| holds(matches) != holds(&[]));
        if turning != counted {
            system = System::new(self.process, self.weights, &turning);
        }
        let Generic { value, suspects } = mean(&system, self.weights);
        let Value::Exact(turned) = value else {
            unreachable!("one agent makes at most one output");
        };
        self.suspects.extend(suspects);
        if holds(&[]) {
            return Weight::one().minus(&turned);
        }
        turned
    }

    /// The probability of `event` in a system with no cycle. A fork multiplies the distributions of its operands, and a
    /// coin mixes them. Counts stop at their caps, which keeps the polynomials small.
    fn by_polynomials(&self, event: &Event, caps: &Caps, system: &System) -> Weight {
        announce("multiplying distributions");
        let capped = |counts: Monomial<usize>| {
            let within =
                |&(pattern, count): &(usize, u64)| Some((pattern, count.min(*caps.get(&pattern)?)));
            Some(counts.factors().iter().filter_map(within).collect())
        };
        // The exponents are the counts, and the coefficients their probabilities.
        let mut all: Vec<Polynomial<usize, Weight>> = Vec::new();
        for &node in &system.nodes {
            let distribution = match node {
                Node::Nothing => Polynomial::one(),
                Node::Output(kind) => {
                    let matches = self.process.kinds[kind as usize].iter();
                    let counted = matches.filter(|pattern| caps.contains_key(pattern));
                    Monomial::from_iter(counted.map(|&pattern| (pattern, 1))).into()
                }
                Node::Fork(e, f) => all[e as usize].times_with(&all[f as usize], capped),
                Node::Mix(pair, e, f) => {
                    let [heads, tails] = &self.weights[pair as usize];
                    all[e as usize]
                        .scaled(heads)
                        .plus(&all[f as usize].scaled(tails))
                }
            };
            all.push(distribution);
        }
        let mut total = Weight::zero();
        for (counts, probability) in all[system.start].terms() {
            if event.holds(&|pattern| counts.exponent(&pattern)) {
                total = total.plus(probability);
            }
        }
        total
    }

    /// The probability of `event` as a sum of multiples of the probabilities of exact counts. It works for any system.
    fn by_exact_counts(&self, event: &Event, caps: &Caps) -> Result<Real, QuantityError> {
        announce("solving a polynomial system");
        let mut total = Real::zero();
        for (patterns, terms) in exact_counts(event, caps) {
            let mut most = Caps::from_iter(patterns.iter().map(|&pattern| (pattern, 0)));
            for (counts, _) in &terms {
                for (most, &count) in most.values_mut().zip(counts) {
                    *most = count.max(*most);
                }
            }
            let grid = Grid::of(&most);
            let probabilities = self.distribution(&patterns, &grid)?;
            for (counts, factor) in terms {
                let probability = &probabilities[grid.number(&counts)];
                total = total.plus(&probability.times(&Real::Exact(factor.into())));
            }
        }
        Ok(total)
    }

    /// The probability that `patterns` have exactly the counts of each vector of `grid`.
    fn distribution(&self, patterns: &[usize], grid: &Grid) -> Result<Vec<Real>, QuantityError> {
        let counted =
            self.kinds(|matches| matches.iter().any(|pattern| patterns.contains(pattern)));
        let system = System::new(self.process, self.weights, &counted);
        let real = |weight: &Weight| match self.rounds {
            true => Real::Exact(weight.clone()).rounded(self.bits),
            false => Real::Exact(weight.clone()),
        };
        let weights = Vec::from_iter(self.weights.iter().map(|pair| pair.each_ref().map(real)));
        let equations = Equations {
            system: &system,
            weights: &weights,
            bits: self.bits,
            root: self.root.as_ref(),
        };
        // For each vector so far, its probability at each node.
        let mut layers = vec![equations.silence()?];
        let mut factors = BTreeMap::new();
        for part in system
            .parts
            .iter()
            .filter(|part| grid.size > 1 && system.is_cyclic(part))
        {
            factors.insert(part.start, equations.linearised(part, &layers[0])?);
        }
        for number in 1..grid.size {
            let counts = grid.vector(number);
            let is_all = |matches: &[usize]| {
                let own = patterns
                    .iter()
                    .map(|pattern| u64::from(matches.contains(pattern)));
                own.eq(counts.iter().copied())
            };
            let layer = Layer {
                equations: &equations,
                number,
                shares: grid.below(&counts),
                outputs: self.kinds(is_all),
            };
            layers.push(vec![Real::zero(); system.nodes.len()]);
            for part in &system.parts {
                // The part itself is still 0 in this layer, so these are the constants of its system.
                let mut values =
                    Vec::from_iter(part.clone().map(|node| layer.value(node, &layers)));
                if let Some(factors) = factors.get(&part.start) {
                    values = factors.solve(values);
                }
                layers[number].splice(part.clone(), values);
            }
        }
        Ok(layers
            .iter()
            .map(|layer| layer[system.start].clone())
            .collect())
    }
}

/// The equations for the probability, at each node, of one vector of counts that is not 0.
struct Layer<'a> {
    equations: &'a Equations<'a>,
    /// The number of the vector in its grid.
    number: usize,
    /// The numbers of the vectors that the first agent of a fork may output. The second must output the rest.
    shares: Vec<usize>,
    /// For each kind of output, whether it alone makes these counts.
    outputs: Vec<bool>,
}

impl Layer<'_> {
    /// The right side of the equation of `node`, where `layers` has the probability of each vector at each node.
    fn value(&self, node: usize, layers: &[Vec<Real>]) -> Real {
        spend(10);
        let own = &layers[self.number];
        match self.equations.system.nodes[node] {
            Node::Output(kind) if self.outputs[kind as usize] => Real::one(),
            Node::Nothing | Node::Output(_) => Real::zero(),
            Node::Mix(pair, e, f) => self.equations.mix(pair, &own[e as usize], &own[f as usize]),
            Node::Fork(e, f) => {
                spend(3 * self.shares.len() as u64);
                let split = |&share: &usize| {
                    layers[share][e as usize].times(&layers[self.number - share][f as usize])
                };
                Real::sum(self.shares.iter().map(split))
            }
        }
    }
}

/// Vectors of exact counts, each with a whole factor.
type Terms = Vec<(Vec<u64>, i64)>;

/// The event as a sum of multiples of events "these patterns have exactly these counts", by their patterns.
///
/// The event `count(p) >= 2` is `1 - P(0) - P(1)`. So the empty list of patterns gets the factor 1, and the list of `p`
/// alone gets the factor -1 for each of the counts 0 and 1.
fn exact_counts(event: &Event, caps: &Caps) -> BTreeMap<Vec<usize>, Terms> {
    let grid = Grid::of(caps);
    let places: BTreeMap<_, _> = caps.keys().copied().zip(0..).collect();
    let holds = |number| {
        let counts = grid.vector(number);
        i64::from(event.holds(&|pattern| {
            places
                .get(&pattern)
                .map_or(0, |&place: &usize| counts[place])
        }))
    };
    let mut factors: Vec<_> = (0..grid.size).map(holds).collect();
    // One pattern at a time, its cap comes to mean "any count". Each count below makes up the difference.
    for (&cap, &stride) in grid.most.iter().zip(&grid.strides) {
        for number in 0..grid.size {
            let below_cap = cap as usize - number / stride % (cap as usize + 1);
            if below_cap > 0 {
                factors[number] -= factors[number + below_cap * stride];
            }
        }
    }
    let mut terms = BTreeMap::<_, Terms>::new();
    for (number, factor) in factors.into_iter().enumerate().filter(|entry| entry.1 != 0) {
        let exact = caps
            .iter()
            .zip(grid.vector(number))
            .filter(|((_, cap), count)| count < cap);
        let (patterns, counts) = exact.map(|((&pattern, _), count)| (pattern, count)).unzip();
        terms.entry(patterns).or_default().push((counts, factor));
    }
    terms
}

/// The vectors of counts from 0 up to `most`, numbered so that a sum of vectors has the sum of their numbers.
///
/// With `most` = (2, 1) there are 6 vectors, the `strides` are (1, 3), and the vector (1, 1) has the number 4.
struct Grid {
    most: Vec<u64>,
    strides: Vec<usize>,
    size: usize,
}

impl Grid {
    /// The grid up to `most`; `None` if it has too many vectors.
    fn new(most: &Caps) -> Option<Self> {
        let (mut strides, mut size) = (Vec::new(), 1u64);
        for count in most.values() {
            strides.push(size as usize);
            size = size
                .checked_mul(count + 1)
                .filter(|&size| size <= MOST_VECTORS)?;
        }
        Some(Self {
            most: most.values().copied().collect(),
            strides,
            size: size as usize,
        })
    }

    /// The grid up to `most`. It ends the computation if there are too many vectors.
    fn of(most: &Caps) -> Self {
        Self::new(most).unwrap_or_else(|| {
            stop(Stop::TooLarge(
                "with forks and loops, the event tells more than 20,000 counts apart",
            ))
        })
    }

    fn vector(&self, number: usize) -> Vec<u64> {
        let count = |(&most, &stride): (&u64, &usize)| (number / stride) as u64 % (most + 1);
        self.most.iter().zip(&self.strides).map(count).collect()
    }

    fn number(&self, counts: &[u64]) -> usize {
        let places = counts.iter().zip(&self.strides);
        places.map(|(&count, stride)| count as usize * stride).sum()
    }

    /// The numbers of the vectors that are nowhere greater than `counts`.
    fn below(&self, counts: &[u64]) -> Vec<usize> {
        let mut numbers = vec![0];
        for (&count, &stride) in counts.iter().zip(&self.strides) {
            let raised =
                |&number: &usize| (0..=count as usize).map(move |own| number + own * stride);
            numbers = numbers.iter().flat_map(raised).collect();
        }
        numbers
    }
}
