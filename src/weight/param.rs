//! Parameters and their ranges.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::{Field, Polynomial, Rational};
use crate::base::{Name, scramble};

/// One end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    /// The number at which the interval ends.
    pub value: Rational,
    /// Whether that number belongs to the interval.
    pub closed: bool,
}

impl End {
    fn is_open_at(&self, value: i64) -> bool {
        !self.closed && self.value == value.into()
    }

    fn seed(&self) -> u64 {
        let digits = self.value.to_string().into_bytes();
        digits
            .into_iter()
            .map(u64::from)
            .fold(self.closed.into(), scramble)
    }
}

/// The values that a parameter takes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Range {
    /// The numbers between a low end and a greater high end.
    Interval(End, End),
    /// The named parameters are positive and sum to 1. The last is no variable: it is 1 less the others.
    Dist(Arc<[Name]>),
}

impl Range {
    /// The low and the high end. For a `dist` they are those of each member.
    pub fn ends(&self) -> (End, End) {
        match self {
            Self::Interval(low, high) => (low.clone(), high.clone()),
            Self::Dist(_) => Self::default().ends(),
        }
    }

    /// The same range with both ends open.
    pub fn interior(&self) -> Self {
        let mut range = self.clone();
        if let Self::Interval(low, high) = &mut range {
            low.closed = false;
            high.closed = false;
        }
        range
    }
}

impl Default for Range {
    fn default() -> Self {
        let open = |value| End {
            value,
            closed: false,
        };
        Self::Interval(open(Rational::zero()), open(Rational::one()))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.ends();
        let open = if low.closed { '[' } else { '(' };
        let close = if high.closed { ']' } else { ')' };
        write!(f, "{open}{}, {}{close}", low.value, high.value)
    }
}

/// A variable in weights.
///
/// Two files may each have a parameter `r`. Those are one parameter only if they were declared with the same range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Param(Arc<Identity>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Identity {
    name: Name,
    range: Range,
    /// The declared parameter that this one stands for on a part of its range.
    whole: Option<Param>,
}

/// A polynomial in parameters.
pub type Poly = Polynomial<Param, Rational>;

/// A value for each of some parameters.
pub type Point = BTreeMap<Param, Rational>;

impl Param {
    /// The parameter with this name and range.
    pub fn new(name: Name, range: Range) -> Self {
        Self(Arc::new(Identity {
            name,
            range,
            whole: None,
        }))
    }

    /// A parameter that stands for this one where it lies in `range`. It is never equal to a declared one.
    pub fn narrowed(&self, range: Range) -> Self {
        if range == *self.range() {
            return self.clone();
        }
        Self(Arc::new(Identity {
            name: self.name().clone(),
            range,
            whole: Some(self.declared().clone()),
        }))
    }

    /// The parameter that this one was [narrowed](Self::narrowed) from, or else itself.
    pub fn declared(&self) -> &Self {
        self.0.whole.as_ref().unwrap_or(self)
    }

    /// The name of the parameter, which another parameter may have too.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// The values that the parameter takes.
    pub fn range(&self) -> &Range {
        &self.0.range
    }

    /// The seed for the random values of this parameter. It is the same on every platform, and it tells apart two
    /// parameters of one spelling.
    pub fn seed(&self) -> u64 {
        let own = self.name().seed();
        match self.declared().range() {
            Range::Dist(members) => members.iter().map(Name::seed).fold(own, scramble),
            Range::Interval(low, high) if low.is_open_at(0) && high.is_open_at(1) => own,
            Range::Interval(low, high) => scramble(scramble(own, low.seed()), high.seed()),
        }
    }

    /// All the members of this parameter's `dist`, the last one too. A parameter in no `dist` gives just itself.
    pub fn family(&self) -> Vec<Self> {
        match self.range() {
            Range::Dist(names) => names
                .iter()
                .map(|name| Self::new(name.clone(), self.range().clone()))
                .collect(),
            Range::Interval(..) => vec![self.clone()],
        }
    }

    /// A point inside the ranges of `params`, with values for the other members of each `dist` too. The first attempts
    /// give simple values, and later ones give values at which no polynomial is likely to vanish.
    pub fn inner_point(params: &BTreeSet<Self>, attempt: u64) -> Point {
        let scale = 2 + attempt.pow(2) / 8;
        let draw = |seed: u64, param: &Self, below: u64| {
            Rational::from((1 + scramble(seed, param.seed()) % below) as i64)
        };
        let share = |param: &Self| draw(attempt, param, scale - 1);
        let value = |param: &Self| {
            let Range::Interval(low, high) = param.range() else {
                return share(param).over(&Rational::sum(param.family().iter().map(share)));
            };
            let mut total = share(param).plus(&Rational::one());
            if attempt > 0 {
                total = total.plus(&draw(!attempt, param, scale));
            }
            let width = high.value.minus(&low.value);
            Some(share(param).over(&total)?.times(&width).plus(&low.value))
        };
        let all = params.iter().flat_map(Self::family);
        all.filter_map(|param| Some((param.clone(), value(&param)?)))
            .collect()
    }

    /// Whether `point` gives this parameter a value in its range.
    pub fn admits(&self, point: &Point) -> bool {
        let Some(value) = point.get(self) else {
            return false;
        };
        match self.range() {
            Range::Interval(low, high) => {
                let above = *value > low.value || (low.closed && *value == low.value);
                let below = *value < high.value || (high.closed && *value == high.value);
                above && below
            }
            Range::Dist(_) => {
                let family = self.family();
                let values = || family.iter().filter_map(|member| point.get(member));
                let total = Rational::sum(values().cloned());
                let adds_up = if values().count() == family.len() {
                    total.is_one()
                } else {
                    total < Rational::one()
                };
                adds_up && values().all(|value| value.sign() == Ordering::Greater)
            }
        }
    }
}

impl Ord for Param {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            Ordering::Equal
        } else {
            self.0.cmp(&other.0)
        }
    }
}

impl PartialOrd for Param {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
