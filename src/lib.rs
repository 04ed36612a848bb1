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
//! // The proof is a file that checks with no search.
//! let replayed = pka::check(report.script().unwrap(), &pka::Options::default().no_search());
//! assert!(replayed.iter().all(pka::Report::holds));
//!
//! let report = pka::prove("a & a = a");
//! assert_eq!((report.verdict(), report.depth()), (Verdict::Refuted, Some(1)));
//! ```
//!
//! [`run`] gives every command of the `pka` program. `docs/code-map.md` describes the inside.

mod api;
mod base;
mod cli;
mod kernel;
mod lsp;
mod repl;
mod report;
mod search;
mod semantics;
mod syntax;
mod term;
mod theory;
mod weight;

pub use api::{Options, Output, Report, Verdict, check, main, prove, run};
