//! Gaussian elimination on a sparse system `x = Ax + b`, in any field.
//!
//! To eliminate an unknown is to solve its own equation for it, which divides by the *pivot* `1 - a_kk`, and to
//! put the result into each equation that uses it. The unknown whose row and column are shortest goes first, since
//! it makes the fewest new entries. The steps are kept, so that many `b` can share one `A`.
//!
//! ```text
//! x = y/2 + 1, y = x/2 + y/4    the system
//! y = y/2 + 1/2                 after x is eliminated, with the pivot 1
//! y = 1                         after y is eliminated, with the pivot 1/2
//! x = 3/2                       going back through the steps
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::base::Map;
use crate::base::budget::spend;
use crate::weight::Field;

/// A row of `A`: unknowns with their coefficients. An unknown that is listed twice has their sum.
pub type Row<F> = Vec<(usize, F)>;

/// The elimination of one unknown.
struct Elimination<F> {
    unknown: usize,
    /// The inverse of the pivot.
    inverse: F,
    /// The unknown in terms of those that were left.
    row: Row<F>,
    /// The equations that used the unknown, each with the coefficient that it had there.
    column: Row<F>,
}

/// A sparse LU factorisation of `I - A`.
pub struct Factors<F>(Vec<Elimination<F>>);

/// The part of `A` that belongs to the unknowns which are not yet eliminated.
struct Matrix<F> {
    rows: Vec<Map<usize, F>>,
    /// For each unknown, the rows that have an entry for it.
    columns: Vec<BTreeSet<usize>>,
}

impl<F: Field> Matrix<F> {
    fn new(rows: Vec<Row<F>>) -> Self {
        let mut matrix = Self {
            rows: vec![Map::default(); rows.len()],
            columns: vec![BTreeSet::new(); rows.len()],
        };
        for (i, row) in rows.into_iter().enumerate() {
            spend(20);
            for (j, entry) in row {
                matrix.add(i, j, entry);
            }
        }
        matrix
    }

    fn add(&mut self, i: usize, j: usize, value: F) {
        if let Some(entry) = self.rows[i].get_mut(&j) {
            *entry = entry.plus(&value);
        } else {
            self.rows[i].insert(j, value);
            self.columns[j].insert(i);
        }
    }

    /// The most entries that eliminating `k` can make.
    fn fill(&self, k: usize) -> usize {
        self.rows[k].len() * self.columns[k].len()
    }

    /// Takes the unknown `k` out of the matrix; `None` if `accept` refuses its pivot, or that has no inverse.
    fn eliminate(&mut self, k: usize, accept: impl FnOnce(&F) -> bool) -> Option<Elimination<F>> {
        let pivot = match self.rows[k].remove(&k) {
            Some(own) => F::one().minus(&own),
            None => F::one(),
        };
        if !accept(&pivot) {
            return None;
        }
        let inverse = if pivot.is_one() {
            pivot
        } else {
            pivot.inverse()?
        };
        let mut row = Vec::from_iter(std::mem::take(&mut self.rows[k]));
        row.sort_by_key(|entry| entry.0);
        for (j, entry) in &mut row {
            *entry = entry.times(&inverse);
            self.columns[*j].remove(&k);
        }
        let mut column = Vec::new();
        for i in std::mem::take(&mut self.columns[k]) {
            let Some(factor) = self.rows[i].remove(&k) else {
                continue;
            };
            spend(10 + 2 * row.len() as u64);
            for (j, entry) in &row {
                self.add(i, *j, factor.times(entry));
            }
            column.push((i, factor));
        }
        Some(Elimination {
            unknown: k,
            inverse,
            row,
            column,
        })
    }
}

impl<F: Field> Factors<F> {
    /// Factors `I - A`, where `A` has these `rows`. `None` if `accept` refuses a pivot, or one has no inverse.
    pub fn new(rows: Vec<Row<F>>, mut accept: impl FnMut(&F) -> bool) -> Option<Self> {
        let size = rows.len();
        let mut matrix = Matrix::new(rows);
        // Among equals, the least changed goes first: that halves a chain in rounds, and keeps numbers short.
        let mut changes = vec![0usize; size];
        let mut queue = BinaryHeap::from_iter((0..size).map(|k| Reverse((matrix.fill(k), 0, k))));
        let mut eliminations = Vec::new();
        while let Some(Reverse((_, seen, k))) = queue.pop() {
            if seen != changes[k] {
                continue;
            }
            let elimination = matrix.eliminate(k, &mut accept)?;
            for &(near, _) in elimination.row.iter().chain(&elimination.column) {
                changes[near] += 1;
                queue.push(Reverse((matrix.fill(near), changes[near], near)));
            }
            eliminations.push(elimination);
        }
        Some(Self(eliminations))
    }

    /// The solution for the constants `b`.
    pub fn solve(&self, b: Vec<F>) -> Vec<F> {
        let mut x = b;
        for step in &self.0 {
            spend(1 + (step.row.len() + step.column.len()) as u64 / 3);
            let own = x[step.unknown].times(&step.inverse);
            for (i, factor) in &step.column {
                x[*i] = x[*i].plus(&factor.times(&own));
            }
            x[step.unknown] = own;
        }
        for step in self.0.iter().rev() {
            let mut value = x[step.unknown].clone();
            for (j, entry) in &step.row {
                value = value.plus(&entry.times(&x[*j]));
            }
            x[step.unknown] = value;
        }
        x
    }
}
