//! Whether one quantity compares with another as a claim says, for all values of the parameters.
//!
//! On each stratum that is a question about the signs of rational functions. A claim holds only if all those signs
//! are shown. It fails only at a point where both quantities have been computed afresh, or between two points where
//! their difference is shown to be 0. Anything else is unknown.
//!
//! With `r` in `[0, 1]`, and `P(w)` for the probability that `a +[w] b` outputs `a`:
//!
//! ```text
//! P(r) <= 1        holds, since 1 - r is shown not to be negative
//! P(r) <= 1/2      fails at r = 3/4, where both sides are computed again
//! P(r^2) != 1/2    fails between r = 1/2 and r = 1, where r^2 - 1/2 changes its sign
//! ```

use std::collections::BTreeSet;

use super::answer::Answer;
use super::event::Relation;
use super::question::{MOST_DIGITS, Quantity};
use super::region::Region;
use super::strata::{Piece, Stratum, stratify};
use super::value::{QuantityError, Value};
use crate::base::budget::announce;
use crate::weight::{Field, Param, Point, Range, Rational, Violation};

/// How many points inside the ranges are tried for a failure, beside those that the signs suggest.
const INNER_POINTS: u64 = 24;
/// An open end of a range is tried from the length of the range, divided by this, further in.
const NEAR_END: i64 = 1_000;

/// A claim about two quantities.
pub struct Comparison {
    pub left: Quantity,
    pub relation: Relation,
    pub right: Quantity,
}

/// What has been found out about a comparison.
#[derive(Clone, Debug)]
pub struct Compared {
    /// The value of each side, where it has a formula.
    pub answers: [Option<Answer>; 2],
    pub finding: Finding,
}

/// Whether a comparison holds.
#[derive(Clone, Debug)]
pub enum Finding {
    Holds,
    /// The claim is false at this point, where the left and the right side have these values.
    FailsAt(Point, Box<[Value; 2]>),
    /// The sides are equal somewhere between these points, perhaps at an irrational value.
    FailsBetween(Point, Point),
    /// The condition of a probability cannot hold on this stratum.
    Undefined(Stratum),
    Unknown(Doubt),
}

/// Why a comparison is not settled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error("the sides agree to {MOST_DIGITS} digits, and one is not known exactly")]
    TooClose,
    #[error(
        "it fails at no value that was tried, but could not be shown on the whole range of the parameters"
    )]
    Range,
    #[error("it fails at no value that was tried, but {0}")]
    NoFormula(QuantityError),
    #[error("{0}")]
    NoValue(QuantityError),
}

impl Comparison {
    /// Settles the claim if it can. Bounds are at most 10^-`digits` apart, and closer where the claim needs it.
    pub fn check(&self, digits: u32) -> Compared {
        let params = &self.left.params() | &self.right.params();
        let compared = match params.is_empty() {
            true => self.check_numbers(digits),
            false => self.check_formulas(&params, digits),
        };
        compared.unwrap_or_else(|error| Compared {
            answers: [None, None],
            finding: Finding::Unknown(Doubt::NoValue(error)),
        })
    }

    fn check_numbers(&self, digits: u32) -> Result<Compared, QuantityError> {
        let (values, finding) = self.check_at(&Point::new(), digits)?;
        let answer = |value| Some(Answer::new([(Stratum::default(), value)].into_iter()));
        Ok(Compared {
            answers: values.map(answer),
            finding,
        })
    }

    /// Computes and compares both sides at `point`, which fixes every parameter. It takes more digits until the bounds
    /// settle the claim, or the limit on digits is reached.
    fn check_at(
        &self,
        point: &Point,
        mut digits: u32,
    ) -> Result<([Value; 2], Finding), QuantityError> {
        let mut values = [self.left.at(point, digits)?, self.right.at(point, digits)?];
        if values.contains(&Value::Undefined) {
            return Ok((values, Finding::Undefined(Stratum::at(point.clone()))));
        }
        loop {
            let finding = match self.verdict(&values) {
                Some(true) => Finding::Holds,
                Some(false) => Finding::FailsAt(point.clone(), values.clone().into()),
                None if digits >= MOST_DIGITS => Finding::Unknown(Doubt::TooClose),
                None => {
                    digits = MOST_DIGITS.min(2 * digits + 1);
                    for (value, side) in values.iter_mut().zip([&self.left, &self.right]) {
                        if let Value::Between(..) = value {
                            *value = side.at(point, digits)?;
                        }
                    }
                    continue;
                }
            };
            return Ok((values, finding));
        }
    }

    /// Whether the claim holds of two numbers, if their bounds tell.
    fn verdict(&self, [left, right]: &[Value; 2]) -> Option<bool> {
        let orderings = left.orderings(right).into_iter();
        let mut accepted = orderings.map(|ordering| self.relation.accepts(ordering));
        let first = accepted.next()?;
        accepted.all(|other| other == first).then_some(first)
    }

    /// Settles a claim with parameters, from a formula for each side on each stratum.
    fn check_formulas(
        &self,
        params: &BTreeSet<Param>,
        digits: u32,
    ) -> Result<Compared, QuantityError> {
        let both = |stratum: &Stratum| {
            let (left, right) = (
                self.left.on(stratum, digits)?,
                self.right.on(stratum, digits)?,
            );
            Ok((
                [left.value, right.value],
                [left.suspects, right.suspects].concat(),
            ))
        };
        let pieces = match stratify(both) {
            Ok(pieces) => pieces,
            Err(QuantityError::NoFormula) => return self.check_without_formula(params, digits),
            Err(error) => return Err(error),
        };
        let answers = [0, 1].map(|side| {
            let values = pieces
                .iter()
                .map(|piece| (piece.stratum.clone(), piece.known[side].clone()));
            Answer::new(values)
        });
        let finding = match answers.iter().find_map(Answer::undefined_on) {
            Some(stratum) => Finding::Undefined(stratum),
            None => self.check_pieces(&pieces, &answers, params, digits)?,
        };
        Ok(Compared {
            answers: answers.map(Some),
            finding,
        })
    }

