//! Finding proofs and counterexamples. None of this is trusted: every proof goes through the kernel.
//!
//! A *method* takes a [`Problem`] and either settles it or says why it could not. Each has a folder or a file of its
//! name. `table` lists the methods that `auto` tries, in order, and `fixed` lists those of `decide` and `stores`.
//! A proof that someone will read then goes to `shorten`.

mod algebra;
mod attempt;
pub mod bisimulation;
mod common_system;
mod counterexample;
mod egraph;
mod evidence;
mod fixed;
mod hypotheses;
mod invariant;
mod means;
mod method;
pub mod minimal;
mod problem;
mod shorten;
pub mod simplify;
mod stores;
mod table;

pub use attempt::{Attempt, AttemptResult, Failure, Settled, Unsettled};
pub use counterexample::refute_quickly;
pub use egraph::by_rules;
pub use evidence::has_leading_expr;
pub use hypotheses::MODEL;
pub use method::{LARGE, Search};
pub use problem::{Problem, Strategy};
pub use shorten::polish;
pub use stores::{Decidable, Planner, settle};
pub use table::{AUTO, EGRAPH, INVARIANT, REFUTE, auto};
