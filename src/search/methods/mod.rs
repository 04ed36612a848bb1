//! The methods, each with the same signature, and the tables that order them.

mod assumptions;
mod counterexamples;
mod flows;
mod method;
mod normal_forms;
mod plans;
mod programs;
mod saturation;
mod systems;
mod table;

pub use method::Search;
pub use plans::Planner;
pub use programs::Decidable;
pub use saturation::by_rules;
pub use table::{AUTO, EGRAPH, INVARIANT, LARGE, MODEL, REFUTE, auto, plain};
