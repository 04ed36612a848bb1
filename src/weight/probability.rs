//! Weights that are known to lie in [0,1].

use std::ops::Deref;

use super::{Field, Violation, Weight};

/// A weight in [0,1] wherever it is defined on the ranges of its parameters.
///
/// A probability is made only by a range check, or from others by operations that stay in range.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Probability(Weight);

/// Why a weight is not a probability.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RangeError {
    /// The denominator is not shown to be nowhere 0.
    Undefined(Violation),
    /// The weight is not shown to stay in `[0,1]`.
    Outside(Violation),
}

impl Probability {
    /// Checks that `weight` is defined and in [0,1] on the whole range.
    pub fn new(weight: Weight) -> Result<Self, RangeError> {
        weight.check_defined().map_err(RangeError::Undefined)?;
        Self::where_defined(weight)
    }

    /// Checks that `weight` is in [0,1] wherever it is defined. That is enough inside a proof.
    pub fn where_defined(weight: Weight) -> Result<Self, RangeError> {
        weight.check_nonnegative().map_err(RangeError::Outside)?;
        Weight::one()
            .minus(&weight)
            .check_nonnegative()
            .map_err(RangeError::Outside)?;
        Ok(Self(weight))
    }

    /// The probability 1.
    pub fn certain() -> Self {
        Self(Weight::one())
    }

    /// `1 - self`.
    pub fn complement(&self) -> Self {
        Self(Weight::one().minus(self))
    }

    /// `self * other`.
    pub fn and(&self, other: &Self) -> Self {
        Self(self.times(other))
    }

    /// `self / total`, where the caller knows that `self <= total`.
    fn share_of(&self, total: &Weight) -> Option<Self> {
        self.over(total).map(Self)
    }

    /// `self + other`. The caller must know that the two events exclude each other, since the sum is not checked.
    pub fn or(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0))
    }

    /// `self / condition`; `None` if `condition` is 0. The caller must know that the event implies the condition.
    pub fn given(&self, condition: &Self) -> Option<Self> {
        self.0.over(&condition.0).map(Self)
    }

    /// Whether the weight has a parameter, and is not shown to stay strictly between 0 and 1.
    pub fn may_become_certain(&self) -> bool {
        let is_never_zero = |weight: &Weight| weight.check_nonzero().is_ok();
        self.constant().is_none() && !(is_never_zero(self) && is_never_zero(&self.complement()))
    }

    /// The weights `rs` and `(s - rs)/(1 - rs)` of skew associativity; `None` if `rs` is 1.
    ///
    /// They regroup a choice: `(e +[1/2] f) +[1/2] g` is `e +[1/4] (f +[1/3] g)`.
    pub fn skew(r: &Self, s: &Self) -> Option<(Self, Self)> {
        let outer = r.and(s);
        let inner = Self(s.minus(&outer)).share_of(&outer.complement())?;
        Some((outer, inner))
    }

    /// The `r` and `s` that [`Self::skew`] takes to `p` and `q`; `None` if `s` is 0.
    pub fn unskew(p: &Self, q: &Self) -> Option<(Self, Self)> {
        let s = p.complement().and(&q.complement()).complement();
        Some((p.share_of(&s)?, s))
    }

    /// For each of the weights, its share of itself and all that follow; 1 where those are all 0.
    ///
    /// These are the coins that make a mixture one choice at a time: `1/2, 1/4, 1/4` gives `1/2, 1/2, 1`.
    pub fn conditionals(weights: &[Self]) -> Vec<Self> {
        let mut rest = Weight::zero();
        let share = |weight: &Self| {
            rest = rest.plus(weight);
            weight.share_of(&rest).unwrap_or_else(Self::certain)
        };
        let mut shares: Vec<_> = weights.iter().rev().map(share).collect();
        shares.reverse();
        shares
    }
}

impl Deref for Probability {
    type Target = Weight;

    fn deref(&self) -> &Weight {
        &self.0
    }
}
