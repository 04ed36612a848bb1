//! Exact rational numbers, with a fast path for those that fit machine words.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Field;
use crate::base::budget::{Stop, spend, stop};

const MAX_BITS: u64 = 400_000;
const TOO_LONG: Stop = Stop::TooLarge("a number has more than 120,000 digits");

/// A rational number in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// A numerator and a positive denominator. A number is `Small` whenever both fit, so each has one form.
#[derive(Clone, Debug)]
enum Repr {
    Small(i64, i64),
    Big(Arc<BigRational>),
}
use Repr::{Big, Small};

// `BigRational` runs Euclid's algorithm to compare or hash, since it may be unreduced. Ours never is.
impl PartialEq for Repr {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Small(a, b), Small(c, d)) => (a, b) == (c, d),
            (Big(a), Big(b)) => (a.numer(), a.denom()) == (b.numer(), b.denom()),
            _ => false,
        }
    }
}

impl Eq for Repr {}

impl Hash for Repr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Small(n, d) => (n, d).hash(state),
            Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Rational {
    /// `numerator / denominator`, or `None` if the denominator is 0.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        Self::from(numerator).over(&denominator.into())
    }

    /// Reads digits with an optional decimal point.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        if text.len() as u64 > MAX_BITS * 3 / 10 {
            stop(TOO_LONG);
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
        Self::from(digits).over(&Self::from(10).power(fraction.len() as u64))
    }

    /// The fraction with these parts, which must be coprime, with a positive denominator.
    fn reduced(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(d)) => Self(Small(n, d)),
            _ => Self(Big(Arc::new(BigRational::new_raw(
                numerator.into(),
                denominator.into(),
            )))),
        }
    }

    /// The fraction with these parts, which must be in lowest terms. A number that is too long stops the computation.
    fn reduced_big(numerator: BigInt, denominator: BigInt) -> Self {
        let bits = numerator.bits().max(denominator.bits());
        if bits > MAX_BITS {
            stop(TOO_LONG);
        }
        spend(40 + (bits / 64).pow(2) / 8);
        match (numerator.to_i64(), denominator.to_i64()) {
            (Some(0), _) => Self::zero(),
            (Some(n), Some(d)) => Self(Small(n, d)),
            _ => Self(Big(Arc::new(BigRational::new_raw(numerator, denominator)))),
        }
    }

    /// The numerator and the (positive) denominator.
    pub fn parts(&self) -> (BigInt, BigInt) {
        match &self.0 {
            Small(n, d) => ((*n).into(), (*d).into()),
            Big(big) => (big.numer().clone(), big.denom().clone()),
        }
    }

    /// The numerator and the denominator, with no copy of long numbers.
    fn borrowed(&self) -> (Cow<'_, BigInt>, Cow<'_, BigInt>) {
        match &self.0 {
            Small(n, d) => (Cow::Owned((*n).into()), Cow::Owned((*d).into())),
            Big(big) => (Cow::Borrowed(big.numer()), Cow::Borrowed(big.denom())),
        }
    }

    /// The numerator and denominator, if both fit a machine word.
    pub fn small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Small(n, d) => Some((n, d)),
            Big(_) => None,
        }
    }

    /// How the number compares with 0.
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(n, _) => n.cmp(&0),
            Big(big) => big.numer().sign().cmp(&Sign::NoSign),
        }
    }

    /// The largest number of which both are whole multiples: 1/4 for 1/2 and 3/4.
    pub fn gcd(&self, other: &Self) -> Self {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::reduced_big(gcd_big(&a, &c), &b / gcd_big(&b, &d) * d)
    }

    /// `1 / self^exponent`, or 0 where that would divide by 0.
    pub fn negative_power(&self, exponent: u64) -> Self {
        self.power(exponent).inverse().unwrap_or_else(Self::zero)
    }

    /// The number rounded down to `places` decimal places.
    pub fn floor_to(&self, places: u64) -> Self {
        let ten = Self::from(10);
        let (n, d) = self.times(&ten.power(places)).parts();
        Self::from(num_integer::Integer::div_floor(&n, &d)).times(&ten.negative_power(places))
    }

    /// How many zeros follow the decimal point before any other digit; none for 0, or from 1/10 on.
    pub fn leading_zeros(&self) -> u64 {
        let (n, d) = self.parts();
        if n.is_zero() {
            return 0;
        }
        // The lengths in bits give a guess that is a little low.
        let mut zeros = d.bits().saturating_sub(n.bits() + 1) * 30_102 / 100_000;
        let mut scaled = n.abs() * num_traits::pow(BigInt::from(10), zeros as usize + 1);
        while scaled < d {
            zeros += 1;
            scaled *= 10;
        }
        zeros
    }

    /// The nearest float, for drawing and for nothing else.
    pub fn approximate(&self) -> f64 {
        let (n, d) = self.parts();
        BigRational::new_raw(n, d).to_f64().unwrap_or(f64::NAN)
    }

    /// The number with the least denominator strictly between `self` and a larger `high`.
    ///
    /// Between 1/3 and 1/2 that is 2/5. If no whole number lies between the two, they share a whole part, and the
    /// search goes on between the inverses of what is left, as in a continued fraction.
    pub fn simplest_below(&self, high: &Self) -> Self {
        let (n, d) = self.parts();
        let floor = Self::from(num_integer::Integer::div_floor(&n, &d));
        let next = floor.plus(&Self::one());
        let Some(least) = high.minus(&floor).inverse().filter(|_| next >= *high) else {
            return next;
        };
        let most = self
            .minus(&floor)
            .inverse()
            .unwrap_or_else(|| least.plus(&2.into()));
        let rest = least.simplest_below(&most);
        floor.plus(&rest.negative_power(1))
    }
}

