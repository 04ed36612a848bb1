//! Proofs from the axioms that both sides solve one guarded system.
//!
//! A certificate is a list of equations `s = φ`, each of which gives a state as a mixture of `&`-products
//! of other states. The states that are left are the variables of the system.

mod check;
mod find;

pub use check::{CertificateError, check};
pub use find::find;
