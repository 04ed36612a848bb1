//! The rules of inference: the only code that can make a [`Theorem`].
//!
//! Every theorem is an equation between closed, well-formed terms, so nothing can be captured.
//!
//! A theorem with parameters holds wherever the weights in it are defined. A rule may divide by a weight that is 0 at
//! some values, provided that it is not 0 at all of them: at each depth both sides are continuous in their weights, so
//! the equation extends to those values.

mod axiom;
pub mod bisimulation;
mod error;
mod invariant;
mod progress;
mod silent;
mod states;
mod step;
mod support;
#[cfg(test)]
mod tests;
mod theorem;

pub use axiom::Axiom;
pub use error::Error;
pub use invariant::Relations;
pub use progress::{Durations, Time, stuck_cases, time_differences};
pub use states::{Combination, Head, Mark, Reading, State, States};
pub use step::Step;
pub use support::{Extension, Grade};
pub use theorem::Theorem;
