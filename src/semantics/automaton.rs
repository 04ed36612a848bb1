//! From expressions to automata, by eliminating sequential composition (section 6.2 of the paper).

use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::kernel::Step;
use crate::term::{Condition, Term};
use crate::weight::Probability;

const MAX_STATES: usize = 1_000_000;

/// The number of a state.
pub type Id = usize;

/// A state of an automaton, with its successors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// The agent outputs the word that it has seen.
    Skip,
    /// The agent stops with no output.
    Fail,
    /// The agent adds this action to its word, and goes on.
    Action(Name, Id),
    /// The agent goes on if the condition holds, and fails otherwise.
    Test(Condition, Id),
    /// The agent forks into two independent ones.
    Amp(Id, Id),
    /// The agent goes to the first state with this probability, and else to the second.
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
///
/// A state is a term: what is left for an agent to do. Terms that are added later share the states that are there, and
/// every cycle passes an action. The term `fix x. skip +[1/2] a;x` has three states:
///
/// ```text
/// 0: Choice(1/2, 1, 2)    1: Skip    2: Action(a, 0)
/// ```
#[derive(Default)]
pub struct Automaton {
    states: Vec<State>,
    ids: Map<Term, Id>,
}

impl Automaton {
    /// All the states, each at the index that is its `Id`.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// Takes the states out of the automaton.
    pub fn into_states(self) -> Vec<State> {
        self.states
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
            states.push(growth.state(&term));
        }
        let ids = growth.ids;
        self.ids.extend(ids);
        self.states.extend(states);
        root
    }

    /// How many different states follow an action.
    pub fn targets(&self) -> usize {
        let mut targets = Set::default();
        for state in &self.states {
            if let State::Action(_, next) = state {
                targets.insert(next);
            }
        }
        targets.len()
    }
}

/// The states that one call of [`Automaton::add`] finds.
struct Growth<'a> {
    base: &'a Automaton,
    terms: Vec<Term>,
    ids: Map<Term, Id>,
}

impl Growth<'_> {
    /// The first step of `term` as a state. Its successors get their numbers here, and their own steps later.
    fn state(&mut self, term: &Term) -> State {
        match Step::of(term) {
            Step::Same(next) => self.state(&next),
            Step::Fail => State::Fail,
            Step::Skip => State::Skip,
            Step::Action(name, rest) | Step::Expr(name, rest) => {
                State::Action(name.clone(), self.id(&rest))
            }
            Step::Test(condition, rest) => State::Test(condition.clone(), self.id(&rest)),
            Step::Amp(e, f) => State::Amp(self.id(e), self.id(f)),
            Step::Choice(weight, e, f) => State::Choice(weight.clone(), self.id(e), self.id(f)),
        }
    }

    /// The number of the state for `term`. A new state is put on the list of terms that wait for their step.
    fn id(&mut self, term: &Term) -> Id {
        spend(15);
        if let Some(&id) = self.base.ids.get(term).or_else(|| self.ids.get(term)) {
            return id;
        }
        let id = match Step::of(term) {
            Step::Same(next) => self.id(&next),
            // `a` and `a;skip` are one state.
            Step::Action(..) | Step::Expr(..) | Step::Test(..) if term.operands().is_none() => {
                self.id(&term.seq(&Term::skip()))
            }
            Step::Fail
            | Step::Skip
            | Step::Action(..)
            | Step::Expr(..)
            | Step::Test(..)
            | Step::Amp(..)
            | Step::Choice(..) => {
                self.terms.push(term.clone());
                self.base.states.len() + self.terms.len() - 1
            }
        };
        if id >= MAX_STATES {
            stop(Stop::TooLarge(
                "the automaton has more than 1,000,000 states",
            ));
        }
        self.ids.insert(term.clone(), id);
        id
    }
}