impl Field for Rational {
    fn zero() -> Self {
        Self(Small(0, 1))
    }

    fn one() -> Self {
        Self(Small(1, 1))
    }

    fn plus(&self, other: &Self) -> Self {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            let g = gcd_small(b, d);
            let sum = i128::from(a) * i128::from(d / g) + i128::from(c) * i128::from(b / g);
            let h = if g == 1 {
                1
            } else {
                gcd_small((sum % i128::from(g)) as i64, g)
            };
            // Dividing two words is slow.
            let sum = if h == 1 { sum } else { sum / i128::from(h) };
            return Self::reduced(sum, i128::from(b / g) * i128::from(d / h));
        }
        let ((a, b), (c, d)) = (self.borrowed(), other.borrowed());
        let g = gcd_big(&b, &d);
        let b = divided(&b, &g);
        let sum = &*a * &*divided(&d, &g) + &*c * &*b;
        let h = gcd_big(&sum, &g);
        Self::reduced_big(divided(&sum, &h).into_owned(), &*b * &*divided(&d, &h))
    }

    fn times(&self, other: &Self) -> Self {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            let (g, h) = (gcd_small(a, d), gcd_small(c, b));
            return Self::reduced(
                i128::from(a / g) * i128::from(c / h),
                i128::from(b / h) * i128::from(d / g),
            );
        }
        let ((a, b), (c, d)) = (self.borrowed(), other.borrowed());
        let (g, h) = (gcd_big(&a, &d), gcd_big(&c, &b));
        let numerator = &*divided(&a, &g) * &*divided(&c, &h);
        Self::reduced_big(numerator, &*divided(&b, &h) * &*divided(&d, &g))
    }

    fn negated(&self) -> Self {
        match &self.0 {
            &Small(n, d) => Self::reduced(-i128::from(n), d.into()),
            Big(big) => Self::reduced_big(-big.numer(), big.denom().clone()),
        }
    }

    fn inverse(&self) -> Option<Self> {
        match &self.0 {
            Small(0, _) => None,
            &Small(n, d) => Some(Self::reduced(
                i128::from(d * n.signum()),
                i128::from(n).abs(),
            )),
            Big(big) => Some(Self::reduced_big(
                big.denom() * big.numer().signum(),
                big.numer().abs(),
            )),
        }
    }
}

