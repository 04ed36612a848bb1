//! The value of a quantity on the whole range of its parameters.

use super::question::Quantity;
use super::strata::{Stratum, stratify};
use super::value::{QuantityError, Value};
use crate::weight::{Field, Point, Weight};

/// The value of a quantity for all values of its parameters: a formula, and the strata on which that is wrong.
///
/// With `r` in `[0, 1]`, the mean number of outputs of `fix x. a;x +[r] skip` has the `value` 1. Its one exception is
/// the stratum `r = 1`, where the loop never ends and the mean is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The value wherever no exception applies.
    pub value: Value,
    /// The strata that have another value. Where several apply, the first counts.
    pub exceptions: Vec<(Stratum, Value)>,
}

impl Quantity {
    /// The value of the quantity on the whole range of its parameters. Bounds are at most 10^-`digits` apart.
    pub fn answer(&self, digits: u32) -> Result<Answer, QuantityError> {
        let pieces = stratify(|stratum| {
            let generic = self.on(stratum, digits)?;
            Ok((generic.value, generic.suspects))
        })?;
        Ok(Answer::new(
            pieces.into_iter().map(|piece| (piece.stratum, piece.known)),
        ))
    }

    /// The value of the quantity at `point`, which fixes every parameter. It is computed afresh, from no formula.
    pub fn at(&self, point: &Point, digits: u32) -> Result<Value, QuantityError> {
        Ok(self.on(&Stratum::at(point.clone()), digits)?.value)
    }
}

impl Answer {
    /// Makes an answer of the value on each stratum, the whole range first and the smallest last. A stratum becomes an
    /// exception only if the answer so far is not seen to be right on it.
    pub(super) fn new(mut pieces: impl Iterator<Item = (Stratum, Value)>) -> Self {
        let mut answer = Self {
            value: pieces.next().map_or(Value::Undefined, |whole| whole.1),
            exceptions: Vec::new(),
        };
        for (stratum, value) in pieces {
            if !answer.agrees(&stratum, &value) {
                answer.exceptions.insert(0, (stratum, value));
            }
        }
        answer
    }

    /// Whether the answer so far already gives `value` on all of `stratum`.
    fn agrees(&self, stratum: &Stratum, value: &Value) -> bool {
        let same_on = |place: &Stratum, other: &Value| {
            let own = value.at(&place.point);
            own.is_some() && own == other.at(&place.point)
        };
        for (other, exception) in &self.exceptions {
            let Some(both) = stratum.meet(other) else {
                continue;
            };
            if !same_on(&both, exception) {
                return false;
            }
            if both == *stratum {
                return true;
            }
        }
        same_on(stratum, &self.value)
    }

    /// The value at `point`, which fixes every parameter. `None` if the formula divides by 0 there, or has a root in
    /// it.
    pub fn at(&self, point: &Point) -> Option<Value> {
        let applies = |stratum: &Stratum| {
            let is_zero = |zero: &_| {
                Weight::from(Clone::clone(zero))
                    .at(point)
                    .is_some_and(|zero| zero.is_zero())
            };
            let has_value = |(param, value)| point.get(param) == Some(value);
            stratum.point.iter().all(has_value) && stratum.zeros.iter().all(is_zero)
        };
        match self.exceptions.iter().find(|(stratum, _)| applies(stratum)) {
            Some((_, value)) => value.at(point),
            None => self.value.at(point),
        }
    }

    /// A stratum on which the condition of a probability cannot hold, if there is one.
    pub fn undefined_on(&self) -> Option<Stratum> {
        if self.value == Value::Undefined {
            return Some(Stratum::default());
        }
        let undefined = self
            .exceptions
            .iter()
            .rfind(|(_, value)| *value == Value::Undefined);
        undefined.map(|(stratum, _)| stratum.clone())
    }
}
