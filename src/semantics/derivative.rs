//! The Brzozowski derivative (section 7.1 of the paper).
//!
//! The derivative is a distribution over what a term does first: how often it outputs the empty word, and which agents
//! go on after each action. That of `(a;b +[1/3] skip) & a;c` has two branches:
//!
//! ```text
//! probability    skips    after a
//! 2/3            1        {c}
//! 1/3            0        {b, c}
//! ```

use std::collections::BTreeMap;

use crate::base::Map;
use crate::base::budget::{Stop, spend, stop};
use crate::kernel::Step;
use crate::term::Term;
use crate::weight::{Monomial, Polynomial, Probability, Weight};

const MAX_BRANCHES: usize = 100_000;

/// One outcome of the derivative.
pub struct Branch {
    pub probability: Probability,
    /// How many times the empty word is output.
    pub skips: u64,
    /// For each action, and each test, the multiset of expressions that follow it.
    pub after: BTreeMap<Term, Vec<(Term, u64)>>,
}

/// The derivative of `term`. A test is kept like an action, but what follows it is a derivative again.
pub fn derivative(term: &Term) -> Vec<Branch> {
    branches(&items(term, &mut Map::default()))
}

/// Reads each monomial of `items` as a branch, whose probability is the coefficient.
fn branches(items: &Polynomial<Term, Weight>) -> Vec<Branch> {
    let branch = |(monomial, weight): &(Monomial<Term>, Weight)| {
        let mut after: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (item, count) in monomial.factors().iter().rev() {
            if let Some((first, rest)) = item.operands() {
                let follows = after.entry(first.clone()).or_default();
                follows.push((rest.clone(), *count));
            }
        }
        let probability = Probability::new(weight.clone())
            .unwrap_or_else(|_| stop(Stop::TooLarge("a weight is too hard to check")));
        Branch {
            probability,
            skips: monomial.exponent(&Term::skip()),
            after,
        }
    };
    items.terms().iter().rev().map(branch).collect()
}

/// The derivative as an expression, which equals the one it was taken of.
pub fn as_term(branches: &[Branch]) -> Term {
    let weighted = |branch: &Branch| (branch.as_term(), branch.probability.clone());
    Term::mixture(branches.iter().map(weighted))
}

impl Branch {
    fn as_term(&self) -> Term {
        let copies = |(term, count): &(Term, u64)| term.copies(&(*count).into());
        let mut operands = Vec::new();
        if self.skips > 0 {
            operands.push(copies(&(Term::skip(), self.skips)));
        }
        for (first, follows) in &self.after {
            let rest = Term::all(follows.iter().map(copies));
            if rest.is_skip() {
                operands.push(first.clone());
            } else {
                operands.push(first.seq(&rest));
            }
        }
        Term::all(operands.into_iter())
    }
}

/// The first steps of `term` as a polynomial, whose variables are `skip` and terms `a;e`. A fork multiplies and a coin
/// mixes, so each monomial is a multiset of agents, and its coefficient is their probability.
fn items(term: &Term, known: &mut Map<Term, Polynomial<Term, Weight>>) -> Polynomial<Term, Weight> {
    spend(20);
    if let Some(result) = known.get(term) {
        return result.clone();
    }
    let item = |rest: &Term| Polynomial::variable(Step::subject(term).seq(rest));
    let result = match Step::of(term) {
        Step::Same(next) => items(&next, known),
        Step::Fail => Polynomial::one(),
        Step::Skip => Polynomial::variable(Term::skip()),
        Step::Action(_, rest) | Step::Expr(_, rest) => item(&rest),
        Step::Test(_, rest) => item(&as_term(&branches(&items(&rest, known)))),
        Step::Amp(e, f) => items(e, known).times(&items(f, known)),
        Step::Choice(r, e, f) => {
            let heads = items(e, known).scaled(r);
            heads.plus(&items(f, known).scaled(&r.complement()))
        }
    };
    if result.terms().len() > MAX_BRANCHES {
        stop(Stop::TooLarge(
            "the derivative has more than 100,000 branches",
        ));
    }
    known.insert(term.clone(), result.clone());
    result
}
