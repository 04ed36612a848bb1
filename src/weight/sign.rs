//! The sign of a polynomial on the ranges of its parameters, by Bernstein coefficients and subdivision.
//!
//! On a box a polynomial is a mixture of its Bernstein coefficients, so if those all have one sign, it has that
//! sign. Otherwise the box is cut in two and each part is tried, while the centres are tried as counterexamples. That
//! ends unless the polynomial touches 0, so repeated factors are taken out first, and the work is limited.
//!
//! For example, `1 - r + r^2` on (0,1) has the coefficients 1, 1/2 and 1, so it is positive. `1 - 3r + 3r^2` has 1,
//! -1/2 and 1, which shows nothing. Cut at 1/2, each half has 1, 1/4 and 1/4 in some order, so it is positive too.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

use super::gcd::radical;
use super::{Field, Param, Point, Poly, Range, Rational};
use crate::base::budget::{spend, within};

/// The work for one question of sign.
const WORK: u64 = 30_000_000;
/// Once a zero is known to exist, the search for a rational one goes on until the cuts are this deep.
const NAMING_ROUNDS: usize = 24;

/// Why a condition on a weight could not be shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The condition fails at this point.
    At(Point),
    /// The condition fails somewhere on the line between these points, perhaps at an irrational value.
    Between(Point, Point),
    /// Neither a proof nor a failing point was found.
    Undecided,
}

/// A part of the box: for each variable an open interval, or one value if the two ends are equal.
type Cell = BTreeMap<Param, (Rational, Rational)>;

/// Shows that `p >= 0` on the whole range.
pub fn nonnegative(p: &Poly) -> Result<(), Violation> {
    let decide = || {
        if constant_dominates(p) || plain_sign(p) == Some(Ordering::Greater) {
            return Ok(());
        }
        let (original, p) = (p, on_a_box(p));
        // Square factors touch 0 without crossing it, and subdivision would never end there.
        let odd = odd_part(&p).monic().scaled(&p.leading());
        let mut cells = VecDeque::from([(whole_box(&p), 0)]);
        while let Some((cell, round)) = cells.pop_front() {
            let centre = centre(&cell, round);
            if value(&p, &centre).sign() == Ordering::Less {
                return Err(Violation::At(off_the_box(original, &centre)));
            }
            if sign_on(&odd, &cell) != Some(Ordering::Greater) {
                // By continuity the cut itself needs no look.
                let halves = split(&cell, &centre, round).into_iter().take(2);
                cells.extend(halves.map(|half| (half, round + 1)));
            }
        }
        Ok(())
    };
    within(WORK, decide).unwrap_or(Err(Violation::Undecided))
}

/// Shows that `p` is nowhere 0 on its range, and gives its sign.
pub fn nonzero(p: &Poly) -> Result<Ordering, Violation> {
    let mut doubt = Violation::Undecided;
    let decide = || {
        let is_open = |param: &Param| param.range().interior() == *param.range();
        if let Some(sign) = plain_sign(p)
            && p.variables().iter().all(is_open)
        {
            return Ok(sign);
        }
        let (original, p) = (p, on_a_box(p));
        let distinct = radical(&p).0;
        let first = centre(&whole_box(&p), 0);
        let mut cells: VecDeque<_> = faces(whole_box(&p))
            .into_iter()
            .map(|cell| (cell, 0))
            .collect();
        while let Some((cell, round)) = cells.pop_front() {
            let centre = centre(&cell, round);
            let sign = value(&distinct, &centre).sign();
            if sign == Ordering::Equal {
                return Err(Violation::At(off_the_box(original, &centre)));
            }
            if sign != value(&distinct, &first).sign() && doubt == Violation::Undecided {
                doubt = Violation::Between(
                    off_the_box(original, &first),
                    off_the_box(original, &centre),
                );
            }
            // There is a zero; look a little longer for one that can be named.
            if doubt != Violation::Undecided && round > NAMING_ROUNDS {
                break;
            }
            if sign_on(&distinct, &cell).is_none() {
                let parts = split(&cell, &centre, round).into_iter();
                cells.extend(parts.map(|part| (part, round + 1)));
            }
        }
        if doubt == Violation::Undecided {
            Ok(value(&p, &first).sign())
        } else {
            Err(doubt.clone())
        }
    };
    within(WORK, decide).unwrap_or(Err(doubt))
}

