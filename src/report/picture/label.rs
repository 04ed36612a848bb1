//! What is written on the states and the edges of an automaton.

use crate::semantics::{Diagram, Label, Vertex};
use crate::syntax::Notation;
use crate::weight::{Field, Weight};

/// The label of a state: its operator, its action, or its test with a `?`.
pub fn of_state(vertex: &Vertex) -> String {
    match &vertex.label {
        Label::Skip => "skip".into(),
        Label::Fail => "fail".into(),
        Label::Amp => "&".into(),
        Label::Choice => "⊕".into(),
        Label::Action(name) => name.to_string(),
        Label::Test(condition) => format!("{}?", Notation::default().guard(condition)),
    }
}

/// The label of an edge out of `from`: the probability after a coin, and otherwise a count such as `×2`, or nothing for
/// 1.
pub fn of_edge(from: &Vertex, weight: &Weight) -> String {
    match from.label {
        Label::Choice => weight.to_string(),
        _ if weight.is_one() => String::new(),
        _ => format!("×{weight}"),
    }
}

/// Whether `state` leads straight to `skip` or `fail`, in at most `steps`.
pub fn is_ending(diagram: &Diagram, state: usize, steps: u32) -> bool {
    match diagram.vertices[state].edges.as_slice() {
        [] => true,
        [(next, _)] => steps > 0 && is_ending(diagram, *next, steps - 1),
        _ => false,
    }
}
