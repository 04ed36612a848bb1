//! Arithmetic modulo a large prime. It guides searches, and no proof or witness rests on it.
//!
//! A residue is one machine word, so it cannot carry its prime. The prime is the thread's, and is set for the
//! length of a job by [`Prime::during`]. A residue must not be kept beyond that job, unless it is only
//! compared.
//!
//! Any one prime divides some weight that can be written down, so a search does not choose its prime: it
//! draws one from a hash of its goal. Where it still meets a [`coincidence`], it starts again with another.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash};

use num_traits::ToPrimitive;
use rustc_hash::FxBuildHasher;

use super::{Field, Rational};
use crate::base::budget::{Stop, catch, stop};
use crate::base::scramble;

/// Every prime lies between this and its double, so that a sum of two products fits 128 bits.
const LEAST_PRIME: u64 = 1 << 61;
/// How many primes a search tries before it gives up.
const TRIES: u64 = 4;
/// No composite number below 2^64 passes the Miller-Rabin test to all of these bases.
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// A prime, with the constants of Montgomery's multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prime {
    modulus: u64,
    /// -1/modulus, modulo 2^64.
    negated_inverse: u64,
    /// 2^64 and its square, modulo the prime.
    radix: u64,
    radix_squared: u64,
}

thread_local! {
    static PRIME: Cell<Prime> = const { Cell::new(Prime::FIXED) };
    /// Whether a call of [`Primes::attempt`] is waiting to catch a coincidence.
    static ATTEMPTING: Cell<bool> = const { Cell::new(false) };
}

impl Prime {
    /// The prime outside any call of [`Self::during`], for computations whose result is the same with every prime.
    const FIXED: Self = Self::new(4_209_847_316_552_910_451);

    const fn new(modulus: u64) -> Self {
        // Each round of Newton's iteration doubles the number of right bits.
        let (mut inverse, mut round) = (1u64, 0);
        while round < 6 {
            inverse = inverse.wrapping_mul(2u64.wrapping_sub(modulus.wrapping_mul(inverse)));
            round += 1;
        }
        let radix = (1u128 << 64) % modulus as u128;
        Self {
            modulus,
            negated_inverse: inverse.wrapping_neg(),
            radix: radix as u64,
            radix_squared: (radix * radix % modulus as u128) as u64,
        }
    }

    /// A prime that looks random and depends only on `seed`.
    pub fn drawn(seed: u64) -> Self {
        let mut draw = 0;
        loop {
            let candidate = (LEAST_PRIME + scramble(seed, draw) % LEAST_PRIME) | 1;
            if is_prime(candidate) {
                return Self::new(candidate);
            }
            draw += 1;
        }
    }

    /// The prime that this thread takes residues modulo.
    pub fn current() -> Self {
        PRIME.get()
    }

    /// The prime as a number.
    pub fn modulus(self) -> u64 {
        self.modulus
    }

    /// Runs `job` with residues taken modulo this prime.
    pub fn during<T>(self, job: impl FnOnce() -> T) -> T {
        struct Restore(Prime);
        impl Drop for Restore {
            fn drop(&mut self) {
                PRIME.set(self.0);
            }
        }
        let _outer = Restore(PRIME.replace(self));
        job()
    }
}

/// The Miller-Rabin test, for an odd number in the range of our primes.
fn is_prime(candidate: u64) -> bool {
    if BASES.iter().any(|&base| candidate.is_multiple_of(base)) {
        return false;
    }
    let twos = (candidate - 1).trailing_zeros();
    let passes = |base: u64| {
        let mut power = Residue::of(base.into()).power(candidate >> twos);
        if power.is_one() {
            return true;
        }
        for _ in 0..twos {
            if power.negated().is_one() {
                return true;
            }
            power = power.times(&power);
        }
        false
    };
    Prime::new(candidate).during(|| BASES.into_iter().all(passes))
}

/// The primes for the searches on one goal.
#[derive(Clone, Copy, Debug)]
pub struct Primes {
    seed: u64,
    first: Prime,
}

