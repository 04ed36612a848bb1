//! The second pass: turns constants, families, abbreviations and the derived forms into terms, and checks that
//! those are well-formed.
//!
//! `expander` holds the state, and each other file adds the methods for one part of the syntax. No method compares
//! the spellings of names: each asks the table that `resolve` has made.

mod abbreviation;
mod aliases;
mod amounts;
mod claiming;
mod conditions;
mod error;
mod expander;
mod expressions;
mod families;
mod hiding;
mod justification;
mod questions;
mod running;
mod sightings;
mod statement;
mod values;
mod variables;
mod weights;

pub use error::runs::describe_run_error;
pub use expander::{Expander, Expansion};
pub use sightings::{Call, Sightings};
