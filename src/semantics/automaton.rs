//! From expressions to automata, by eliminating sequential composition (section 6.2 of the paper).

use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::kernel::Axiom;
use crate::term::{Condition, Node, Term};
use crate::weight::Probability;

const MAX_STATES: usize = 1_000_000;

/// The number of a state.
pub type Id = usize;

/// A state of an automaton, with its successors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum State {
    Skip,
    Fail,
    Action(Name, Id),
    /// Goes on if the condition holds, and fails otherwise.
    Test(Condition, Id),
    Amp(Id, Id),
    Choice(Probability, Id, Id),
}

impl State {
    /// The states that it leads to.
    pub fn successors(&self) -> impl Iterator<Item = Id> + use<> {
        let successors = match *self {
            Self::Skip | Self::Fail => [None, None],
            Self::Action(_, next) | Self::Test(_, next) => [Some(next), None],
            Self::Amp(first, second) | Self::Choice(_, first, second) => {
                [Some(first), Some(second)]
            }
        };
        successors.into_iter().flatten()
    }
}

/// The automaton of any number of closed, well-formed terms. An `expr` counts as an action.
#[derive(Default)]
pub struct Automaton {
    states: Vec<State>,
    ids: Map<Term, Id>,
}

/// `term` with its first step made plain, if it is not yet.
pub(super) fn exposed(term: &Term) -> Option<Term> {
    let unfolded_first = || match term.node() {
        Node::Seq(first, rest) => Some(first.unfolded()?.seq(rest)),
        Node::Action(_) | Node::Expr { .. } | Node::Test(_) => Some(term.seq(&Term::skip())),
        _ => term.unfolded(),
    };
    Axiom::sequenced(term).or_else(unfolded_first)
}

impl Automaton {
    /// All the states.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The state for `term`, which is added with all that it reaches.
    pub fn add(&mut self, term: &Term) -> Id {
        // Nothing is kept until all is known, so running out of budget leaves no half-made state.
        let mut growth = Growth {
            base: self,
            terms: Vec::new(),
            ids: Map::default(),
        };
        let root = growth.id(term);
        let mut states = Vec::new();
        while let Some(term) = growth.terms.get(states.len()).cloned() {
            states.push(match term.node() {
                Node::Skip => State::Skip,
                Node::Amp(e, f) => State::Amp(growth.id(e), growth.id(f)),
                Node::Choice(weight, e, f) => {
                    State::Choice(weight.clone(), growth.id(e), growth.id(f))
                }
                Node::Seq(first, rest) => match first.node() {
                    Node::Test(condition) => State::Test(condition.clone(), growth.id(rest)),
                    Node::Action(name) | Node::Expr { name, .. } => {
                        State::Action(name.clone(), growth.id(rest))
                    }
                    _ => State::Fail,
                },
                _ => State::Fail,
            });
        }
        let ids = growth.ids;
        self.ids.extend(ids);
        self.states.extend(states);
        root
    }

    /// How many different states follow an action.
    pub fn targets(&self) -> usize {
        let target = |state: &State| {
            if let State::Action(_, next) = state {
                Some(*next)
            } else {
                None
            }
        };
        self.states
            .iter()
            .filter_map(target)
            .collect::<Set<_>>()
            .len()
    }
}

/// The states that one call of [`Automaton::add`] finds.
struct Growth<'a> {
    base: &'a Automaton,
    terms: Vec<Term>,
    ids: Map<Term, Id>,
}

impl Growth<'_> {
    fn id(&mut self, term: &Term) -> Id {
        spend(15);
        if let Some(&id) = self.base.ids.get(term).or_else(|| self.ids.get(term)) {
            return id;
        }
        let id = exposed(term).map(|next| self.id(&next)).unwrap_or_else(|| {
            self.terms.push(term.clone());
            self.base.states.len() + self.terms.len() - 1
        });
        if id >= MAX_STATES {
            stop(Stop::TooLarge(
                "the automaton has more than 1,000,000 states",
            ));
        }
        self.ids.insert(term.clone(), id);
        id
    }
}
