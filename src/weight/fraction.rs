//! Rational functions of parameters.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::gcd::{gcd, radical};
use super::sign::{self, Violation};
use super::{End, Field, Param, Point, Poly, Range, Rational};

/// A rational function of parameters, in lowest terms.
///
/// Each function has one form: the numerator and the denominator are coprime, and the denominator is monic. So `==`
/// compares functions, and `(r - r^2)/(2r)` is the same weight as `(1 - r)/2`. A weight may have any value, or be
/// undefined at some points. A [`Probability`](super::Probability) is one whose range has been checked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weight(Repr);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Constant(Rational),
    /// A numerator and a monic denominator, not both constant.
    Fraction(Arc<(Poly, Poly)>),
}
use Repr::{Constant, Fraction};

impl Weight {
    fn variable(param: Param) -> Self {
        Poly::variable(param).into()
    }

    /// The weight `numerator / denominator`. The two must be coprime, and the denominator must not be 0.
    fn coprime(numerator: Poly, denominator: Poly) -> Self {
        let numerator = denominator
            .leading()
            .inverse()
            .map_or(Poly::zero(), |factor| numerator.scaled(&factor));
        if numerator.is_zero() || numerator.degree() + denominator.degree() == 0 {
            return numerator.leading().into();
        }
        Self(Fraction(Arc::new((numerator, denominator.monic()))))
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> (Poly, Poly) {
        match &self.0 {
            Constant(value) => (Poly::constant(value.clone()), Poly::one()),
            Fraction(fraction) => (**fraction).clone(),
        }
    }

    /// The value, if there is no parameter.
    pub fn constant(&self) -> Option<&Rational> {
        match &self.0 {
            Constant(value) => Some(value),
            Fraction(_) => None,
        }
    }

    /// The parameters that occur.
    pub fn params(&self) -> BTreeSet<Param> {
        match &self.0 {
            Constant(_) => BTreeSet::new(),
            Fraction(fraction) => &fraction.0.variables() | &fraction.1.variables(),
        }
    }

    /// The value in another field, given the image there of each number and each parameter. `None` if a number has no
    /// image, or the denominator is 0.
    pub fn evaluate<F: Field>(
        &self,
        number: impl Fn(&Rational) -> Option<F>,
        param: impl Fn(&Param) -> F,
    ) -> Option<F> {
        match &self.0 {
            Constant(value) => number(value),
            Fraction(fraction) => fraction
                .0
                .evaluate(&number, &param)?
                .over(&fraction.1.evaluate(&number, &param)?),
        }
    }

    /// Puts weights for some of the parameters; `None` if that makes the denominator 0.
    pub fn substitute(&self, image: impl Fn(&Param) -> Option<Self>) -> Option<Self> {
        self.evaluate(
            |n| Some(n.clone().into()),
            |v| image(v).unwrap_or_else(|| Self::variable(v.clone())),
        )
    }

    /// Puts values for some of the parameters; `None` if that makes the denominator 0.
    pub fn at(&self, point: &Point) -> Option<Self> {
        self.substitute(|v| point.get(v).cloned().map(Self::from))
    }

    /// Shows that the denominator is nowhere 0.
    pub fn check_defined(&self) -> Result<(), Violation> {
        match &self.0 {
            Fraction(fraction) if fraction.1.degree() > 0 => sign::nonzero(&fraction.1).map(|_| ()),
            _ => Ok(()),
        }
    }

    /// Shows that the numerator is nowhere 0.
    pub fn check_nonzero(&self) -> Result<(), Violation> {
        match &self.0 {
            Constant(value) if value.is_zero() => Err(Violation::At(Point::new())),
            Constant(_) => Ok(()),
            Fraction(fraction) => sign::nonzero(&fraction.0).map(|_| ()),
        }
    }

    /// Shows that the weight is at least 0 wherever it is defined.
    pub fn check_nonnegative(&self) -> Result<(), Violation> {
        match &self.0 {
            Constant(value) if value.sign() == Ordering::Less => Err(Violation::At(Point::new())),
            Constant(_) => Ok(()),
            Fraction(fraction) => match sign::nonzero(&fraction.1) {
                Ok(Ordering::Greater) => sign::nonnegative(&fraction.0),
                Ok(_) => sign::nonnegative(&Poly::zero().minus(&fraction.0)),
                Err(_) => sign::nonnegative(&fraction.0.times(&fraction.1)),
            },
        }
    }

    /// Whether the weight is shown to be more than 0 wherever it is defined.
    pub fn is_positive(&self) -> bool {
        self.check_nonnegative().is_ok() && self.check_nonzero().is_ok()
    }

    /// The product of the distinct factors of the numerator.
    pub fn distinct_factors(&self) -> Poly {
        radical(&self.parts().0).0
    }

    /// Whether the weight is shown to be defined and within `range`, for all values of its parameters.
    pub fn lies_in(&self, range: &Range) -> bool {
        let (low, high) = &range.ends();
        let clear = |gap: Self, end: &End| {
            gap.check_nonnegative().is_ok() && (end.closed || gap.check_nonzero().is_ok())
        };
        self.check_defined().is_ok()
            && clear(self.minus(&low.value.clone().into()), low)
            && clear(Self::from(high.value.clone()).minus(self), high)
    }
}

impl Param {
    /// The weight that this parameter stands for: itself, or 1 less the others if it is the last member of a `dist`.
    pub fn weight(&self) -> Weight {
        match self.range() {
            Range::Dist(names) if names.last() == Some(self.name()) => {
                let others = self.family().into_iter().filter(|other| other != self);
                Weight::one().minus(&Weight::sum(others.map(Weight::variable)))
            }
            Range::Dist(_) | Range::Interval(..) => Weight::variable(self.clone()),
        }
    }
}

/// Divides `a` and `b` by their gcd.
fn cancel(a: Poly, b: Poly) -> (Poly, Poly) {
    let common = gcd(&a, &b);
    if common.degree() == 0 {
        return (a, b);
    }
    a.over(&common).zip(b.over(&common)).unwrap_or((a, b))
}

impl Field for Weight {
    fn zero() -> Self {
        Rational::zero().into()
    }

