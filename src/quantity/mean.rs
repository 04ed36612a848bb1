//! The expected number of outputs of a system.
//!
//! Expectation is linear over both forks and coins, so the means are the least solution of `x = Ax + b`. Every
//! node of a system is reached and has a positive mean, so the whole is infinite as soon as one part is.
//!
//! For `fix x. a;2x +[r] skip` the coin mixes and the fork adds, so `x = r(x + x) + (1-r)`. The mean is `(1-r)/(1-2r)`
//! where the pivot `1 - 2r` is positive, and infinite elsewhere.

use std::ops::Range;

use super::linear::{Row, least_solution};
use super::process::Node;
use super::system::System;
use super::value::{Generic, Value};
use crate::base::Map;
use crate::base::budget::{announce, spend};
use crate::weight::{Field, Weight};

/// The most coins in a row that are written out in one equation. Its weights are their products.
const DEEPEST_ROW: u32 = 5;

/// The expected number of outputs of an agent at the start of `system`.
pub fn mean(system: &System, weights: &[[Weight; 2]]) -> Generic {
    announce("solving a linear system");
    let mut solver = Solver {
        system,
        weights,
        means: Vec::with_capacity(system.nodes.len()),
        is_entry: entries(system),
        conditions: Vec::new(),
        suspects: Vec::new(),
    };
    let is_finite = system.parts.iter().all(|part| solver.solve(part).is_some());
    let value = match is_finite {
        true => Value::converging(solver.means.swap_remove(system.start), solver.conditions),
        false => Value::Infinite,
    };
    let suspects = match value {
        Value::Exact(_) => solver.suspects,
        // Any weight may be the one that leads to what diverges, or from it to an output.
        _ => weights.concat(),
    };
    Generic { value, suspects }
}

/// For each node, whether it is an *entry*: the start, or a node whose mean is needed outside its own part.
fn entries(system: &System) -> Vec<bool> {
    let mut is_entry = vec![false; system.nodes.len()];
    is_entry[system.start] = true;
    for part in &system.parts {
        for node in &system.nodes[part.clone()] {
            for operand in node.operands().into_iter().flatten() {
                is_entry[operand as usize] |= (operand as usize) < part.start;
            }
        }
    }
    is_entry
}

/// Finds the means of a system one part at a time, each after the parts that it leads to.
struct Solver<'a> {
    system: &'a System,
    weights: &'a [[Weight; 2]],
    /// The mean of each node in the parts solved so far. That of a node which is no entry is left at 0.
    means: Vec<Weight>,
    is_entry: Vec<bool>,
    /// The means are finite just where all these weights are positive.
    conditions: Vec<Weight>,
    /// The means may be wrong where one of these weights is 0.
    suspects: Vec<Weight>,
}

