//! Equations between terms.

use super::node::{Features, Node, Term};

/// A claim that two terms are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Equation {
    /// The left side.
    pub left: Term,
    /// The right side.
    pub right: Term,
}

impl Equation {
    /// `left = right`.
    pub fn new(left: &Term, right: &Term) -> Self {
        Self {
            left: left.clone(),
            right: right.clone(),
        }
    }

    /// The left side and the right side.
    pub fn sides(&self) -> [&Term; 2] {
        [&self.left, &self.right]
    }

    /// Whether the construct occurs on either side.
    pub fn has(&self, features: Features) -> bool {
        self.left.has(features) || self.right.has(features)
    }

    /// For `d = fix x. e`, the premise `d = e[d/x]` of `unique`.
    pub fn premise_of_unique(&self) -> Option<Self> {
        let Node::Rec(system, _) = self.right.node() else {
            return None;
        };
        let [body] = system.bodies() else { return None };
        let right = body.open(|_| self.left.clone());
        right
            .is_well_formed()
            .then(|| Self::new(&self.left, &right))
    }

    /// The equation with its sides exchanged.
    pub fn flipped(&self) -> Self {
        Self::new(&self.right, &self.left)
    }
}