    /// Looks for a point at which the claim fails. With no formula for a side, it cannot be shown to hold.
    fn check_without_formula(
        &self,
        params: &BTreeSet<Param>,
        digits: u32,
    ) -> Result<Compared, QuantityError> {
        let failure = self.first_failure(candidates(params, &Point::new(), Vec::new()), digits)?;
        Ok(Compared {
            answers: [&self.left, &self.right].map(|side| side.answer(digits).ok()),
            finding: failure
                .unwrap_or(Finding::Unknown(Doubt::NoFormula(QuantityError::NoFormula))),
        })
    }

    /// Shows the claim on each piece. Where that fails, it looks for a point of the piece at which the claim is false.
    fn check_pieces(
        &self,
        pieces: &[Piece<[Value; 2]>],
        answers: &[Answer; 2],
        params: &BTreeSet<Param>,
        digits: u32,
    ) -> Result<Finding, QuantityError> {
        announce("comparing on the range of the parameters");
        let seems_to_hold = |point: &Point| {
            let [left, right] = answers.each_ref().map(|answer| answer.at(point));
            left.zip(right)
                .is_some_and(|values| self.verdict(&values.into()) == Some(true))
        };
        let mut finding = Finding::Holds;
        for piece in pieces {
            let [left, right] = &piece.known;
            let Err(violation) = Region::without(&piece.excluded).shows(left, self.relation, right)
            else {
                continue;
            };
            let fixed = &piece.stratum.point;
            let mut hints = match &violation {
                Violation::At(point) => vec![point.clone()],
                Violation::Between(first, second) => vec![first.clone(), second.clone()],
                Violation::Undecided => Vec::new(),
            };
            hints.extend(piece.stratum.examples());
            let mut points = candidates(params, fixed, hints);
            points.retain(|point| !seems_to_hold(point));
            if let Some(failure) = self.first_failure(points, digits)? {
                return Ok(failure);
            }
            let is_plain = piece.excluded.is_empty() && piece.stratum.zeros.is_empty();
            if let (Violation::Between(first, second), [Value::Exact(_), Value::Exact(_)]) =
                (violation, &piece.known)
                && is_plain
            {
                let [first, second] = [first, second].map(|end| completed(params, fixed, &end, 0));
                // The signs were looked at on the whole range of each parameter that is not fixed. For a member
                // of a `dist`, that is more than the fixed ones have left.
                if params
                    .iter()
                    .all(|param| param.admits(&first) && param.admits(&second))
                {
                    return Ok(Finding::FailsBetween(first, second));
                }
            }
            finding = Finding::Unknown(Doubt::Range);
        }
        Ok(finding)
    }

    /// The finding at the first of `points` where the claim is false, or a side is undefined.
    fn first_failure(
        &self,
        points: Vec<Point>,
        digits: u32,
    ) -> Result<Option<Finding>, QuantityError> {
        for point in points {
            match self.check_at(&point, digits) {
                Ok((_, Finding::Holds | Finding::Unknown(_))) | Err(QuantityError::Imprecise) => {}
                Ok((_, failure)) => return Ok(Some(failure)),
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }
}

/// Points at which a claim may fail, all with the `fixed` values: the `hints`, some inside, and some at the ends.
fn candidates(params: &BTreeSet<Param>, fixed: &Point, mut hints: Vec<Point>) -> Vec<Point> {
    let mut points = Vec::new();
    hints.push(Point::new());
    for hint in &hints {
        points.extend((0..INNER_POINTS).map(|attempt| completed(params, fixed, hint, attempt)));
    }
    for param in params {
        for end in ends(param) {
            points.push(completed(params, fixed, &[(param.clone(), end)].into(), 0));
        }
    }
    let mut seen = BTreeSet::new();
    points.retain(|point| {
        params.iter().all(|param| param.admits(point)) && seen.insert(point.clone())
    });
    points
}

/// The values at, or next to, the ends of a range.
fn ends(param: &Param) -> [Rational; 2] {
    let (low, high) = param.range().ends();
    let step = high
        .value
        .minus(&low.value)
        .times(&Rational::from(NEAR_END).negative_power(1));
    let lowest = if low.closed {
        low.value
    } else {
        low.value.plus(&step)
    };
    let highest = if high.closed {
        high.value
    } else {
        high.value.minus(&step)
    };
    [lowest, highest]
}

/// A value for each of `params`: its `fixed` one, or else that of `hint`, or else one from inside its range, which
/// varies with `attempt`.
fn completed(params: &BTreeSet<Param>, fixed: &Point, hint: &Point, attempt: u64) -> Point {
    let inner = Param::inner_point(params, attempt);
    let chosen = |param: &Param| {
        let hinted = hint.iter().find(|(other, _)| other.declared() == param);
        fixed.get(param).or(hinted.map(|entry| entry.1)).cloned()
    };
    let mut point = Point::new();
    for (param, value) in &inner {
        // The rest of a `dist` share what its chosen members have left.
        let share = || {
            let Range::Dist(_) = param.range() else {
                return None;
            };
            let family = param.family();
            let left = Rational::one().minus(&Rational::sum(family.iter().filter_map(chosen)));
            let free = family.iter().filter(|member| chosen(member).is_none());
            value
                .times(&left)
                .over(&Rational::sum(free.map(|member| inner[member].clone())))
        };
        let value = chosen(param)
            .or_else(share)
            .unwrap_or_else(|| value.clone());
        point.insert(param.clone(), value);
    }
    point
}
