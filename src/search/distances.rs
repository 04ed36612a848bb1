//! The fewest actions on a path through a flow graph, whatever the tests and the coins.

use std::collections::VecDeque;

use crate::base::budget::spend;
use crate::kernel::bisimulation::{Id, Place};

/// For each node, the fewest actions on a path to it from one of `starts`; `None` if there is no such path.
pub fn from(places: &[Place], starts: &[Id]) -> Vec<Option<u32>> {
    shortest_paths(places.len(), starts, |node| edges(places[node as usize]))
}

/// For each node, the fewest actions on a path from it to the end; `None` if there is no such path.
pub fn to_the_end(places: &[Place]) -> Vec<Option<u32>> {
    let mut sources = vec![Vec::new(); places.len()];
    let mut ends = Vec::new();
    for (node, &place) in (0..).zip(places) {
        for (next, length) in edges(place) {
            sources[next as usize].push((node, length));
        }
        if let Place::End = place {
            ends.push(node);
        }
    }
    shortest_paths(places.len(), &ends, |node| {
        sources[node as usize].iter().copied()
    })
}

/// The edges out of `place`, each with the number of actions on it.
fn edges(place: Place) -> impl Iterator<Item = (Id, u32)> {
    let acting = match place {
        Place::Action(_, next) => Some((next, 1)),
        _ => None,
    };
    place
        .silent_successors()
        .map(|next| (next, 0))
        .chain(acting)
}

/// For each of `size` nodes, the length of a shortest path to it from one of `starts`. An edge has the length 0 or 1,
/// so a search breadth first will do.
fn shortest_paths<E: Iterator<Item = (Id, u32)>>(
    size: usize,
    starts: &[Id],
    edges: impl Fn(Id) -> E,
) -> Vec<Option<u32>> {
    let mut distances = vec![None; size];
    let mut waiting = VecDeque::from_iter(starts.iter().map(|&start| (start, 0)));
    while let Some((node, distance)) = waiting.pop_front() {
        spend(2);
        if distances[node as usize].is_some() {
            continue;
        }
        distances[node as usize] = Some(distance);
        for (next, length) in edges(node) {
            match length {
                0 => waiting.push_front((next, distance)),
                _ => waiting.push_back((next, distance + length)),
            }
        }
    }
    distances
}
