//! The expected number of outputs of a system.
//!
//! Expectation is linear over both forks and coins, so the means are the least solution of `x = Ax + b`. Every
//! node of a system is reached and has a positive mean, so the whole is infinite as soon as one part is.

use std::ops::Range;

use super::process::Node;
use super::system::System;
use super::value::{Generic, Value};
use crate::base::budget::{announce, spend};
use crate::semantics::linear::{Row, least_solution};
use crate::weight::{Field, Weight};

/// The mean at the start.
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

/// For each node, whether its mean is needed outside its own part.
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

struct Solver<'a> {
    system: &'a System,
    weights: &'a [[Weight; 2]],
    /// Of the parts so far. Those of nodes that are no entries are left at 0.
    means: Vec<Weight>,
    is_entry: Vec<bool>,
    conditions: Vec<Weight>,
    suspects: Vec<Weight>,
}

impl Solver<'_> {
    /// The equation of a node: its row in the nodes from `first` on, and what the earlier ones add.
    fn equation(&self, node: Node, first: usize) -> (Row<Weight>, Weight) {
        spend(10);
        let ones = [Weight::one(), Weight::one()];
        let (shares, operands) = match node {
            Node::Nothing => return (Row::new(), Weight::zero()),
            Node::Output(_) => return (Row::new(), Weight::one()),
            Node::Fork(e, f) => (&ones, [e, f]),
            Node::Mix(pair, e, f) => (&self.weights[pair as usize], [e, f]),
        };
        let (mut row, mut constant) = (Row::new(), Weight::zero());
        for (share, operand) in shares.iter().zip(operands) {
            match (operand as usize).checked_sub(first) {
                Some(unknown) => row.push((unknown, share.clone())),
                None => constant = constant.plus(&share.times(&self.means[operand as usize])),
            }
        }
        (row, constant)
    }

    /// Adds the means of the next part; `None` if they are infinite.
    fn solve(&mut self, part: &Range<usize>) -> Option<()> {
        let nodes = &self.system.nodes[part.clone()];
        if !self.system.is_cyclic(part) {
            self.means.push(self.equation(nodes[0], part.start).1);
            return Some(());
        }
        let (rows, constants) = nodes
            .iter()
            .map(|&node| self.equation(node, part.start))
            .unzip();
        let wanted = Vec::from_iter((0..nodes.len()).filter(|i| self.is_entry[part.start + i]));
        let solution = least_solution(rows, constants, &wanted)?;
        self.means.resize(part.end, Weight::zero());
        for (unknown, value) in wanted.into_iter().zip(solution.values) {
            self.means[part.start + unknown] = value;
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

    /// One agent surely leaves a part, so a pivot is positive unless a weight in the part is 0 and shuts it in.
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

/// With a denominator of one sign, the numerator says the same more simply.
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
