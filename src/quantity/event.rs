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
    /// The relation `<`.
    pub(super) const LESS: Self = Self {
        less: true,
        equal: false,
        greater: false,
    };
    /// The relation `>`.
    pub(super) const GREATER: Self = Self::LESS.reversed();

    /// The relation with its sides exchanged: `<=` becomes `>=`.
    pub(super) const fn reversed(self) -> Self {
        Self {
            less: self.greater,
            greater: self.less,
            ..self
        }
    }

    /// Whether the relation holds of a left side that compares with the right as `ordering` says.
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

/// A condition on how many outputs match each pattern, such as `count(a) = 1 and count(b) > 0`. A count may be
/// infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Certain,
    /// The count of the pattern with this index in `Patterns` compares with `number` as `relation` says.
    Count {
        pattern: usize,
        relation: Relation,
        number: u64,
    },
    Not(Box<Event>),
    And(Box<Event>, Box<Event>),
    Or(Box<Event>, Box<Event>),
}

/// The *cap* of each pattern that an event depends on: a count from which on the event treats all counts alike.
///
/// The cap is 2 for `count(p) >= 2`. It is 3 for `count(p) = 2`, which must tell 2 from more.
pub type Caps = BTreeMap<usize, u64>;

impl Event {
    /// Whether the event holds, where `count` gives the count of each pattern.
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

    /// The caps of the event. A pattern whose cap would be 0 cannot matter, and is left out.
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
