//! A proof assistant for probabilistic Kleene algebra with angelic nondeterminism.
//!
//! An equation gets a proof that a small kernel has checked, or an exact counterexample at the least depth.
//!
//! ```
//! use pka::Verdict;
//!
//! let report = pka::prove("(a;b)*;a = a;(b;a)*");
//! assert_eq!(report.verdict(), Verdict::Proved);
//!
//! // The proof is a file that checks under `--no-search`.
//! let replayed = pka::check(report.script().unwrap(), &pka::Options::default().no_search());
//! assert!(replayed.iter().all(pka::Report::holds));
//!
//! let report = pka::prove("a & a = a");
//! assert_eq!((report.verdict(), report.depth()), (Verdict::Refuted, Some(1)));
//! ```
//!
//! The default feature `cli` adds `run`, which gives every command of the `pka` program. Without it
//! the crate needs no terminal. `docs/code-map.md` describes the inside.

// Much of the inside is there for the front ends alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod base;
mod check;
mod claim;
#[cfg(feature = "cli")]
mod cli;
mod compile;
mod elaborate;
mod host;
mod kernel;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "playground")]
mod playground;
#[cfg(feature = "cli")]
mod program;
mod proof;
mod quantity;
#[cfg(feature = "cli")]
mod repl;
mod report;
mod search;
mod semantics;
mod session;
mod syntax;
mod term;
mod theory;
mod weight;

pub use api::{Options, check, prove, prove_with};
#[cfg(feature = "cli")]
pub use program::{Output, main, run};
pub use report::data::{
    Attempt, AttemptResult, ClaimKind, Counterexample, Exact, Family, Grade, Proof, Report,
    RestsOn, SourceError, TestValues, Verdict, WitnessKind, WordCount,
};
pub use report::measurement::{Amount, Exception, FailsAt, Implicit, Measurement};