impl Primes {
    /// The primes drawn from a hash of `goal`, which are the same in every run.
    pub fn of(goal: &impl Hash) -> Self {
        let seed = FxBuildHasher.hash_one(goal);
        Self {
            seed,
            first: Prime::drawn(seed),
        }
    }

    /// Runs `job` modulo the first prime, and again with the next after each coincidence. Inside another
    /// attempt it only runs `job`, so that the two can share their residues.
    pub fn attempt<T>(self, mut job: impl FnMut() -> T) -> T {
        if ATTEMPTING.get() {
            return job();
        }
        let mut prime = self.first;
        for round in 1..=TRIES {
            match prime.during(|| catching_coincidences(&mut job)) {
                Ok(result) => return result,
                Err(Stop::Coincidence) => prime = Prime::drawn(scramble(self.seed, round)),
                Err(reason) => stop(reason),
            }
        }
        stop(Stop::TooLarge(
            "each of 4 primes divides a number that matters",
        ))
    }
}

fn catching_coincidences<T>(job: impl FnOnce() -> T) -> Result<T, Stop> {
    struct Done;
    impl Drop for Done {
        fn drop(&mut self) {
            ATTEMPTING.set(false);
        }
    }
    ATTEMPTING.set(true);
    let _done = Done;
    catch(job)
}

/// Ends the present attempt, because its prime has hidden a number that is not 0.
pub fn coincidence() -> ! {
    stop(Stop::Coincidence)
}

/// A residue modulo the current prime, in Montgomery form: `n` is stored as `n * 2^64` modulo the prime, so that a
/// product needs no division.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Residue(u64);

impl Residue {
    /// A residue that looks random and depends only on `seed` and the prime. It is below every prime, so it
    /// may be kept: under the next prime it is another random residue.
    pub fn random(seed: u64) -> Self {
        Self(scramble(seed, PRIME.get().modulus) % LEAST_PRIME)
    }

    /// The image of a whole number.
    pub fn of(n: i128) -> Self {
        let prime = PRIME.get();
        Self(n.rem_euclid(prime.modulus.into()) as u64).times(&Self(prime.radix_squared))
    }

    /// The image of a rational; `None` if the prime divides its denominator.
    pub fn image(value: &Rational) -> Option<Self> {
        let (n, d) = match value.small() {
            Some((n, 1)) => return Some(Self::of(n.into())),
            Some((n, d)) => (n.into(), d.into()),
            None => {
                let (n, d) = value.parts();
                let modulus = PRIME.get().modulus;
                ((n % modulus).to_i128()?, (d % modulus).to_i128()?)
            }
        };
        Self::of(n).over(&Self::of(d))
    }

    /// The least number that is not negative and has this image.
    pub fn lift(self) -> u64 {
        self.times(&Self(1)).0
    }

    /// The rational with this image, if there is one so short that it is hardly a coincidence.
    pub fn reconstruct(self) -> Option<Rational> {
        // Euclid's algorithm. Each pair is a numerator and a denominator with this image.
        let mut old = (i128::from(PRIME.get().modulus), 0);
        let mut new = (i128::from(self.lift()), 1i128);
        while new.0.max(1) * new.1.abs() >= 1 << 32 {
            let quotient = old.0.checked_div(new.0)?;
            let next = (old.0 - quotient * new.0, old.1 - quotient * new.1);
            old = std::mem::replace(&mut new, next);
        }
        Rational::new(new.0 as i64, new.1 as i64)
    }
}

