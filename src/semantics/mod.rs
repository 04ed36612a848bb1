//! What terms mean: automata, the depth-n oracle, generating functions, counterexamples and questions.

mod automaton;
pub mod bekic;
pub mod derivative;
mod diagram;
pub mod event;
pub mod expectation;
mod lifting;
mod linear;
pub mod mean;
pub mod oracle;
mod pattern;
mod pool;
pub mod sample;
mod series;
mod witness;

use std::collections::{BTreeMap, BTreeSet};

pub use automaton::{Automaton, Id, State};
pub use diagram::{Diagram, Label, Vertex};
pub use linear::Solution;
pub use pattern::Pattern;
pub use pool::{Pool, Sample, Top};
pub use series::{Expansion, Probe};
pub use witness::{Counterexample, Instance, Kind, shrink};

use crate::base::Name;

/// A sequence of actions.
pub type Word = Vec<Name>;

/// Says, for each word of actions done so far, which tests hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Environment {
    /// Tests that hold after every word.
    pub always: BTreeSet<Name>,
    /// Further tests that hold after particular words.
    pub after: BTreeMap<Word, BTreeSet<Name>>,
}

impl Environment {
    /// Whether `test` holds after `word`.
    pub fn holds(&self, word: &[Name], test: &Name) -> bool {
        self.always.contains(test)
            || self
                .after
                .get(word)
                .is_some_and(|tests| tests.contains(test))
    }
}
