//! Large systems with no parameter, by Dixon's method: factor once modulo a prime, and find the solution digit by
//! digit in that base. Elimination in fractions would carry numbers of thousands of digits through every entry.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::linear::{Factors, Row, Solution};
use crate::base::budget::spend;
use crate::weight::{Field, Rational, Residue, Weight};

/// A row of `(I - A)x = b`, multiplied by `scale` to clear its fractions.
struct WholeRow {
    scale: i128,
    entries: Vec<(usize, i128)>,
    constant: i128,
}

impl WholeRow {
    /// `None` if a weight has a parameter, or the numbers are too long for the residuals to fit 128 bits.
    fn new(row: &Row) -> Option<Self> {
        let mut weights = row
            .entries
            .iter()
            .map(|entry| &entry.1)
            .chain([&row.constant]);
        let scale = weights.try_fold(BigInt::one(), |scale, weight| {
            Some(scale.lcm(&weight.constant()?.parts().1))
        })?;
        let short = |n: BigInt| n.to_i128().filter(|_| n.bits() < 100);
        let whole = |weight: &Weight| {
            weight
                .constant()
                .map(Rational::parts)
                .and_then(|(n, d)| short(n * (&scale / d)))
        };
        let entries = row
            .entries
            .iter()
            .map(|(j, a)| Some((*j, whole(a)?)))
            .collect::<Option<_>>()?;
        Some(Self {
            entries,
            constant: whole(&row.constant)?,
            scale: short(scale)?,
        })
    }

    /// A little over the logarithm of its length as a vector.
    fn bits(&self) -> f64 {
        let numbers = self
            .entries
            .iter()
            .map(|entry| entry.1)
            .chain([self.scale, self.constant]);
        numbers.map(|n| (n as f64).powi(2)).sum::<f64>().log2() / 2.0 + 0.001
    }
}

/// Floats only propose a vector, which is then checked exactly.
#[derive(Clone, PartialEq)]
struct Float(f64);

impl Field for Float {
    fn zero() -> Self {
        Self(0.0)
    }

    fn one() -> Self {
        Self(1.0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn negated(&self) -> Self {
        Self(-self.0)
    }

    fn inverse(&self) -> Option<Self> {
        Some(Self(self.0.recip())).filter(|inverse| inverse.0.is_finite())
    }
}

fn factors<F: Field>(rows: &[Row], image: impl Fn(&Rational) -> Option<F>) -> Option<Factors<F>> {
    let row = |row: &Row| {
        row.entries
            .iter()
            .map(|(j, a)| Some((*j, image(a.constant()?)?)))
            .collect()
    };
    Factors::new(rows.iter().map(row).collect::<Option<_>>()?, |_| true)
}

/// Whether the sum converges, given that `I - A` is invertible; `None` if no certificate is found.
/// It does if `Az <= z` for some positive `z`, and does not if `Ay >= y` for some nonzero `y >= 0`.
fn converges(rows: &[Row], whole: &[WholeRow]) -> Option<bool> {
    if whole
        .iter()
        .all(|row| row.entries.iter().map(|entry| entry.1).sum::<i128>() <= row.scale)
    {
        return Some(true);
    }
    let z = factors(rows, |a| Some(Float(a.approximate())))?.solve(vec![Float(1.0); rows.len()]);
    let positive = z.iter().all(|z| z.0 > 0.0);
    let exact = |z: &Float| BigRational::from_float(if positive { z.0 } else { (-z.0).max(0.0) });
    let y: Vec<_> = z.iter().map(exact).collect::<Option<_>>()?;
    let holds = |(row, own): (&WholeRow, &BigRational)| {
        spend(500 * (1 + row.entries.len() as u64));
        let after: BigRational = row
            .entries
            .iter()
            .map(|(j, a)| &y[*j] * BigInt::from(*a))
            .sum();
        if positive {
            after <= own * BigInt::from(row.scale)
        } else {
            after >= own * BigInt::from(row.scale)
        }
    };
    (y.iter().any(|y| !y.is_zero()) && whole.iter().zip(&y).all(holds)).then_some(positive)
}

/// The first unknown; `None` where this method does not apply.
pub fn solve(rows: &[Row]) -> Option<Solution> {
    let whole: Vec<_> = rows.iter().map(WholeRow::new).collect::<Option<_>>()?;
    let factors = factors(rows, Residue::image)?;
    if !converges(rows, &whole)? {
        return Some(Solution::Infinite);
    }
    let unscale: Vec<_> = whole
        .iter()
        .map(|row| Residue::of(row.scale).inverse())
        .collect::<Option<_>>()?;
    // By Hadamard's inequality and Cramer's rule, the numerator and the denominator each have at most this many bits.
    let bits = whole.iter().map(WholeRow::bits).sum::<f64>() as u64 + 2;
    let prime = i128::from(crate::weight::Prime::current().modulus());
    let over_prime = (0..7).fold(1i128, |inverse, _| {
        inverse.wrapping_mul(2i128.wrapping_sub(prime.wrapping_mul(inverse)))
    });
    let (mut rest, mut value, mut modulus) = (
        Vec::from_iter(whole.iter().map(|row| row.constant)),
        BigInt::zero(),
        BigInt::one(),
    );
    while modulus.bits() <= 2 * bits + 2 {
        let digits = factors.solve(
            rest.iter()
                .zip(&unscale)
                .map(|(rest, unscale)| Residue::of(*rest).times(unscale))
                .collect(),
        );
        let digits: Vec<_> = digits
            .into_iter()
            .map(|digit| i128::from(digit.lift()))
            .collect();
        for ((row, rest), own) in whole.iter().zip(&mut rest).zip(&digits) {
            spend(10);
            // The sum is a multiple of the prime and the quotient is short, so it may wrap on the way.
            let start = rest.wrapping_sub(row.scale.wrapping_mul(*own));
            *rest = row
                .entries
                .iter()
                .fold(start, |sum, (j, a)| {
                    sum.wrapping_add(a.wrapping_mul(digits[*j]))
                })
                .wrapping_mul(over_prime);
        }
        value += &modulus * digits[0];
        modulus *= prime;
    }
    let (mut old, mut new) = ((modulus, BigInt::zero()), (value, BigInt::one()));
    while new.0.bits() > bits {
        spend(10 + bits / 128);
        let (quotient, remainder) = old.0.div_rem(&new.0);
        let next = (remainder, old.1 - quotient * &new.1);
        old = std::mem::replace(&mut new, next);
    }
    Some(Solution::Finite(
        Rational::from(new.0).over(&new.1.into())?.into(),
        Vec::new(),
    ))
}
