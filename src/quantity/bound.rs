//! The numbers that a quantity can be compared with: weights, infinities, and formulas with square roots.

use num_bigint::BigInt;

use super::value::{QuantityError, Value};
use crate::base::budget::spend;
use crate::weight::{Field, Rational, Real, Weight};

/// How many times the precision is doubled before the bounds are given up.
const MOST_DOUBLINGS: u32 = 6;

/// A side of a `measure` that is written out.
#[derive(Clone, Debug, PartialEq)]
pub enum Bound {
    /// A weight that is defined on the whole range of its parameters.
    Finite(Weight),
    Surd(Surd),
    Infinite,
    MinusInfinite,
}

/// A number that is made of rationals and their square roots, such as `(sqrt(5) - 1)/2`. It is kept as a formula, so
/// that it can be enclosed as tightly as a claim needs.
#[derive(Clone, Debug, PartialEq)]
pub enum Surd {
    Rational(Rational),
    /// The root of a number that is not negative.
    Root(Box<Surd>),
    Sum(Box<[Surd; 2]>),
    Product(Box<[Surd; 2]>),
    Power(Box<Surd>, u64),
    Inverse(Box<Surd>),
}

impl Surd {
    /// The square root of `number`, if that is rational.
    pub fn exact_root(number: &Rational) -> Option<Rational> {
        let root = |whole: BigInt| {
            spend(10 + (whole.bits() / 64).pow(2));
            let root = whole.magnitude().sqrt();
            (BigInt::from(&root * &root) == whole).then(|| Rational::from(BigInt::from(root)))
        };
        let (top, bottom) = number.parts();
        root(top)?.over(&root(bottom)?)
    }

    /// Whether bounds on the number show that it lies above 0.
    pub fn is_positive(&self) -> bool {
        let mut bounds =
            (0..=MOST_DOUBLINGS).filter_map(|doublings| self.enclosed(64 << doublings)?.bounds());
        bounds.any(|[low, _]| low > Rational::zero())
    }

    /// The number as two decimal bounds that are at most 10^-`digits` apart.
    pub fn value(&self, digits: u32) -> Result<Value, QuantityError> {
        let places = u64::from(digits) + 1;
        let unit = Rational::from(10).negative_power(places);
        for doublings in 0..=MOST_DOUBLINGS {
            let bits = (4 * places + 64) << doublings;
            if let Some([low, high]) = self.enclosed(bits).and_then(|real| real.bounds())
                && high.minus(&low) <= unit
            {
                let above = high.negated().floor_to(places).negated();
                return Ok(Value::Between(low.floor_to(places), above));
            }
        }
        Err(QuantityError::Imprecise)
    }

    /// Bounds on the number, computed with a precision of `bits`. `None` if that is too little to show that no divisor
    /// is 0 and that no root is taken of a negative number.
    fn enclosed(&self, bits: u64) -> Option<Real> {
        Some(match self {
            Self::Rational(number) => Real::between(number, number, bits),
            Self::Root(square) => square.enclosed(bits)?.square_root(bits)?,
            Self::Sum(parts) => parts[0].enclosed(bits)?.plus(&parts[1].enclosed(bits)?),
            Self::Product(parts) => parts[0].enclosed(bits)?.times(&parts[1].enclosed(bits)?),
            Self::Power(base, exponent) => base.enclosed(bits)?.power(*exponent),
            Self::Inverse(divisor) => divisor.enclosed(bits)?.inverse()?,
        })
    }
}