    fn one() -> Self {
        Rational::one().into()
    }

    fn plus(&self, other: &Self) -> Self {
        if self.is_zero() {
            return other.clone();
        }
        if other.is_zero() {
            return self.clone();
        }
        if let (Constant(a), Constant(b)) = (&self.0, &other.0) {
            return a.plus(b).into();
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let (only_b, only_d) = cancel(b.clone(), d);
        let (sum, denominator) = (a.times(&only_d).plus(&c.times(&only_b)), b.times(&only_d));
        // Fractions with coprime denominators add to one in lowest terms.
        let (sum, denominator) = if only_b == b {
            (sum, denominator)
        } else {
            cancel(sum, denominator)
        };
        Self::coprime(sum, denominator)
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_one() || other.is_zero() {
            return other.clone();
        }
        if other.is_one() || self.is_zero() {
            return self.clone();
        }
        if let (Constant(a), Constant(b)) = (&self.0, &other.0) {
            return a.times(b).into();
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
        Self::coprime(a.times(&c), b.times(&d))
    }

    fn negated(&self) -> Self {
        match &self.0 {
            Constant(value) => value.negated().into(),
            Fraction(fraction) => {
                Self::coprime(Poly::zero().minus(&fraction.0), fraction.1.clone())
            }
        }
    }

    fn inverse(&self) -> Option<Self> {
        match &self.0 {
            Constant(value) => value.inverse().map(Self::from),
            Fraction(fraction) => Some(Self::coprime(fraction.1.clone(), fraction.0.clone())),
        }
    }
}

impl From<Rational> for Weight {
    fn from(value: Rational) -> Self {
        Self(Constant(value))
    }
}

impl From<i64> for Weight {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<Poly> for Weight {
    fn from(polynomial: Poly) -> Self {
        Self::coprime(polynomial, Poly::one())
    }
}
