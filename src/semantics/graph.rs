//! A program as an explicit graph of states: what the numerical questions are asked of.

use super::automaton::{Automaton, Id, State};
use crate::term::Term;

/// States that name each other by their places in the list.
///
/// Unlike an [`Automaton`], a graph may have silent cycles. An agent that never leaves one outputs nothing.
#[derive(Clone, Debug)]
pub struct Graph {
    pub states: Vec<State>,
    pub start: Id,
}

impl Graph {
    /// The graph of a closed, well-formed term.
    pub fn of(term: &Term) -> Self {
        let mut automaton = Automaton::default();
        let start = automaton.add(term);
        Self {
            states: automaton.into_states(),
            start,
        }
    }
}
