//! The values of quantities, and what became of a `measure`, as plain data. The JSON is derived from it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::exact::{Exact, in_name_order};
use super::number;
use crate::check::wording;
use crate::quantity::{self, Answer, Stratum, Value};
use crate::weight::Point;

/// The value of a quantity. It has a `value`, or `low` and `high`, or is `implicit`; or none, if it has no formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Amount {
    /// A number, a formula in the parameters, `inf`, or `undefined` where a condition has probability 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Where the formula holds, if the quantity is infinite elsewhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A lower bound on a number that is not known exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low: Option<Exact>,
    /// An upper bound on a number that is not known exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high: Option<Exact>,
    /// A formula in a root that depends on the parameters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub implicit: Option<Implicit>,
    /// The places where the quantity has another value. Where several apply, the first counts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exceptions: Vec<Exception>,
}

/// The value of `formula`, where `root` is the one number in [0, 1] that is equal to `equals`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Implicit {
    /// The value, as a formula in the parameters and the root.
    pub formula: String,
    /// The name of the root.
    pub root: String,
    /// The right side of the root's equation, as a formula in the parameters and the root.
    pub equals: String,
}

/// A part of the range of the parameters on which a quantity has a value of its own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Exception {
    /// The equations that mark out the part, such as `q = 1, r-s = 0`.
    #[serde(rename = "where")]
    pub place: String,
    /// The parameters that have just one value on this part.
    #[serde(serialize_with = "in_name_order")]
    pub params: BTreeMap<String, Exact>,
    /// The value of the quantity on this part.
    #[serde(flatten)]
    pub amount: Amount,
}

/// Values of the parameters for which a `measure` does not hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FailsAt {
    /// The value of each parameter.
    #[serde(serialize_with = "in_name_order")]
    pub params: BTreeMap<String, Exact>,
    /// If this is given, the claim fails somewhere between `params` and it, perhaps at an irrational value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<BTreeMap<String, Exact>>,
    /// The value of the left side at `params`, unless `to` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left: Option<Amount>,
    /// The value of the right side at `params`, unless `to` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right: Option<Amount>,
}

/// What was computed for a `measure`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The quantity on the left.
    #[serde(flatten)]
    pub left: Amount,
    /// The quantity or the number on the right.
    pub right: Amount,
    /// Where the claim fails, if it does and has parameters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<FailsAt>,
}

impl Amount {
    /// The amount for `answer`. With no answer, every field is empty.
    pub(super) fn of(answer: Option<&Answer>) -> Self {
        let Some(answer) = answer else {
            return Self::default();
        };
        let exception = |(stratum, value): &(Stratum, Value)| Exception {
            place: wording::stratum(stratum),
            params: by_name(&stratum.point),
            amount: Self::of_value(value),
        };
        Self {
            exceptions: answer.exceptions.iter().map(exception).collect(),
            ..Self::of_value(&answer.value)
        }
    }

    fn of_value(value: &Value) -> Self {
        let mut amount = Self::default();
        match value {
            Value::Exact(weight) => amount.value = Some(weight.to_string()),
            Value::Converging(weight, positive) => {
                amount.value = Some(weight.to_string());
                amount.condition = Some(number::condition(positive));
            }
            Value::Implicit(implicit) => {
                let (name, [formula, round]) = implicit.spelled();
                amount.implicit = Some(Implicit {
                    formula: formula.to_string(),
                    root: name.to_string(),
                    equals: round.to_string(),
                });
            }
            Value::Infinite => amount.value = Some("inf".to_owned()),
            Value::MinusInfinite => amount.value = Some("-inf".to_owned()),
            Value::Undefined => amount.value = Some("undefined".to_owned()),
            Value::Between(low, high) => {
                amount.low = Some(Exact(low.clone()));
                amount.high = Some(Exact(high.clone()));
            }
        }
        amount
    }
}

impl Measurement {
    /// The data for the two sides that were `compared`.
    pub(super) fn of(compared: &quantity::Compared) -> Self {
        let [left, right] = compared
            .answers
            .each_ref()
            .map(|answer| Amount::of(answer.as_ref()));
        let counterexample = match &compared.finding {
            quantity::Finding::FailsAt(point, values) if !point.is_empty() => Some(FailsAt {
                params: by_name(point),
                to: None,
                left: Some(Amount::of_value(&values[0])),
                right: Some(Amount::of_value(&values[1])),
            }),
            quantity::Finding::FailsBetween(from, to) => Some(FailsAt {
                params: by_name(from),
                to: Some(by_name(to)),
                left: None,
                right: None,
            }),
            _ => None,
        };
        Self {
            left,
            right,
            counterexample,
        }
    }
}

fn by_name(point: &Point) -> BTreeMap<String, Exact> {
    let entries = point.iter();
    entries
        .map(|(param, value)| (param.name().to_string(), Exact(value.clone())))
        .collect()
}
