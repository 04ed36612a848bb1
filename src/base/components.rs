//! The strongly connected components of a graph, by Tarjan's algorithm.
//!
//! A depth-first search keeps a list of the *open* nodes: those that it has seen, and whose component is not complete.
//! For each node on its path it tracks the earliest open node that it is known to reach. If that is still the node
//! itself when the search leaves it, then it and all the open nodes after it are a component.
//!
//! With the edges `0 → 1`, `1 → 0` and `1 → 2`, the components from 0 are `[2]` and then `[0, 1]`.

use std::ops::Range;

use super::budget::spend;

/// The time of a node that the search has not come to.
const UNSEEN: u32 = u32::MAX;
/// A node whose component is complete gets this as its time, so that it lowers that of no other.
const FINISHED: u32 = u32::MAX - 1;

/// The components that have been found so far. Each comes after all those that it leads to.
pub struct Components {
    /// The nodes, component by component. Within one they are in the order in which they were seen.
    pub order: Vec<u32>,
    /// Where each component lies in `order`.
    pub parts: Vec<Range<usize>>,
    /// The *time* of each node: its position in the list of open nodes, or else `UNSEEN` or `FINISHED`.
    times: Vec<u32>,
}

/// A node on the path of the search. The path is a vector, since it may be too long for the stack.
struct Visit<I> {
    node: u32,
    /// The successors that have not been followed yet.
    successors: I,
    /// The earliest time of an open node that `node` is known to reach.
    earliest: u32,
}

impl Components {
    /// An empty list of components, for a graph whose nodes are the numbers below `count`.
    pub fn new(count: usize) -> Self {
        Self {
            order: Vec::new(),
            parts: Vec::new(),
            times: vec![UNSEEN; count],
        }
    }

    /// Adds the components that `root` reaches and that are not there yet.
    pub fn add<I: Iterator<Item = u32>>(&mut self, root: u32, successors: impl Fn(u32) -> I) {
        let mut open = Vec::new();
        let mut path: Vec<Visit<I>> = Vec::new();
        let mut entering = Some(root).filter(|&root| self.times[root as usize] == UNSEEN);
        loop {
            spend(1);
            if let Some(node) = entering.take() {
                self.times[node as usize] = open.len() as u32;
                path.push(Visit {
                    node,
                    successors: successors(node),
                    earliest: open.len() as u32,
                });
                open.push(node);
            }
            let Some(visit) = path.last_mut() else { return };
            if let Some(next) = visit.successors.next() {
                match self.times[next as usize] {
                    UNSEEN => entering = Some(next),
                    time => visit.earliest = visit.earliest.min(time),
                }
                continue;
            }
            let Visit { node, earliest, .. } = *visit;
            path.pop();
            if earliest == self.times[node as usize] {
                self.complete(open.drain(earliest as usize..));
            } else if let Some(parent) = path.last_mut() {
                parent.earliest = parent.earliest.min(earliest);
            }
        }
    }

    fn complete(&mut self, members: impl Iterator<Item = u32>) {
        let first = self.order.len();
        for member in members {
            self.times[member as usize] = FINISHED;
            self.order.push(member);
        }
        self.parts.push(first..self.order.len());
    }
}
