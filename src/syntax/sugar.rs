//! Recognises the terms that `*`, `if` and `while` stand for.

use crate::term::{Condition, Connective, Node, System, Term, Var};
use crate::weight::Rational;

/// The body `e`, if `system` is `fix x. skip & e;x`, which is written `e*`.
pub fn starred(system: &System) -> Option<&Term> {
    let [body] = system.bodies() else { return None };
    let Node::Amp(exit, again) = body.node() else {
        return None;
    };
    before_variable(again).filter(|_| exit.is_skip())
}

/// The `e` of `e;x`, where `x` is the nearest variable.
fn before_variable(term: &Term) -> Option<&Term> {
    let Node::Seq(e, x) = term.node() else {
        return None;
    };
    let nearest = Node::Var(Var {
        binder: 0,
        index: 0,
    });
    (*x.node() == nearest && e.is_closed()).then_some(e)
}

/// The condition and the branches, if `term` is `c;yes & !c;no`, or is `c;yes & !c` and so has no second branch.
pub fn conditional(term: &Term) -> Option<(&Condition, &Term, Option<&Term>)> {
    let Node::Amp(yes, no) = term.node() else {
        return None;
    };
    let ((c, yes), (d, no)) = (yes.guarded()?, no.guarded()?);
    matches!(d.connective(), Connective::Not(negated) if negated == c).then_some((c, yes?, no))
}

/// The condition and the body, if `system` is `fix x. c;e;x & !c`, which is written `while c do e`.
pub fn while_loop(system: &System) -> Option<(&Condition, &Term)> {
    let [body] = system.bodies() else { return None };
    let (c, again, None) = conditional(body)? else {
        return None;
    };
    Some((c, before_variable(again)?))
}

/// Whether `system` is written with `*` or `while`.
pub fn is_sugared(system: &System) -> bool {
    starred(system).is_some() || while_loop(system).is_some()
}

/// How many operands a chain of coins of this `weight` has if it is meant as a fair choice among them all: 3 for
/// `1/3` or `0.33`. It is not one, since each coin is tossed only if those before it have come up tails.
pub fn seems_fair_among(weight: &Rational) -> Option<usize> {
    let weight = weight.approximate();
    let operands = (1.0 / weight).round();
    let is_near = (operands * weight - 1.0).abs() < 0.03;
    (is_near && operands >= 3.0).then_some(operands as usize)
}
