//! Equations with variables. No method sees a command: it gets a compiled equation, or one in which each
//! command has become an `expr`.

mod abstraction;
mod forks;
mod refutation;

pub use abstraction::Abstraction;
pub use forks::has_fork;
pub use refutation::{from_a_store, is_shallowest, plain_depth, refute_quickly};
