//! A process with all that cannot matter taken out, and the rest in the order in which it is solved.

use std::ops::Range;

use super::process::{Index, NOTHING, Node, Process, components};
use crate::base::Components;
use crate::base::budget::spend;
use crate::weight::{Field, Weight};

/// The nodes of a process that can matter, numbered so that each strongly connected part is a range.
///
/// Node 0 is [`NOTHING`]. Every other node is reached from the start and reaches a wanted output, by weights that are
/// not 0. No fork has `NOTHING` for an operand, so a fork that is left is one at which both agents can count.
///
/// For `a;b & c` and the pattern `a;b`, the agent that does `c` matches nothing, so the fork goes. Actions leave no
/// node either, and the system is just `NOTHING` and one output, which is the start.
pub struct System {
    pub nodes: Vec<Node>,
    pub start: usize,
    /// The strongly connected parts. Each leads only to itself and to earlier ones.
    pub parts: Vec<Range<usize>>,
}

impl System {
    /// The system of `process`, with these `weights` in place of its own. Only the `wanted` kinds of output count.
    pub fn new(process: &Process, weights: &[[Weight; 2]], wanted: &[bool]) -> Self {
        let mut nodes = process.nodes.clone();
        for node in &mut nodes {
            *node = without_zeros(*node, weights, wanted);
        }
        let is_output = |node: Node| matches!(node, Node::Output(_));
        let live = closure(&nodes, is_output, |_| 1);
        for (node, live) in nodes.iter_mut().zip(&live) {
            if !live {
                *node = Node::Nothing;
            }
        }
        let targets = targets(&nodes, &live);
        for node in &mut nodes {
            *node = renumbered(*node, &targets);
        }
        let start = targets[process.start as usize];
        let Components { order, parts, .. } = components(&nodes, start);
        let mut places = vec![NOTHING; nodes.len()];
        for (place, &node) in (0..).zip(&order) {
            places[node as usize] = place;
        }
        let placed = |&node: &Index| renumbered(nodes[node as usize], &places);
        Self {
            nodes: order.iter().map(placed).collect(),
            start: places[start as usize] as usize,
            parts,
        }
    }

    /// Whether an agent can come back to a node of `part`.
    pub fn is_cyclic(&self, part: &Range<usize>) -> bool {
        let operands = self.nodes[part.start].operands();
        operands.is_some_and(|operands| operands.iter().any(|&next| next as usize >= part.start))
    }

    /// Whether any part is cyclic.
    pub fn has_cycle(&self) -> bool {
        self.parts.iter().any(|part| self.is_cyclic(part))
    }

    /// Whether two agents can both make a wanted output.
    pub fn has_fork(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Fork(..)))
    }

    /// Whether an agent in `part` can become two that are both in it.
    pub fn multiplies(&self, part: &Range<usize>) -> bool {
        let stays =
            |node: &Node| matches!(*node, Node::Fork(e, f) if e.min(f) as usize >= part.start);
        self.nodes[part.clone()].iter().any(stays)
    }
}

/// `node` without what cannot count: an output that is not wanted, or the side of a coin that has the weight 0.
fn without_zeros(node: Node, weights: &[[Weight; 2]], wanted: &[bool]) -> Node {
    match node {
        Node::Output(kind) if !wanted[kind as usize] => Node::Nothing,
        Node::Mix(pair, first, second) => match &weights[pair as usize] {
            [heads, tails] if heads.is_zero() && tails.is_one() => Node::Fork(second, NOTHING),
            [heads, tails] if heads.is_one() && tails.is_zero() => Node::Fork(first, NOTHING),
            _ => node,
        },
        Node::Nothing | Node::Output(_) | Node::Fork(..) => node,
    }
}

fn renumbered(node: Node, numbers: &[Index]) -> Node {
    match node {
        Node::Nothing | Node::Output(_) => node,
        Node::Fork(e, f) => Node::Fork(numbers[e as usize], numbers[f as usize]),
        Node::Mix(pair, e, f) => Node::Mix(pair, numbers[e as usize], numbers[f as usize]),
    }
}

/// For each node, the one that stands for it: a fork with one live operand is that operand.
fn targets(nodes: &[Node], live: &[bool]) -> Vec<Index> {
    const UNKNOWN: Index = Index::MAX;
    let mut targets = vec![UNKNOWN; nodes.len()];
    let mut path = Vec::new();
    for first in 0..nodes.len() {
        // A cycle of such forks would reach no output, so this ends.
        let mut at = first;
        while targets[at] == UNKNOWN {
            spend(1);
            match nodes[at] {
                Node::Nothing => targets[at] = NOTHING,
                Node::Fork(next, dead) | Node::Fork(dead, next) if !live[dead as usize] => {
                    path.push(at);
                    at = next as usize;
                }
                Node::Output(_) | Node::Fork(..) | Node::Mix(..) => targets[at] = at as Index,
            }
        }
        for passed in path.drain(..) {
            targets[passed] = targets[at];
        }
    }
    targets
}

/// The least set that has each node which `is_seed`, and each node with as many operands in it as it `needs`.
///
/// With the outputs as seeds and a need of 1, that is the nodes which reach an output. The result says for each node
/// whether it is in the set, and takes linear time.
pub fn closure(
    nodes: &[Node],
    is_seed: impl Fn(Node) -> bool,
    needs: impl Fn(Node) -> u8,
) -> Vec<bool> {
    // The uses of each node make a linked list. Use `2n + i` is operand `i` of node `n`.
    const END: u32 = u32::MAX;
    let mut first_use = vec![END; nodes.len()];
    let mut next_use = vec![END; 2 * nodes.len()];
    let mut todo = Vec::new();
    let mut missing = Vec::with_capacity(nodes.len());
    for (index, &node) in nodes.iter().enumerate() {
        spend(2);
        for (side, operand) in node.operands().into_iter().flatten().enumerate() {
            let this = 2 * index + side;
            next_use[this] = std::mem::replace(&mut first_use[operand as usize], this as u32);
        }
        if is_seed(node) {
            todo.push(index);
            missing.push(0);
        } else {
            missing.push(needs(node));
        }
    }
    while let Some(member) = todo.pop() {
        let mut this = first_use[member];
        while this != END {
            let user = this as usize / 2;
            if missing[user] == 1 {
                todo.push(user);
            }
            missing[user] = missing[user].saturating_sub(1);
            this = next_use[this as usize];
        }
    }
    missing.into_iter().map(|count| count == 0).collect()
}
