//! Makes a proof that a search has found short enough to read.
//!
//! A search that writes a chain first cuts it down by `detours`. If someone will read the proof, `readable` then looks
//! for named steps in the place of a certificate, and `polish` works the chain over. Both `detours` and `polish` find
//! their shortcuts by `path`.

mod detours;
mod path;
mod polish;
mod readable;

pub use detours::{joining_algebra, without_detours, without_unused};
pub use polish::polish;
pub use readable::improve;