impl Solver<'_> {
    /// The equation of `node`: the outputs that it makes by itself, and its operands with their coefficients.
    fn step(&self, node: usize) -> (Weight, Option<[(usize, Weight); 2]>) {
        spend(10);
        let (shares, operands) = match self.system.nodes[node] {
            Node::Nothing => return (Weight::zero(), None),
            Node::Output(_) => return (Weight::one(), None),
            Node::Fork(e, f) => ([Weight::one(), Weight::one()], [e, f]),
            Node::Mix(pair, e, f) => (self.weights[pair as usize].clone(), [e, f]),
        };
        let [first, second] = shares;
        let [e, f] = operands.map(|operand| operand as usize);
        (Weight::zero(), Some([(e, first), (f, second)]))
    }

    /// The nodes of `part` that need an unknown of their own: its entries first, and then those that two edges of the
    /// part lead to.
    fn junctions(&self, part: &Range<usize>) -> Vec<usize> {
        let mut uses = vec![0u32; part.len()];
        for node in &self.system.nodes[part.clone()] {
            for operand in node.operands().into_iter().flatten() {
                if let Some(place) = (operand as usize).checked_sub(part.start) {
                    uses[place] += 1;
                }
            }
        }
        let mut junctions = Vec::from_iter(part.clone().filter(|&node| self.is_entry[node]));
        junctions.extend(
            part.clone()
                .filter(|&node| !self.is_entry[node] && uses[node - part.start] > 1),
        );
        junctions
    }

    /// The rows of `A` and the constants `b` for `unknowns`.
    ///
    /// Any other node of the part is written out in the equation that leads to it, so a many-way choice is one row.
    /// Where that would go too deep, the node is added to `unknowns`.
    fn equations(
        &self,
        part: &Range<usize>,
        unknowns: &mut Vec<usize>,
    ) -> (Vec<Row<Weight>>, Vec<Weight>) {
        let mut places: Map<usize, usize> = unknowns.iter().copied().zip(0..).collect();
        let (mut rows, mut constants) = (Vec::new(), Vec::new());
        while let Some(&unknown) = unknowns.get(rows.len()) {
            let (mut row, mut constant) = (Row::new(), Weight::zero());
            let mut todo = vec![(unknown, Weight::one(), 0)];
            while let Some((node, reach, depth)) = todo.pop() {
                for (next, share) in self.step(node).1.into_iter().flatten() {
                    let share = reach.times(&share);
                    if next < part.start {
                        constant = constant.plus(&share.times(&self.means[next]));
                    } else if depth < DEEPEST_ROW && !places.contains_key(&next) {
                        todo.push((next, share, depth + 1));
                    } else {
                        let place = places.entry(next).or_insert_with(|| {
                            unknowns.push(next);
                            unknowns.len() - 1
                        });
                        row.push((*place, share));
                    }
                }
            }
            rows.push(row);
            constants.push(constant);
        }
        (rows, constants)
    }

    /// Adds the means of the next part; `None` if they are infinite.
    fn solve(&mut self, part: &Range<usize>) -> Option<()> {
        let nodes = &self.system.nodes[part.clone()];
        if !self.system.is_cyclic(part) {
            let (mut mean, operands) = self.step(part.start);
            for (next, share) in operands.into_iter().flatten() {
                mean = mean.plus(&share.times(&self.means[next]));
            }
            self.means.push(mean);
            return Some(());
        }
        let mut unknowns = self.junctions(part);
        let (rows, constants) = self.equations(part, &mut unknowns);
        let entries = unknowns
            .iter()
            .take_while(|&&node| self.is_entry[node])
            .count();
        let solution = least_solution(rows, constants, &Vec::from_iter(0..entries))?;
        self.means.resize(part.end, Weight::zero());
        for (node, value) in unknowns.into_iter().zip(solution.values) {
            self.means[node] = value;
        }
        if self.system.multiplies(part) {
            return solution
                .pivots
                .iter()
                .try_for_each(|pivot| self.require(pivot));
        }
        self.watch_exits(nodes, &solution.pivots);
        Some(())
    }

    /// Notes that the mean is finite only where `pivot` is positive; `None` if that is nowhere.
    fn require(&mut self, pivot: &Weight) -> Option<()> {
        if pivot.is_positive() {
            return Some(());
        }
        if pivot.negated().check_nonnegative().is_ok() {
            return None;
        }
        let condition = with_same_sign(pivot);
        if !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
        Some(())
    }

    /// Notes the suspects of a part in which no agent multiplies. One agent surely leaves such a part, so its pivots
    /// are positive, unless a weight in the part is 0 and shuts the agent in.
    fn watch_exits(&mut self, nodes: &[Node], pivots: &[Weight]) {
        if pivots.is_empty() {
            return;
        }
        let mut own = Vec::new();
        for node in nodes {
            if let Node::Mix(pair, ..) = node {
                own.extend(&self.weights[*pair as usize]);
            }
        }
        own.sort();
        own.dedup();
        own.retain(|weight| weight.check_nonzero().is_err());
        if !own.is_empty() && !pivots.iter().all(Weight::is_positive) {
            self.suspects.extend(own.into_iter().cloned());
        }
    }
}

/// A simpler weight with the sign of `weight`: its numerator, perhaps negated, if the denominator keeps one sign.
fn with_same_sign(weight: &Weight) -> Weight {
    let [top, bottom] = <[_; 2]>::from(weight.parts()).map(Weight::from);
    if bottom.check_nonnegative().is_ok() {
        return top;
    }
    if bottom.negated().check_nonnegative().is_ok() {
        return top.negated();
    }
    weight.clone()
}
