//! A named step modulo *bookkeeping*: the associativity of `;`, the associativity and commutativity of `&`,
//! `choice_comm`, and the units and zeros.
//!
//! Such a step is turned into an exact one between two terms that differ from its sides only in bookkeeping.
//! The kernel checks the exact step and the bookkeeping, so nothing here is trusted.
//!
//! For example, `action_amp` proves the first of these steps by way of the second:
//!
//! ```text
//! (a;b);(g & h) & k  =  k & a;(b;g & b;h)
//! a;(b;(g & h)) & k  =  a;(b;g & b;h) & k
//! ```
//!
//! `tidy` removes the bookkeeping from both sides, `sites` finds where they still differ, and `matches` fits a side of
//! the rule there. `patterns` has the sides of the axioms, and `gap` puts all this together.

mod gap;
mod matches;
mod patterns;
mod sites;
mod tidy;

pub use gap::{Gap, bookkeeping};
pub use patterns::sides;
pub use tidy::{Tidier, is_bookkeeping};
