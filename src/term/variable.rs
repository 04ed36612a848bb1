//! Variables of the store, and the values that they range over.

use std::fmt;
use std::sync::Arc;

use crate::base::Name;

/// The whole numbers from `low` to `high`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    /// No end lies further from 0 than this, so that a difference of two cannot overflow.
    pub const LIMIT: i64 = 1 << 60;

    /// How many numbers there are.
    pub fn count(self) -> u64 {
        self.high.abs_diff(self.low) + 1
    }

    /// How far `value` lies above the low end, if it is within bounds.
    pub fn offset(self, value: i64) -> Option<u64> {
        (self.low <= value && value <= self.high).then(|| value.abs_diff(self.low))
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}

/// What a variable can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Domain {
    /// 0 and 1, written `false` and `true`.
    Bool,
    Range(Bounds),
}

impl Domain {
    /// Its values, as numbers.
    pub fn bounds(self) -> Bounds {
        match self {
            Self::Bool => Bounds { low: 0, high: 1 },
            Self::Range(bounds) => bounds,
        }
    }

    /// One of its values, as it is written.
    pub fn show(self, value: i64) -> String {
        match self {
            Self::Bool => (value != 0).to_string(),
            Self::Range(_) => value.to_string(),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Range(bounds) => bounds.fmt(f),
        }
    }
}

/// A variable or an array. All of this is its identity.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Declaration {
    pub name: Name,
    /// The range of each index; none unless it is an array.
    pub dimensions: Vec<Bounds>,
    pub domain: Domain,
    /// Whether a `local` declared it, and no `var`.
    pub is_local: bool,
}

/// A variable of the store.
pub type Variable = Arc<Declaration>;

impl Declaration {
    /// How many values it holds.
    pub fn cells(&self) -> usize {
        let counts = self.dimensions.iter().map(|bounds| bounds.count());
        counts
            .fold(1, u64::saturating_mul)
            .try_into()
            .unwrap_or(usize::MAX)
    }

    /// The indices of the cell with this number. The last index varies fastest.
    pub fn indices(&self, cell: usize) -> Vec<i64> {
        let mut rest = cell as u64;
        let mut indices = vec![0; self.dimensions.len()];
        for (index, bounds) in indices.iter_mut().zip(&self.dimensions).rev() {
            *index = bounds.low + (rest % bounds.count()) as i64;
            rest /= bounds.count();
        }
        indices
    }
}

/// What one cell of a variable holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Content {
    pub variable: Variable,
    pub cell: usize,
    pub value: i64,
}

impl Content {
    /// `x`, or `deck[2]`.
    pub fn name(&self) -> Name {
        self.variable
            .name
            .indexed(&self.variable.indices(self.cell))
    }

    /// `3`, or `true`.
    pub fn shown(&self) -> String {
        self.variable.domain.show(self.value)
    }
}

/// The contents of those cells that matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Store(pub Vec<Content>);

/// `x = 1, deck[2] = 3`
impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, content) in self.0.iter().enumerate() {
            let comma = if index > 0 { ", " } else { "" };
            write!(f, "{comma}{} = {}", content.name(), content.shown())?;
        }
        Ok(())
    }
}
