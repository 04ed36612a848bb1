//! Large systems with no parameter, by Dixon's lifting. Elimination in fractions would carry numbers of thousands
//! of digits through every entry.
//!
//! With its fractions cleared the system is `Mx = b`, in whole numbers. Factor `M` once, modulo a prime `p`. Solving
//! modulo `p` gives the last digit `d` of `x` in base `p`, and the other digits solve `Mx' = (b - Md)/p`. So each
//! digit costs one pass over the factors, in machine words.
//!
//! A fraction has no first digit, so there are two passes. The first lifts a random combination of the unknowns
//! until Euclid's algorithm recognises a fraction in it, whose denominator `q` very likely serves for them all. The
//! second lifts `My = qb`. If `y` is whole, the right side becomes 0 after a few digits, and that is an exact check
//! that `x = y/q`. So a bad prime or a bad guess costs time, and never gives a wrong value.
//!
//! Take `3x = 1` with `p = 7`, and digits from -3 to 3. The last digit is -2, which leaves `3x' = (1 + 6)/7 = 1`, so
//! the digits repeat for ever. They are recognised as 1/3, and then `3y = 3` leaves 0 after the one digit 1.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::factors::{Factors, Row};
use crate::base::budget::spend;
use crate::base::scramble;
use crate::weight::{Field, Prime, Rational, Residue, Weight};

/// Entries of `M` have fewer bits than this, so that a right side fits 128 bits.
const ENTRY_BITS: u64 = 100;
/// A fraction is recognised when it is this much shorter than the digits that it explains.
const MARGIN_BITS: u64 = 48;
/// A random combination may lose a small factor of the denominator, so the factorial of this is put back.
const SMALL_FACTORS: u32 = 40;
/// How many primes are tried before the system is left to fractions.
const TRIES: u64 = 3;

/// The least solution.
pub enum Lifted {
    /// The values of the unknowns that were asked for.
    Finite(Vec<Rational>),
    Infinite,
}

/// A row of `A`, multiplied by `scale` to clear its fractions.
struct WholeRow {
    scale: i128,
    entries: Row<i128>,
}

impl WholeRow {
    /// Clears the fractions of `row`; `None` if a weight has a parameter, or an entry would be too long.
    fn new(row: &Row<Weight>) -> Option<Self> {
        let short = |n: &BigInt| n.to_i128().filter(|_| n.bits() < ENTRY_BITS);
        let mut scale = BigInt::one();
        for (_, weight) in row {
            scale = scale.lcm(&weight.constant()?.parts().1);
        }
        let mut entries = Vec::new();
        for (unknown, weight) in row {
            let (numerator, denominator) = weight.constant()?.parts();
            entries.push((*unknown, short(&(numerator * &scale / denominator))?));
        }
        let scale = short(&scale)?;
        Some(Self { scale, entries })
    }
}

/// The least solution of `x = Ax + b` at the `wanted` unknowns. `None` where lifting does not apply, as when a weight
/// has a parameter or `I - A` has no inverse.
pub fn solve(rows: &[Row<Weight>], b: &[Weight], wanted: &[usize]) -> Option<Lifted> {
    let rows: Vec<_> = rows.iter().map(WholeRow::new).collect::<Option<_>>()?;
    let mut unit = Rational::zero();
    for constant in b.iter().filter(|constant| !constant.is_zero()) {
        unit = unit.gcd(constant.constant()?);
    }
    let mut whole = Vec::new();
    for (row, constant) in rows.iter().zip(b) {
        whole.push(constant.constant()?.over(&unit)?.parts().0 * row.scale);
    }
    let attempt = |seed| {
        let system = Factored::new(&rows)?;
        let (denominator, digits) = system.denominator(&whole, seed);
        let scaled: Vec<_> = whole.iter().map(|b| b * &denominator).collect();
        let unit = unit.over(&denominator.into())?;
        system.whole_solution(&scaled, digits, wanted, &unit)
    };
    (0..TRIES).find_map(|seed| Prime::drawn(seed).during(|| attempt(seed)))
}

/// `M`, and its factors modulo the current prime.
struct Factored<'a> {
    rows: &'a [WholeRow],
    factors: Factors<Residue>,
    inverse_scales: Vec<Residue>,
    prime: i128,
    /// The inverse of the prime, modulo 2^128.
    inverse_prime: i128,
}

/// What is left of the right side of one equation: `rest`, and the digits still to come, the next one last.
struct RightSide {
    rest: i128,
    coming: Vec<i128>,
}

impl<'a> Factored<'a> {
    /// Factors the rows modulo the current prime; `None` if a scale or a pivot is 0 there.
    fn new(rows: &'a [WholeRow]) -> Option<Self> {
        let mut inverse_scales = Vec::new();
        let mut images = Vec::new();
        for row in rows {
            spend(40);
            let inverse = Residue::of(row.scale).inverse()?;
            let image = |&(j, a): &(usize, i128)| (j, Residue::of(a).times(&inverse));
            images.push(row.entries.iter().map(image).collect());
            inverse_scales.push(inverse);
        }
        let prime = i128::from(Prime::current().modulus());
        // Each round of Newton's iteration doubles the number of right bits.
        let mut inverse_prime = 1i128;
        for _ in 0..i128::BITS.ilog2() {
            let correction = 2i128.wrapping_sub(prime.wrapping_mul(inverse_prime));
            inverse_prime = inverse_prime.wrapping_mul(correction);
        }
        Some(Self {
            rows,
            factors: Factors::new(images, |_| true)?,
            inverse_scales,
            prime,
            inverse_prime,
        })
    }

