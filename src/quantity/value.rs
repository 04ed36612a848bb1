//! What a quantity comes to.

use std::cmp::Ordering;

use super::implicit::Implicit;
use crate::weight::{Field, Point, Rational, Weight};

/// The value of a quantity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// A rational number, or a rational function of the parameters.
    Exact(Weight),
    /// The first weight where all the others are positive, and infinite elsewhere.
    Converging(Weight, Vec<Weight>),
    Infinite,
    /// `-inf`, which only a number that is written out can be.
    MinusInfinite,
    /// A number that is not known exactly, with a lower and an upper bound.
    Between(Rational, Rational),
    /// A formula in the parameters and a root that depends on them.
    Implicit(Box<Implicit>),
    /// A probability whose condition has probability 0.
    Undefined,
}

/// Why a quantity has no value to show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QuantityError {
    #[error(
        "the probability depends on several roots of polynomials, and pka has no formula for it in the parameters"
    )]
    NoFormula,
    #[error("the digits ran out")]
    Imprecise,
    #[error(
        "a cost that may be negative is paid infinitely often on average, so the total has no value"
    )]
    NegativeAndInfinite,
}

/// The value of a quantity on a stratum, and the *suspects* that say where on that stratum it may be wrong.
pub struct Generic {
    pub value: Value,
    /// The value is right wherever none of these weights is 0.
    pub suspects: Vec<Weight>,
}

impl Value {
    /// The value that is `value` where all the `conditions` are positive, and infinite elsewhere.
    pub(super) fn converging(value: Weight, conditions: Vec<Weight>) -> Self {
        if conditions.is_empty() {
            return Self::Exact(value);
        }
        Self::Converging(value, conditions)
    }

    /// The value with the parameters of `point` put in; `None` if it then divides by 0, or has a root in it.
    pub fn at(&self, point: &Point) -> Option<Self> {
        match self {
            Self::Exact(value) => value.at(point).map(Self::Exact),
            Self::Converging(value, conditions) => {
                let mut open = Vec::new();
                for condition in conditions {
                    let condition = condition.at(point)?;
                    match condition.constant().map(Rational::sign) {
                        Some(Ordering::Greater) => {}
                        Some(Ordering::Less | Ordering::Equal) => return Some(Self::Infinite),
                        None => open.push(condition),
                    }
                }
                Some(Self::converging(value.at(point)?, open))
            }
            Self::Implicit(_) => None,
            Self::Infinite | Self::MinusInfinite | Self::Between(..) | Self::Undefined => {
                Some(self.clone())
            }
        }
    }

    /// A lower and an upper bound on the value, if it is a finite number with no parameter.
    pub fn bounds(&self) -> Option<[&Rational; 2]> {
        match self {
            Self::Exact(value) => Some([value.constant()?; 2]),
            Self::Between(low, high) => Some([low, high]),
            Self::Converging(..)
            | Self::Implicit(_)
            | Self::Infinite
            | Self::MinusInfinite
            | Self::Undefined => None,
        }
    }

    /// The ways in which the value may compare with `other`, where neither has a parameter. `inf` is equal to itself.
    pub(super) fn orderings(&self, other: &Self) -> Vec<Ordering> {
        let (Some([low, high]), Some([other_low, other_high])) = (self.bounds(), other.bounds())
        else {
            let rank = |value: &Self| (*value == Self::Infinite, *value != Self::MinusInfinite);
            return vec![rank(self).cmp(&rank(other))];
        };
        let possible = low.minus(other_high).sign()..=high.minus(other_low).sign();
        let all = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        all.into_iter()
            .filter(|ordering| possible.contains(ordering))
            .collect()
    }
}
