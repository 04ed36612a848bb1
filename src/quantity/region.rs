//! Signs of rational functions on a part of the range of their parameters.
//!
//! The checks on weights know only whole ranges. So an end that is left out, and a condition that bounds one
//! parameter, narrow a range; and any other condition is used as a factor that is known not to be 0.

use std::collections::{BTreeMap, BTreeSet};

use super::event::Relation;
use super::implicit::{Implicit, Root};
use super::strata::Locus;
use super::value::Value;
use crate::weight::{End, Field, Monomial, Param, Poly, Range, Rational, Violation, Weight};

/// A part of the range of the parameters, on which signs can be shown.
///
/// The mean `(1-r)/(1-2r)` is finite where `1 - 2r` is positive. To show that it is at least 1, the region narrows `r`
/// from (0, 1) to (0, 1/2). There the difference `r/(1-2r)` is not negative, and elsewhere the mean is infinite.
#[derive(Clone, Default)]
pub struct Region {
    /// The ends of each range that is narrower here.
    ranges: BTreeMap<Param, (End, End)>,
    /// Polynomials that are not 0 here.
    nonzero: Vec<Poly>,
    /// Weights that are positive here.
    positive: Vec<Weight>,
}

/// A value as a formula, and the weights that are all positive just where it is finite.
fn formula(value: &Value) -> (Weight, Vec<Weight>) {
    match value {
        Value::Exact(formula) => (formula.clone(), Vec::new()),
        Value::Converging(formula, conditions) => (formula.clone(), conditions.clone()),
        Value::Infinite => (Weight::zero(), vec![Weight::zero()]),
        Value::MinusInfinite | Value::Between(..) | Value::Implicit(_) | Value::Undefined => {
            unreachable!("`shows` has seen to these")
        }
    }
}

impl Region {
    /// The whole range of the parameters, less the `excluded` places.
    pub fn without(excluded: &BTreeSet<Locus>) -> Self {
        let mut region = Self::default();
        for locus in excluded {
            region.nonzero.push(locus.equation());
            if let Locus::At(param, value) = locus {
                let (low, high) = region.ends(param);
                for end in [low, high] {
                    end.closed &= end.value != *value;
                }
            }
        }
        region
    }

    fn ends(&mut self, param: &Param) -> &mut (End, End) {
        self.ranges
            .entry(param.clone())
            .or_insert_with(|| param.range().ends())
    }

    /// The part where all `conditions` are positive; `None` if that is plainly empty.
    fn given(&self, conditions: &[Weight]) -> Option<Self> {
        let mut region = self.clone();
        for condition in conditions {
            if condition
                .constant()
                .is_some_and(|value| *value <= Rational::zero())
            {
                return None;
            }
            region.nonzero.push(condition.parts().0);
            region.positive.push(condition.clone());
            region.narrow(condition);
        }
        let is_empty = region
            .ranges
            .values()
            .any(|(low, high)| low.value >= high.value && !(low.closed && high.closed));
        (!is_empty).then_some(region)
    }

    /// If `condition` is linear in one parameter, moves an end of its range.
    fn narrow(&mut self, condition: &Weight) {
        let (line, denominator) = condition.parts();
        let params = Vec::from_iter(line.variables());
        let root = line
            .coefficient(&Monomial::one())
            .negated()
            .over(&line.leading());
        let ([param], Some(value), 1, 0) = (&params[..], root, line.degree(), denominator.degree())
        else {
            return;
        };
        let (low, high) = self.ends(param);
        let rises = line.leading() > Rational::zero();
        let end = End {
            value,
            closed: false,
        };
        if rises && end.value >= low.value {
            *low = end;
        } else if !rises && end.value <= high.value {
            *high = end;
        }
    }

    /// `weight` in parameters that have the ranges of this region.
    fn restricted(&self, weight: &Weight) -> Weight {
        let narrower = |param: &Param| {
            let (low, high) = self.ranges.get(param)?.clone();
            let is_interval = matches!(param.range(), Range::Interval(..));
            is_interval.then(|| param.narrowed(Range::Interval(low, high)).weight())
        };
        weight
            .substitute(narrower)
            .unwrap_or_else(|| weight.clone())
    }

    /// Shows that `weight` is nowhere negative in the region.
    fn nonnegative(&self, weight: &Weight) -> Result<(), Violation> {
        let Err(violation) = self.restricted(weight).check_nonnegative() else {
            return Ok(());
        };
        // A formula often changes its sign just where it stops being right.
        let mut factors = self.positive.clone();
        if factors.len() > 1 {
            factors.push(
                self.positive
                    .iter()
                    .fold(Weight::one(), |all, one| all.times(one)),
            );
        }
        let helps = |factor: &Weight| {
            self.restricted(&weight.times(factor))
                .check_nonnegative()
                .is_ok()
        };
        if factors.iter().any(helps) {
            return Ok(());
        }
        Err(violation)
    }

    /// Shows that `weight` is nowhere 0 in the region. Factors that are known not to be 0 are divided out first.
    fn nonzero(&self, weight: &Weight) -> Result<(), Violation> {
        let mut rest = weight.parts().0;
        for factor in self.nonzero.iter().filter(|factor| factor.degree() > 0) {
            while let Some(quotient) = rest.over(factor).filter(|_| !rest.is_zero()) {
                rest = quotient;
            }
        }
        self.restricted(&rest.into()).check_nonzero()
    }

