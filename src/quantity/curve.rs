//! A quantity at many values of its one parameter, to draw.

use super::answer::Answer;
use super::question::Quantity;
use super::value::Value;
use crate::base::budget::{announce, spend};
use crate::weight::{Field, Param, Point, Rational};

/// Into how many steps the range is cut. Many simple fractions are among them.
const STEPS: i64 = 120;
/// Each end of the range, open or closed, is drawn from a step, divided by this, further in.
const NEAR_END: i64 = 100;
/// The digits to which a height is computed, which are more than a picture can show.
const DIGITS: u32 = 5;

/// How high a curve is somewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Height {
    Finite(f64),
    Infinite,
    /// There is no value, or none was found.
    Missing,
}

/// The graph of a quantity: its heights at values of its one parameter.
#[derive(Clone, Debug, Default)]
pub struct Curve {
    /// Values of the parameter with their heights, from the low end of the range to the high one.
    pub points: Vec<(f64, Height)>,
    /// The values at which the quantity jumps away from the curve.
    pub jumps: Vec<(f64, Height)>,
}

/// Quantities against the one parameter that they have.
#[derive(Clone, Debug)]
pub struct Plot {
    pub param: Param,
    /// The text and the curve of each quantity.
    pub curves: Vec<(String, Curve)>,
}

impl Height {
    fn of(value: Option<Value>) -> Self {
        if value == Some(Value::Infinite) {
            return Self::Infinite;
        }
        let bounds = value.as_ref().and_then(Value::bounds);
        bounds.map_or(Self::Missing, |[low, _]| Self::Finite(low.approximate()))
    }
}

impl Curve {
    /// The curve of a quantity whose only parameter is `param`. Heights come from the formula of `answer` where that
    /// gives one, and are computed afresh elsewhere.
    pub fn new(quantity: &Quantity, answer: Option<&Answer>, param: &Param) -> Self {
        announce("plotting");
        let mut curve = Self::default();
        for value in values(param) {
            spend(100);
            let point = Point::from([(param.clone(), value.clone())]);
            let by_formula = answer.and_then(|answer| answer.value.at(&point));
            let found = by_formula.or_else(|| quantity.at(&point, DIGITS).ok());
            curve.points.push((value.approximate(), Height::of(found)));
        }
        for (stratum, value) in answer.iter().flat_map(|answer| &answer.exceptions) {
            if let Some(at) = stratum.point.get(param) {
                curve
                    .jumps
                    .push((at.approximate(), Height::of(Some(value.clone()))));
            }
        }
        curve
    }
}

/// The values of `param` at which a curve is drawn, in rising order.
fn values(param: &Param) -> Vec<Rational> {
    let (low, high) = param.range().ends();
    let step = high
        .value
        .minus(&low.value)
        .times(&Rational::from(STEPS).negative_power(1));
    let nudge = step.times(&Rational::from(NEAR_END).negative_power(1));
    let mut values = vec![low.value.plus(&nudge)];
    values.extend((1..STEPS).map(|steps| low.value.plus(&step.times(&steps.into()))));
    values.push(high.value.minus(&nudge));
    values
}
