//! The arithmetic that rationals, weights and residues have in common.

/// Numbers with `+`, `-`, `*` and `/`, so that one algorithm can run exactly, modulo a prime, or on bounds.
pub trait Field: Clone + PartialEq {
    /// The number 0.
    fn zero() -> Self;
    /// The number 1.
    fn one() -> Self;
    /// The sum `self + other`.
    fn plus(&self, other: &Self) -> Self;
    /// The product `self * other`.
    fn times(&self, other: &Self) -> Self;
    /// The negative `-self`.
    fn negated(&self) -> Self;
    /// The inverse `1 / self`; `None` for 0.
    fn inverse(&self) -> Option<Self>;

    /// Whether this is 0.
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    /// Whether this is 1.
    fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// The difference `self - other`.
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// The quotient `self / other`; `None` if `other` is 0.
    fn over(&self, other: &Self) -> Option<Self> {
        Some(self.times(&other.inverse()?))
    }

    /// The power `self^exponent`.
    fn power(&self, exponent: u64) -> Self {
        power(self, exponent, Self::one(), Self::times)
    }

    /// Adds `self * row[i]` to `sums[i]`, for each `i` that both slices have.
    fn add_multiple(&self, row: &[Self], sums: &mut [Self]) {
        for (sum, entry) in sums.iter_mut().zip(row) {
            *sum = sum.plus(&entry.times(self));
        }
    }

    /// The sum of any number of values.
    fn sum(values: impl IntoIterator<Item = Self>) -> Self {
        values
            .into_iter()
            .fold(Self::zero(), |sum, value| sum.plus(&value))
    }
}

/// `base^exponent` by repeated squaring, in the monoid that `one` and `times` describe.
pub fn power<T: Clone>(base: &T, exponent: u64, one: T, times: impl Fn(&T, &T) -> T) -> T {
    let Some(top) = exponent.checked_ilog2() else {
        return one;
    };
    (0..top).rev().fold(base.clone(), |result, bit| {
        let square = times(&result, &result);
        if exponent >> bit & 1 == 1 {
            times(&square, base)
        } else {
            square
        }
    })
}
