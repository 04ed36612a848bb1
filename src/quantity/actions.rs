//! The sets of actions that a step of a pattern matches, and what actions cost.

use std::collections::BTreeMap;

use crate::base::Name;
use crate::base::budget::spend;
use crate::weight::Weight;

/// A set of actions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Actions {
    /// Every action, written `_`.
    All,
    /// The action with this name, with any indices or with none.
    Family(Name),
    /// `say[1, _]`: each index is given, or may be anything.
    Indexed(Name, Vec<Option<i64>>),
    /// Exactly this action, with the indices that it has.
    One(Name),
}

impl Actions {
    /// `stem[indices]`, where `None` is a wildcard.
    pub fn indexed(stem: &Name, indices: Vec<Option<i64>>) -> Self {
        match indices.iter().copied().collect::<Option<Vec<_>>>() {
            Some(given) => Self::One(stem.indexed(&given)),
            None => Self::Indexed(stem.stem(), indices),
        }
    }

    /// Whether `action` is in the set.
    pub fn contains(&self, action: &Name) -> bool {
        match self {
            Self::All => true,
            Self::Family(stem) => action.stem() == *stem,
            Self::Indexed(stem, wanted) => {
                let fits =
                    |(wanted, index): (&Option<i64>, &i64)| wanted.is_none_or(|w| w == *index);
                action.stem() == *stem
                    && wanted.len() == action.indices().len()
                    && wanted.iter().zip(action.indices()).all(fits)
            }
            Self::One(only) => only == action,
        }
    }

    /// The actions that two sets with wildcards share, if they share any.
    fn overlap(&self, other: &Self) -> Option<Self> {
        let (Self::Indexed(stem, these), Self::Indexed(other_stem, those)) = (self, other) else {
            return None;
        };
        if stem != other_stem || these.len() != those.len() {
            return None;
        }
        let both = |pair: (&Option<i64>, &Option<i64>)| match pair {
            (Some(this), Some(that)) if this != that => None,
            (this, that) => Some(this.or(*that)),
        };
        let indices = these.iter().zip(those).map(both).collect::<Option<_>>()?;
        Some(Self::indexed(stem, indices))
    }

    /// How specific the set is: its rank is greater than that of any other set that includes it.
    fn rank(&self) -> usize {
        match self {
            Self::All => 0,
            Self::Family(_) => 1,
            Self::Indexed(_, indices) => 2 + indices.iter().flatten().count(),
            Self::One(_) => usize::MAX,
        }
    }
}

/// Writes the set as it stands in a pattern.
impl std::fmt::Display for Actions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::All => f.write_str("_"),
            Self::Family(name) | Self::One(name) => name.fmt(f),
            Self::Indexed(stem, indices) => {
                let written = |index: &Option<i64>| index.map_or("_".into(), |i| i.to_string());
                let indices = Vec::from_iter(indices.iter().map(written));
                write!(f, "{stem}[{}]", indices.join(", "))
            }
        }
    }
}

/// What doing an action once costs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Finite(Weight),
    Infinite,
}

/// What each action costs. Of two costs for one action, the more specific counts.
///
/// Under `_: 1, send: 2, send[3]: 10`, the action `send[3]` costs 10, `send[1]` costs 2, and `ack` costs 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Costs(pub BTreeMap<Actions, Cost>);

impl Costs {
    /// The cost of `action`, if it has one.
    pub fn of(&self, action: &Name) -> Option<&Cost> {
        self.0.get(&Actions::One(action.clone())).or_else(|| {
            let covering = self.sets().filter(|(set, _)| set.contains(action));
            Some(covering.max_by_key(|(set, _)| set.rank())?.1)
        })
    }

    /// The entries that are for more than one action. They sort before the others.
    fn sets(&self) -> impl Iterator<Item = (&Actions, &Cost)> {
        let entries = self.0.iter().inspect(|_| spend(4));
        entries.take_while(|(set, _)| !matches!(set, Actions::One(_)))
    }

    /// Actions that have two different costs, neither more specific than the other, if there are any.
    /// Under `say[1, _]: 1, say[_, 2]: 2` that is `say[1, 2]`, unless it has an entry of its own.
    pub fn ambiguous(&self) -> Option<Actions> {
        self.sets().find_map(|(this, cost)| {
            let others = self.sets().filter(|(_, other)| *other != cost);
            let mut shared = others.filter_map(|(that, _)| this.overlap(that));
            shared.find(|shared| !self.0.contains_key(shared))
        })
    }
}
