//! What reading leaves behind, as plain data: scopes, the meanings of names, and claims as they are stated.

mod entry;
mod gloss;
mod layers;
mod meaning;
mod measure;
mod names;
mod renaming;
mod scope;
mod stated;

pub use entry::{Entry, Identity, Location, Mention};
pub use gloss::{Gloss, Position};
pub use layers::{Layer, Layers};
pub use meaning::{Macro, Meaning, Names, Symbol};
pub use measure::{Amount, Measure, Measured};
pub use names::{BuiltIn, Origin, Referent, SymbolId, Use};
pub use renaming::{Free, Renaming};
pub use scope::{Citable, Scope};
pub use stated::{Body, Kind, Member, Stated, WrittenProof};
