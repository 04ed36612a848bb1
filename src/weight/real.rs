//! Real numbers that are known exactly, or known to lie between two bounds.
//!
//! Bounds are whole multiples of 2^-bits, and every operation rounds them outwards. So the true result of a
//! computation always lies between the bounds that it gives, however few bits it had.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::{Field, Rational, Weight};
use crate::base::budget::spend;

/// A real number, either exact or enclosed between two bounds.
///
/// Arithmetic stays exact until an operand is enclosed. With 4 bits, 1/3 is enclosed by 5/16 and 6/16, and its square
/// by 1/16 and 3/16. A weight with a parameter has no bounds, so arithmetic on it and an enclosure panics.
#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Exact(Weight),
    Enclosed(Enclosure),
}

/// The numbers from `low / 2^bits` to `high / 2^bits`.
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    low: BigInt,
    high: BigInt,
    bits: u64,
}

impl Enclosure {
    fn new(low: &Rational, high: &Rational, bits: u64) -> Self {
        let ((a, b), (c, d)) = (low.parts(), high.parts());
        Self {
            low: (a << bits).div_floor(&b),
            high: (c << bits).div_ceil(&d),
            bits,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        spend(10 + self.bits / 256);
        Self {
            low: &self.low + &other.low,
            high: &self.high + &other.high,
            bits: self.bits,
        }
    }

    fn times(&self, other: &Self) -> Self {
        spend(40 + (self.bits / 64).pow(2) / 2);
        let mut corners = vec![&self.low * &other.low, &self.high * &other.high];
        if self.low.is_negative() || other.low.is_negative() {
            corners.extend([&self.low * &other.high, &self.high * &other.low]);
            corners.sort();
        }
        // A shift rounds down.
        Self {
            low: &corners[0] >> self.bits,
            high: -(-&corners[corners.len() - 1] >> self.bits),
            bits: self.bits,
        }
    }

    fn inverse(&self) -> Option<Self> {
        if !self.low.is_positive() && !self.high.is_negative() {
            return None;
        }
        spend(60 + (self.bits / 64).pow(2));
        let one = BigInt::one() << (2 * self.bits);
        Some(Self {
            low: one.div_floor(&self.high),
            high: one.div_ceil(&self.low),
            bits: self.bits,
        })
    }
}

impl Real {
    /// A number of which it is only known that it lies from `low` to `high`, with those rounded outwards to `bits`.
    pub fn between(low: &Rational, high: &Rational, bits: u64) -> Self {
        Self::Enclosed(Enclosure::new(low, high, bits))
    }

    /// The same number, with its bounds rounded outwards to `bits`.
    pub fn rounded(&self, bits: u64) -> Self {
        Self::Enclosed(self.enclosure(bits))
    }

    /// The middle of the bounds, as a number of its own.
    pub fn midpoint(&self, bits: u64) -> Self {
        let Enclosure { low, high, .. } = self.enclosure(bits);
        let middle: BigInt = (low + high) >> 1;
        Self::Enclosed(Enclosure {
            low: middle.clone(),
            high: middle,
            bits,
        })
    }

    /// Bounds on the square root; `None` unless the bounds show that the number is not negative.
    pub fn square_root(&self, bits: u64) -> Option<Self> {
        let Enclosure { low, high, .. } = self.enclosure(bits);
        if low.is_negative() {
            return None;
        }
        spend(100 + (high.bits() / 16).pow(2));
        // The root of a whole number is rounded down.
        let [low, high] = [low, high].map(|end| (end << bits).sqrt());
        Some(Self::Enclosed(Enclosure {
            low,
            high: high + 1,
            bits,
        }))
    }

    /// The least and the greatest number that this may be; `None` if it has a parameter.
    pub fn bounds(&self) -> Option<[Rational; 2]> {
        match self {
            Self::Exact(weight) => Some([weight.constant()?.clone(), weight.constant()?.clone()]),
            Self::Enclosed(Enclosure { low, high, bits }) => {
                let unit = Rational::from(BigInt::one() << bits).inverse()?;
                Some([low, high].map(|end| Rational::from(end.clone()).times(&unit)))
            }
        }
    }

    fn enclosure(&self, bits: u64) -> Enclosure {
        if let Self::Enclosed(enclosure) = self
            && enclosure.bits == bits
        {
            return enclosure.clone();
        }
        let [low, high] = self.bounds().expect("no parameter meets an enclosure");
        Enclosure::new(&low, &high, bits)
    }

    /// Applies a commutative operation: `exactly` if both operands are exact, and otherwise `roughly`, on their bounds.
    fn combine(
        &self,
        other: &Self,
        exactly: fn(&Weight, &Weight) -> Weight,
        roughly: fn(&Enclosure, &Enclosure) -> Enclosure,
    ) -> Self {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(exactly(a, b)),
            (Self::Enclosed(a), b) | (b, Self::Enclosed(a)) => {
                Self::Enclosed(roughly(a, &b.enclosure(a.bits)))
            }
        }
    }
}

impl Field for Real {
    fn zero() -> Self {
        Self::Exact(Weight::zero())
    }

    fn one() -> Self {
        Self::Exact(Weight::one())
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, Weight::plus, Enclosure::plus)
    }

    fn times(&self, other: &Self) -> Self {
        // What cannot happen keeps the probability 0, exactly.
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        self.combine(other, Weight::times, Enclosure::times)
    }

    fn negated(&self) -> Self {
        match self {
            Self::Exact(weight) => Self::Exact(weight.negated()),
            Self::Enclosed(Enclosure { low, high, bits }) => Self::Enclosed(Enclosure {
                low: -high,
                high: -low,
                bits: *bits,
            }),
        }
    }

    /// The inverse; `None` if the number may be 0.
    fn inverse(&self) -> Option<Self> {
        match self {
            Self::Exact(weight) => weight.inverse().map(Self::Exact),
            Self::Enclosed(enclosure) => enclosure.inverse().map(Self::Enclosed),
        }
    }
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Self::Exact(value.into())
    }
}