    /// Splits `b` into its digits in the base of the prime.
    fn right_side(&self, b: &BigInt) -> RightSide {
        spend((b.bits() / 64).pow(2) / 2);
        let (mut higher, mut coming) = (b.clone(), Vec::new());
        while !higher.is_zero() {
            coming.extend((&higher % self.prime).to_i128());
            higher /= self.prime;
        }
        coming.reverse();
        RightSide { rest: 0, coming }
    }

    /// The next digit of each unknown. Digits have signs, so that a negative number ends too.
    fn next_digits(&self, sides: &mut [RightSide]) -> Vec<i128> {
        spend(6 * sides.len() as u64);
        let mut constants = Vec::with_capacity(sides.len());
        for (side, inverse) in sides.iter_mut().zip(&self.inverse_scales) {
            side.rest += side.coming.pop().unwrap_or(0);
            constants.push(Residue::of(side.rest).times(inverse));
        }
        let signed = |residue: Residue| match i128::from(residue.lift()) {
            digit if digit > self.prime / 2 => digit - self.prime,
            digit => digit,
        };
        let digits: Vec<_> = self
            .factors
            .solve(constants)
            .into_iter()
            .map(signed)
            .collect();
        for ((row, side), own) in self.rows.iter().zip(sides).zip(&digits) {
            // The sum is a multiple of the prime and the quotient is short, so it may wrap on the way.
            let mut sum = side.rest.wrapping_sub(row.scale.wrapping_mul(*own));
            for (j, a) in &row.entries {
                sum = sum.wrapping_add(a.wrapping_mul(digits[*j]));
            }
            side.rest = sum.wrapping_mul(self.inverse_prime);
        }
        digits
    }

    /// A likely common denominator of the solution, and a number of digits that the numerators fit.
    fn denominator(&self, b: &[BigInt], seed: u64) -> (BigInt, u64) {
        let mut sides: Vec<_> = b.iter().map(|b| self.right_side(b)).collect();
        let (mut combination, mut modulus) = (BigInt::zero(), BigInt::one());
        let (mut count, mut next_look) = (0, 2);
        loop {
            let mut digit = 0;
            for (unknown, own) in (0..).zip(self.next_digits(&mut sides)) {
                digit += own * i128::from(scramble(seed, unknown) as u32);
            }
            combination += &modulus * digit;
            modulus *= self.prime;
            count += 1;
            if count < next_look {
                continue;
            }
            if let Some(denominator) = recognised_denominator(&combination, &modulus) {
                let spare: BigInt = (1..=SMALL_FACTORS).product();
                let digits = count + spare.bits() / 60 + 2;
                return (denominator * spare, digits);
            }
            next_look += next_look.div_ceil(3);
        }
    }

    /// Lifts the solution for the right side `b`, and gives its `wanted` unknowns times `unit`. `None` unless it is
    /// whole and has at most `most` digits.
    fn whole_solution(
        &self,
        b: &[BigInt],
        most: u64,
        wanted: &[usize],
        unit: &Rational,
    ) -> Option<Lifted> {
        let mut sides: Vec<_> = b.iter().map(|b| self.right_side(b)).collect();
        let mut values = vec![BigInt::zero(); wanted.len()];
        let mut negative = vec![false; b.len()];
        let mut place = BigInt::one();
        for _ in 0..most {
            let digits = self.next_digits(&mut sides);
            spend(wanted.len() as u64 * (5 + place.bits() / 256));
            for (value, &unknown) in values.iter_mut().zip(wanted) {
                *value += &place * digits[unknown];
            }
            place *= self.prime;
            for (negative, digit) in negative.iter_mut().zip(digits) {
                *negative = digit < 0 || (digit == 0 && *negative);
            }
            if sides
                .iter()
                .any(|side| side.rest != 0 || !side.coming.is_empty())
            {
                continue;
            }
            // A finite least solution would be this one, the only one; and one that is not negative bounds the least.
            if negative.contains(&true) {
                return Some(Lifted::Infinite);
            }
            let scaled = values.into_iter().map(|y| Rational::from(y).times(unit));
            return Some(Lifted::Finite(scaled.collect()));
        }
        None
    }
}

/// The denominator of a fraction that is `value` modulo `modulus`, and too short for that to be chance.
fn recognised_denominator(value: &BigInt, modulus: &BigInt) -> Option<BigInt> {
    // Each pair is a numerator and a denominator with this value.
    let mut old = (modulus.clone(), BigInt::zero());
    let mut new = (value.mod_floor(modulus), BigInt::one());
    while new.0.bits() + new.1.bits() + MARGIN_BITS > modulus.bits() {
        if new.0.is_zero() {
            return None;
        }
        spend(10 + modulus.bits() / 256);
        let (quotient, remainder) = divided(&old.0, &new.0);
        let next = (remainder, old.1 - quotient * &new.1);
        old = std::mem::replace(&mut new, next);
    }
    Some(new.1.abs())
}

/// The quotient and the remainder of two positive numbers. Nearly all of Euclid's quotients are short, so the leading
/// bits decide them, where a long division would halve the numbers again and again.
fn divided(dividend: &BigInt, divisor: &BigInt) -> (BigInt, BigInt) {
    if dividend.bits() > divisor.bits() + 60 || divisor.bits() <= 128 {
        return dividend.div_rem(divisor);
    }
    // This is the quotient, or one less.
    let dropped = divisor.bits() - 128;
    let quotient: BigInt = (dividend >> dropped) / ((divisor >> dropped) + 1);
    let remainder = dividend - &quotient * divisor;
    if remainder >= *divisor {
        return (quotient + 1, remainder - divisor);
    }
    (quotient, remainder)
}
