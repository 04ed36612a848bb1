//! The least solution of `x = Ax + b`, exactly, where no entry is negative, every unknown depends on every other,
//! and `b` is not 0. It is finite exactly when every pivot of `I - A` is positive.
//!
//! The equation `x = 2r·x + (1-r)` has the pivot `1 - 2r`. Its least solution is `(1-r)/(1-2r)` where `r < 1/2`, and
//! infinite elsewhere, though the formula still solves the equation for `r > 1/2`.

use super::factors::{Factors, Row};
use super::lifting::{self, Lifted};
use crate::weight::{Field, Rational, Weight};

/// From this many unknowns on, lifting beats elimination in fractions.
const LIFT_FROM: usize = 40;

/// A least solution.
pub struct Solution {
    /// The values of the unknowns that were asked for.
    pub values: Vec<Weight>,
    /// The pivots that have a parameter. The values are right where all these are positive, and else infinite.
    pub pivots: Vec<Weight>,
}

/// Solves for the `wanted` unknowns. `None` if they are infinite whatever the parameters are.
pub fn least_solution(
    rows: Vec<Row<Weight>>,
    b: Vec<Weight>,
    wanted: &[usize],
) -> Option<Solution> {
    let mut pivots = Vec::new();
    if rows.len() >= LIFT_FROM {
        match lifting::solve(&rows, &b, wanted) {
            Some(Lifted::Finite(values)) => {
                let values = values.into_iter().map(Weight::from).collect();
                return Some(Solution { values, pivots });
            }
            Some(Lifted::Infinite) => return None,
            None => {}
        }
    }
    let may_be_positive = |pivot: &Weight| {
        if let Some(value) = pivot.constant() {
            return *value > Rational::zero();
        }
        pivots.push(pivot.clone());
        true
    };
    let all = Factors::new(rows, may_be_positive)?.solve(b);
    let values = wanted.iter().map(|&unknown| all[unknown].clone()).collect();
    Some(Solution { values, pivots })
}
