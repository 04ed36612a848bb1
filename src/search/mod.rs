//! Finding proofs and counterexamples. None of this is trusted: every proof goes through the kernel.
//!
//! A *method* takes a [`Problem`] and either settles it or says why it could not. `table` lists the methods that `auto`
//! tries, in order, and `fixed` lists those of `decide` and `stores`.
//!
//! - `algebra`, `bisimulation`, `common_system`, `counterexample` and `invariant` each have the method of that name;
//! - `egraph` has `one step` and `saturation`, and `hypotheses` has `elimination`, `rewriting` and `model`;
//! - `evidence` and `means` compute the numbers from which the methods guess;
//! - `stores` takes the variables out of a problem before any method sees it;
//! - `shorten` works over a proof that someone will read;
//! - `simplify` and `minimal` look for a small term and a small automaton.

mod algebra;
mod attempt;
pub mod bisimulation;
mod common_system;
mod counterexample;
mod distances;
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
