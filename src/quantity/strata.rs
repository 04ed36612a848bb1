//! The range of the parameters, cut where weights are 0.
//!
//! A formula for a quantity may be wrong where one of its *suspects* is 0, since a way out of a loop or into one
//! is shut there. Each such place is a stratum of its own, with its own formula and its own suspects. A weight is
//! never negative, so it is 0 only at the end of a range, or where it touches 0 as `(1-2r)^2` and `(r-s)^2` do.
//!
//! Take the mean of `fix x. a;x +[r] skip`, with `r` in `[0, 1]`. On the whole range its formula is 1, and its suspects
//! are `r` and `1 - r`. So it is solved twice more: on the stratum `r = 0` it is 1, and on `r = 1` it is 0.

use std::collections::BTreeSet;

use crate::base::budget::{Stop, spend, stop};
use crate::weight::{Field, Param, Point, Poly, Rational, Violation, Weight};

const MOST_STRATA: usize = 5_000;

/// Where one weight is 0, or a piece of that.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Locus {
    /// Where this parameter has this value.
    At(Param, Rational),
    /// Where this factor of a weight is 0, which no one value of one parameter brings about.
    Zero(Poly),
}

impl Locus {
    /// A polynomial that is 0 on the locus and nowhere else.
    pub fn equation(&self) -> Poly {
        match self {
            Self::At(param, value) => {
                Poly::variable(param.clone()).minus(&Poly::constant(value.clone()))
            }
            Self::Zero(factor) => factor.clone(),
        }
    }

    /// Places that cover the zeros of `weight`.
    fn of(weight: &Weight) -> Vec<Self> {
        if weight.constant().is_some() {
            return Vec::new();
        }
        let mut rest = weight.distinct_factors();
        let mut loci = Vec::new();
        while let Err(violation) = Weight::from(rest.clone()).check_nonzero() {
            let point = match violation {
                Violation::At(point) => point,
                Violation::Between(..) | Violation::Undecided => Point::new(),
            };
            let dividing = |(param, value)| {
                let locus = Self::At(param, value);
                Some((rest.over(&locus.equation())?, locus))
            };
            let Some((quotient, locus)) = point.into_iter().find_map(dividing) else {
                loci.extend(Self::faces(&rest).unwrap_or_else(|| vec![Self::Zero(rest.monic())]));
                break;
            };
            loci.push(locus);
            rest = quotient;
        }
        loci
    }

    /// The closed ends at which `factor` may be 0, if it is 0 nowhere inside the ranges: `1-r*s` is one such.
    fn faces(factor: &Poly) -> Option<Vec<Self>> {
        let weight = Weight::from(factor.clone());
        let opened = |param: &Param| Some(param.narrowed(param.range().interior()).weight());
        weight.substitute(opened)?.check_nonzero().ok()?;
        let mut faces = Vec::new();
        for param in factor.variables() {
            let (low, high) = param.range().ends();
            for end in [low, high].into_iter().filter(|end| end.closed) {
                let there = weight.at(&[(param.clone(), end.value.clone())].into())?;
                if there.check_nonzero().is_err() {
                    faces.push(Self::At(param.clone(), end.value));
                }
            }
        }
        Some(faces)
    }
}

/// The values of the parameters that meet some equations.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stratum {
    /// The parameters that are fixed, with their values.
    pub point: Point,
    /// Polynomials in the parameters that are 0 on the stratum.
    pub zeros: BTreeSet<Poly>,
}

impl Stratum {
    /// The stratum on which the parameters of `point` have its values.
    pub fn at(point: Point) -> Self {
        Self {
            point,
            zeros: BTreeSet::new(),
        }
    }

    /// How many equations define the stratum. The whole range has none.
    pub(super) fn size(&self) -> usize {
        self.point.len() + self.zeros.len()
    }

    /// For each polynomial in `zeros`, a point at which it is 0, if one is found.
    pub(super) fn examples(&self) -> Vec<Point> {
        let example =
            |zero: &Poly| match Weight::from(zero.clone()).at(&self.point)?.check_nonzero() {
                Err(Violation::At(point)) => Some(point),
                _ => None,
            };
        self.zeros.iter().filter_map(example).collect()
    }

