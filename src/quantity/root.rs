//! For each node of a system, the probability `z` that an agent there leads to no output at all.
//!
//! It solves `z = f(z)`, where `f` mixes at a coin, multiplies at a fork, and is 0 at an output. Every node reaches
//! an output, so `z < 1`. Then `f` has one fixpoint in [0,1], and `I - f'(z)` has an inverse: `f` is convex along
//! positive directions, so otherwise it would not decrease some point just above its greatest fixpoint.
//!
//! The nodes where `z = 0` are found from the graph. A part in which no agent multiplies is linear. The others are
//! left to Newton's method, which rises from 0 to the fixpoint (Etessami, Stewart and Yannakakis). Its result is
//! only a guess. What counts is a check in exact arithmetic: `f` is monotone, so a point that it does not lower is
//! a lower bound, and one that it does not raise an upper bound. If the simplest fractions between the two are a
//! fixpoint, they are the answer. Where bounds will not do, the root is kept as a [symbol](super::implicit).

use std::cell::OnceCell;
use std::ops::Range;

use super::implicit::Root;
use super::linear::{Factors, Row};
use super::process::{NOTHING, Node, components};
use super::system::{System, closure};
use super::value::QuantityError;
use crate::base::Components;
use crate::base::budget::spend;
use crate::weight::{Field, Rational, Real};

/// A residual within this many units of the last place may be nothing but rounding.
const NOISE: i64 = 64;
/// A fraction is worth checking if at most one interval in this many holds one as simple.
const STRIKING: i64 = 1 << 16;
/// The most nodes whose values are written as formulas in a root.
const MOST_SYMBOLIC: usize = 200;

/// A system with numbers for its weights.
pub struct Equations<'a> {
    pub system: &'a System,
    pub weights: &'a [[Real; 2]],
    /// The precision of the numbers that are not exact.
    pub bits: u64,
    /// If this is given, a root that is not rational is kept here as a symbol. There is room for one.
    pub root: Option<&'a OnceCell<Root>>,
}

impl Equations<'_> {
    /// The probability of no output, for each node.
    pub fn silence(&self) -> Result<Vec<Real>, QuantityError> {
        let nodes = &self.system.nodes;
        let needs = |node| if matches!(node, Node::Fork(..)) { 2 } else { 1 };
        let may_be_silent = closure(nodes, |node| node == Node::Nothing, needs);
        let mut z = vec![Real::zero(); nodes.len()];
        for part in &self.system.parts {
            if !self.system.is_cyclic(part) {
                z[part.start] = self.value(part.start, &z);
                continue;
            }
            let unknowns = Vec::from_iter(part.clone().filter(|&node| may_be_silent[node]));
            let block = Block {
                equations: self,
                unknowns: &unknowns,
            };
            block.solve(&mut z)?;
        }
        Ok(z)
    }

    /// The factors of `I - f'(z)` on the nodes of `part`.
    pub fn linearised(
        &self,
        part: &Range<usize>,
        z: &[Real],
    ) -> Result<Factors<Real>, QuantityError> {
        let block = Block {
            equations: self,
            unknowns: &Vec::from_iter(part.clone()),
        };
        block.linearised(z)
    }

    /// `f(z)` at one node.
    fn value(&self, node: usize, z: &[Real]) -> Real {
        spend(10);
        match self.system.nodes[node] {
            Node::Nothing => Real::one(),
            Node::Output(_) => Real::zero(),
            Node::Fork(e, f) => z[e as usize].times(&z[f as usize]),
            Node::Mix(pair, e, f) => self.mix(pair, &z[e as usize], &z[f as usize]),
        }
    }

    /// The mixture of two values by the weights of the coin with the number `pair`.
    pub fn mix(&self, pair: u32, first: &Real, second: &Real) -> Real {
        let [heads, tails] = &self.weights[pair as usize];
        heads.times(first).plus(&tails.times(second))
    }

    /// The derivatives of `f` at one node by its operands.
    fn gradient(&self, node: usize, z: &[Real]) -> Row<Real> {
        let (slopes, operands) = match self.system.nodes[node] {
            Node::Nothing | Node::Output(_) => return Row::new(),
            Node::Fork(e, f) => ([f, e].map(|other| z[other as usize].clone()), [e, f]),
            Node::Mix(pair, e, f) => (self.weights[pair as usize].clone(), [e, f]),
        };
        operands
            .map(|next| next as usize)
            .into_iter()
            .zip(slopes)
            .collect()
    }
}

