//! Sparse polynomials in any variables over any field.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::{SmallVec, smallvec};

use super::field::{Field, power};
use crate::base::budget::{Stop, spend, stop};

const MAX_TERMS: usize = 500_000;

/// A product of powers of variables.
///
/// The derived order is by degree and then lexicographic: with `x < y`, it runs `1 < x < y < x^2 < x*y < y^2`.
/// Multiplying two monomials by a third keeps their order, which is what makes division end.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial<V> {
    degree: u64,
    /// The variables with their exponents, greatest variable first. No exponent is 0.
    factors: SmallVec<[(V, u64); 2]>,
}

fn add_exponents(a: u64, b: u64) -> u64 {
    a.checked_add(b)
        .unwrap_or_else(|| stop(Stop::TooLarge("an exponent passes 2^64")))
}

impl<V: Ord + Clone> Monomial<V> {
    /// The empty product.
    pub fn one() -> Self {
        Self {
            degree: 0,
            factors: SmallVec::new(),
        }
    }

    /// The monomial that is just `variable`.
    pub fn of(variable: V) -> Self {
        Self {
            degree: 1,
            factors: smallvec![(variable, 1)],
        }
    }

    /// The sum of the exponents.
    pub fn degree(&self) -> u64 {
        self.degree
    }

    /// The variables, greatest first, with their exponents.
    pub fn factors(&self) -> &[(V, u64)] {
        &self.factors
    }

    /// The exponent of `variable`, which may be 0.
    pub fn exponent(&self, variable: &V) -> u64 {
        self.factors
            .binary_search_by(|factor| variable.cmp(&factor.0))
            .map_or(0, |at| self.factors[at].1)
    }

    /// The product `self * other`.
    pub fn times(&self, other: &Self) -> Self {
        self.factors.iter().chain(&other.factors).cloned().collect()
    }

    /// The quotient, if `divisor` divides `self`.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        if divisor.factors.iter().any(|(v, n)| self.exponent(v) < *n) {
            return None;
        }
        let lowered = |(v, n): &(V, u64)| (v.clone(), n - divisor.exponent(v));
        Some(self.factors.iter().map(lowered).collect())
    }

    /// The factors whose variables `keep` accepts.
    pub fn part(&self, keep: impl Fn(&V) -> bool) -> Self {
        self.factors
            .iter()
            .filter(|factor| keep(&factor.0))
            .cloned()
            .collect()
    }
}

impl<V: Ord> FromIterator<(V, u64)> for Monomial<V> {
    fn from_iter<I: IntoIterator<Item = (V, u64)>>(factors: I) -> Self {
        let mut factors: SmallVec<[(V, u64); 2]> =
            factors.into_iter().filter(|factor| factor.1 > 0).collect();
        spend(4 + 4 * factors.len() as u64);
        factors.sort_by(|a, b| b.0.cmp(&a.0));
        factors.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = add_exponents(kept.1, next.1);
            }
            same
        });
        Self {
            degree: factors.iter().map(|factor| factor.1).fold(0, add_exponents),
            factors,
        }
    }
}

/// A polynomial in variables `V` with coefficients `C`.
///
/// Its terms are sorted with the greatest monomial first, no monomial occurs twice, and no coefficient is 0. So each
/// polynomial has one form, and `==` compares polynomials. Collecting any terms gives that form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial<V, C>(Vec<(Monomial<V>, C)>);

impl<V: Ord + Clone, C: Field> Polynomial<V, C> {
    /// The polynomial 0.
    pub fn zero() -> Self {
        Self(Vec::new())
    }

    /// The polynomial 1.
    pub fn one() -> Self {
        Self::constant(C::one())
    }

    /// The constant polynomial `value`.
    pub fn constant(value: C) -> Self {
        if value.is_zero() {
            Self::zero()
        } else {
            Self(vec![(Monomial::one(), value)])
        }
    }

    /// The polynomial that is just `variable`.
    pub fn variable(variable: V) -> Self {
        Monomial::of(variable).into()
    }

