//! The size of a goal, which budgets grow with.

use crate::term::{Equation, count_subterms};

/// No shared part counts for more than this many copies, however abbreviations multiply it.
const MOST_COPIES: u64 = 100;

/// The number of nodes in `goal` as written out, unless abbreviations have made that far too many.
pub fn bulk(goal: &Equation) -> u64 {
    let written = u64::from(goal.left.size()) + u64::from(goal.right.size());
    if written < 200_000 {
        return written;
    }
    written.min(MOST_COPIES * count_subterms(goal.sides(), written.div_ceil(MOST_COPIES)))
}
