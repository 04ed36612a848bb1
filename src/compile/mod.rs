//! Programs with variables to programs without. The kernel trusts this code, all but `trace` and `blame`.
//!
//! - `program` lowers terms to instructions, and `layout` packs their variables into words;
//! - `machine` runs one instruction on one store, and so says what a program means;
//! - `liveness` finds the cells whose values may still matter at each place;
//! - `graph` explores the reachable pairs of a place and a store, with the other cells cleared;
//! - `terms` writes that graph as a plain term, and `compiled` makes a plain equation of a claim.

mod blame;
mod compiled;
mod error;
mod graph;
mod layout;
mod liveness;
mod machine;
mod program;
mod terms;
mod trace;

pub use compiled::{Case, Compiled, Ends, graph_of, term_of};
pub use error::{Cause, CompileError, Event, Path};
pub use graph::{Graph, MOST_STATES, Step};
