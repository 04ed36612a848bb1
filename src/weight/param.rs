//! Parameters and their ranges.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{Field, Rational, Weight};
use crate::base::Name;

/// One end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End {
    pub value: Rational,
    pub closed: bool,
}

/// The values that a parameter takes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Range {
    /// The low end is less than the high end.
    Interval(End, End),
    /// The named parameters are positive and sum to 1. The last is no variable: it is 1 less the others.
    Dist(Arc<[Name]>),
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
        match self {
            Self::Interval(low, high) => {
                let (open, close) = (
                    if low.closed { '[' } else { '(' },
                    if high.closed { ']' } else { ')' },
                );
                write!(f, "{open}{}, {}{close}", low.value, high.value)
            }
            Self::Dist(_) => Self::default().fmt(f),
        }
    }
}

/// A variable in weights. Its range is part of its identity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Param(Arc<(Name, Range)>);

/// A value for each of some parameters.
pub type Point = BTreeMap<Param, Rational>;

impl Param {
    /// The parameter with this name and range.
    pub fn new(name: Name, range: Range) -> Self {
        Self(Arc::new((name, range)))
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.0.0
    }

    /// Its range.
    pub fn range(&self) -> &Range {
        &self.0.1
    }

    /// All the members of its `dist`, the last one too; or just itself.
    pub fn family(&self) -> Vec<Self> {
        match self.range() {
            Range::Dist(names) => names
                .iter()
                .map(|name| Self::new(name.clone(), self.range().clone()))
                .collect(),
            Range::Interval(..) => vec![self.clone()],
        }
    }

    /// The weight that the name stands for.
    pub fn weight(&self) -> Weight {
        match self.range() {
            Range::Dist(names) if names.last() == Some(self.name()) => {
                let others = self.family().into_iter().filter(|other| other != self);
                Weight::one().minus(&Weight::sum(others.map(Weight::variable)))
            }
            _ => Weight::variable(self.clone()),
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
