//! Merges the states of an automaton that are equal without being bisimilar.
//!
//! Fingerprints sort the states into groups that may be equal, and the search for an invariant confirms each pair
//! before it is merged.

use super::evidence::Evidence;
use super::invariant::difference;
use crate::base::Map;
use crate::base::budget::within;
use crate::semantics::{Diagram, Label, Vertex};
use crate::term::{Equation, Term};

/// The work for merging states that are not bisimilar.
const WORK: u64 = 30_000_000;

/// The automaton of `term`. Bisimilar states are always merged, and other equal ones while the work lasts.
pub fn automaton(term: &Term) -> Diagram {
    let mut diagram = Diagram::of(term);
    diagram.vertices.push(Vertex {
        label: Label::Fail,
        edges: Vec::new(),
    });
    let mut equal = Vec::from_iter(0..diagram.vertices.len());
    let heights = diagram.heights();
    let mut order = equal.clone();
    order.sort_by_key(|&state| (heights[state], diagram.vertices[state].edges.len()));
    within(WORK, || {
        let states = diagram.system(|_| true).solution();
        let mut evidence = Evidence::new(&Equation::new(&states[0], &states[0]));
        let mut classes = Map::<_, Vec<usize>>::default();
        for state in order {
            let fingerprint = evidence.fingerprint(&states[state]);
            let alike = classes.entry(fingerprint).or_default();
            let mut same = |&other: &usize| {
                let goal = Equation::new(&states[state], &states[other]);
                difference(&goal, None, &mut evidence).is_none()
            };
            match alike.iter().copied().find(&mut same) {
                Some(other) => equal[state] = other,
                None => alike.push(state),
            }
        }
    });
    diagram.merged(|state| equal[state]).merged(|state| state)
}
