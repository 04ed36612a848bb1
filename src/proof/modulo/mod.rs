//! A named step modulo *bookkeeping*: the associativity of `;`, the associativity and commutativity of `&`,
//! `choice_comm`, and the units and zeros.
//!
//! Such a step is turned into an exact one between two terms that differ from its sides only in bookkeeping.
//! The kernel checks the exact step and the bookkeeping, so nothing here is trusted.

mod gap;
mod matches;
mod patterns;
mod sites;
mod tidy;

pub use gap::{Gap, bookkeeping};
pub use patterns::sides;
pub use tidy::{Tidier, is_bookkeeping};
