//! What terms mean. A closed term stands for a probability distribution over outcomes, which are multisets of words.
//!
//! - `oracle` lists that distribution up to a depth, straight from the paper's definitions, and `sample` draws from it;
//! - `automaton` turns a term into states, `diagram` shows those as the paper draws them, and `bekic` leads back from a
//!   system to a plain `fix` expression;
//! - `derivative` gives the Brzozowski derivative, and `graph` the explicit graph that quantities are asked of;
//! - `pool` evaluates generating functions modulo a prime, to tell terms apart, and `series` expands them exactly;
//! - `witness` makes a counterexample of such a difference, with an `environment` for its tests and a `model` for its
//!   hypotheses.

mod automaton;
pub mod bekic;
pub mod derivative;
mod diagram;
mod environment;
mod graph;
mod model;
pub mod oracle;
mod pool;
pub mod sample;
mod series;
mod witness;

pub use automaton::{Automaton, Id, State};
pub use diagram::{Diagram, Label, Vertex};
pub use environment::{Environment, Word};
pub use graph::Graph;
pub use model::{Model, is_program};
pub use pool::{Pool, Sample, Top};
pub use series::{Expansion, Probe};
pub use witness::{Counterexample, Instance, Kind, shrink};
