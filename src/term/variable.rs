//! Variables of the store, and the values that they range over.

use std::fmt;
use std::sync::Arc;

use crate::base::Name;

/// The whole numbers from `low` to `high`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bounds {
    /// The least number.
    pub low: i64,
    /// The greatest number.
    pub high: i64,
}

impl Bounds {
    /// No end lies further from 0 than this, so that a difference of two cannot overflow.
    pub const LIMIT: i64 = 1 << 60;

    /// How many numbers lie within the bounds.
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
    /// The values of the domain, as numbers.
    pub fn bounds(self) -> Bounds {
        match self {
            Self::Bool => Bounds { low: 0, high: 1 },
            Self::Range(bounds) => bounds,
        }
    }

    /// A value of the domain as it is written, such as `3` or `true`.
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

/// What declares a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Binder {
    /// A `var`.
    Global,
    /// A `local` in a term that is still being read. The number, which no user can write, tells it from every
    /// other local that is in scope there.
    Open(u32),
    /// A `local` in a finished term, where it has no name: see [`Closer`](super::Closer). It is variable number
    /// `position` of its `local`, and `outward` other `local`s with such a variable lie between that one and here.
    Closed { position: u32, outward: u32 },
}

/// A variable or an array. Two are the same only if all their fields are, so one name may belong to several.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Declaration {
    /// The name, without indices. All closed locals have the same one.
    pub name: Name,
    /// The range of each index; none unless it is an array.
    pub dimensions: Vec<Bounds>,
    /// What each cell can hold.
    pub domain: Domain,
    /// The `var` or `local` that declares it.
    pub binder: Binder,
}

/// A variable of the store.
pub type Variable = Arc<Declaration>;

impl Declaration {
    /// Whether a `local` declares this variable, and not a `var`.
    pub fn is_local(&self) -> bool {
        self.binder != Binder::Global
    }

    /// How many `local`s of its own kind lie between this use of the variable and the `local` that declares it.
    pub fn outward(&self) -> u32 {
        match self.binder {
            Binder::Closed { outward, .. } => outward,
            Binder::Global | Binder::Open(_) => 0,
        }
    }

    /// The variable of the same kind that lies behind `outward` other `local`s. With 0 it is the variable as
    /// its own `local` writes it.
    pub fn behind(&self, outward: u32) -> Variable {
        let binder = match self.binder {
            Binder::Closed { position, .. } => Binder::Closed { position, outward },
            named => named,
        };
        Arc::new(Self {
            binder,
            ..self.clone()
        })
    }

    /// A variable with the same dimensions and domain, under another name and binder.
    pub fn renamed(&self, name: Name, binder: Binder) -> Variable {
        Arc::new(Self {
            name,
            binder,
            ..self.clone()
        })
    }

    /// How many cells the variable has: 1 unless it is an array.
    pub fn cells(&self) -> usize {
        let counts = self.dimensions.iter().map(|bounds| bounds.count());
        counts
            .fold(1, u64::saturating_mul)
            .try_into()
            .unwrap_or(usize::MAX)
    }

    /// The number of the cell with these indices, if there is one.
    pub fn cell(&self, indices: &[i64]) -> Option<usize> {
        if indices.len() != self.dimensions.len() {
            return None;
        }
        let mut cell = 0;
        for (&index, bounds) in indices.iter().zip(&self.dimensions) {
            cell = cell * bounds.count() + bounds.offset(index)?;
        }
        cell.try_into().ok()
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
