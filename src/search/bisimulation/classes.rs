//! Guesses which nodes of a flow graph are equal: those to which [`Means::totals`] gives the same number.
//!
//! The guess can be wrong, since `a +[1/2] b` and `(a & b) +[1/2] fail` have the same means. The kernel then names the
//! nodes that it could not check, and [`without`] takes them out of their classes.

use crate::base::Map;
use crate::kernel::bisimulation::congruence::Guess;
use crate::kernel::bisimulation::{Flow, Id};
use crate::search::distances;
use crate::search::means::Means;

/// The guess that has a class for each total of `means`. The number of a class is that of its first node.
pub fn guess(flow: &Flow, means: &Means) -> Guess {
    let mut first = Map::default();
    let class = |(node, mean)| *first.entry(mean).or_insert(node);
    let classes = (0..).zip(means.totals()).map(class).collect();
    with_sharing(flow, classes)
}

/// `guess`, with each of the sorted `doubtful` nodes in a class of its own.
pub fn without(flow: &Flow, guess: &Guess, doubtful: &[Id]) -> Guess {
    let mut first = Map::default();
    let class = |(node, &class): (Id, &u32)| match doubtful.binary_search(&node) {
        Ok(_) => node,
        Err(_) => *first.entry(class).or_insert(node),
    };
    with_sharing(flow, (0..).zip(&guess.classes).map(class).collect())
}

/// The guess with these `classes`, in which a class counts as shared if both sides reach a node of it.
fn with_sharing(flow: &Flow, classes: Vec<u32>) -> Guess {
    let [left, right] = flow.roots().map(|root| {
        let mut has_class = vec![false; classes.len()];
        for (node, distance) in distances::from(flow.places(), &[root])
            .into_iter()
            .enumerate()
        {
            has_class[classes[node] as usize] |= distance.is_some();
        }
        has_class
    });
    let is_shared = left
        .iter()
        .zip(&right)
        .map(|(left, right)| left & right)
        .collect();
    Guess { classes, is_shared }
}
