//! Exact numbers, as the library and the JSON give them.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};

use crate::base::Name;
use crate::weight::Rational;

/// An exact rational number. It prints as `1/3`, and is a string in JSON.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Exact(pub(super) Rational);

impl Exact {
    /// The number in floating point, which may be rounded.
    pub fn to_f64(&self) -> f64 {
        self.0.approximate()
    }
}

impl From<&Exact> for num_rational::BigRational {
    fn from(exact: &Exact) -> Self {
        let (numerator, denominator) = exact.0.parts();
        Self::new_raw(numerator, denominator)
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Writes the keys in the order in which pka lists names, where `x2` comes before `x10`.
pub(super) fn in_name_order<T: Serialize, S: Serializer>(
    map: &BTreeMap<String, T>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut entries = Vec::from_iter(map);
    entries.sort_by_cached_key(|(name, _)| Name::new(name));
    serializer.collect_map(entries)
}