    /// The monomials, greatest first, with their coefficients.
    pub fn terms(&self) -> &[(Monomial<V>, C)] {
        &self.0
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The total degree; 0 for every constant.
    pub fn degree(&self) -> u64 {
        self.0.first().map_or(0, |term| term.0.degree)
    }

    /// The greatest exponent of `variable`.
    pub fn degree_in(&self, variable: &V) -> u64 {
        self.0
            .iter()
            .map(|term| term.0.exponent(variable))
            .max()
            .unwrap_or(0)
    }

    /// The coefficient of `monomial`.
    pub fn coefficient(&self, monomial: &Monomial<V>) -> C {
        self.0
            .binary_search_by(|term| monomial.cmp(&term.0))
            .map_or_else(|_| C::zero(), |at| self.0[at].1.clone())
    }

    /// The coefficient of the greatest monomial.
    pub fn leading(&self) -> C {
        self.0.first().map_or_else(C::zero, |term| term.1.clone())
    }

    /// The variables that occur.
    pub fn variables(&self) -> BTreeSet<V> {
        self.0
            .iter()
            .flat_map(|term| term.0.factors())
            .map(|factor| factor.0.clone())
            .collect()
    }

    /// The sum `self + other`.
    pub fn plus(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// The difference `self - other`.
    pub fn minus(&self, other: &Self) -> Self {
        self.0
            .iter()
            .cloned()
            .chain(other.0.iter().map(|(m, c)| (m.clone(), c.negated())))
            .collect()
    }

    /// The product with a constant.
    pub fn scaled(&self, factor: &C) -> Self {
        self.0
            .iter()
            .map(|(m, c)| (m.clone(), c.times(factor)))
            .collect()
    }

    /// The multiple whose leading coefficient is 1.
    pub fn monic(&self) -> Self {
        self.leading()
            .inverse()
            .map_or_else(Self::zero, |factor| self.scaled(&factor))
    }

    /// The product `self * other`.
    pub fn times(&self, other: &Self) -> Self {
        self.times_with(other, Some)
    }

    /// The product, with each monomial changed or dropped by `cut`.
    pub fn times_with(
        &self,
        other: &Self,
        cut: impl Fn(Monomial<V>) -> Option<Monomial<V>>,
    ) -> Self {
        let pairs = self
            .0
            .iter()
            .flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs
            .filter_map(|(a, b)| Some((cut(a.0.times(&b.0))?, a.1.times(&b.1))))
            .collect()
    }

    /// The power `self^exponent`.
    pub fn power(&self, exponent: u64) -> Self {
        power(self, exponent, Self::one(), Self::times)
    }

    /// Puts a polynomial for each variable.
    pub fn compose<W: Ord + Clone>(
        &self,
        mut image: impl FnMut(&V) -> Polynomial<W, C>,
    ) -> Polynomial<W, C> {
        let expand = |(monomial, coefficient): &(Monomial<V>, C)| {
            let mut product = Polynomial::constant(coefficient.clone());
            for (variable, exponent) in &monomial.factors {
                product = product.times(&image(variable).power(*exponent));
            }
            product.0
        };
        self.0.iter().flat_map(expand).collect()
    }

    /// Puts `value` for one variable.
    pub fn with(&self, variable: &V, value: &Self) -> Self {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &self.0 {
            let exponent = monomial.exponent(variable);
            if exponent == 0 {
                terms.push((monomial.clone(), coefficient.clone()));
                continue;
            }
            let rest = monomial.part(|other| other != variable);
            let power = value.power(exponent).0.into_iter();
            terms.extend(power.map(|(m, c)| (m.times(&rest), c.times(coefficient))));
        }
        terms.into_iter().collect()
    }

    /// Puts a variable for each variable.
    pub fn rename<W: Ord + Clone>(&self, image: impl Fn(&V) -> W) -> Polynomial<W, C> {
        let renamed = |(monomial, coefficient): &(Monomial<V>, C)| {
            let factors = monomial.factors.iter().map(|(v, n)| (image(v), *n));
            (factors.collect(), coefficient.clone())
        };
        self.0.iter().map(renamed).collect()
    }

    /// The value in another field, given the images there of the coefficients and the variables.
    pub fn evaluate<F: Field>(
        &self,
        coefficient: impl Fn(&C) -> Option<F>,
        mut variable: impl FnMut(&V) -> F,
    ) -> Option<F> {
        let mut sum = F::zero();
        for (m, c) in &self.0 {
            spend(4 * m.factors.len() as u64);
            let mut term = coefficient(c)?;
            for (v, n) in &m.factors {
                term = term.times(&variable(v).power(*n));
            }
            sum = sum.plus(&term);
        }
        Some(sum)
    }

    /// The polynomial as a sum over monomials in the chosen variables, with polynomials in the others as coefficients.
    /// With `x` chosen, `x*y + x + y` gives `y + 1` for the monomial `x`, and `y` for the monomial 1.
    pub fn collect_by(&self, chosen: impl Fn(&V) -> bool) -> BTreeMap<Monomial<V>, Self> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (m, c) in &self.0 {
            groups
                .entry(m.part(&chosen))
                .or_default()
                .push((m.part(|v| !chosen(v)), c.clone()));
        }
        groups
            .into_iter()
            .map(|(m, terms)| (m, terms.into_iter().collect()))
            .collect()
    }

    /// The remainder of division. For a monomial, `divisor` gives a polynomial whose leading monomial
    /// divides it, if it knows one. The result differs from `self` by multiples of those polynomials.
    ///
    /// With `x < y`, dividing `y^2` by `y - x` puts `x` for one `y` at a time, and leaves the remainder `x^2`.
    pub fn remainder(&self, divisor: impl FnMut(&Monomial<V>) -> Option<Self>) -> Self {
        self.divide(divisor, |_| ())
    }

    /// The quotient, if `divisor` divides `self`.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let leading = &divisor.0.first()?.0;
        let mut quotient = Vec::new();
        let mut exact = true;
        let pick = |monomial: &Monomial<V>| {
            exact = exact && monomial.over(leading).is_some();
            exact.then_some(divisor)
        };
        let remainder = self.divide(pick, |term| quotient.push(term));
        remainder.is_zero().then_some(Self(quotient))
    }

