//! An equation, taken apart into the cases of the tests in which its sides differ.
//!
//! The equation `c;a = a` has one such case: where `!c` holds, its sides are `fail` and `a`. The file also has the
//! small constructors that turn cases back into terms.

use crate::proof::algebra::{Form, Normaliser};
use crate::proof::untraced;
use crate::term::{Bdd, Condition, Equation, Node, Term};

/// One case, and the normal form of each side there.
#[derive(Clone)]
pub struct Case {
    /// The values of the tests that make up the case.
    pub condition: Bdd,
    /// The normal forms of the left and the right side in this case.
    pub sides: [Term; 2],
}

/// The cases in which the sides of `equation` have different normal forms.
pub fn differing_cases(equation: &Equation) -> Vec<Case> {
    let mut normaliser = Normaliser::new(Form::Cases);
    let [left, right] = equation.sides().map(|side| {
        let normal = untraced(|| normaliser.normal(side));
        cases(normal.end())
    });
    let mut differing = Vec::new();
    for (c, e) in &left {
        for (d, f) in &right {
            let condition = c.and(d);
            if e != f && !condition.is(false) {
                let sides = [e.clone(), f.clone()];
                differing.push(Case { condition, sides });
            }
        }
    }
    differing
}

/// The branches of a normal form, with `fail` in the cases that it leaves out.
fn cases(normal: &Term) -> Vec<(Bdd, Term)> {
    let mut cases = Vec::new();
    let mut left_out = Bdd::constant(true);
    for branch in normal.forked() {
        let Some((condition, Some(body))) = branch.guarded() else {
            return vec![(Bdd::constant(true), normal.clone())];
        };
        left_out = left_out.and(&condition.meaning().not());
        cases.push((condition.meaning().clone(), body.clone()));
    }
    cases.push((left_out, Term::fail()));
    cases
}

/// Whether `term` is an action or an `expr`.
pub fn is_atom(term: &Term) -> bool {
    matches!(term.node(), Node::Action(_) | Node::Expr { .. })
}

/// The atom `p` and the condition `d` of a normal form `p;d`.
pub fn single_step(normal: &Term) -> Option<(&Term, Bdd)> {
    if is_atom(normal) {
        return Some((normal, Bdd::constant(true)));
    }
    let Node::Seq(atom, rest) = normal.node() else {
        return None;
    };
    let (condition, Some(end)) = rest.guarded()? else {
        return None;
    };
    (is_atom(atom) && end.is_skip()).then(|| (atom, condition.meaning().clone()))
}

/// A test with this meaning.
pub fn test(condition: &Bdd) -> Term {
    Term::test(&Condition::meaning_of(condition))
}

/// `condition;term`, or just `term` if that is the same.
pub fn before(condition: &Bdd, term: &Term) -> Term {
    if condition.is(true) {
        return term.clone();
    }
    test(condition).seq(term)
}

/// `term;condition`, written as simply as it can be.
pub fn after(term: &Term, condition: &Bdd) -> Term {
    match condition.decision() {
        Some(_) => term.seq(&test(condition)),
        None if condition.is(true) => term.clone(),
        None => Term::fail(),
    }
}

/// `if condition then yes else no`, or just `yes` if that is the same.
pub fn branch(condition: &Bdd, yes: &Term, no: &Term) -> Term {
    if condition.is(true) {
        return yes.clone();
    }
    Term::branch(&Condition::meaning_of(condition), yes, no)
}
