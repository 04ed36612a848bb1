//! Events: conditions on how many outputs match each of some patterns.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use crate::base::budget::spend;

/// One of `<`, `<=`, `=`, `!=`, `>=` and `>`, as the outcomes of a comparison that it accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Relation {
    pub(super) const LESS: Self = Self {
        less: true,
        equal: false,
        greater: false,
    };
    pub(super) const GREATER: Self = Self::LESS.reversed();

    /// The same with its sides exchanged.
    pub(super) const fn reversed(self) -> Self {
        Self {
            less: self.greater,
            greater: self.less,
            ..self
        }
    }

    /// Whether a left side that compares with the right as `ordering` says will do.
    pub fn accepts(self, ordering: Ordering) -> bool {
        match ordering {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }
}

impl From<[bool; 3]> for Relation {
    fn from([less, equal, greater]: [bool; 3]) -> Self {
        Self {
            less,
            equal,
            greater,
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.less, self.equal, self.greater) {
            (true, _, true) => "!=",
            (true, true, false) => "<=",
            (true, false, false) => "<",
            (false, true, true) => ">=",
            (false, false, true) => ">",
            (false, _, false) => "=",
        })
    }
}

/// A condition on counts. A count may be infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Certain,
    Count {
        pattern: usize,
        relation: Relation,
        number: u64,
    },
    Not(Box<Event>),
    And(Box<Event>, Box<Event>),
    Or(Box<Event>, Box<Event>),
}

/// For each pattern that matters, the least count from which on an event cannot tell counts apart.
pub type Caps = BTreeMap<usize, u64>;

impl Event {
    /// Whether it holds where each pattern has this count.
    pub(super) fn holds(&self, count: &impl Fn(usize) -> u64) -> bool {
        spend(2);
        match self {
            Self::Certain => true,
            Self::Count {
                pattern,
                relation,
                number,
            } => relation.accepts(count(*pattern).cmp(number)),
            Self::Not(event) => !event.holds(count),
            Self::And(first, second) => first.holds(count) && second.holds(count),
            Self::Or(first, second) => first.holds(count) || second.holds(count),
        }
    }

    /// Its caps, none of which is 0.
    pub(super) fn caps(&self) -> Caps {
        let (mut caps, mut todo) = (Caps::new(), vec![self]);
        while let Some(event) = todo.pop() {
            match event {
                Self::Certain => {}
                Self::Count {
                    pattern,
                    relation,
                    number,
                } => {
                    let needed = number + u64::from(relation.equal != relation.greater);
                    let cap = caps.entry(*pattern).or_default();
                    *cap = needed.max(*cap);
                }
                Self::Not(event) => todo.push(event),
                Self::And(first, second) | Self::Or(first, second) => {
                    todo.extend([&**first, second])
                }
            }
        }
        caps.retain(|_, cap| *cap > 0);
        caps
    }
}
