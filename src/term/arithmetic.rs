//! The operators on values. Numbers are exact, `false` is 0 and `true` is 1.

use num_integer::Integer;

use crate::weight::{Field, Rational, Weight};

/// The largest exponent that is computed.
pub const MAX_EXPONENT: i64 = 100_000;

/// Why an operator has no value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArithmeticError {
    #[error("division by zero")]
    DivisionByZero,
    #[error("{0} is not a whole number")]
    NotWhole(Weight),
    #[error("{0} is too large")]
    TooLarge(Weight),
    #[error("{0} is neither true (1) nor false (0)")]
    NotTruth(Weight),
    #[error("{0} depends on a parameter, where a number is needed")]
    NotConstant(Weight),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unary {
    Negative,
    Not,
    Floor,
    Abs,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Over,
    /// The remainder, which has the sign of the divisor.
    Modulo,
    Power,
    Min,
    Max,
    /// A comparison, given by whether it holds when the left operand is below, equal to and above the right. So `<=` is
    /// `[true, true, false]`.
    Compare([bool; 3]),
    And,
    Or,
    /// Exclusive or, bit by bit, on whole numbers.
    Xor,
}

fn number(value: &Weight) -> Result<&Rational, ArithmeticError> {
    value
        .constant()
        .ok_or_else(|| ArithmeticError::NotConstant(value.clone()))
}

/// `value` as a whole number.
pub fn whole(value: &Weight) -> Result<i64, ArithmeticError> {
    let number = number(value)?;
    match number.small() {
        Some((whole, 1)) => Ok(whole),
        _ if number.parts().1 == 1.into() => Err(ArithmeticError::TooLarge(value.clone())),
        _ => Err(ArithmeticError::NotWhole(value.clone())),
    }
}

/// `value` as a truth value.
pub fn truth(value: &Weight) -> Result<bool, ArithmeticError> {
    match number(value)?.small() {
        Some((bit @ (0 | 1), 1)) => Ok(bit == 1),
        _ => Err(ArithmeticError::NotTruth(value.clone())),
    }
}

fn quotient(top: &Weight, bottom: &Weight) -> Result<Weight, ArithmeticError> {
    // A divisor with a parameter must be nowhere 0.
    let divisor = Some(bottom).filter(|bottom| bottom.check_nonzero().is_ok());
    divisor
        .and_then(|bottom| top.over(bottom))
        .ok_or(ArithmeticError::DivisionByZero)
}

impl Unary {
    /// The result of this operator on `v`.
    pub fn apply(self, v: &Weight) -> Result<Weight, ArithmeticError> {
        Ok(match self {
            Self::Negative => v.negated(),
            Self::Not => i64::from(!truth(v)?).into(),
            Self::Floor => {
                let (top, bottom) = number(v)?.parts();
                Rational::from(top.div_floor(&bottom)).into()
            }
            Self::Abs if number(v)?.sign().is_lt() => v.negated(),
            Self::Abs => v.clone(),
        })
    }
}

impl Operator {
    /// The result of this operator on `v` and `w`.
    pub fn apply(self, v: &Weight, w: &Weight) -> Result<Weight, ArithmeticError> {
        Ok(match self {
            Self::Plus => v.plus(w),
            Self::Minus => v.minus(w),
            Self::Times => v.times(w),
            Self::Over => quotient(v, w)?,
            Self::Modulo => v.minus(&w.times(&Unary::Floor.apply(&quotient(v, w)?)?)),
            Self::Power => match whole(w)? {
                n if n.unsigned_abs() > MAX_EXPONENT.unsigned_abs() => {
                    return Err(ArithmeticError::TooLarge(w.clone()));
                }
                n @ 0.. => v.power(n.unsigned_abs()),
                n => quotient(&Weight::one(), &v.power(n.unsigned_abs()))?,
            },
            Self::Min => number(v)?.min(number(w)?).clone().into(),
            Self::Max => number(v)?.max(number(w)?).clone().into(),
            Self::Compare(passes) => passing(passes, number(v)?.cmp(number(w)?)).into(),
            Self::And => i64::from(truth(v)? & truth(w)?).into(),
            Self::Or => i64::from(truth(v)? | truth(w)?).into(),
            Self::Xor => (whole(v)? ^ whole(w)?).into(),
        })
    }

    /// A short cut for [`Self::apply`] on small whole numbers. `None` means only that the short cut does not apply.
    #[inline]
    pub fn apply_small(self, v: i64, w: i64) -> Option<i64> {
        match self {
            Self::Plus => v.checked_add(w),
            Self::Minus => v.checked_sub(w),
            Self::Times => v.checked_mul(w),
            Self::Modulo if w > 0 => Some(v.rem_euclid(w)),
            Self::Min => Some(v.min(w)),
            Self::Max => Some(v.max(w)),
            Self::Compare(passes) => Some(passing(passes, v.cmp(&w))),
            Self::Xor => Some(v ^ w),
            Self::Over | Self::Modulo | Self::Power | Self::And | Self::Or => None,
        }
    }
}

fn passing([below, at, above]: [bool; 3], order: std::cmp::Ordering) -> i64 {
    i64::from(match order {
        std::cmp::Ordering::Less => below,
        std::cmp::Ordering::Equal => at,
        std::cmp::Ordering::Greater => above,
    })
}
