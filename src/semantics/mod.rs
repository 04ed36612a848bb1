//! What terms mean: automata, the depth-n oracle, generating functions and counterexamples.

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
