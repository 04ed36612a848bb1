//! A program as an explicit graph of states: what the numerical questions are asked of.

use super::automaton::{Automaton, Id, State};
use crate::compile::{self, Step};
use crate::term::{Condition, Connective, Node, Term};
use crate::weight::Probability;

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

    /// The graph of a program with variables, from its compiled graph and the step at which it starts.
    ///
    /// Step `i` becomes state `i`. A test becomes the fork `c;yes & !c;no`, whose two branches come after all the
    /// steps.
    pub fn compiled((graph, start): &(compile::Graph, u32)) -> Self {
        let count = graph.steps.len();
        // The two branches of each test.
        let mut branches = Vec::new();
        let id = |step: u32| step as Id;
        let state = |step: &Step| match *step {
            Step::Fail => State::Fail,
            Step::End => State::Skip,
            Step::Go(next) => State::Choice(Probability::certain(), id(next), id(next)),
            Step::Action(action, next) => State::Action(graph.actions[action].clone(), id(next)),
            Step::Expr(expr, next) => match graph.exprs[expr].node() {
                Node::Expr { name, .. } => State::Action(name.clone(), id(next)),
                _ => State::Fail,
            },
            Step::Fork(first, second) => State::Amp(id(first), id(second)),
            Step::Coin(weight, first, second) => {
                State::Choice(graph.weights[weight].clone(), id(first), id(second))
            }
            Step::Test(test, yes, no) => {
                let holds = Condition::new(Connective::Test(graph.tests[test].clone()));
                branches.extend([
                    State::Test(holds.not(), id(no)),
                    State::Test(holds, id(yes)),
                ]);
                State::Amp(count + branches.len() - 1, count + branches.len() - 2)
            }
        };
        let mut states: Vec<_> = graph.steps.iter().map(state).collect();
        states.append(&mut branches);
        let start = id(*start);
        Self { states, start }
    }
}
