//! Polynomials in states, written back as terms and equations.
//!
//! The searches work with polynomials, and a certificate has to be text. For states s, t and u:
//!
//! ```text
//! counting      s + 2t - 3u        s & 2t = 3u
//! generating    s - t*u/2 - 1/2    s = (t & u) +[1/2] fail
//! ```

use std::cmp::Ordering;

use num_bigint::BigUint;

use crate::kernel::{Combination, Reading, State, States};
use crate::term::{Equation, Term};
use crate::weight::{Field, Monomial, Probability, Range, Rational, Weight};

/// The fork that has so many copies of each state.
fn multiset(states: &mut States, counts: Vec<(State, BigUint)>) -> Term {
    let alone = matches!(counts.as_slice(), [(_, count)] if *count == 1u8.into());
    let mut factor = |(state, count): &(State, BigUint)| {
        let term = states.terms()[*state].clone();
        // An `&` of terms that begin with tests is read as one conditional, unless a `skip` hides the tests.
        let hide = !alone && states.is_state(&term.amp(&term));
        (if hide { Term::skip().seq(&term) } else { term }).copies(count)
    };
    Term::all(
        counts
            .iter()
            .rev()
            .map(&mut factor)
            .collect::<Vec<_>>()
            .into_iter(),
    )
}

/// The term that reads as `combination`, if all its coefficients are probabilities.
pub fn mixture(states: &mut States, combination: &Combination) -> Option<Term> {
    let mut branch = |(monomial, weight): &(Monomial<State>, Weight)| {
        let weight = Probability::new(weight.clone()).ok()?;
        Some((
            multiset(
                states,
                monomial
                    .factors()
                    .iter()
                    .map(|&(state, n)| (state, n.into()))
                    .collect(),
            ),
            weight,
        ))
    };
    Some(Term::mixture(
        combination
            .terms()
            .iter()
            .rev()
            .map(&mut branch)
            .collect::<Option<Vec<_>>>()?,
    ))
}

/// An equation whose left side less its right is a multiple of `relation`.
pub fn equation(states: &mut States, relation: &Combination) -> Option<Equation> {
    let is_positive = |term: &(Monomial<State>, Weight)| term.1.check_nonnegative().is_ok();
    let (positive, negative): (Vec<_>, Vec<_>) =
        relation.terms().iter().cloned().partition(is_positive);
    if states.reading() == Reading::Counting {
        let unit = relation
            .terms()
            .iter()
            .try_fold(Rational::zero(), |unit, term| {
                Some(unit.gcd(term.1.constant()?))
            })?;
        let count = |(monomial, n): &(Monomial<State>, Weight)| {
            Some((
                monomial.factors().first()?.0,
                n.constant()?.over(&unit)?.parts().0.into_parts().1,
            ))
        };
        let [left, right] =
            [positive, negative].map(|side| side.iter().map(count).collect::<Option<Vec<_>>>());
        return Some(Equation {
            left: multiset(states, left?),
            right: multiset(states, right?),
        });
    }
    let mut side = |terms: Vec<(Monomial<State>, Weight)>| {
        let total = Weight::sum(terms.iter().map(|term| term.1.clone()));
        mixture(
            states,
            &Combination::from_iter(terms).scaled(&total.inverse()?),
        )
    };
    side(positive)
        .zip(side(negative))
        .map(|(left, right)| Equation { left, right })
        .or_else(|| padded(states, relation))
}

/// An equation for a `relation` whose coefficients have signs that depend on the parameters. It adds a large constant
/// to each coefficient, on both sides, so that all become positive.
fn padded(states: &mut States, relation: &Combination) -> Option<Equation> {
    let cleared = (0..relation.terms().len()).fold(relation.clone(), |cleared, i| {
        cleared.scaled(&cleared.terms()[i].1.parts().1.into())
    });
    let size = |n: &Rational| {
        if n.sign() == Ordering::Less {
            n.negated()
        } else {
            n.clone()
        }
    };
    let largest = |param: &crate::weight::Param| match param.range() {
        Range::Interval(low, high) => size(&low.value).max(size(&high.value)),
        Range::Dist(_) => Rational::one(),
    };
    let bound = cleared
        .terms()
        .iter()
        .filter_map(|term| term.1.parts().0.evaluate(|n| Some(size(n)), largest))
        .max()?;
    let padding: Combination = cleared
        .terms()
        .iter()
        .map(|term| (term.0.clone(), bound.plus(&bound).into()))
        .collect();
    let scale = Weight::sum(padding.terms().iter().map(|term| term.1.clone())).inverse()?;
    Some(Equation {
        left: mixture(states, &padding.plus(&cleared).scaled(&scale))?,
        right: mixture(states, &padding.scaled(&scale))?,
    })
}