fn value(p: &Poly, point: &Point) -> Rational {
    let at = |v: &Param| point.get(v).cloned().unwrap_or_else(Rational::zero);
    p.evaluate(|c| Some(c.clone()), at)
        .unwrap_or_else(Rational::zero)
}

/// The product of the factors that occur an odd number of times, up to a constant.
fn odd_part(p: &Poly) -> Poly {
    if p.degree() == 0 {
        return Poly::one();
    }
    let (distinct, repeated) = radical(p);
    distinct
        .over(&odd_part(&repeated))
        .unwrap_or_else(|| p.clone())
}

/// The sign of `p` where the variables of each group are positive and sum to less than 1, if its Bernstein
/// coefficients show one. They are, up to positive factors, those of `p` at x = y/(1 + sum of y).
fn bernstein_sign(p: &Poly, same_group: impl Fn(&Param, &Param) -> bool) -> Option<Ordering> {
    let (mut p, mut variables) = (p.clone(), p.variables());
    while let Some(x) = variables.first().cloned() {
        let mut group = Vec::from_iter(variables.iter().cloned());
        group.retain(|v| same_group(&x, v));
        variables.retain(|v| !group.contains(v));
        p = homogenised(&p, &group);
    }
    let sign = p.terms().first()?.1.sign();
    p.terms()
        .iter()
        .all(|term| term.1.sign() == sign)
        .then_some(sign)
}

/// `p` with each term multiplied by the power of `1 + sum of group` that makes up its degree in `group`.
fn homogenised(p: &Poly, group: &[Param]) -> Poly {
    let mut total = Poly::one();
    for v in group {
        total = total.plus(&Poly::variable(v.clone()));
    }
    let mut layers: BTreeMap<u64, Vec<_>> = BTreeMap::new();
    for term in p.terms() {
        let degree = group.iter().map(|v| term.0.exponent(v)).sum();
        layers.entry(degree).or_default().push(term.clone());
    }
    // Horner's rule, from the lowest layer.
    let (mut sum, mut reached) = (Poly::zero(), 0);
    for (degree, layer) in layers {
        if !sum.is_zero() {
            sum = sum.times(&total.power(degree - reached));
        }
        sum = sum.plus(&layer.into_iter().collect());
        reached = degree;
    }
    sum
}

/// The polynomial `low + (high - low) * v`, which runs from `low` to `high` as `v` runs from 0 to 1.
fn stretch(v: &Param, low: &Rational, high: &Rational) -> Poly {
    Poly::variable(v.clone())
        .scaled(&high.minus(low))
        .plus(&Poly::constant(low.clone()))
}

/// Whether the constant term outweighs all negative terms, with every variable in [0,1].
fn constant_dominates(p: &Poly) -> bool {
    let within_unit =
        |(low, high): &(Rational, Rational)| *low >= Rational::zero() && *high <= Rational::one();
    let least = p
        .terms()
        .iter()
        .filter(|(m, c)| m.degree() == 0 || c.sign() == Ordering::Less)
        .map(|term| term.1.clone());
    whole_box(p).values().all(within_unit) && Rational::sum(least).sign() != Ordering::Less
}

