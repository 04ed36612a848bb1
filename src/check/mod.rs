//! From a claim to a verdict, with advice on a wrong proof.
//!
//! The [`Checker`] follows a written proof step by step. A step that names a rule is replayed by `proof`, and a step
//! such as `auto` goes to `search`. A step that fails is noted and then assumed, so that one run reports every wrong
//! step; `diagnose` then says what would have been right.
//!
//! `named` has the steps that name a rule, `premises` has `unique` and `never`, and `searches` has those that go to
//! `search`. `measure` checks the claims that compare quantities.

mod checker;
pub mod diagnose;
pub mod measure;
mod named;
mod outcome;
mod premises;
mod searches;
mod step;
pub mod wording;

pub use checker::{Checker, Written};
pub use outcome::{Outcome, Status, Undecided, Verdict};
pub use step::Context;
