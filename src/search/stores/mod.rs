//! Equations with variables. No method sees a command: it gets a compiled equation, or one in which each
//! command has become an `expr`.

mod decidable;
mod forks;
mod plans;

pub use decidable::{Decidable, settle};
pub use plans::Planner;
