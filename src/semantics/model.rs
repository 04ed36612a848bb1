//! Models of hypotheses: programs for the actions, conditions for the tests, and expressions for the `expr`s.

use std::collections::BTreeMap;

use crate::base::Name;
use crate::kernel::{Durations, Theorem};
use crate::term::silent::{Graph, Move};
use crate::term::{Condition, Equation, Features, Node, Substitution, Term};

/// A substitution that makes some hypotheses true. Only [`Model::new`] makes one.
#[derive(Clone, Debug)]
pub struct Model(Substitution);

/// Whether `term` may stand for an action: it has no coin, no `expr`, and no fork but an `if`.
pub fn is_program(term: &Term) -> bool {
    if term.has(Features::CHOICE) || term.has(Features::EXPR) {
        return false;
    }
    let graph = Graph::passing(std::slice::from_ref(term), &|_| true);
    let live = graph.live();
    let forks = |step: &Move| matches!(*step, Move::Fork(e, f) if !live[e].and(&live[f]).is(false));
    !graph.moves().iter().any(forks)
}

fn may_stand_for(atom: &Term, value: &Term, durations: &Durations) -> bool {
    if !value.is_closed() || !value.is_well_formed() {
        return false;
    }
    match atom.node() {
        Node::Action(name) => {
            is_program(value) && (durations.vanishes(name) || !value.is_nullable())
        }
        _ => atom.is_nullable() || !value.is_nullable(),
    }
}

impl Model {
    /// `substitution` as a model, if it puts programs for actions, and the `proofs` show the instance of
    /// each of the `hypotheses` outright.
    pub fn new(
        substitution: Substitution,
        hypotheses: &[Equation],
        proofs: &[Theorem],
        durations: &Durations,
    ) -> Option<Self> {
        let mut values = substitution.terms.iter();
        let is_allowed = values.all(|(atom, value)| may_stand_for(atom, value, durations));
        let is_proved = |hypothesis: &Equation| {
            let instance = substitution.equation(hypothesis);
            let mut outright = proofs.iter().filter(|proof| proof.hypotheses().is_empty());
            outright.any(|proof| Some(proof.equation()) == instance.as_ref())
        };
        let is_model =
            is_allowed && substitution.params.is_empty() && hypotheses.iter().all(is_proved);
        is_model.then_some(Self(substitution))
    }

    /// `equation` in this model.
    pub fn of(&self, equation: &Equation) -> Option<Equation> {
        self.0.well_formed(equation)
    }

    /// The actions and `expr`s that it changes.
    pub fn terms(&self) -> &BTreeMap<Term, Term> {
        &self.0.terms
    }

    /// The tests that it changes.
    pub fn tests(&self) -> &BTreeMap<Name, Condition> {
        &self.0.tests
    }
}
