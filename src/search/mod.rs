//! Finding proofs and counterexamples. None of this is trusted: every proof goes through the kernel.

pub mod algebra;
mod attempt;
pub mod bisimulation;
mod chain;
pub mod common;
pub mod egraph;
mod equations;
mod evidence;
mod exits;
pub mod facts;
mod frame;
pub mod hypotheses;
pub mod invariant;
mod matching;
pub mod methods;
pub mod minimal;
pub mod modulo;
mod polish;
mod problem;
mod proof;
mod readable;
pub mod refute;
pub mod rewrite;
pub mod script;
mod shorten;
pub mod simplify;
mod size;
pub mod stores;

pub use attempt::{Attempt, AttemptResult, Failure, Settled, Unsettled};
pub use evidence::has_leading_expr;
pub use polish::polish;
pub use problem::{Problem, Strategy};
pub use proof::{Proof, traced, untraced};
use size::bulk;