/// `n / factor`, for a factor of `n`. It is most often 1, and then nothing is copied.
fn divided<'a>(n: &'a BigInt, factor: &BigInt) -> Cow<'a, BigInt> {
    if factor.is_one() {
        return Cow::Borrowed(n);
    }
    Cow::Owned(n / factor)
}

/// The gcd of any number and a positive one.
fn gcd_small(a: i64, positive: i64) -> i64 {
    gcd_words(a.unsigned_abs(), positive.unsigned_abs()) as i64
}

fn gcd_words(a: u64, b: u64) -> u64 {
    let (small, large) = (a.min(b), a.max(b));
    match small {
        0 => large,
        1 => 1,
        _ => num_integer::gcd(small, large % small),
    }
}

/// The gcd of long numbers, by Lehmer's algorithm. The binary gcd of `num-bigint` is many times slower at every size.
fn gcd_big(a: &BigInt, b: &BigInt) -> BigInt {
    if a.is_one() || b.is_one() {
        return BigInt::one();
    }
    let (mut a, mut b): (BigUint, BigUint) = (a.magnitude().clone(), b.magnitude().clone());
    loop {
        if a < b {
            std::mem::swap(&mut a, &mut b);
        }
        if b.is_zero() {
            return a.into();
        }
        if let Some(word) = b.to_u64() {
            return gcd_words(word, (a % word).to_u64().unwrap_or(0)).into();
        }
        if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
            return num_integer::gcd(b, a % b).into();
        }
        spend(20 + a.bits() / 128);
        let shift = a.bits() - 62;
        let top = |n: &BigUint| (n >> shift).to_i64().unwrap_or(0);
        // Euclid's algorithm on the top words, for as long as it agrees with that on the whole numbers.
        let (mut x, mut y) = (top(&a), top(&b));
        let mut m = [1i64, 0, 0, 1];
        while y + m[2] > 0 && y + m[3] > 0 && (x + m[0]) / (y + m[2]) == (x + m[1]) / (y + m[3]) {
            let q = (x + m[0]) / (y + m[2]);
            (x, y) = (y, x - q * y);
            m = [m[2], m[3], m[0] - q * m[2], m[1] - q * m[3]];
        }
        if m[1] == 0 {
            a %= &b;
        } else {
            // In each row the two cofactors have opposite signs, and the result is not negative.
            let combine = |p: i64, q: i64| {
                let (left, right) = (&a * p.unsigned_abs(), &b * q.unsigned_abs());
                if left >= right {
                    left - right
                } else {
                    right - left
                }
            };
            (a, b) = (combine(m[0], m[1]), combine(m[2], m[3]));
        }
    }
}

impl From<i64> for Rational {
    fn from(n: i64) -> Self {
        Self(Small(n, 1))
    }
}

impl From<BigInt> for Rational {
    fn from(n: BigInt) -> Self {
        Self::reduced_big(n, BigInt::one())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            return (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)));
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n, 1) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::scramble;

    /// Products of few factors, so that any two are likely to share some. They have from one word to four.
    fn number(seed: u64) -> BigInt {
        let factors = [1, 2, 3, 1 << 31, i64::MAX, 1_000_000_007];
        let factor = |turn| BigInt::from(factors[scramble(seed, turn) as usize % factors.len()]);
        (0..seed % 5).map(factor).product()
    }

    #[test]
    fn sums_and_products_are_those_of_the_plain_fractions_in_lowest_terms() {
        let fraction = |seed: u64| {
            let sign = seed as i64 % 3 - 1;
            BigRational::new(number(seed) * sign, number(scramble(seed, 9)))
        };
        let ours = |plain: &BigRational| {
            Rational::reduced_big(plain.numer().clone(), plain.denom().clone())
        };
        let fractions = Vec::from_iter((0..60).map(fraction));
        for a in &fractions {
            for b in &fractions {
                assert_eq!(ours(a).plus(&ours(b)), ours(&(a + b)), "{a} + {b}");
                assert_eq!(ours(a).times(&ours(b)), ours(&(a * b)), "{a} * {b}");
            }
        }
    }
}
