//! Tells a fork from the `&` of an `if`.
//!
//! `c;a & !c;b` is no fork, since only one agent gets past its test. `c;a & d;b` is one, since both tests may hold.

use crate::base::Map;
use crate::term::{Bdd, Equation, Node, Term, subterms};

/// Whether a plain equation has an `&` whose operands do not begin with tests that exclude each other.
pub fn has_fork(goal: &Equation) -> bool {
    // For each part, a condition without which it fails at once.
    let mut guards: Map<&Term, Bdd> = Map::default();
    for term in subterms(goal.sides()) {
        let guard = match term.node() {
            Node::Fail => Bdd::constant(false),
            Node::Test(condition) => condition.meaning().clone(),
            Node::Seq(e, f) if matches!(e.node(), Node::Test(_)) => guards[e].and(&guards[f]),
            Node::Seq(e, _) => guards[e].clone(),
            Node::Amp(e, f) if !guards[e].and(&guards[f]).is(false) => return true,
            Node::Amp(e, f) | Node::Choice(_, e, f) => guards[e].or(&guards[f]),
            Node::Skip
            | Node::Action(_)
            | Node::Expr { .. }
            | Node::Var(_)
            | Node::Rec(..)
            | Node::Store(_) => Bdd::constant(true),
        };
        guards.insert(term, guard);
    }
    false
}