    /// Long division, from the greatest monomial down. It hands each term of the quotient to `quotient`, and returns
    /// the remainder.
    fn divide<D: std::borrow::Borrow<Self>>(
        &self,
        mut divisor: impl FnMut(&Monomial<V>) -> Option<D>,
        mut quotient: impl FnMut((Monomial<V>, C)),
    ) -> Self {
        let mut work: BTreeMap<_, _> = self.0.iter().cloned().collect();
        let mut remainder = Vec::new();
        while let Some((monomial, coefficient)) = work.pop_last() {
            spend(20);
            if coefficient.is_zero() {
                continue;
            }
            let divisor = divisor(&monomial);
            let step = divisor.as_ref().and_then(|divisor| {
                let (lead, rest) = divisor.borrow().0.split_first()?;
                Some((monomial.over(&lead.0)?, coefficient.over(&lead.1)?, rest))
            });
            let Some((shift, factor, rest)) = step else {
                remainder.push((monomial, coefficient));
                continue;
            };
            for (m, c) in rest {
                spend(20);
                let entry = work.entry(m.times(&shift)).or_insert_with(C::zero);
                *entry = entry.minus(&c.times(&factor));
            }
            quotient((shift, factor));
        }
        Self(remainder)
    }
}

impl<V, C: Field> From<Monomial<V>> for Polynomial<V, C> {
    fn from(monomial: Monomial<V>) -> Self {
        Self(vec![(monomial, C::one())])
    }
}

impl<V: Ord, C: Field> FromIterator<(Monomial<V>, C)> for Polynomial<V, C> {
    fn from_iter<I: IntoIterator<Item = (Monomial<V>, C)>>(source: I) -> Self {
        fn combine<V: Ord, C: Field>(terms: &mut Vec<(Monomial<V>, C)>) {
            terms.sort_by(|a, b| {
                spend(1);
                b.0.cmp(&a.0)
            });
            terms.dedup_by(|next, kept| {
                let same = next.0 == kept.0;
                if same {
                    kept.1 = kept.1.plus(&next.1);
                }
                same
            });
            terms.retain(|term| !term.1.is_zero());
            if terms.len() > MAX_TERMS {
                stop(Stop::TooLarge("a polynomial has more than 500,000 terms"));
            }
        }
        let (mut terms, mut room) = (Vec::new(), 1 << 14);
        for term in source {
            spend(8 + 4 * term.0.factors.len() as u64);
            terms.push(term);
            // A product has far more pairs than monomials, so combine them as they come.
            if terms.len() == room {
                combine(&mut terms);
                room = room.max(2 * terms.len());
            }
        }
        combine(&mut terms);
        Self(terms)
    }
}
