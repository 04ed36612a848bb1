//! The first pass: finds what each name refers to, and gives that an identity.
//!
//! It only fills tables, and never fails. A name that it cannot resolve is an error only if `expand` comes to it,
//! since a branch that constants rule out is not read.

mod error;
mod methods;
mod proofs;
mod resolver;
mod statements;
mod terms;

pub use error::ResolveError;
pub use methods::{METHODS, is_method};
pub use resolver::{Cited, Meanings, Resolution};
pub use statements::resolve;
