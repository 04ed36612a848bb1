//! The order of terms. It depends on structure alone, and sorts words as a dictionary does: `a`, `a;b`, `b`.

use std::cmp::Ordering;

use super::{Node, Term};
use crate::base::budget::spend;

/// A term as its first factor and the rest.
fn word(term: &Term) -> (&Term, Option<&Term>) {
    match term.node() {
        Node::Seq(first, rest) => (first, Some(rest)),
        _ => (term, None),
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut a, mut b) = (self, other);
        while a != b {
            spend(1);
            (a, b) = match (word(a), word(b)) {
                ((_, None), (_, None)) => match (a.node(), b.node()) {
                    (Node::Amp(e, f), Node::Amp(g, h)) => {
                        if e == g {
                            (f, h)
                        } else {
                            (e, g)
                        }
                    }
                    (e, f) => return e.cmp(f),
                },
                ((e, _), (f, _)) if e != f => (e, f),
                ((_, Some(e)), (_, Some(f))) => (e, f),
                ((_, e), (_, f)) => return e.is_some().cmp(&f.is_some()),
            };
        }
        Ordering::Equal
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
