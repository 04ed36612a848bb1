//! Names of actions, tests, parameters and everything else.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// The functions that people expect to find in a formula, whether or not the language has them.
const WELL_KNOWN_FUNCTIONS: [&str; 31] = [
    "abs",
    "bernoulli",
    "binom",
    "binomial",
    "ceil",
    "choose",
    "cos",
    "div",
    "exp",
    "fact",
    "factorial",
    "flip",
    "floor",
    "gcd",
    "lcm",
    "ln",
    "log",
    "log10",
    "log2",
    "max",
    "min",
    "mod",
    "pow",
    "prod",
    "round",
    "sin",
    "sqrt",
    "sum",
    "tan",
    "tanh",
    "uniform",
];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Data {
    /// The number that the stem ends in.
    number: Option<u64>,
    /// The spelling without any indices: `say` in `say[1,2]`.
    stem: Box<str>,
    /// The indices of a name such as `say[1,2]`, and its whole text.
    indexed: Option<(Box<[i64]>, Box<str>)>,
}

/// A name. Names sort by their final number first (`x1 < y1 < x2 < x10`), which suits both readers and
/// decision diagrams.
#[derive(Clone, PartialEq, Eq)]
pub struct Name(Arc<Data>);

impl Name {
    /// The name with this spelling.
    pub fn new(text: &str) -> Self {
        let letters = text.trim_end_matches(|c: char| c.is_ascii_digit());
        Self(Arc::new(Data {
            number: text[letters.len()..].parse().ok(),
            stem: text.into(),
            indexed: None,
        }))
    }

    /// A name that no user can write. Such names sort after all others, and by their numbers.
    pub fn reserved(number: u64) -> Self {
        let rank = 1 << 63 | number;
        Self(Arc::new(Data {
            number: Some(rank),
            stem: format!("?{rank}").into(),
            indexed: None,
        }))
    }

    /// `stem[1,2]`, or the stem alone if there is no index.
    pub fn indexed(&self, indices: &[i64]) -> Self {
        let stem = &self.0.stem;
        if indices.is_empty() {
            return Self::new(stem);
        }
        let list: Vec<_> = indices.iter().map(i64::to_string).collect();
        let text = format!("{stem}[{}]", list.join(","));
        Self(Arc::new(Data {
            number: self.0.number,
            stem: stem.clone(),
            indexed: Some((indices.into(), text.into())),
        }))
    }

    /// The name without its indices.
    pub fn stem(&self) -> Self {
        self.indexed(&[])
    }

    /// The indices, such as 1 and 2 in `say[1,2]`. A plain name has none.
    pub fn indices(&self) -> &[i64] {
        self.0.indexed.as_ref().map_or(&[], |indexed| &indexed.0)
    }

    /// Whether the name was made by [`Self::reserved`].
    pub fn is_reserved(&self) -> bool {
        let number = self.0.number.filter(|rank| rank >> 63 == 1);
        number.is_some_and(|number| *self == Self::reserved(number))
    }

    /// This name with the fewest primes, at least one, that `is_free` accepts: `x'`, or else `x''`, and so on.
    pub fn primed(&self, mut is_free: impl FnMut(&Self) -> bool) -> Self {
        let mut name = self.clone();
        loop {
            name = Self::new(&format!("{name}'"));
            if is_free(&name) {
                return name;
            }
        }
    }

    /// Whether a reader would take the name for a function if a bracket followed it, as in `floor(1-r)`.
    pub fn looks_like_a_function(&self) -> bool {
        let mut functions = WELL_KNOWN_FUNCTIONS.iter();
        functions.any(|function| function.eq_ignore_ascii_case(self))
    }

    /// Whether a reader would take the name for the exponent of a number before it, as in `2e3` or `2e-1`.
    pub fn looks_like_an_exponent(&self) -> bool {
        let digits = self.strip_prefix(['e', 'E']);
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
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
        self.0
            .indexed
            .as_ref()
            .map_or(&self.0.stem, |indexed| &indexed.1)
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        // Long words that share a prefix mostly share its very names, which then need not be spelt out.
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.number, &**self).hash(state);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}