    /// `weight` on this stratum; `None` if it divides by 0 there.
    pub(super) fn weight(&self, weight: &Weight) -> Option<Weight> {
        if weight.constant().is_some() || self.size() == 0 {
            return Some(weight.clone());
        }
        let weight = weight.at(&self.point)?;
        let numerator = weight.parts().0;
        let vanishes = |zero: &Poly| {
            Weight::from(zero.clone())
                .at(&self.point)
                .is_some_and(|zero| {
                    zero.constant().is_none() && numerator.over(&zero.distinct_factors()).is_some()
                })
        };
        if self.zeros.iter().any(vanishes) {
            return Some(Weight::zero());
        }
        Some(weight)
    }

    /// The weights of a process on this stratum.
    pub(super) fn weights(&self, pairs: &[[Weight; 2]]) -> Vec<[Weight; 2]> {
        let on_stratum = |pair: &[Weight; 2]| {
            spend(10);
            // A weight is defined on the whole range, but a share of what a `choice` has left is not where that
            // is 0. No agent comes to such a coin, so any value will do.
            match pair.each_ref().map(|weight| self.weight(weight)) {
                [Some(first), Some(_)] if first.is_zero() => [first, Weight::one()],
                [Some(_), Some(second)] if second.is_zero() => [Weight::one(), second],
                [Some(first), Some(second)] => [first, second],
                [None, _] | [_, None] => [Weight::one(), Weight::zero()],
            }
        };
        pairs.iter().map(on_stratum).collect()
    }

    /// The intersection of two strata; `None` if that is plainly empty.
    pub(super) fn meet(&self, other: &Self) -> Option<Self> {
        let mut both = self.clone();
        for (param, value) in &other.point {
            if both
                .point
                .entry(param.clone())
                .or_insert_with(|| value.clone())
                != value
            {
                return None;
            }
        }
        both.zeros.extend(other.zeros.iter().cloned());
        // Each member of a `dist` may be in its own range while together they are not.
        if !both.point.keys().all(|param| param.admits(&both.point)) {
            return None;
        }
        for zero in &both.zeros {
            if both
                .on_what_is_left(&Weight::from(zero.clone()))?
                .check_nonzero()
                .is_ok()
            {
                return None;
            }
        }
        Some(both)
    }

    /// A weight that takes the values which `weight` takes where the parameters have their `point`. The members of
    /// a `dist` that have no value there share only what the others have left, so they are scaled down to that.
    fn on_what_is_left(&self, weight: &Weight) -> Option<Weight> {
        weight.at(&self.point)?.substitute(|param| {
            let taken = Rational::sum(
                param
                    .family()
                    .iter()
                    .filter_map(|it| self.point.get(it).cloned()),
            );
            Some(param.weight().times(&Rational::one().minus(&taken).into()))
        })
    }

    /// The part of the stratum that lies on `locus`; `None` if that is plainly empty.
    fn within(&self, locus: &Locus) -> Option<Self> {
        let mut other = Self::default();
        match locus {
            Locus::At(param, value) => other.point.extend([(param.clone(), value.clone())]),
            Locus::Zero(factor) => other.zeros.extend([factor.clone()]),
        }
        self.meet(&other)
    }
}

/// A stratum, and what is known on it, which is right except on the `excluded` places.
pub struct Piece<T> {
    pub stratum: Stratum,
    pub known: T,
    pub excluded: BTreeSet<Locus>,
}

/// Solves a quantity on the whole range, and then on each stratum that an earlier one excludes, those with fewest
/// equations first. `solve` gives what is known on a stratum, and its suspects.
pub fn stratify<T, E>(
    mut solve: impl FnMut(&Stratum) -> Result<(T, Vec<Weight>), E>,
) -> Result<Vec<Piece<T>>, E> {
    let mut waiting = BTreeSet::from([(0, Stratum::default())]);
    let mut pieces = Vec::new();
    while let Some((size, stratum)) = waiting.pop_first() {
        if pieces.len() == MOST_STRATA {
            stop(Stop::TooLarge(
                "the ends of the parameters' ranges make more than 5,000 cases",
            ));
        }
        let (known, suspects) = solve(&stratum)?;
        let suspects = BTreeSet::from_iter(suspects);
        let excluded: BTreeSet<_> = suspects.iter().flat_map(Locus::of).collect();
        let smaller = excluded.iter().filter_map(|locus| stratum.within(locus));
        waiting.extend(
            smaller
                .filter(|part| part.size() > size)
                .map(|part| (part.size(), part)),
        );
        pieces.push(Piece {
            stratum,
            known,
            excluded,
        });
    }
    Ok(pieces)
}
