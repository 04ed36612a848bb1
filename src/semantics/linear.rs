//! The least solution of a sparse system `x = Ax + b` with no negative entry, exactly.
//!
//! Once the unknowns that are 0 or unused are gone, the solution is finite exactly when every pivot of
//! `I - A` is positive.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::lifting;
use crate::base::Map;
use crate::base::budget::spend;
use crate::weight::{Field, Weight};

/// From this many unknowns on, lifting beats elimination in fractions.
const LIFT_FROM: usize = 40;

/// One equation.
pub struct Row {
    pub entries: Vec<(usize, Weight)>,
    pub constant: Weight,
}

/// The first unknown of a least solution.
pub enum Solution {
    Infinite,
    /// The value where all the weights listed with it are positive; elsewhere it is infinite.
    Finite(Weight, Vec<Weight>),
}

/// Solves for unknown 0.
pub fn least_solution(rows: Vec<Row>) -> Solution {
    let rows = trimmed(rows);
    if rows.is_empty() {
        return Solution::Finite(Weight::zero(), Vec::new());
    }
    if let Some(solution) = (rows.len() >= LIFT_FROM)
        .then(|| lifting::solve(&rows))
        .flatten()
    {
        return solution;
    }
    let mut conditions = Vec::new();
    let positive = |pivot: &Weight| {
        if pivot.check_nonnegative().is_ok() && pivot.check_nonzero().is_ok() {
            return true;
        }
        // With a denominator that is positive everywhere, the numerator says the same more simply.
        let [top, bottom] = <[_; 2]>::from(pivot.parts()).map(Weight::from);
        let signed = [
            (top.clone(), bottom.clone()),
            (top.negated(), bottom.negated()),
        ];
        let condition = signed
            .into_iter()
            .find(|(_, bottom)| bottom.check_nonnegative().is_ok())
            .map_or_else(|| pivot.clone(), |pair| pair.0);
        conditions.extend((!conditions.contains(&condition)).then_some(condition));
        pivot.negated().check_nonnegative().is_err()
    };
    match Factors::new(
        rows.iter()
            .map(|row| row.entries.iter().cloned().collect())
            .collect(),
        positive,
    ) {
        Some(factors) => Solution::Finite(
            factors
                .solve(rows.into_iter().map(|row| row.constant).collect())
                .swap_remove(0),
            conditions,
        ),
        None => Solution::Infinite,
    }
}

fn closure(mut todo: Vec<usize>, next: impl Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    while let Some(unknown) = todo.pop() {
        spend(10);
        todo.extend(if found.insert(unknown) {
            next(unknown)
        } else {
            Vec::new()
        });
    }
    found
}

/// The rows that unknown 0 depends on and that are not 0, numbered anew.
fn trimmed(rows: Vec<Row>) -> Vec<Row> {
    let mut users = vec![Vec::new(); rows.len()];
    for (user, row) in rows.iter().enumerate() {
        row.entries
            .iter()
            .for_each(|entry| users[entry.0].push(user));
    }
    let used = closure(vec![0], |unknown| {
        rows[unknown].entries.iter().map(|entry| entry.0).collect()
    });
    let nonzero = closure(
        used.iter()
            .copied()
            .filter(|&i| !rows[i].constant.is_zero())
            .collect(),
        |unknown| users[unknown].clone(),
    );
    let numbers: Map<_, _> = used.intersection(&nonzero).copied().zip(0..).collect();
    let renumber = |row: Row| Row {
        entries: row
            .entries
            .into_iter()
            .filter_map(|(j, a)| Some((*numbers.get(&j)?, a)))
            .collect(),
        ..row
    };
    rows.into_iter()
        .enumerate()
        .filter(|(i, _)| numbers.contains_key(i))
        .map(|(_, row)| renumber(row))
        .collect()
}

/// The elimination of one unknown.
struct Pivot<F> {
    unknown: usize,
    inverse: F,
    row: Vec<(usize, F)>,
    column: Vec<(usize, F)>,
}

/// A sparse LU factorisation of `I - A`.
pub(super) struct Factors<F>(Vec<Pivot<F>>);

impl<F: Field> Factors<F> {
    /// Eliminates the unknown that causes least fill first. `None` if `accept` refuses a pivot, or one is 0.
    pub(super) fn new(
        mut rows: Vec<Map<usize, F>>,
        mut accept: impl FnMut(&F) -> bool,
    ) -> Option<Self> {
        let mut columns = vec![BTreeSet::new(); rows.len()];
        for (i, row) in rows.iter().enumerate() {
            row.keys().for_each(|&j| columns[j].extend([i]));
        }
        // Among equals, the least changed goes first: that halves a chain in rounds, and keeps numbers short.
        let (mut changes, mut done, mut pivots) = (
            vec![0usize; rows.len()],
            vec![false; rows.len()],
            Vec::new(),
        );
        let mut queue: BinaryHeap<_> = (0..rows.len())
            .map(|k| Reverse((rows[k].len() * columns[k].len(), 0, k)))
            .collect();
        while let Some(Reverse((_, seen, k))) = queue.pop() {
            if done[k] || seen != changes[k] {
                continue;
            }
            done[k] = true;
            let pivot = F::one().minus(&rows[k].remove(&k).unwrap_or_else(F::zero));
            let inverse = accept(&pivot).then(|| pivot.inverse())??;
            let mut row: Vec<_> = std::mem::take(&mut rows[k])
                .into_iter()
                .map(|(j, a)| (j, a.times(&inverse)))
                .collect();
            row.sort_by_key(|entry| entry.0);
            let column: Vec<_> = std::mem::take(&mut columns[k])
                .into_iter()
                .filter_map(|i| Some((i, rows[i].remove(&k)?)))
                .collect();
            for (i, factor) in &column {
                spend(10 + row.len() as u64);
                for (j, a) in &row {
                    let entry = rows[*i].entry(*j).or_insert_with(|| {
                        columns[*j].insert(*i);
                        F::zero()
                    });
                    *entry = entry.plus(&factor.times(a));
                }
            }
            for &(near, _) in row.iter().chain(&column) {
                columns[near].remove(&k);
                changes[near] += 1;
                queue.push(Reverse((
                    rows[near].len() * columns[near].len(),
                    changes[near],
                    near,
                )));
            }
            pivots.push(Pivot {
                unknown: k,
                inverse,
                row,
                column,
            });
        }
        Some(Self(pivots))
    }

    /// The solution for the constants `x`.
    pub(super) fn solve(&self, mut x: Vec<F>) -> Vec<F> {
        for Pivot {
            unknown,
            inverse,
            row,
            column,
        } in &self.0
        {
            spend(1 + (row.len() + column.len()) as u64 / 3);
            x[*unknown] = x[*unknown].times(inverse);
            column
                .iter()
                .for_each(|(i, a)| x[*i] = x[*i].plus(&a.times(&x[*unknown])));
        }
        for Pivot { unknown, row, .. } in self.0.iter().rev() {
            x[*unknown] = row.iter().fold(x[*unknown].clone(), |sum, (j, a)| {
                sum.plus(&a.times(&x[*j]))
            });
        }
        x
    }
}
