//! Claims with hypotheses: proofs that use them, and models that refute them.

mod cases;
mod commuting;
mod direct;
mod durations;
mod elimination;
mod induction;
mod models;
mod notebook;
mod solving;
mod words;

pub use direct::by_direct_rewriting;
pub use durations::durations;
pub use elimination::by_elimination;
pub use induction::{by_rewriting, rewritten};
pub use models::{find_model, general_model};
pub use notebook::Plain;
