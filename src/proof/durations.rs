//! Durations under which as few actions vanish as the hypotheses allow.
//!
//! The durations that fit the hypotheses are the solutions of homogeneous linear equations that have no
//! negative entry. Those are closed under sums, so one of them is positive wherever any is. Linear
//! programming finds, again and again, one that is positive on an action that is still 0.
//!
//! The hypothesis `a;a = b` asks that `b` take twice as long as `a`, so neither vanishes. The hypothesis `a;b = a` asks
//! that `a` and `b` together take as long as `a`, so `b` vanishes.

use std::collections::BTreeSet;

use crate::base::Name;
use crate::base::budget::spend;
use crate::kernel::{Durations, Time, time_differences};
use crate::term::Equation;
use crate::weight::{Field, Monomial, Rational};

/// Durations that fit `hypotheses`, and that are positive for every action for which any such durations are.
pub fn durations<'a>(hypotheses: impl IntoIterator<Item = &'a Equation>) -> Durations {
    let differences = hypotheses.into_iter().flat_map(time_differences);
    let equations: BTreeSet<Time> = differences.map(|time| time.monic()).collect();
    let total = |time: &Time| Rational::sum(time.terms().iter().map(|term| term.1.clone()));
    if equations.iter().all(|time| total(time).is_zero()) {
        return Durations::default();
    }
    let actions: BTreeSet<Name> = equations.iter().flat_map(Time::variables).collect();
    let row = |time: &Time| {
        let coefficient = |action: &Name| time.coefficient(&Monomial::of(action.clone()));
        actions.iter().map(coefficient).collect()
    };
    let rows: Vec<Vec<Rational>> = equations.iter().map(row).collect();
    let mut best = vec![Rational::zero(); actions.len()];
    loop {
        let wanted: Vec<bool> = best.iter().map(Field::is_zero).collect();
        let Some(solution) = Tableau::new(&rows, &wanted).maximise() else {
            return Durations(actions.into_iter().zip(best).collect());
        };
        for (sum, value) in best.iter_mut().zip(solution) {
            *sum = sum.plus(&value);
        }
    }
}

/// The simplex method, for the greatest sum of the wanted unknowns up to 1. Each row gives one variable
/// as a constant, which is last, plus a combination of those that are 0. Bland's rule makes it end.
struct Tableau {
    /// The rows of the constraints, and then the row of the objective.
    rows: Vec<Vec<Rational>>,
    /// The variable of each row. The unknowns are numbered first, and then a slack variable for each row.
    basic: Vec<usize>,
    /// The variable of each column, whose value is 0.
    free: Vec<usize>,
}

impl Tableau {
    fn new(equations: &[Vec<Rational>], wanted: &[bool]) -> Self {
        let with_constant = |row: &[Rational], constant: i64| [row, &[constant.into()]].concat();
        let negated = |row: &[Rational]| Vec::from_iter(row.iter().map(Field::negated));
        let objective = Vec::from_iter(wanted.iter().map(|&wanted| i64::from(wanted).into()));
        let mut rows = Vec::new();
        for equation in equations {
            rows.push(with_constant(equation, 0));
            rows.push(with_constant(&negated(equation), 0));
        }
        rows.push(with_constant(&negated(&objective), 1));
        let basic = (wanted.len()..wanted.len() + rows.len()).collect();
        rows.push(with_constant(&objective, 0));
        let free = (0..wanted.len()).collect();
        Self { rows, basic, free }
    }

    /// The unknowns at the maximum, unless that is 0.
    fn maximise(mut self) -> Option<Vec<Rational>> {
        let (objective, constant) = (self.basic.len(), self.free.len());
        loop {
            let improves = |&column: &usize| self.rows[objective][column] > Rational::zero();
            let improving = (0..constant).filter(improves);
            let Some(column) = improving.min_by_key(|&column| self.free[column]) else {
                break;
            };
            let limits = |&row: &usize| self.rows[row][column] < Rational::zero();
            let room =
                |row: usize| self.rows[row][constant].over(&self.rows[row][column].negated());
            let limiting = (0..objective).filter(limits);
            let row = limiting.min_by_key(|&row| (room(row), self.basic[row]))?;
            self.pivot(row, column)?;
        }
        if self.rows[objective][constant].is_zero() {
            return None;
        }
        let mut solution = vec![Rational::zero(); constant];
        for (row, &variable) in self.rows.iter().zip(&self.basic) {
            if variable < constant {
                solution[variable] = row[constant].clone();
            }
        }
        Some(solution)
    }

    /// Exchanges the variables of a row and a column.
    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let inverse = self.rows[row][column].inverse()?;
        let scale = |entry: &Rational| entry.times(&inverse).negated();
        let mut solved: Vec<_> = self.rows[row].iter().map(scale).collect();
        solved[column] = inverse;
        for other in &mut self.rows {
            spend(solved.len() as u64);
            let factor = std::mem::replace(&mut other[column], Rational::zero());
            for (entry, value) in other.iter_mut().zip(&solved) {
                *entry = entry.plus(&factor.times(value));
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.free[column]);
        Some(())
    }
}
