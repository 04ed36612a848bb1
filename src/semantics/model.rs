//! Models of hypotheses: programs for the actions, conditions for the tests, and expressions for the `expr`s.

use std::collections::BTreeMap;

use crate::base::Name;
use crate::kernel::{Durations, Theorem};
use crate::term::silent::{Graph, Move};
use crate::term::{Condition, Equation, Features, Node, Substitution, Term};

/// A substitution that makes some hypotheses true. Only [`Model::new`] makes one.
///
/// A claim with hypotheses is refuted by refuting its instance in a model. Putting `a` for `b` is a model of
/// `a;b = b;a`. It turns the goal `a;b = a` into `a;a = a`, which is false, so that goal does not follow.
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

/// Whether a model may put `value` for the action or `expr` `atom`. It must act unless `atom` may do nothing.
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

    /// The instance of `equation` in this model, if that is well-formed.
    pub fn of(&self, equation: &Equation) -> Option<Equation> {
        self.0.well_formed(equation)
    }

    /// The actions and `expr`s that the model replaces, each with its term.
    pub fn terms(&self) -> &BTreeMap<Term, Term> {
        &self.0.terms
    }

    /// The tests that the model replaces, each with its condition.
    pub fn tests(&self) -> &BTreeMap<Name, Condition> {
        &self.0.tests
    }
}