/// The high word of a product. WebAssembly has no instruction for that, and the compiler would call
/// a general routine, so there it is made from halves.
#[inline(always)]
fn high_product(a: u64, b: u64) -> u64 {
    if cfg!(target_family = "wasm") {
        return high_product_by_halves(a, b);
    }
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

#[inline(always)]
fn high_product_by_halves(a: u64, b: u64) -> u64 {
    let halves = |n: u64| (n >> 32, n & 0xffff_ffff);
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let first = a_high * b_low;
    let second = (a_low * b_high).wrapping_add((a_low * b_low) >> 32);
    // Their sum may not fit, but their mean does. LLVM would turn the usual carries back into that routine.
    let mean = (first & second).wrapping_add((first ^ second) >> 1);
    (a_high * b_high).wrapping_add(mean >> 31)
}

impl Field for Residue {
    fn zero() -> Self {
        Self(0)
    }

    #[inline]
    fn one() -> Self {
        Self(PRIME.get().radix)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let sum = self.0.wrapping_add(other.0);
        Self(sum.min(sum.wrapping_sub(PRIME.get().modulus)))
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let prime = PRIME.get();
        let low = self.0.wrapping_mul(other.0);
        let factor = low.wrapping_mul(prime.negated_inverse);
        // The low words of the two products add up to 0 or to 2^64.
        let reduced = high_product(self.0, other.0)
            .wrapping_add(high_product(factor, prime.modulus))
            .wrapping_add((low != 0).into());
        Self(reduced.min(reduced.wrapping_sub(prime.modulus)))
    }

    #[inline]
    fn negated(&self) -> Self {
        if self.0 == 0 {
            return *self;
        }
        Self(PRIME.get().modulus - self.0)
    }

    fn inverse(&self) -> Option<Self> {
        if self.0 == 0 {
            return None;
        }
        Some(self.power(PRIME.get().modulus - 2))
    }

    /// Shoup's multiplication, which needs half of one wide product where Montgomery's needs two.
    fn add_multiple(&self, row: &[Self], sums: &mut [Self]) {
        let prime = PRIME.get();
        let reduced = |n: u64, by: u64| n.min(n.wrapping_sub(by));
        let factor = self.lift();
        // This is factor * 2^64 / modulus, rounded down.
        let ratio = self.0.wrapping_mul(prime.negated_inverse);
        for (sum, entry) in sums.iter_mut().zip(row) {
            // The quotient is at most 1 too small, so the product is below twice the modulus.
            let quotient = high_product(entry.0, ratio);
            let product =
                (entry.0.wrapping_mul(factor)).wrapping_sub(quotient.wrapping_mul(prime.modulus));
            let total = sum.0.wrapping_add(reduced(product, prime.modulus));
            sum.0 = reduced(total, prime.modulus);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn composite_numbers_are_told_from_primes() {
        assert!(is_prime(Prime::FIXED.modulus));
        // This passes the test to each of the first nine bases.
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
    }

    #[test]
    fn halves_give_the_high_word_of_a_product() {
        let edges = [0, 1, u32::MAX.into(), 1 << 32, 1 << 63, u64::MAX];
        let words = Vec::from_iter((0..50).map(|n| scramble(1, n)).chain(edges));
        for &a in &words {
            for &b in &words {
                assert_eq!(high_product_by_halves(a, b), high_product(a, b));
            }
        }
    }

    #[test]
    fn a_multiple_of_a_row_is_its_products() {
        for seed in 0..50 {
            Prime::drawn(seed).during(|| {
                let mut row = Vec::from_iter((0..20).map(|n| Residue::random(n).negated()));
                row.extend([0, 1, -1].map(Residue::of));
                for factor in &row {
                    let mut sums = row.clone();
                    factor.add_multiple(&row, &mut sums);
                    let expected = row.iter().map(|entry| entry.plus(&entry.times(factor)));
                    assert_eq!(sums, Vec::from_iter(expected));
                }
            });
        }
    }

    #[test]
    fn a_coincidence_brings_another_prime() {
        let primes = Primes::of(&"goal");
        let unlucky = Rational::new(1, primes.first.modulus as i64).unwrap();
        let image = || Residue::image(&unlucky).unwrap_or_else(|| coincidence());
        let used = primes.attempt(|| {
            primes.attempt(image);
            Prime::current()
        });
        assert_ne!(used, primes.first);
        assert_eq!(Prime::current(), Prime::FIXED);
        let hopeless = catch(|| primes.attempt(|| coincidence()));
        assert!(matches!(hopeless, Err(Stop::TooLarge(_))));
    }
}