/// The sign of `p` inside the ranges of its parameters, if that shows with no subdivision.
fn plain_sign(p: &Poly) -> Option<Ordering> {
    let unit = p.compose(|v| match v.range() {
        Range::Interval(low, high) => stretch(v, &low.value, &high.value),
        Range::Dist(_) => Poly::variable(v.clone()),
    });
    bernstein_sign(&unit, |x, y| {
        x == y || (matches!(x.range(), Range::Dist(_)) && x.range() == y.range())
    })
}

/// The sign of `p` on `cell`, if its Bernstein coefficients there show one.
fn sign_on(p: &Poly, cell: &Cell) -> Option<Ordering> {
    let on_cell = |v: &Param| {
        cell.get(v)
            .map_or_else(Poly::zero, |(low, high)| stretch(v, low, high))
    };
    bernstein_sign(&p.compose(on_cell), Param::eq)
}

/// What [`on_a_box`] puts for `v`. A member of a `dist` becomes a share, in (0,1), of what the earlier members in `p`
/// have left: the first stays `x`, and the second becomes `y * (1 - x)`. Any other parameter stays as it is.
fn share(v: &Param, p: &Poly) -> Poly {
    let earlier =
        |u: &Param| matches!(v.range(), Range::Dist(_)) && u.range() == v.range() && u < v;
    let rest = |u: Param| Poly::one().minus(&Poly::variable(u));
    p.variables()
        .into_iter()
        .filter(earlier)
        .fold(Poly::variable(v.clone()), |share, u| share.times(&rest(u)))
}

/// `p` in variables that range independently over a box, which the members of a `dist` do not.
fn on_a_box(p: &Poly) -> Poly {
    p.compose(|v| share(v, p))
}

/// The values of the parameters of `original` at a `point` of its box.
fn off_the_box(original: &Poly, point: &Point) -> Point {
    original
        .variables()
        .into_iter()
        .map(|v| (v.clone(), value(&share(&v, original), point)))
        .collect()
}

fn whole_box(p: &Poly) -> Cell {
    let side = |v: Param| {
        let (low, high) = v.range().ends();
        (v, (low.value, high.value))
    };
    p.variables().into_iter().map(side).collect()
}

fn with(cell: &Cell, v: &Param, low: &Rational, high: &Rational) -> Cell {
    spend(20 * cell.len() as u64);
    let mut cell = cell.clone();
    cell.insert(v.clone(), (low.clone(), high.clone()));
    cell
}

/// The open box and those of its faces that closed ends add.
fn faces(whole: Cell) -> Vec<Cell> {
    let mut cells = vec![whole.clone()];
    for v in whole.keys() {
        let Range::Interval(low, high) = v.range() else {
            continue;
        };
        let ends = [low, high].into_iter().filter(|end| end.closed);
        let added: Vec<_> = ends
            .flat_map(|end| cells.iter().map(|c| with(c, v, &end.value, &end.value)))
            .collect();
        cells.extend(added);
    }
    cells
}

/// A point inside `cell`, to test and to cut at. Rounds take turns between the simplest fractions, which find rational
/// zeros exactly, and midpoints, which make sure that cells shrink.
fn centre(cell: &Cell, round: usize) -> Point {
    let inside = |(low, high): &(Rational, Rational)| match low.plus(high).over(&2.into()) {
        Some(middle) if low == high || round / cell.len() % 2 == 1 => middle,
        _ => low.simplest_below(high),
    };
    cell.iter()
        .map(|(v, ends)| (v.clone(), inside(ends)))
        .collect()
}

/// Cuts `cell` at `centre` along one variable, and gives the part below, the part above, and the cut itself.
fn split(cell: &Cell, centre: &Point, round: usize) -> Vec<Cell> {
    let free: Vec<_> = cell.iter().filter(|(_, (low, high))| low != high).collect();
    let Some(&(v, (low, high))) = free.get(round % free.len().max(1)) else {
        return Vec::new();
    };
    let cut = &centre[v];
    vec![
        with(cell, v, low, cut),
        with(cell, v, cut, high),
        with(cell, v, cut, cut),
    ]
}
