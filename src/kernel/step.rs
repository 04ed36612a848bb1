//! The first step of a term (section 6.2 of the paper). Automata, derivatives and invariants all read it here.

use super::axiom::Axiom;
use crate::base::Name;
use crate::term::{Condition, Node, Term};
use crate::weight::Probability;

/// What a term does first. An action, an `expr` and a test come with the term that follows them.
///
/// A caller follows `Same` until it comes to another step. So `(a;b);c` is first the same as `a;(b;c)`, whose step is
/// the action `a` followed by `b;c`.
pub enum Step<'a> {
    /// The term is equal to this one, which is nearer to its first step.
    Same(Term),
    Fail,
    Skip,
    Action(&'a Name, Term),
    Expr(&'a Name, Term),
    Test(&'a Condition, Term),
    Amp(&'a Term, &'a Term),
    Choice(&'a Probability, &'a Term, &'a Term),
}

impl<'a> Step<'a> {
    /// The first step of a closed, well-formed term.
    pub fn of(term: &'a Term) -> Self {
        if let Some(next) = Axiom::sequenced(term) {
            return Self::Same(next);
        }
        let first = Self::subject(term);
        let rest = || match term.operands() {
            Some((_, rest)) => rest.clone(),
            None => Term::skip(),
        };
        match first.node() {
            Node::Fail => Self::Fail,
            Node::Skip => Self::Skip,
            Node::Action(name) => Self::Action(name, rest()),
            Node::Expr { name, .. } => Self::Expr(name, rest()),
            Node::Test(condition) => Self::Test(condition, rest()),
            Node::Amp(e, f) => Self::Amp(e, f),
            Node::Choice(weight, e, f) => Self::Choice(weight, e, f),
            Node::Rec(..) => match Axiom::opened(first) {
                Some(body) if first == term => Self::Same(body),
                Some(body) => Self::Same(body.seq(&rest())),
                None => unreachable!("a well-formed system has each component that is named"),
            },
            Node::Seq(..) => unreachable!("`sequenced` has moved the brackets"),
            Node::Var(_) => unreachable!("the term is closed"),
            Node::Store(_) => unreachable!("a term that uses the store is compiled first"),
        }
    }

    /// The part of `term` that takes the step: its left operand if it is a sequence, and else all of it.
    pub fn subject(term: &Term) -> &Term {
        if let Node::Seq(first, _) = term.node() {
            return first;
        }
        term
    }
}