/// The simplest fraction between two bounds, if it is much simpler than chance would have it.
pub fn striking_fraction(low: &Rational, high: &Rational) -> Option<Rational> {
    if low >= high {
        return None;
    }
    let fraction = low.simplest_below(high);
    // Any interval holds a fraction whose denominator is about the root of its inverse width.
    let chance = Rational::from(fraction.parts().1.pow(2)).times(&high.minus(low));
    (chance.times(&STRIKING.into()) <= Rational::one()).then_some(fraction)
}

/// Some nodes to solve for together, in order, when all the others that they lead to are known.
struct Block<'a> {
    equations: &'a Equations<'a>,
    unknowns: &'a [usize],
}

impl Block<'_> {
    fn solve(&self, z: &mut [Real]) -> Result<(), QuantityError> {
        if self.is_linear() {
            // One step of Newton's method from 0 is exact.
            let solution = self.linearised(z)?.solve(self.residuals(z));
            self.set(z, solution);
            return Ok(());
        }
        if !self.has_parameter(z) {
            let [low, high] = self.enclose(z)?;
            if self.recognise(z, &low, &high) {
                return Ok(());
            }
            if self.equations.root.is_none() {
                let between = |(low, high)| Real::between(low, high, self.equations.bits);
                self.set(z, low.iter().zip(&high).map(between));
                return Ok(());
            }
        }
        self.solve_with_symbol(z).ok_or(QuantityError::NoFormula)
    }

    /// Finds a node without which all is linear, and writes the others in terms of it.
    fn solve_with_symbol(&self, z: &mut [Real]) -> Option<()> {
        let kept = self
            .equations
            .root
            .filter(|_| self.unknowns.len() <= MOST_SYMBOLIC)?;
        self.set(z, self.unknowns.iter().map(|_| Real::zero()));
        let has_symbol = |real: Real| matches!(real, Real::Exact(weight) if weight.params().contains(&Root::symbol()));
        if self.inputs(z).any(has_symbol) {
            return None;
        }
        let (cut, stages) = self
            .unknowns
            .iter()
            .find_map(|&cut| Some((cut, self.stages_without(cut)?)))?;
        z[cut] = Real::Exact(Root::symbol().weight());
        for unknowns in &stages {
            Block { unknowns, ..*self }.solve(z).ok()?;
        }
        let Real::Exact(round) = self.equations.value(cut, z) else {
            return None;
        };
        let root = Root::fixpoint_of(&round);
        (*kept.get_or_init(|| root.clone()) == root).then_some(())
    }

    /// The other unknowns as linear blocks, in the order in which they can be solved once `cut` is known.
    fn stages_without(&self, cut: usize) -> Option<Vec<Vec<usize>>> {
        let local = |node: u32| match self.place(node as usize) {
            Some(place) if node as usize != cut => place as u32 + 1,
            _ => NOTHING,
        };
        let mut nodes = vec![Node::Nothing];
        for &node in self.unknowns {
            let [e, f] = self.equations.system.nodes[node].operands()?.map(local);
            nodes.push(Node::Fork(e, f));
        }
        let Components { order, parts, .. } = components(&nodes, self.place(cut)? as u32 + 1);
        let global = |&node: &u32| self.unknowns[node as usize - 1];
        // The first part is `NOTHING`, and the last is the cut.
        let mut stages = Vec::new();
        for part in &parts[1..parts.len() - 1] {
            let mut unknowns = Vec::from_iter(order[part.clone()].iter().map(global));
            unknowns.sort();
            stages.push(unknowns);
        }
        let is_linear = |unknowns: &Vec<usize>| Block { unknowns, ..*self }.is_linear();
        (order.len() == nodes.len() && stages.iter().all(is_linear)).then_some(stages)
    }

    fn place(&self, node: usize) -> Option<usize> {
        self.unknowns.binary_search(&node).ok()
    }

    fn is_linear(&self) -> bool {
        let is_unknown = |node: u32| self.place(node as usize).is_some();
        let is_product = |&node: &usize| match self.equations.system.nodes[node] {
            Node::Fork(e, f) => is_unknown(e) && is_unknown(f),
            Node::Nothing | Node::Output(_) | Node::Mix(..) => false,
        };
        !self.unknowns.iter().any(is_product)
    }

    /// The weights and the values that the equations use.
    fn inputs(&self, z: &[Real]) -> impl Iterator<Item = Real> {
        let gradients = self
            .unknowns
            .iter()
            .flat_map(|&node| self.equations.gradient(node, z));
        gradients.flat_map(|(operand, slope)| [slope, z[operand].clone()])
    }

    fn has_parameter(&self, z: &[Real]) -> bool {
        self.inputs(z).any(|input| input.bounds().is_none())
    }

    fn set(&self, z: &mut [Real], values: impl IntoIterator<Item = Real>) {
        for (&node, value) in self.unknowns.iter().zip(values) {
            z[node] = value;
        }
    }

    /// `f(z) - z`.
    fn residuals(&self, z: &[Real]) -> Vec<Real> {
        let residual = |&node: &usize| self.equations.value(node, z).minus(&z[node]);
        self.unknowns.iter().map(residual).collect()
    }

    fn linearised(&self, z: &[Real]) -> Result<Factors<Real>, QuantityError> {
        let inside = |(node, slope)| Some((self.place(node)?, slope));
        let row = |&node: &usize| {
            let gradient = self.equations.gradient(node, z);
            gradient.into_iter().filter_map(inside).collect()
        };
        Factors::new(self.unknowns.iter().map(row).collect(), |_| true)
            .ok_or(QuantityError::Imprecise)
    }

    /// Runs Newton's method in `z` until rounding hides the rest. Gives a bound on the residuals that are left.
    fn approach(&self, z: &mut [Real]) -> Result<Rational, QuantityError> {
        let bits = self.equations.bits;
        let noise = Rational::from(NOISE).times(&Rational::from(2).negative_power(bits));
        self.set(z, self.unknowns.iter().map(|_| Real::zero().rounded(bits)));
        // Even next to a double root, each step gains about a bit.
        for _ in 0..2 * bits {
            let residuals = self.residuals(z);
            let (mut largest, mut blur) = (Rational::zero(), noise.clone());
            for [low, high] in residuals.iter().filter_map(Real::bounds) {
                blur = blur.max(high.minus(&low));
                largest = largest.max(high).max(low.negated());
            }
            if largest <= blur.plus(&blur) {
                return Ok(largest.plus(&noise));
            }
            let rounded = residuals.iter().map(|residual| residual.midpoint(bits));
            let steps = self.linearised(z)?.solve(rounded.collect());
            for (&node, step) in self.unknowns.iter().zip(steps) {
                z[node] = z[node].plus(&step.midpoint(bits));
            }
        }
        Err(QuantityError::Imprecise)
    }

    /// A lower and an upper bound on each unknown, both checked.
    fn enclose(&self, z: &mut [Real]) -> Result<[Vec<Rational>; 2], QuantityError> {
        let bits = self.equations.bits;
        let residual = self.approach(z)?;
        // A move by these changes each residual by twice the greatest.
        let outweighing = Real::from(residual.plus(&residual)).rounded(bits);
        let margins = self
            .linearised(z)?
            .solve(vec![outweighing; self.unknowns.len()]);
        let (mut low, mut high) = (Vec::new(), Vec::new());
        for (&node, margin) in self.unknowns.iter().zip(margins) {
            let [centre, margin] =
                [&z[node], &margin.midpoint(bits)].map(|x| x.bounds().map(|[x, _]| x));
            let (centre, margin) = centre.zip(margin).ok_or(QuantityError::NoFormula)?;
            low.push(
                centre
                    .minus(&margin)
                    .clamp(Rational::zero(), Rational::one()),
            );
            high.push(
                centre
                    .plus(&margin)
                    .clamp(Rational::zero(), Rational::one()),
            );
        }
        // `f` keeps [0,1], so there is nothing to check at its ends.
        let is_below =
            |x: &Rational, [least, _]: [Rational; 2]| x.is_zero() || least >= Rational::zero();
        let is_above =
            |x: &Rational, [_, most]: [Rational; 2]| x.is_one() || most <= Rational::zero();
        if self.check(z, &low, is_below) && self.check(z, &high, is_above) {
            return Ok([low, high]);
        }
        Err(QuantityError::Imprecise)
    }

    /// Puts `point` in `z`, and says whether each of its entries, with the bounds of its residual, `passes`.
    fn check(
        &self,
        z: &mut [Real],
        point: &[Rational],
        passes: impl Fn(&Rational, [Rational; 2]) -> bool,
    ) -> bool {
        self.set(z, point.iter().cloned().map(Real::from));
        let mut residuals = point.iter().zip(self.residuals(z));
        residuals.all(|(x, residual)| residual.bounds().is_some_and(|bounds| passes(x, bounds)))
    }

    /// Whether the simplest fractions between the bounds are the fixpoint. If so, they are left in `z`.
    fn recognise(&self, z: &mut [Real], low: &[Rational], high: &[Rational]) -> bool {
        let mut simplest = Vec::new();
        for (low, high) in low.iter().zip(high) {
            let Some(fraction) = striking_fraction(low, high) else {
                return false;
            };
            simplest.push(fraction);
        }
        self.check(z, &simplest, |_, [least, most]| {
            least.is_zero() && most.is_zero()
        })
    }
}
