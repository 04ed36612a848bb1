//! Merges the states of an automaton that are equal without being bisimilar.

use super::evidence::Evidence;
use super::invariant::difference;
use crate::base::Map;
use crate::base::budget::within;
use crate::semantics::{Diagram, Label};
use crate::term::{Equation, Term};

const WORK: u64 = 30_000_000;

/// The automaton of `term`. Bisimilar states are always merged, and other equal ones while the work lasts.
pub fn automaton(term: &Term) -> Diagram {
    let mut diagram = Diagram::of(term);
    diagram.vertices.push(crate::semantics::Vertex {
        label: Label::Fail,
        edges: Vec::new(),
    });
    let (mut equal, heights) = (Vec::from_iter(0..diagram.vertices.len()), diagram.heights());
    let mut order = equal.clone();
    order.sort_by_key(|&state| (heights[state], diagram.vertices[state].edges.len()));
    within(WORK, || {
        let states = diagram.system(|_| true).solution();
        let (mut evidence, mut classes) = (
            Evidence::new(&Equation::new(&states[0], &states[0])),
            Map::<_, Vec<usize>>::default(),
        );
        for state in order {
            let alike = classes
                .entry(evidence.fingerprint(&states[state]))
                .or_default();
            let mut same = |&other: &usize| {
                difference(
                    &Equation::new(&states[state], &states[other]),
                    None,
                    &mut evidence,
                )
                .is_none()
            };
            match alike.iter().copied().find(&mut same) {
                Some(other) => equal[state] = other,
                None => alike.push(state),
            }
        }
    });
    diagram.merged(|state| equal[state]).merged(|state| state)
}
