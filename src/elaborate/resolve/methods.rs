//! The words for the methods that a proof can cite.

use crate::base::Name;

/// The justifications that are not rules, with what each means.
pub const METHODS: [(&str, &str); 7] = [
    ("def", "the same term, once abbreviations are expanded"),
    (
        "algebra",
        "equal normal forms under Table 1, with no unfolding",
    ),
    ("unique", "`d = fix x. e`, where `d = e[d/x]`"),
    (
        "egraph",
        "equality saturation with Table 1, the fixpoint rule, lemmas and hypotheses",
    ),
    (
        "invariant",
        "equations between states that every step preserves",
    ),
    ("auto", "every method"),
    ("sorry", "unfinished"),
];

/// Whether `name` is one of the [`METHODS`]. No hypothesis can have such a name.
pub fn is_method(name: &Name) -> bool {
    METHODS.iter().any(|method| method.0 == &**name)
}