    /// Shows that `difference` compares with 0 as `relation` says.
    fn signs(&self, difference: &Weight, relation: Relation) -> Result<(), Violation> {
        if !relation.less && !relation.greater && !difference.is_zero() {
            return Err(Violation::Undecided);
        }
        if !relation.less {
            self.nonnegative(difference)?;
        }
        if !relation.greater {
            self.nonnegative(&difference.negated())?;
        }
        if !relation.equal {
            self.nonzero(difference)?;
        }
        Ok(())
    }

    /// Shows that all `conditions` hold wherever all the `given` ones do.
    fn implies(&self, given: &[Weight], conditions: &[Weight]) -> Result<(), Violation> {
        let Some(region) = self.given(given) else {
            return Ok(());
        };
        for condition in conditions {
            region.nonnegative(condition)?;
            region.nonzero(condition)?;
        }
        Ok(())
    }

    /// Shows that two values, neither of which is undefined, compare as `relation` says.
    pub fn shows(&self, left: &Value, relation: Relation, right: &Value) -> Result<(), Violation> {
        match (left, right) {
            (_, Value::MinusInfinite) if relation.greater => return Ok(()),
            (_, Value::MinusInfinite) => return Err(Violation::Undecided),
            (Value::Implicit(left), _) => return self.shows_of_root(left, relation, right),
            (_, Value::Implicit(right)) => {
                return self.shows_of_root(right, relation.reversed(), left);
            }
            _ => {}
        }
        let is_bounded = |value: &Value| matches!(value, Value::Between(..));
        if !is_bounded(left) && !is_bounded(right) {
            return self.shows_of_formulas(left, relation, right);
        }
        // What lies between two bounds is on the same side of another value as they both are.
        if relation.less && relation.greater {
            let below = self.shows(left, Relation::LESS, right);
            return below.or_else(|_| self.shows(left, Relation::GREATER, right));
        }
        for left in &extremes(left) {
            for right in &extremes(right) {
                self.shows_of_formulas(left, relation, right)?;
            }
        }
        Ok(())
    }

    /// Shows that `left`, a formula in a root, compares with `right` as `relation` says.
    fn shows_of_root(
        &self,
        left: &Implicit,
        relation: Relation,
        right: &Value,
    ) -> Result<(), Violation> {
        let right = match right {
            Value::Exact(formula) => formula,
            Value::Implicit(right) if right.root == left.root => &right.formula,
            Value::Infinite if relation.less => return Ok(()),
            _ => return Err(Violation::Undecided),
        };
        let (numerator, denominator) = left.formula.minus(right).parts();
        if self
            .signs_at(&left.root, &denominator, Relation::GREATER)
            .is_ok()
        {
            return self.signs_at(&left.root, &numerator, relation);
        }
        self.signs_at(&left.root, &denominator, Relation::LESS)?;
        self.signs_at(&left.root, &numerator, relation.reversed())
    }

    /// Shows that `polynomial`, at `root`, compares with 0 as `relation` says.
    fn signs_at(
        &self,
        root: &Root,
        polynomial: &Poly,
        relation: Relation,
    ) -> Result<(), Violation> {
        if self.signs(&polynomial.clone().into(), relation).is_ok() {
            return Ok(());
        }
        if relation.less && relation.greater {
            let below = self.signs_at(root, polynomial, Relation::LESS);
            return below.or_else(|_| self.signs_at(root, polynomial, Relation::GREATER));
        }
        self.nonzero(&root.leading())?;
        let [slope, constant] = root.linear(polynomial).ok_or(Violation::Undecided)?;
        let Some(bound) = constant.negated().over(&slope) else {
            return self.signs(&constant, relation);
        };
        // The polynomial is `slope * (z - bound)`, so it is the root that must compare with `bound`.
        let mut relation = relation;
        if self.signs(&slope, Relation::GREATER).is_err() {
            self.signs(&slope, Relation::LESS)?;
            relation = relation.reversed();
        }
        if self
            .signs(&Root::symbol().weight().minus(&bound), relation)
            .is_ok()
        {
            return Ok(());
        }
        // The excess tells only within [0,1]. Beyond the other end there is nothing to show.
        if !relation.less {
            self.nonnegative(&Weight::one().minus(&bound))?;
        }
        if !relation.greater {
            self.nonnegative(&bound)?;
        }
        self.signs(
            &root.excess_at(&bound).ok_or(Violation::Undecided)?,
            relation,
        )
    }

    /// Shows that two formulas, each of which may be infinite in places, compare as `relation` says. Where both are
    /// finite that is the sign of their difference. Elsewhere it is a matter of which side is infinite.
    fn shows_of_formulas(
        &self,
        left: &Value,
        relation: Relation,
        right: &Value,
    ) -> Result<(), Violation> {
        let (left, left_finite) = formula(left);
        let (right, right_finite) = formula(right);
        if let Some(region) = self.given(&[&left_finite[..], &right_finite].concat()) {
            region.signs(&left.minus(&right), relation)?;
        }
        if !relation.greater {
            self.implies(&right_finite, &left_finite)?;
        }
        if !relation.less {
            self.implies(&left_finite, &right_finite)?;
        }
        if !relation.equal && self.implies(&[], &right_finite).is_err() {
            self.implies(&[], &left_finite)?;
        }
        Ok(())
    }
}

/// The two bounds of a value that is not known exactly, or else the value itself.
fn extremes(value: &Value) -> Vec<Value> {
    let Value::Between(low, high) = value else {
        return vec![value.clone()];
    };
    [low, high]
        .map(|end| Value::Exact(end.clone().into()))
        .into()
}
