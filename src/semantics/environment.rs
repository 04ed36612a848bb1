//! Words, and the tests that hold after them.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::Name;

/// A sequence of actions.
pub type Word = Vec<Name>;

/// Says, for each word of actions done so far, which tests hold. A test that is not listed is false.
///
/// If the test `t` is listed only after the word `a`, then `a;t;b` outputs `a;b`, and `t;a` outputs nothing.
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
