//! Names of actions, tests, parameters and everything else.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

/// A name. Names sort by their final number first (`x1 < y1 < x2 < x10`), which suits both readers and
/// decision diagrams.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<(Option<u64>, Box<str>)>);

impl Name {
    /// The name with this spelling.
    pub fn new(text: &str) -> Self {
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        Self(Arc::new((text[stem.len()..].parse().ok(), text.into())))
    }

    /// A name that no user can write. Such names sort after all others, and by their numbers.
    pub fn reserved(number: u64) -> Self {
        let rank = 1 << 63 | number;
        Self(Arc::new((Some(rank), format!("?{rank}").into())))
    }

    /// A number that depends only on the spelling, on every platform.
    pub fn seed(&self) -> u64 {
        self.bytes()
            .fold(0, |seed, byte| super::scramble(seed, byte.into()))
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.1
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
