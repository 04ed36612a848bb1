//! A term as it is written: `*`, `if` and `while` are operators of their own.

use crate::base::Map;
use crate::base::budget::spend;
use crate::syntax::sugar::{conditional, starred, while_loop};
use crate::term::{Condition, Connective, Node, System, Term};
use crate::weight::Probability;

/// The outermost operator of a term as it is written.
pub enum Shape {
    /// A term with no operands.
    Atom(Term),
    /// The operator of this term, which is `;`, `&` or a choice.
    Binary(Term),
    /// `e*`, whose operand is `e`.
    Star,
    /// `while c do e`, whose operands are `c` and `e`.
    While,
    /// `if c then e else f`, whose operands are `c`, `e` and `f`.
    If,
    /// This component of a system.
    Fixpoint(usize),
}

impl Shape {
    /// The operator of `term`, and its operands. A condition is given as a test.
    pub fn of(term: &Term) -> (Self, Vec<Term>) {
        if let Node::Rec(system, index) = term.node() {
            return match (starred(system), while_loop(system)) {
                (Some(body), _) => (Self::Star, vec![body.clone()]),
                (_, Some((c, body))) => (Self::While, vec![Term::test(c), body.clone()]),
                _ => (Self::Fixpoint(*index as usize), system.bodies().to_vec()),
            };
        }
        if let Some((c, yes, Some(no))) = conditional(term) {
            return (Self::If, vec![Term::test(c), yes.clone(), no.clone()]);
        }
        match term.operands() {
            Some((e, f)) => (Self::Binary(term.clone()), vec![e.clone(), f.clone()]),
            None => (Self::Atom(term.clone()), Vec::new()),
        }
    }

    /// The operator on `operands`; `None` if something else stands where a condition belongs.
    pub fn with(&self, operands: &[Term]) -> Option<Term> {
        spend(10);
        Some(match (self, operands) {
            (Self::Atom(term), _) => term.clone(),
            (Self::Binary(term), [e, f]) => term.with_operands(e, f),
            (Self::Star, [body]) => body.star(),
            (Self::While, [c, body]) => body.repeat_while(condition(c)?),
            (Self::If, [c, yes, no]) => Term::branch(condition(c)?, yes, no),
            (Self::Fixpoint(index), bodies) => System::new(bodies.to_vec()).component(*index),
            _ => return None,
        })
    }
}

/// The condition that `term` is, if it is a test.
pub fn condition(term: &Term) -> Option<&Condition> {
    match term.node() {
        Node::Test(condition) => Some(condition),
        _ => None,
    }
}

/// Counts the names, operators and binders of terms as they are written.
#[derive(Default)]
pub struct Sizes(Map<Term, u64>);

impl Sizes {
    /// The size of `term`, which may be open.
    pub fn of(&mut self, term: &Term) -> u64 {
        spend(2);
        if let Some(&known) = self.0.get(term) {
            return known;
        }
        let (shape, mut operands) = Shape::of(term);
        let own = match (&shape, term.node()) {
            (_, Node::Test(condition)) => match condition.connective() {
                Connective::Not(c) => self.of(&Term::test(c)).saturating_add(1),
                Connective::And(c, d) | Connective::Or(c, d) => {
                    operands = vec![Term::test(c), Term::test(d)];
                    1
                }
                _ => 1,
            },
            (_, Node::Choice(weight, ..)) => size_of_weight(weight),
            (_, Node::Store(command)) => {
                operands.extend(command.terms().into_iter().cloned());
                3
            }
            (Shape::Fixpoint(_), _) => 2 * operands.len() as u64,
            _ => 1,
        };
        let sizes = operands.iter().map(|operand| self.of(operand));
        let size = sizes.fold(own, u64::saturating_add);
        self.0.insert(term.clone(), size);
        size
    }
}

/// The size of a `+` with this weight. A number counts as part of the `+`, but a formula can be as long as any program.
fn size_of_weight(weight: &Probability) -> u64 {
    if weight.constant().is_some() {
        return 1;
    }
    let operators = weight
        .to_string()
        .matches(['+', '-', '*', '/', '^'])
        .count();
    1 + operators as u64
}
