//! The strongly connected parts of a process, by Tarjan's algorithm with a stack of its own.

use std::ops::Range;

use super::process::{Index, NOTHING, Node};
use crate::base::budget::spend;

const UNSEEN: u32 = u32::MAX;
/// In place of the time of a node whose part is complete, so that it lowers no other.
const FINISHED: u32 = u32::MAX - 1;

/// The nodes that a start reaches, each part after all those that it leads to.
#[derive(Default)]
pub struct Components {
    pub order: Vec<Index>,
    /// The places of each part in `order`.
    pub parts: Vec<Range<usize>>,
}

/// A node on the path of the search.
struct Visit {
    node: Index,
    operands_done: usize,
    /// The earliest time of an open node that it is known to reach.
    earliest: u32,
}

impl Components {
    /// The first part is [`NOTHING`] alone.
    pub fn of(nodes: &[Node], start: Index) -> Self {
        let mut components = Self::default();
        let mut times = vec![UNSEEN; nodes.len()];
        for root in [NOTHING, start] {
            if times[root as usize] == UNSEEN {
                components.search(nodes, root, &mut times);
            }
        }
        components
    }

    fn search(&mut self, nodes: &[Node], root: Index, times: &mut [u32]) {
        // The nodes whose parts are not complete. The time of a node is its place here.
        let mut open = Vec::new();
        let mut path = vec![Visit::begin(root, &mut open, times)];
        while let Some(visit) = path.last_mut() {
            spend(1);
            let operands = nodes[visit.node as usize].operands();
            if let Some(&next) = operands
                .as_ref()
                .and_then(|all| all.get(visit.operands_done))
            {
                if times[next as usize] == UNSEEN {
                    path.push(Visit::begin(next, &mut open, times));
                } else {
                    visit.earliest = visit.earliest.min(times[next as usize]);
                    visit.operands_done += 1;
                }
                continue;
            }
            let Visit { node, earliest, .. } = *visit;
            path.pop();
            if earliest == times[node as usize] {
                let first = self.order.len();
                for member in open.drain(earliest as usize..) {
                    times[member as usize] = FINISHED;
                    self.order.push(member);
                }
                self.parts.push(first..self.order.len());
            } else if let Some(parent) = path.last_mut() {
                parent.earliest = parent.earliest.min(earliest);
            }
        }
    }
}

impl Visit {
    fn begin(node: Index, open: &mut Vec<Index>, times: &mut [u32]) -> Self {
        times[node as usize] = open.len() as u32;
        open.push(node);
        Self {
            node,
            operands_done: 0,
            earliest: times[node as usize],
        }
    }
}
