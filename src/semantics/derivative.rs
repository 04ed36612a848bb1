//! The Brzozowski derivative (section 7.1 of the paper).

use std::collections::BTreeMap;

use super::automaton::exposed;
use crate::base::Map;
use crate::base::budget::{Stop, spend, stop};
use crate::term::{Node, Term};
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

fn branches(items: &Polynomial<Term, Weight>) -> Vec<Branch> {
    let branch = |(monomial, weight): &(Monomial<Term>, Weight)| {
        let mut after: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (item, count) in monomial.factors().iter().rev() {
            item.operands().into_iter().for_each(|(first, rest)| {
                after
                    .entry(first.clone())
                    .or_default()
                    .push((rest.clone(), *count))
            });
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
    let branch = |branch: &Branch| {
        let group = |(first, rest): (&Term, &Vec<(Term, u64)>)| {
            let rest = Term::all(
                rest.iter()
                    .map(|(term, count)| term.copies(&(*count).into())),
            );
            if rest.is_skip() {
                first.clone()
            } else {
                first.seq(&rest)
            }
        };
        let skips = (branch.skips > 0).then(|| Term::skip().copies(&branch.skips.into()));
        (
            Term::all(skips.into_iter().chain(branch.after.iter().map(group))),
            branch.probability.clone(),
        )
    };
    Term::mixture(branches.iter().map(branch))
}

/// `term` as a polynomial in `skip` and terms `a;e`.
fn items(term: &Term, known: &mut Map<Term, Polynomial<Term, Weight>>) -> Polynomial<Term, Weight> {
    spend(20);
    if let Some(result) = known.get(term) {
        return result.clone();
    }
    let result = match (exposed(term), term.node()) {
        (Some(next), _) => items(&next, known),
        (_, Node::Fail) => Polynomial::one(),
        (_, Node::Amp(e, f)) => items(e, known).times(&items(f, known)),
        (_, Node::Choice(r, e, f)) => items(e, known)
            .scaled(r)
            .plus(&items(f, known).scaled(&r.complement())),
        (_, Node::Seq(test, rest)) if test.guarded().is_some() => {
            Polynomial::variable(test.seq(&as_term(&branches(&items(rest, known)))))
        }
        _ => Polynomial::variable(term.clone()),
    };
    if result.terms().len() > MAX_BRANCHES {
        stop(Stop::TooLarge(
            "the derivative has more than 100,000 branches",
        ));
    }
    known.insert(term.clone(), result.clone());
    result
}
