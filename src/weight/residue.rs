//! Arithmetic modulo one large prime. It guides searches; no verdict rests on it.

use num_traits::ToPrimitive;

use super::{Field, Rational};
use crate::base::scramble;

/// A prime with no special form, so that no natural input is a multiple of it.
const P: u64 = 4_209_847_316_552_910_451;
/// -1/P modulo 2^64, by Newton's iteration.
const NEGATED_INVERSE: u64 = {
    let (mut inverse, mut round) = (1u64, 0);
    while round < 6 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(P.wrapping_mul(inverse)));
        round += 1;
    }
    inverse.wrapping_neg()
};
const R: u64 = ((1u128 << 64) % P as u128) as u64;
const R_SQUARED: u64 = (R as u128 * R as u128 % P as u128) as u64;

/// A residue, in Montgomery form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Residue(u64);

impl Residue {
    /// A residue that looks random and depends only on `seed`.
    pub fn random(seed: u64) -> Self {
        Self(scramble(seed, 0x5eed) % P)
    }

    /// The image of a whole number.
    pub fn of(n: i128) -> Self {
        Self(n.rem_euclid(P.into()) as u64).times(&Self(R_SQUARED))
    }

    /// The image of a rational; `None` if the prime divides its denominator.
    pub fn image(value: &Rational) -> Option<Self> {
        let (n, d) = match value.small() {
            Some((n, 1)) => return Some(Self::of(n.into())),
            Some((n, d)) => (n.into(), d.into()),
            None => {
                let (n, d) = value.parts();
                ((n % P).to_i128()?, (d % P).to_i128()?)
            }
        };
        Self::of(n).over(&Self::of(d))
    }

    /// The prime.
    pub const MODULUS: u64 = P;

    /// The least number that is not negative and has this image.
    pub fn lift(self) -> u64 {
        self.times(&Self(1)).0
    }

    /// The rational with this image, if there is one so short that it is hardly a coincidence.
    pub fn reconstruct(self) -> Option<Rational> {
        let (mut old, mut new) = ((i128::from(P), 0), (i128::from(self.lift()), 1i128));
        loop {
            if new.0.max(1) * new.1.abs() < 1 << 32 {
                return Rational::new(new.0 as i64, new.1 as i64);
            }
            let quotient = old.0.checked_div(new.0)?;
            (old, new) = (new, (old.0 - quotient * new.0, old.1 - quotient * new.1));
        }
    }
}

impl Field for Residue {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(R)
    }

    fn plus(&self, other: &Self) -> Self {
        let sum = self.0 + other.0;
        Self(if sum >= P { sum - P } else { sum })
    }

    fn times(&self, other: &Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        let multiple = u128::from((product as u64).wrapping_mul(NEGATED_INVERSE)) * u128::from(P);
        Self(((product + multiple) >> 64) as u64).plus(&Self(0))
    }

    fn negated(&self) -> Self {
        Self(if self.0 == 0 { 0 } else { P - self.0 })
    }

    fn inverse(&self) -> Option<Self> {
        (self.0 != 0).then(|| self.power(P - 2))
    }
}
